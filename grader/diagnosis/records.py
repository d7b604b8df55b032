"""What diagnosis is given, and what it gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from grader.causes import Cause
from grader.laws.law import Law
from grader.laws.processes import Process


@dataclass(frozen=True)
class Diagnosis:
    cause: Cause
    message: str  # what happened, with numbers, and then what to look at
    mistake: str = ""  # completes "41 ...", and holds no numbers of the case
    plain: "Diagnosis | None" = None  # the same finding without the slip that it guesses, which may be a coincidence


@dataclass(frozen=True)
class Setting:
    """What the problem asked for, beyond the law."""

    proposal: Law | None = None
    rejects: bool = False  # the method is a form of acceptance-rejection
    other_cases: tuple[Mapping[str, Any], ...] = field(default=())  # the law's parameters in the other public cases


@dataclass(frozen=True)
class Guess:
    """A known mistake, as the law that it would give. It is named only if the draws fit that law."""

    law: Callable[..., Law | Process]  # of the free numbers; may raise LawError
    diagnosis: Callable[..., Diagnosis]  # of the same
    start: tuple[float, ...] = ()  # a value for each free number; they are searched in steps of about 1
    whole: bool = False  # the one free number is an integer
