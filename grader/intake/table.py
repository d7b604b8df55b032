"""Tables as spreadsheets save them. Each cell knows its place in the text, so one can change and nothing else."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from grader.errors import InputError
from grader.intake.names import unaccented
from grader.text import Decoded, decode, encode

HEADER_ROWS = 20  # a title or notes may stand above the header

_SEPARATORS = ",;\t|"
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LINE_END = re.compile(r"\r\r\n|\r\n?|\n")
_PADDING = " \t\r\n\0\x1a\xa0\u202f\u200b\ufeff"


@dataclass(frozen=True)
class Cell:
    text: str  # without its quotes and padding
    start: int
    end: int
    quoted: bool


@dataclass(frozen=True, eq=False)
class Line:
    """A row of a table that is not blank."""

    number: int  # of its first line in the file
    cells: tuple[Cell, ...]
    broken: bool  # a quote is left open, so this row may have swallowed later ones

    def text(self, column: int | None) -> str:
        return self.cells[column].text if column is not None and column < len(self.cells) else ""

    def columns(self, *names: str) -> list[int]:
        """In a header: the columns with these names, in the order of the names."""
        headings = [heading(cell.text) for cell in self.cells]
        return [column for name in names for column, text in enumerate(headings) if text == heading(name)]


@dataclass(frozen=True)
class Table:
    path: Path
    decoded: Decoded
    separator: str
    lines: tuple[Line, ...]

    def error(self, line: Line, message: str) -> InputError:
        return InputError(f"{self.path}, line {line.number}: {message}")

    def check_quotes(self) -> None:
        for line in self.lines:
            if line.broken:
                raise self.error(line, 'a cell starts with " and is not closed. Close the quote or remove it.')

    def with_column(self, column: int, values: Mapping[Line, str]) -> bytes:
        """The file's bytes with these cells of one column set. The values may hold no quotes."""
        text = self.decoded.text
        pieces = []
        done = 0
        for line in sorted(values, key=lambda line: line.number):
            cell = line.cells[min(column, len(line.cells) - 1)]
            missing = max(column + 1 - len(line.cells), 0)  # spreadsheets may leave off empty cells at the end
            value = f'"{values[line]}"' if cell.quoted or self.separator in values[line] else values[line]
            pieces += [text[done : cell.end if missing else cell.start], self.separator * missing, value]
            done = cell.end
        return encode(replace(self.decoded, text="".join(pieces) + text[done:]))


def readings(path: Path) -> Iterator[Table]:
    """The file split by each likely separator. Only a caller, which knows the header, can tell which is right."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Give the path of a CSV file.") from error
    if data.startswith(_WORKBOOKS):
        raise InputError(f"{path} is a workbook. Save it as CSV, and give that file.")
    decoded = decode(data)
    if encode(decoded) != data:
        raise InputError(f"{path} is damaged: it is not valid {decoded.encoding.upper()}. Save or download it again.")
    for separator in _SEPARATORS:
        yield Table(path, decoded, separator, tuple(_lines(decoded.text, separator)))


def _lines(text: str, separator: str) -> Iterator[Line]:
    rest = rf"[^{separator}\r\n]*"
    pattern = re.compile(rf'[ \ufeff]*"([^"]*(?:""[^"]*)*)"({rest})|{rest}')
    cells: list[Cell] = []
    number, line_start, position, broken = 1, 0, 0, False
    while position <= len(text) and (match := pattern.match(text, position)):
        quoted, after = match.groups()
        if quoted is None:
            value = match[0]
            broken |= value.lstrip().startswith('"')
        else:
            value = quoted.replace('""', '"') + after
            broken |= bool(after.strip(_PADDING) and _LINE_END.search(quoted))
        cells.append(Cell(_unwrapped(value), *match.span(), quoted is not None))
        position = match.end() + 1
        if not text.startswith(separator, match.end()):
            if any(cell.text for cell in cells):
                yield Line(number, tuple(cells), broken)
            if end := _LINE_END.match(text, match.end()):
                position = end.end()
            number += len(_LINE_END.findall(text, line_start, position))
            cells, line_start, broken = [], position, False


def _unwrapped(value: str) -> str:
    value = value.strip(_PADDING)
    as_text = re.fullmatch(r'="([^"]*)"', value)  # how leading zeros are kept from Excel
    return as_text[1] if as_text else value


def heading(text: str) -> str:
    """A heading without case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unaccented(text))


def number(text: str) -> float | None:
    """A score, with a decimal point or a decimal comma."""
    text = text.removeprefix("'").replace("\u2212", "-").replace(",", ".")
    return float(text) if re.fullmatch(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?", text) else None
