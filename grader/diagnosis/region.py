"""Draws where the law gives none, and no draws where it gives some."""

import numpy as np

from grader.checks.fit import count_sentence
from grader.checks.numbers import about, show
from grader.checks.outcome import Finding
from grader.checks.view import View
from grader.diagnosis.fitting import Bins, bins_of, fits, freedom
from grader.diagnosis.records import Diagnosis, Setting
from grader.laws.law import Law

_MISSED = 20  # an empty region counts once this many draws are due in it
_SMALL = 0.02


def out_of_support(view: View, finding: Finding) -> Diagnosis:
    assert isinstance(view.law, Law)
    law, bins = view.law, bins_of(view)
    advice, mistake = "Check the range of each step of your formula.", ""
    if view.subject == "times":
        late = view.ordered[-1] > law.high
        advice = "Is the first time past the end kept?" if late else "Where does your clock start?"
        mistake = "kept an arrival past the end" if late else ""
    elif law.atoms is not None and np.isin(view.ordered[[0, -1]], np.arange(len(law.atoms) + 1)).all():
        advice, mistake = "Do you return a value's place in the table, rather than the value?", "returned the index"
    elif fits(bins.misfit(1 - law.cdf(-bins.edges)), freedom([bins])):
        advice, mistake = "With the opposite sign they would be right. Is a minus sign lost?", "had the sign wrong"
    elif law.discrete and law.atoms is None and (view.ordered % 1).any():
        advice, mistake = "Is the step to a whole number missing?", "did not return whole numbers"
    return Diagnosis("out_of_support", f"{finding.detail} {advice}", mistake)


def lost_tail(view: View, setting: Setting) -> Diagnosis | None:
    """Name an empty region only when it is the whole fault: any narrow law leaves the tails empty."""
    gaps = _empty_regions(view)
    lost = sum(view.grid.cdf[end] - view.grid.cdf[start] for start, end in gaps)
    if not gaps or lost > 0.9:
        return None
    explained = lost < _SMALL and view.distance <= 1.5 * lost + 2 / view.size**0.5
    if not (explained or _rest_fits(view, gaps)):
        return None
    start, end = max(gaps, key=lambda gap: view.grid.cdf[gap[1]] - view.grid.cdf[gap[0]])
    advice = "Is there a limit, a short loop or a rounded constant that cuts the range?"
    if setting.rejects:
        advice = "Does your proposal cover the whole support?"
    elif len(gaps) == 1 and abs(lost - 0.5) < 0.002 and not view.grid.discrete:
        advice = "That is half of the law. Is a random sign missing, or a range half as wide as it should be?"
    elif start > 0 and end < len(view.grid.centres):
        advice = "Can your code reach every part of the range?"
    if len(gaps) == 2 and (gaps[0][0], gaps[1][1]) == (0, len(view.grid.centres)):
        advice = f"The other tail is cut too. {advice}"
    return Diagnosis("lost_tail", f"{_emptiness(view, start, end)} {advice}")


def _emptiness(view: View, start: int, end: int) -> str:
    if view.grid.discrete or not isinstance(view.law, Law) or (start > 0 and end < len(view.grid.centres)):
        return count_sentence(view, start, end)
    side, edge = ("below", view.ordered[:1]) if start == 0 else ("above", view.ordered[-1:])
    share = float(view.law.cdf(edge)[0])
    due = about(view.size * (share if start == 0 else 1 - share))
    at_zero = view.law.low < 0 < view.law.high and abs(edge[0]) < 1e-3 * view.grid.spread
    region = f"{side} {0 if at_zero and (edge[0] > 0) == (start == 0) else show(edge[0], view.grid.spread)}"
    return f"None of your {view.size:,} {view.noun} was {region}, where about {due} should be."


def _empty_regions(view: View) -> list[tuple[int, int]]:
    changes = np.flatnonzero(np.diff(np.diff(view.below) == 0, prepend=False, append=False))
    starts, ends = changes[0::2], changes[1::2]
    least, _ = view.grid.chances(starts, ends)
    regions = [
        (int(s), int(e)) for s, e, chance in zip(starts, ends, least, strict=True) if chance * view.size >= _MISSED
    ]
    # Many holes are a lattice, as from rounding, and no lost part.
    return regions if len(regions) <= 4 else []


def _rest_fits(view: View, gaps: list[tuple[int, int]]) -> bool:
    """Whether the draws fit the law elsewhere. Cells at a cut are left out, as they are partly lost or piled up."""
    kept = np.ones(len(view.grid.centres), bool)
    for start, end in gaps:
        kept[max(0, start - 1) : end + 1] = False
    if view.grid.discrete and np.count_nonzero(view.grid.masses[kept]) < 2:
        kept = np.diff(view.below) > 0
    counts, masses = np.diff(view.below)[kept], view.grid.masses[kept]
    if counts.sum() < view.size / 4 or np.count_nonzero(counts) < 2:
        return False
    running = np.cumsum(masses) / masses.sum()
    groups = np.minimum((running - masses / masses.sum() / 2) * 32, 31).astype(int)
    merged = Bins("", running, np.bincount(groups, counts, 32).astype(float))
    return fits(merged.misfit(np.cumsum(np.bincount(groups, masses, 32))[:-1] / masses.sum()), freedom([merged]))
