"""Method and efficiency, from the use of uniforms. Where that cannot tell, the student keeps the points."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, exp, gcd, log, log1p

import numpy as np

from grader.checks.draws import Draws
from grader.checks.numbers import show
from grader.checks.outcome import Finding, certain
from grader.runner.records import Batch
from reference.catalogue import Usage

_SPARE = 100  # uniforms that a call may take beyond its method's
_MARGIN = 0.02


@dataclass(frozen=True)
class Expected:
    """What the method that was asked for does with its uniforms."""

    method: str
    usage: Usage
    least: float = 0.0  # for "fixed": uniforms a draw
    rejected: float = 0.0  # for "varying": a trial's chance of rejection is at least this
    lowest: float = 0.0  # for "counted": the value that takes one uniform
    discrete: bool = False


def method(looks: Sequence[Draws], expected: Expected) -> Finding:
    """Judge by the largest look. The others show whether the code keeps a store of uniforms."""
    draws = max(looks, key=lambda look: look.count)
    batch = max(draws.batches, key=lambda batch: batch.draws)
    name = f"the method `{expected.method}`"
    if any(batch.borrowed for look in looks for batch in look.batches):
        return _unchecked("An allowed library sampler was used, so the count of uniforms tells nothing.")
    if expected.usage == "free":
        return _unchecked(f"The use of uniforms cannot tell {name} from others.")
    if expected.usage == "one":
        return _inversion(draws, batch, _store(looks), expected)
    if not batch.uniforms or (not draws.calls and any(_is_stored(look.batches[0]) for look in looks)):
        return _unchecked("Uniforms are taken in blocks, so those of one draw cannot be counted.")
    each = f"Your function takes {_uniforms(batch.uniforms / batch.draws)} a draw"
    if expected.usage == "counted":
        needed = float((batch.values - expected.lowest + 1).sum())
        holds = batch.uniforms >= needed - _SPARE
        return certain("method", holds, f"{each}, and {name} takes at least {show(needed / batch.draws)}.")
    if expected.usage == "varying":
        return _rejection(draws, batch, name, expected.rejected)
    if batch.uniforms < (1 - _MARGIN) * expected.least * batch.draws:
        return certain("method", False, f"{each}, and {name} takes at least {show(expected.least)}.")
    if varies(draws):
        return certain("method", False, f"{each}, but not always as many, and {name} never rejects a trial.")
    return certain("method", True, f"{each}, with no sign of rejected trials, as {name} does.")


def efficiency(looks: Sequence[Draws], limit: float) -> Finding:
    batch = max((batch for look in looks for batch in look.batches), key=lambda batch: batch.draws)
    if batch.borrowed:
        return Finding("efficiency", "An allowed library sampler was used, so uniforms were not counted.", None)
    # Code that proposes in blocks of one size wastes up to a block a call, however few draws it is asked for.
    block = gcd(*(call.uniforms for look in looks if look.calls for call in look.batches))
    if 2 * block >= batch.uniforms > limit * batch.draws:
        return Finding("efficiency", "Uniforms are taken in large blocks, so a draw's share cannot be counted.", None)
    ratio = (batch.uniforms - block - _store(looks)) / (batch.draws * limit)
    # Chernoff's bound for exponential terms, which covers a fixed or geometric number of trials.
    p = exp(-batch.draws * (ratio - 1 - log(ratio))) if ratio > 1 else 1.0
    each = batch.uniforms / batch.draws
    return Finding(
        "efficiency", f"Your function takes {show(each)} uniforms a draw, and the limit is {show(limit)}.", p
    )


def _uniforms(count: float) -> str:
    return "one uniform" if count == 1 else f"{show(count)} uniforms"


def _unchecked(why: str) -> Finding:
    return Finding("method", why, None)


def _is_stored(batch: Batch) -> bool:
    """Keeping a spare normal makes every second call free; a block of uniforms makes most of them free."""
    return bool(len(batch.spent) and np.mean(batch.spent == 0) > 0.6)


def _store(looks: Sequence[Draws]) -> int:
    """The uniforms that may have been taken and not yet used."""
    batches = [batch for look in looks if not look.calls for batch in look.batches]
    if not any(_is_stored(batch) for batch in batches):
        return _SPARE
    blocks = [int(batch.spent.max(initial=0)) for batch in batches]
    # A block that outlasts the traced calls has an unknown size.
    return max(blocks) + _SPARE if any(blocks) else sum(batch.uniforms for batch in batches)


def _inversion(draws: Draws, batch: Batch, store: int, expected: Expected) -> Finding:
    each = batch.uniforms / len(batch.values)
    if batch.uniforms - store > (1 + _MARGIN) * len(batch.values):
        return certain("method", False, f"Your function takes {show(each)} uniforms a value, and inversion takes one.")
    size = min(len(batch.leading), len(batch.values), len(batch.values) if draws.calls else len(batch.spent))
    if batch.uniforms != len(batch.values) or size < 100 or not (draws.calls or (batch.spent == draws.width).all()):
        return _unchecked("The draws could not be matched to their uniforms.")
    values = batch.values[:size][np.argsort(batch.leading[:size])]
    signs = np.sign(np.diff(values))
    signs = signs[signs != 0]
    if expected.discrete:  # a table may be in any order, but each value has a stretch or two of its own
        scrambled = len(signs) > size / 20 + 4 * len(np.unique(values))
    else:
        scrambled = int(np.count_nonzero(signs[1:] != signs[:-1])) > size / 2
    if not scrambled:
        return certain("method", True, "Each draw takes one uniform, and is piecewise monotone in it.")
    if draws.calls or draws.width > 1:  # the values may just be returned in another order
        return _unchecked("The draws could not be matched to their uniforms.")
    return certain("method", False, "Your draws jump about as their uniform grows. Under inversion they follow it.")


def _rejection(draws: Draws, batch: Batch, name: str, rejected: float) -> Finding:
    if varies(draws):
        return Finding("method", f"The number of uniforms varies, as it does under {name}.", 1.0)
    if draws.calls:
        each, calls = batch.uniforms / batch.draws, batch.draws // 2
        if each not in (1, 2):  # a vector of proposals has a fixed length too
            return _unchecked("The uniforms of a whole sample do not show whether any trial was rejected.")
    else:
        each, calls = int(batch.spent.max()), int(np.count_nonzero(batch.spent))
        if (batch.spent[batch.spent > 0] != each).any() or batch.uniforms > each * batch.draws:
            return Finding("method", f"The number of uniforms varies, as it does under {name}.", 1.0)
        calls = batch.draws if calls == len(batch.spent) and batch.uniforms == each * batch.draws else calls
    # So many uniforms hold only so many trials, and sooner or later all of those are rejected.
    p = exp(calls * log1p(-(rejected ** ceil(each / 2))))
    if p > 1e-3:
        return _unchecked("Too few trials are due to be rejected for that to show in the count of uniforms.")
    return Finding(
        "method", f"Your function never takes more than {_uniforms(each)} for a draw, but {name} must retry.", p
    )


def varies(draws: Draws) -> bool:
    """Whether equal requests take different numbers of uniforms."""
    if draws.calls:
        size, _ = Counter(part.draws for part in draws.batches).most_common(1)[0]
        return len({part.uniforms for part in draws.batches if part.draws == size}) > 2
    spent = max(draws.batches, key=lambda batch: batch.draws).spent
    taken = spent[spent > 0]
    return bool(len(taken) and np.count_nonzero(taken != np.median(taken)) >= 10)
