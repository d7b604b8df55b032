"""A file's top-level statements, also when some of them are not valid Python."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass

from grader.intake.submission import Source

PARSE_ERRORS = (SyntaxError, ValueError, RecursionError, MemoryError)
_OPENING = re.compile(r"(?!(?:else|elif|except|finally)\b)[^\s#)\]}]")
_UNFINISHED = re.compile("never closed|unterminated triple|EOF")
_LINE_NUMBER = re.compile(r" \(detected at line \d+\)| on line \d+")
_MAX_JOINED = 300


@dataclass(frozen=True)
class Broken:
    line: int
    text: str
    error_line: int
    error: str


def parse(source: Source) -> Iterator[ast.stmt | Broken]:
    try:
        yield from ast.parse(source.text).body
    except PARSE_ERRORS:
        yield from _piece_by_piece(source)


def describe(error: BaseException) -> str:
    if isinstance(error, SyntaxError):
        return f"{type(error).__name__}: {_LINE_NUMBER.sub('', error.msg)}"
    return "SyntaxError: the statement is too long or too deeply nested for Python to read"


def _piece_by_piece(source: Source) -> Iterator[ast.stmt | Broken]:
    lines = source.text.split("\n")
    starts = [*_starts(lines, {first - 1 for first, _ in source.cells}), len(lines)]
    index = 0
    while index < len(starts) - 1:
        first, errors = starts[index], []
        # A line of a long string or a list can look like the start of a statement, so pieces may need joining.
        for stop in range(index + 1, min(index + _MAX_JOINED, len(starts))):
            try:
                statements = _parse_at(lines[first : starts[stop]], first)
            except PARSE_ERRORS as error:
                errors.append(error)
                if _UNFINISHED.search(str(error)):
                    continue
                break
            yield from statements
            index, errors = stop, []
            break
        if errors:
            index += 1
            error_line = min(max(getattr(errors[0], "lineno", None) or 0, first + 1), starts[index])
            yield Broken(first + 1, "\n".join(lines[first : starts[index]]), error_line, describe(errors[0]))


def _starts(lines: list[str], cells: set[int]) -> Iterator[int]:
    fresh, decorated = True, False
    for number, line in enumerate(lines):
        fresh = fresh or number in cells
        if line.strip() and not line.lstrip().startswith("#"):
            if fresh or (_OPENING.match(line) and not decorated):
                yield number
            if _OPENING.match(line):
                decorated = line.startswith("@")
            fresh = False


def _parse_at(lines: list[str], first: int) -> list[ast.stmt]:
    indent = lines[0][: len(lines[0]) - len(lines[0].lstrip())]  # a notebook accepts a cell that is indented
    return ast.parse("\n" * first + "\n".join(line.removeprefix(indent) for line in lines) + "\n").body
