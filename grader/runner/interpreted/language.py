"""What a driver tells the shared session about its language."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from grader.intake.submission import Source, Submission
from grader.runner.binding import Parameter
from grader.runner.interpreted.statements import Statement
from grader.runner.system.launch import Program

TOO_DEEP = "the recursion went too deep. Does it always reach a case that ends it?"

Frame = tuple[str, int]  # a key of `Plan.origins`, and a line


@dataclass(frozen=True)
class Code:
    """Text that goes into a request as it is."""

    text: str


@dataclass(frozen=True)
class Language:
    nothing: str  # what a function without a result gives
    uniform: Code  # what a parameter named `rng` gets
    literal: Callable[[Any], str]
    # The arguments of a call, from the student's parameters, the values of some of them, and the values left over.
    arguments: Callable[[Sequence[Parameter], Mapping[str, Any], Sequence[Any]], Any]
    # An error's text as a student should read it, and the place that a syntax error names.
    explain: Callable[[str], tuple[str, Frame | None]]


@dataclass(frozen=True)
class Plan:
    """How to load one function."""

    language: Language
    program: Program
    files: Mapping[str, bytes]
    statements: Sequence[Statement]  # the top level, in order
    runnable: Callable[[Statement], tuple[str, ...] | None]  # the arguments of a `run` request, if it takes one
    origins: Mapping[str, tuple[Source, int]]  # by the harness's name for a piece of code: its file and first line
    parameters: Sequence[str] | None = None  # as in a `function` reply, where the text shows them


def data_files(submission: Submission, source: Source) -> dict[str, bytes]:
    """The submission's data, where code that runs in its own folder looks for it."""
    folder = source.path[: source.path.rfind("/") + 1]
    beside = {path.removeprefix(folder): content for path, content in submission.data if path.startswith(folder)}
    return dict(submission.data) | beside


@functools.cache
def harness(folder: Path, names: tuple[str, ...]) -> str:
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


def is_matrix(rows: Sequence[Any]) -> bool:
    return all(isinstance(row, list | tuple) and len(row) == len(rows[0]) for row in rows)
