"""Python as text: its encoding and its statements. It is scanned, not parsed, since a parser can be made to crash."""

import re
from collections.abc import Iterator

from grader.text import decode, unix_lines

_CODING = re.compile(r"\A((?:[ \t]*(?:#.*)?\n)??[ \t\f]*#.*?coding[:=][ \t]*)([-\w.]+)", re.ASCII)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gbk", "cp949", "cp950")
_STRING = "|".join(
    [rf"{quote * 3}(?:[^{quote}\\]+|\\.?|{quote}(?!{quote * 2}))*(?:{quote * 3})?" for quote in "'\""]
    + [rf"{quote}(?:[^{quote}\\\n]+|\\.?)*(?:{quote}|(?P<open{index}>))" for index, quote in enumerate("'\"")]
)
_TOKEN = re.compile(rf"{_STRING}|#[^\n]*|\\\n|[][(){{}}\n]|(?P<foreign>[^\x00-\x7f])", re.DOTALL)


def python_text(data: bytes) -> str:
    """Decode a Python file. A coding line is honoured, and then made to say UTF-8, as the text will be written so."""
    decoded = decode(data)
    text = unix_lines(decoded.text)
    coding = _CODING.match(text)
    if not data.isascii() and not decoded.bom and "\0" not in data[:100].decode("latin-1"):
        readings = list(_readings(data, coding[2])) if coding else []
        if decoded.guessed:
            # The wrong code page matters only where it breaks a name or hides the end of a string.
            if not data.decode("utf-8", "ignore").isascii():  # perhaps UTF-8 with a few bytes pasted in
                readings.append(unix_lines(data.decode("utf-8", "replace")))
            readings += [text, *_readings(data, *_CODE_PAGES)]
        text = next(filter(_scans_cleanly, readings), text)
    return _CODING.sub(r"\1utf-8", text)


def _readings(data: bytes, *encodings: str) -> Iterator[str]:
    for encoding in encodings:
        try:
            if b"# coding\n".decode(encoding) == "# coding\n":
                yield unix_lines(data.decode(encoding))
        except (LookupError, ValueError):
            continue


def _scans_cleanly(text: str) -> bool:
    """Whether every string is closed, and every character outside strings and comments could be part of a name."""
    suspects = (token for token in _TOKEN.finditer(text) if token.lastgroup)
    return all(token.lastgroup == "foreign" and f"a{token[0]}".isidentifier() for token in suspects)


def statement_end(text: str, start: int) -> int:
    """Where the logical line that begins at `start` ends: after the first line end outside brackets and strings."""
    depth = 0
    for token in _TOKEN.finditer(text, start):
        if token[0] in ("(", "[", "{"):
            depth += 1
        elif token[0] in (")", "]", "}"):
            depth -= 1
        elif token[0] == "\n" and depth <= 0:
            return token.end()
    return len(text)
