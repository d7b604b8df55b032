"""The one place where bytes from users become text."""

import codecs
import re
from dataclasses import dataclass

# The little-endian mark of UTF-32 starts with that of UTF-16, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SNIFFED_BYTES = 4096
_LINE_END = re.compile(r"\r\r\n|\r\n?")  # the first is CRLF converted twice


@dataclass(frozen=True)
class Decoded:
    text: str  # with its own line ends, and without the byte-order mark
    encoding: str
    bom: bytes = b""

    @property
    def guessed(self) -> bool:
        """Whether the file is in a code page. Nothing says which, so letters beyond ASCII may be the wrong ones."""
        return not self.encoding.startswith("utf")


def decode(data: bytes) -> Decoded:
    """Read bytes as any common editor or spreadsheet saves them. Never raises."""
    for bom, encoding in _MARKS:
        if data.startswith(bom):
            return Decoded(data[len(bom) :].decode(encoding, "replace"), encoding, bom)
    if wide := _wide_encoding(data[:_SNIFFED_BYTES]):
        return Decoded(data.decode(wide, "replace"), wide)
    for encoding in ("utf-8", "cp1252"):
        try:
            return Decoded(data.decode(encoding), encoding)
        except UnicodeDecodeError:
            continue
    return Decoded(data.decode("latin-1"), "latin-1")  # it has a letter for every byte


def encode(decoded: Decoded) -> bytes:
    """Undo `decode`. The bytes are the same, unless the file broke the rules of its own Unicode encoding."""
    return decoded.bom + decoded.text.encode(decoded.encoding)


def source_text(data: bytes) -> str:
    """Decode a file of code or a spec, with "\\n" line ends."""
    return unix_lines(decode(data).text)


def unix_lines(text: str) -> str:
    """Make every line end "\\n", and drop a repeated byte-order mark and the padding that old tools leave."""
    return _LINE_END.sub("\n", text.lstrip("\ufeff").rstrip("\0\x1a"))


def _wide_encoding(start: bytes) -> str | None:
    """Recognise UTF-16 and UTF-32 without a mark, by where the zero bytes of ASCII letters fall."""
    if b"\0" not in start:
        return None

    def zeros(offset: int, width: int) -> float:
        column = start[offset::width]
        return column.count(0) / max(len(column), 1)

    for encoding, width, low, high in (
        ("utf-32-le", 4, 0, 2),
        ("utf-32-be", 4, 3, 1),
        ("utf-16-le", 2, 0, 1),
        ("utf-16-be", 2, 1, 0),
    ):
        if zeros(high, width) > (0.9 if width == 4 else 0.3) and zeros(low, width) < 0.1:
            return encoding
    return None
