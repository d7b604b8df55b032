"""The record of one check."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Check:
    name: str  # "support", "ks", "scan", "mean", ...; with its subject where a case has several: "scan of counts"
    outcome: Literal["passed", "failed", "not_checked"]
    detail: str  # the evidence in a sentence, or why there is none
    p: float | None = None  # an exact p-value or a bound on one, corrected for the comparisons inside the check
    level: float | None = None  # the check fails when p is at most this
