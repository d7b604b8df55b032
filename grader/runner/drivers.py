"""The languages that can be graded. Each is one driver: a module with the functions of `Driver`."""

import importlib
from collections.abc import Mapping, Sequence
from typing import Protocol, cast

from grader.intake.submission import Source, Submission
from grader.runner.records import Function, Session
from grader.runner.system.host import Host

_MODULES = {
    "python": "grader.runner.python.driver",
    "r": "grader.runner.r.driver",
    "matlab": "grader.runner.octave.driver",
}
TITLES = {"python": "Python", "r": "R", "matlab": "MATLAB"}


class Driver(Protocol):
    def definitions(self, source: Source) -> Mapping[str, int]:
        """Give the line of each function that the file defines, by name, without running anything.

        A definition with a syntax error counts, so that the student is told of the error and not that it is missing.
        """

    def is_unwritten(self, source: Source, name: str) -> bool:
        """Whether the definition has no working body, as in a starter file."""

    def preferred(self, candidates: Sequence[Source], name: str) -> Sequence[Source]:
        """Of several files that define `name`, drop those that are plainly not meant, such as a copy."""

    def open_session(
        self, host: Host, submission: Submission, source: Source, function: Function, seed: int
    ) -> Session:
        """Load the function from `source`. A fault of the student's goes in `Session.loaded`: see `Unloaded`."""


def driver(language: str) -> Driver:
    return cast(Driver, importlib.import_module(_MODULES[language]))
