"""What a driver tells the shared session about its language."""

import os
import shutil
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from grader.intake.submission import Source, Submission
from grader.runner.binding import Parameter
from grader.runner.interpreted.statements import Statement
from grader.runner.python.supply.watch import law_of
from grader.runner.records import Function, RunnerError
from grader.runner.system.launch import Program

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


def find_program(title: str, name: str, linux: str, mac: str, windows: str) -> Path:
    """Find an interpreter, or raise RunnerError with the command that installs it on this system."""
    if found := shutil.which(name):
        return Path(os.path.abspath(found))
    command = {"darwin": mac, "win32": windows}.get(sys.platform, linux)
    raise RunnerError(f"This needs {title}, but {name} is not on the PATH. Install it with: {command}")


def installation(program: Path, *folders: str) -> tuple[Path, ...]:
    """Those of the folders that exist, each absolute or under the prefix that the program is installed in."""
    prefix = program.resolve().parent.parent
    return tuple(path for folder in ("bin", "lib", "lib64", *folders) if (path := prefix / folder).exists())


def data_files(submission: Submission, source: Source) -> dict[str, bytes]:
    """The submission's data, where code that runs in its own folder looks for it."""
    folder = source.path[: source.path.rfind("/") + 1]
    beside = {path.removeprefix(folder): content for path, content in submission.data if path.startswith(folder)}
    return dict(submission.data) | beside


def permitted(function: Function, samplers: Mapping[str, str]) -> list[str]:
    """Of a library's samplers, each given with the laws that it draws from, those that the problem allows."""
    if "any" in function.allow:
        return list(samplers)
    allowed = set(map(law_of, function.allow))
    return [name for name, laws in samplers.items() if allowed.intersection(laws.split())]
