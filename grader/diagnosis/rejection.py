"""The laws that acceptance-rejection and thinning give when their acceptance step is wrong."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from grader.checks.numbers import show
from grader.diagnosis.records import Diagnosis, Guess, Setting
from grader.laws import families
from grader.laws.envelope import cut, envelope
from grader.laws.law import Array, Law, LawError, continuous, on_atoms, transformed
from grader.laws.processes import Process

_KEEPS_ALL = "kept every proposal"
_REVERSED = "had the acceptance test reversed"
_TOO_SMALL = "used a bound that is too small"


def rejections(law: Law, setting: Setting) -> Iterator[Guess]:
    for proposal in [setting.proposal] if setting.proposal else _usual_proposals(law):
        yield from _with_proposal(law, proposal, setting.rejects)


def with_small_bound(law: Law, proposal: Law, share: float) -> Law:
    """The law that a bound of this share of the best gives."""
    pieces = envelope(law, proposal)
    assert pieces is not None
    return _tabulated(pieces.ends, np.minimum(pieces.wanted, share * pieces.bound * pieces.proposed), law.discrete)


def thinnings(process: Process) -> Iterator[Guess]:
    if process.times is None or process.name != "intensity":
        return
    ends = np.linspace(process.low, process.high, 2001)
    rates = process.total * np.diff(process.times.cdf(ends), prepend=0.0) / (ends[1] - ends[0])
    peak = float(rates.max())

    def at_rates(changed: Array) -> Process:
        changed = np.append(0, changed[1:])
        times = _tabulated(ends, changed, False)
        return replace(process, total=float(changed.sum() * (ends[1] - ends[0])), times=times)

    def capped(x: float) -> Diagnosis:
        message = (
            f"Your arrivals follow the rate asked only up to {show(peak * _share(x))}, and stay there while it "
            "rises higher. Is your bound at least the greatest rate in the window?"
        )
        return Diagnosis("envelope", message, _TOO_SMALL)

    flat = Diagnosis(
        "envelope", "Your arrivals come at one high rate throughout. Is any proposal ever dropped?", _KEEPS_ALL
    )
    opposite = "Your arrivals are most frequent where they should be rarest. Is the test the wrong way round?"
    yield Guess(lambda x: at_rates(np.full(len(ends), peak * (0.999 + math.exp(x)))), lambda x: flat, (-3.0,))
    yield Guess(lambda x: at_rates(np.minimum(rates, peak * _share(x))), capped, (1.0,))
    yield Guess(
        lambda x: at_rates(peak * (1 + math.exp(x)) - rates),
        lambda x: Diagnosis("envelope", opposite, _REVERSED),
        (-3.0,),
    )


def _with_proposal(law: Law, proposal: Law, rejects: bool) -> Iterator[Guess]:
    pieces = envelope(law, proposal) or cut(law, proposal, math.inf)
    proposed, wanted = pieces.proposed, pieces.wanted
    ratios = np.divide(wanted, proposed, out=np.zeros(len(wanted)), where=proposed > 0)
    # With no finite bound, any that a student takes is too small.
    bound = pieces.bound if math.isfinite(pieces.bound) else float(ratios[np.cumsum(wanted) < 0.999].max(initial=1.0))

    def guess(masses: Callable[..., Array], message: str, mistake: str, *start: float) -> Guess:
        diagnosis = Diagnosis("envelope", message, mistake)
        return Guess(lambda *x: _tabulated(pieces.ends, masses(*x), law.discrete), lambda *x: diagnosis, start)

    def capped(x: float) -> Diagnosis:
        message = (
            f"Your draws fit acceptance-rejection with a bound near {show(bound * _share(x))}, which is too small: "
            "they are too rare where the density is highest against the proposal. What is the greatest value of f/g?"
        )
        return Diagnosis("envelope", message, _TOO_SMALL)

    yield Guess(
        lambda x: _tabulated(pieces.ends, np.minimum(wanted, bound * _share(x) * proposed), law.discrete),
        capped,
        (1.0,),
    )
    if not rejects:
        return
    message = "Your draws follow the proposal, as if nothing were rejected. After a rejection, is a new value proposed?"
    yield guess(lambda: proposed, message, _KEEPS_ALL)
    message = "Your draws fit the proposals that should be rejected. Is the acceptance test the wrong way round?"
    yield guess(lambda: np.maximum(proposed - wanted / bound, 0), message, _REVERSED)
    yield guess(lambda x: np.maximum(proposed - wanted / (bound * math.exp(x)), 0), message, _REVERSED, 0.0)
    message = "Your draws fit a test that leaves out the proposal's density. Does the test compare U with f / (c g)?"
    yield guess(lambda: wanted * proposal.density(pieces.ends), message, "left the proposal's density out of the test")
    message = "Your draws fit a test that reuses the uniform behind the proposal. The test needs a new one."
    for uniforms in (np.cumsum(proposed), 1 - np.cumsum(proposed)):
        kept = np.where(uniforms <= ratios / bound, proposed, 0.0)
        yield guess(kept.copy, message, "used one uniform to propose and to accept")


def _share(x: float) -> float:
    return 1 / (1 + math.exp(-x))


def _tabulated(ends: Array, masses: Array, discrete: bool) -> Law:
    masses = np.nan_to_num(masses, nan=0.0, posinf=0.0)
    if not masses.sum() > 0:
        raise LawError("nothing would be accepted.")
    running = np.cumsum(masses) / masses.sum()
    if discrete:
        return on_atoms(ends, masses)
    return Law(lambda x: np.interp(x, ends, running, left=0.0), np.zeros_like, ends[0], ends[-1])


@lru_cache(maxsize=64)
def _usual_proposals(law: Law) -> list[Law]:
    """What courses teach, for a spec that leaves the proposal to the student."""
    if law.atoms is not None:
        return [on_atoms(law.atoms, np.ones(len(law.atoms)))]
    if math.isfinite(law.high - law.low):
        return [(families.discrete_uniform if law.discrete else families.uniform)(law.low, law.high)]
    mean, variance = law.mean_and_variance()
    if law.discrete or mean is None or variance is None:
        return []
    if math.isfinite(law.low):
        return [transformed(families.exponential(rate), law.low) for rate in sorted({1.0, 1 / (mean - law.low)})]
    laplace = continuous(
        lambda x: 0.5 - np.sign(x) * np.expm1(-np.abs(x)) / 2, lambda x: np.exp(-np.abs(x)) / 2, -math.inf, math.inf
    )
    return [transformed(shape, mean, variance**0.5) for shape in (laplace, families.cauchy())]
