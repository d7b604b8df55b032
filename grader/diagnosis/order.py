"""Draws that are not independent."""

import numpy as np

from grader.checks.examine import Evidence
from grader.checks.numbers import show
from grader.checks.view import View
from grader.diagnosis.records import Diagnosis
from grader.laws.law import Array, Law


def not_random(evidence: Evidence) -> Diagnosis | None:
    draws = evidence.draws
    if any(batch.reseeded for batch in draws.batches):
        message = (
            "Your function sets the same seed on every call, so its draws repeat. Seed once, outside it, or never."
        )
        return Diagnosis("dependent", message, "set the seed on every call")
    if regular := evidence.failed("regularity"):
        advice = "Random draws are never so even. Does each draw come from uniforms of its own?"
        return Diagnosis("too_regular", f"{regular.detail} {advice}")
    if ends := evidence.failed("ends"):
        advice = "That place is never filled with a draw. Check where your loop starts and stops."
        return Diagnosis("wrong_count", f"{ends.detail} {advice}", "left one place of the sample unfilled")
    if draws.calls and draws.lengths is None and _is_sorted(draws.values[: draws.calls[0] * draws.width]):
        message = (
            "Your sample is sorted, so each draw tells of the next. Return the draws in the order that you made them."
        )
        return Diagnosis("dependent", message, "sorted the sample")
    if repeat := evidence.failed("repeats"):
        return Diagnosis(
            "dependent", f"{repeat.detail} Are uniforms or draws used more than once?", "repeated their draws"
        )
    if linked := evidence.failed("independence"):
        advice = "Is a uniform, or a value from an earlier draw, used again?"
        if "its second" in linked.detail:
            return Diagnosis("dependent", f"{linked.detail} What do the two values share?", "returned a dependent pair")
        return Diagnosis("dependent", f"{linked.detail} {advice}")
    if (tied := evidence.failed("ties")) and _is_pool(evidence.view(tied.subject)):
        advice = "Draws of this law almost never repeat. Are they picked from a stored sample?"
        return Diagnosis("dependent", f"{tied.detail} {advice}", "repeated their draws")
    return None


def constant(evidence: Evidence) -> Diagnosis | None:
    view = evidence.views[0] if evidence.views else None
    if view is None or view.subject == "times" or view.ordered[0] != view.ordered[-1]:
        return None
    opening = f"All {view.size:,} of your {view.noun} were {show(view.ordered[0], view.grid.spread, 4)}."
    if view.subject == "counts":
        return Diagnosis("wrong_law", f"{opening} The number of arrivals should be random too.", "fixed the count")
    if not evidence.draws.uniforms_each:
        return Diagnosis("dependent", f"{opening} Each call must take new uniforms.", "returned one value every time")
    return Diagnosis("wrong_law", f"{opening} Follow one uniform through your code.", "returned one value every time")


def _is_sorted(values: Array) -> bool:
    steps = np.diff(values)
    return bool(np.count_nonzero(values != np.median(values)) > 20 and ((steps >= 0).all() or (steps <= 0).all()))


def _is_pool(view: View) -> bool:
    """Tell values that are reused from values that are rounded or clipped, which are faults of the law."""
    assert isinstance(view.law, Law)
    distinct, counts = np.unique(view.ordered, return_counts=True)
    if len(distinct) < 30 or counts.max() > 0.3 * (view.size - len(distinct)):
        return False
    # The gaps between neighbours change slowly on any lattice, and at random in a pool.
    gaps = np.diff(distinct)
    steps = gaps / gaps.min()
    smooth = np.mean(np.abs(np.diff(gaps)) < 0.1 * gaps[1:]) > 0.2
    shares = np.diff(view.law.cdf(distinct))
    units = shares / np.quantile(shares, 0.05)
    return not (smooth or any(np.mean(np.abs(ratios - np.rint(ratios)) < 0.01) > 0.5 for ratios in (steps, units)))
