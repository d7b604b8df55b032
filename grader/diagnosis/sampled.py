"""Mistakes against an instructor's sample, where there is no formula to vary: undo each, and check again."""

import numpy as np

from grader.checks.fit import ks, scan
from grader.checks.moments import moments, observed
from grader.checks.view import View, view_of
from grader.diagnosis.parameters import moved, off_by_one
from grader.diagnosis.records import Diagnosis
from grader.laws.law import Array
from grader.laws.sampled import Sampled


def against_sample(view: View, law: Sampled) -> Diagnosis | None:
    def fits(values: Array) -> bool:
        undone = view_of(values, law)
        return all(finding.p is None or finding.p > 1e-3 for finding in (ks(undone), scan(undone), *moments(undone)))

    mean, _ = observed(view)
    for shift in (-1, 1):
        if abs(mean - law.mean - shift) < 0.5 and fits(view.values - shift):
            return off_by_one(shift, bool((view.values % 1 == 0).all()))
    # A slight fault of any kind is mostly undone by a factor, so only a large one is named.
    factor = mean / law.mean if law.mean else 0.0
    if np.isfinite(factor) and factor > 0 and not 0.8 < factor < 1.25 and fits(view.values / factor):
        return moved(0, factor)
    return None
