"""Answers that are not random."""

from typing import Any

import numpy as np

from grader.checks.numbers import show
from grader.checks.outcome import Finding, certain
from grader.laws.law import Array


def equality(values: Array, equals: Any, tolerance: float) -> Finding:
    """The detail never gives the expected value, which is the answer."""
    expected = np.ravel(equals)
    if len(values) != len(expected):
        given = "1 value" if len(values) == 1 else f"{len(values):,} values"
        return certain("count", False, f"Your function returned {given}, and the answer has {len(expected):,}.")
    wrong = np.flatnonzero(~agrees(values, expected, tolerance))
    if not len(wrong):
        return certain("value", True, "Your answer agrees with the expected one.")
    shown = show(values[wrong[0]], digits=6)
    if len(expected) == 1:
        return certain("value", False, f"Your function returned {shown}, which is not the expected value.")
    verb = "is" if len(wrong) == 1 else "are"
    detail = (
        f"{len(wrong):,} of your {len(values):,} values {verb} wrong. The first is {shown}, at place {wrong[0] + 1}."
    )
    return certain("value", False, detail)


def agrees(values: Array, expected: Array, tolerance: float) -> Any:
    # The absolute part is for an answer of 0, which arithmetic seldom hits exactly.
    floor = 1e-12 * (np.abs(expected).max(initial=0) or 1.0)
    return np.abs(values - expected) <= (tolerance + 1e-12) * np.abs(expected) + floor
