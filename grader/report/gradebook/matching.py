"""Find a student's row. A doubtful match is no match: a grade in the wrong row is worse than a gap."""

import re
from collections import defaultdict
from dataclasses import dataclass

from grader.intake.entry import Student
from grader.intake.ids import IdIndex
from grader.intake.names import unaccented
from grader.intake.platforms import brightspace, canvas, moodle
from grader.report.gradebook.layouts import Row
from grader.report.gradebook.opening import Gradebook


@dataclass(frozen=True)
class Match:
    rows: list[Row]
    by_name: bool = False

    @property
    def is_sure(self) -> bool:
        """One student, who may be listed twice."""
        return len({(row.name, row.own_id, row.ids) for row in self.rows}) == 1


class Roster:
    def __init__(self, gradebook: Gradebook) -> None:
        rows = gradebook.rows
        self._platform = gradebook.platform
        self._own_ids = IdIndex((row.own_id, row) for row in rows)
        self._ids = IdIndex((id, row) for row in rows for id in row.ids)
        self._all_ids = IdIndex((id, row) for row in rows for id in (row.own_id, *row.ids))
        self._names: dict[str, list[Row]] = defaultdict(list)
        for row in rows:
            words = _words(row.name)
            for spelling in {"".join(words[first:] + words[:first]) for first in range(len(words))}:
                self._names[spelling].append(row)

    def find(self, student: Student, platform: str | None) -> Match:
        """Look for a student from a download of `platform`."""
        if platform is None:  # staff named the file, by any id or by the student's name
            rows = _first_found(self._all_ids, student)
            return Match(rows) if rows else self._by_name(student.ids[0])
        if platform == self._platform and platform in (canvas.NAME, moodle.NAME):
            return Match(_first_found(self._own_ids, student))
        if platform in (brightspace.NAME, canvas.NAME, moodle.NAME):
            return self._by_name_first(student, platform)
        return Match(_first_found(self._ids, student)) if student.ids else self._by_name(student.name)

    def _by_name_first(self, student: Student, platform: str) -> Match:
        """For a download whose numbers are private: in this gradebook, the same number may be somebody else's."""
        by_id, by_name = _first_found(self._ids, student), self._by_name(student.name)
        if not self._names and self._platform in (None, platform):
            return Match(by_id)
        both = [row for row in by_name.rows if row in by_id]
        # A middle name or a nickname may be on one side only.
        alike = [row for row in by_id if set(_words(row.name)) & set(_words(student.name))]
        return Match(both) if both else by_name if by_name.rows else Match(alike)

    def _by_name(self, name: str) -> Match:
        return Match(self._names.get("".join(_words(name)), []), by_name=True)


def _first_found(index: IdIndex[Row], student: Student) -> list[Row]:
    return next(filter(None, map(index.find, student.ids)), [])


def _words(name: str) -> list[str]:
    """Joined from any word on, they make "Lovelace, Ada" equal to "ada_lovelace" and to Canvas's "lovelaceada"."""
    return re.findall(r"[^\W_]+", unaccented(name))
