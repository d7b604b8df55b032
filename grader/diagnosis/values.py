"""A wrong value, and the likely slip. The expected value itself is never told."""

import numpy as np

from grader.checks.numbers import show
from grader.checks.outcome import Finding
from grader.checks.values import agrees
from grader.diagnosis.records import Diagnosis
from grader.laws.law import Array
from grader.spec.assignment import Case


def wrong_value(finding: Finding, values: Array, case: Case, tolerance: float) -> Diagnosis:
    if finding.name == "count":
        return Diagnosis("wrong_count", f"{finding.detail} Check which values the problem asks for.")
    expected = np.ravel(case.equals)
    if case.script is not None:
        uniforms = ", ".join(show(uniform, digits=6) for uniform in case.script[:12])
        advice = f"Follow the method by hand with the uniforms {uniforms}, in that order."
        return Diagnosis("wrong_value", f"{finding.detail} {advice}", "got another result from the given uniforms")
    if agrees(values, expected, max(0.02, 4 * tolerance)).all() and (np.round(values, 3) == values).all():
        return Diagnosis("wrong_value", f"{finding.detail} It is near: did you round?", "rounded too far")
    with np.errstate(all="ignore"):
        if agrees(1 / values, expected, tolerance).all():
            return Diagnosis("wrong_value", f"{finding.detail} Is a ratio upside down?", "returned the reciprocal")
    return Diagnosis("wrong_value", f"{finding.detail} Work this case by hand, and compare each step.")
