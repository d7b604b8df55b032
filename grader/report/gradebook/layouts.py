"""Where each platform's gradebook keeps its students and its grades."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from grader.intake.platforms import blackboard, brightspace, canvas, moodle
from grader.intake.table import Line, number

_IDS = ("Username", "Student ID", "ID number", "OrgDefinedId", "SIS User ID", "SIS Login ID", "Email", "Email address")


@dataclass(frozen=True)
class Column:
    """One that may take grades."""

    index: int
    heading: str
    name: str  # the assignment's, without what the platform adds
    maximum: float | None


@dataclass(frozen=True)
class Row:
    line: Line
    name: str
    own_id: str  # the platform's private number for the student, which means nothing elsewhere
    ids: tuple[str, ...]  # user names, student numbers and addresses

    @property
    def label(self) -> str:
        id = self.own_id or next(iter(self.ids), "")
        return f"{self.name} ({id})" if self.name and id else self.name or id


@dataclass(frozen=True)
class Layout:
    platform: str | None
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]


def _canvas(header: Line, lines: Sequence[Line]) -> Layout | None:
    ids, names = header.columns("ID"), header.columns("Student", "FirstName", "LastName")
    if not (ids and names and header.columns("Section", "SIS User ID", "SIS Login ID")):
        return None
    # The rows "Manual Posting" and "Points Possible" have no id.
    heads = [line for line in lines[:3] if not line.text(ids[0])]
    columns = []
    for index, cell in enumerate(header.cells):
        maximum = next(filter(None, (number(line.text(index)) for line in heads)), None)
        if match := re.fullmatch(r"(.*)\(\d+\)", cell.text, re.DOTALL):
            columns.append(Column(index, cell.text, match[1], maximum))
        elif maximum:  # staff added it, and Canvas will make an assignment of it
            columns.append(Column(index, cell.text, cell.text, maximum))
    students = [line for line in lines if line.text(ids[0])]
    return Layout(canvas.NAME, tuple(columns), _rows(header, students, names, own=ids[0]))


def _moodle(header: Line, lines: Sequence[Line]) -> Layout | None:
    """The offline grading worksheet. Its headings are translated, but their order is fixed."""
    identifier, grade = header.columns("Identifier"), header.columns("Grade")
    maximum, names = header.columns("Maximum Grade"), header.columns("Full name")
    lines = [line for line in lines if re.search(r"\d$", line.text(identifier[0] if identifier else 0))]
    if not (identifier and grade):
        words = {match and match[1] for match in (re.fullmatch(r"(\D{3,})\d+", line.text(0)) for line in lines)}
        if len(words) != 1 or None in words or re.search(r"\d", header.text(0)):
            return None
        # After the grade come its maximum, whether it can be changed, and two dates.
        maximum = [index for index in range(3, len(header.cells) - 2) if _is_maximum(lines, index)][-1:]
        if not maximum:
            return None
        identifier, grade = [0], [maximum[0] - 1]
        names = [1] if grade[0] > 2 else []  # blind marking leaves only the status before the grade
    points = next(filter(None, (number(line.text(index)) for index in maximum for line in lines)), None)
    column = Column(grade[0], header.text(grade[0]), "", points)
    columns = () if header.columns("Scale") else (column,)  # a scale takes words, not points
    return Layout(moodle.NAME, columns, _rows(header, lines, names, own=identifier[0]))


def _is_maximum(lines: Sequence[Line], index: int) -> bool:
    values = {number(line.text(index)) for line in lines}
    grades = filter(None, (line.text(index - 1) for line in lines))
    if len(values) != 1 or None in values or any(number(grade) is None for grade in grades):
        return False
    # Without the yes or no and the date, it could be a homework on which everyone had full marks.
    return all(line.text(index + 1).isalpha() and line.text(index + 2) for line in lines)


def _blackboard(header: Line, lines: Sequence[Line]) -> Layout | None:
    matches = _matches(header, r"(?P<name>.*?)(?:\[[^][:]*:(?P<points>[^][]*)\])? *\| *\d+")
    if not matches or len(header.cells) < 3:
        return None
    # "up to" marks a total that Blackboard calculates.
    columns = tuple(_column(index, match) for index, match in matches if "up to" not in (match["points"] or ""))
    if header.columns("Username"):
        return Layout(blackboard.NAME, columns, _rows(header, lines, header.columns("First Name", "Last Name")))
    # Translated headings: last name, first name and user name come first.
    return Layout(blackboard.NAME, columns, _rows(header, lines, [1, 0], ids=[2])) if matches[0][0] > 2 else None


def _brightspace(header: Line, lines: Sequence[Line]) -> Layout | None:
    matches = _matches(header, r"(?P<name>.*) Points Grade(?: *<(?:.*?MaxPoints:(?P<points>[\d.,]+))?.*>)?")
    if not (header.columns("OrgDefinedId", "Username") and (matches or header.columns("End-of-Line Indicator"))):
        return None
    columns = tuple(_column(index, match) for index, match in matches)
    return Layout(brightspace.NAME, columns, _rows(header, lines, header.columns("First Name", "Last Name")))


def _own_sheet(header: Line, lines: Sequence[Line]) -> Layout | None:
    """A sheet that staff keep themselves, or the export of a whole Moodle course."""
    ids = header.columns("ID", *_IDS)
    names = header.columns("Name", "Student", "Full name")[:1] or header.columns("First Name", "Last Name", "Surname")
    others = [(index, cell.text) for index, cell in enumerate(header.cells) if cell.text and index not in ids + names]
    if not (ids and others):
        return None
    columns = tuple(Column(index, text, re.sub(r"^\w+: (.*) \(Real\)$", r"\1", text), None) for index, text in others)
    return Layout(None, columns, _rows(header, lines, names, ids=ids))


def _matches(header: Line, pattern: str) -> list[tuple[int, re.Match[str]]]:
    matches = (re.fullmatch(pattern, cell.text, re.IGNORECASE | re.DOTALL) for cell in header.cells)
    return [(index, match) for index, match in enumerate(matches) if match]


def _column(index: int, match: re.Match[str]) -> Column:
    points = re.search(r"\d[\d.,]*", match["points"] or "")
    return Column(index, match[0], match["name"], number(points[0]) if points else None)


def _rows(
    header: Line, lines: Sequence[Line], names: Sequence[int], own: int | None = None, ids: Sequence[int] = ()
) -> tuple[Row, ...]:
    ids = ids or header.columns(*_IDS)
    rows = (
        Row(
            line,
            " ".join(filter(None, map(line.text, names))),
            re.sub(r"^\D+(?=\d)", "", line.text(own)),  # Moodle writes "Participant 1234567"
            tuple(filter(None, (line.text(index).lstrip("#") for index in ids))),
        )
        for line in lines
    )
    return tuple(row for row in rows if row.own_id or row.ids)


# Each is given a row that may be the header, and the rows below it.
LAYOUTS = (_canvas, _blackboard, _brightspace, _moodle, _own_sheet)
