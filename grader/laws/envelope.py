"""A law seen through a proposal: what acceptance-rejection needs."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from grader.laws.law import Array, Law
from reference.bound import best_bound


@dataclass(frozen=True, eq=False)
class Envelope:
    """The proposal's support cut into small pieces."""

    ends: Array  # the right end of each piece
    proposed: Array  # the proposal's probability of it
    wanted: Array  # the law's
    bound: float  # the least c with f <= c g


def ratio(law: Law, proposal: Law, x: Array) -> Array:
    with np.errstate(all="ignore"):
        target = law.density(x)
        return np.where(target > 0, target / proposal.density(x), 0.0)


def far_probs(reach: float, count: int) -> Array:
    """Return probabilities that are dense in the middle and reach to exp(-reach) in both tails."""
    return np.unique(np.concatenate([1 / (1 + np.exp(np.linspace(reach, -reach, count))), np.arange(1, count) / count]))


@lru_cache(maxsize=256)
def envelope(law: Law, proposal: Law) -> Envelope | None:
    """Return None when no finite bound exists."""
    points = _points(law)
    if law.discrete:
        ratios = ratio(law, proposal, points)
        rising = np.isinf(law.high) and len(points) > 2 and ratios[-1] >= max(ratios.max(), 1.001 * ratios[-2])
        bound = np.inf if rising else float(ratios.max())
    else:
        inside = points[(points > law.low) & (points < law.high)]
        found = best_bound(lambda x: ratio(law, proposal, np.asarray(x, float)), inside)
        bound = found.value if found else np.inf
    return cut(law, proposal, bound) if np.isfinite(bound) else None


def cut(law: Law, proposal: Law, bound: float) -> Envelope:
    ends = np.unique(np.concatenate([_points(law), _points(proposal), [law.low, law.high, proposal.low]]))
    ends = ends[np.isfinite(ends)]
    return Envelope(ends, np.diff(proposal.cdf(ends), prepend=0.0), np.diff(law.cdf(ends), prepend=0.0), bound)


@lru_cache(maxsize=256)
def _points(law: Law) -> Array:
    if law.atoms is not None:
        return law.atoms
    # A numerical cdf, and a probability taken as the step of a cdf, are only noise further out.
    points = np.unique(law.quantile(far_probs(20 if law.discrete or law.name in ("pdf", "cdf") else 34, 1000)))
    return np.arange(points[0], points[-1] + 1) if law.discrete and np.ptp(points) < 100_000 else points
