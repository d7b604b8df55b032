"""The right family with another parameter, and the right law moved or stretched."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from grader.checks.numbers import show
from grader.checks.view import View
from grader.diagnosis.records import Diagnosis, Guess, Setting
from grader.laws.law import Law, transformed
from grader.laws.named import WHOLE
from grader.laws.processes import Process

_LOCATIONS = {"mean", "log_mean", "loc", "low", "high", "mode"}
_CONFUSED = {"rate": "scale", "scale": "rate", "sd": "variance", "variance": "sd"}
_MOST_PARAMETERS = 4


def shifts(law: Law) -> Iterator[Guess]:
    for shift in (-1, 1):
        yield _exactly(partial(transformed, law, shift), off_by_one(shift, law.discrete))


def off_by_one(shift: int, counted: bool) -> Diagnosis:
    word, side = ("less", "low") if shift < 0 else ("more", "high")
    advice = "Where does your count start, and does the last step count?" if counted else "Look for a stray 1."
    message = f"Your draws have the right law, but each is 1 {word} than it should be. {advice}"
    return Diagnosis("off_by_one", message, f"were one too {side}")


def moved(shift: float, factor: float) -> Diagnosis:
    changes = [f"multiplied by {show(factor, abs(factor - 1))}"] if factor != 1 else []
    changes += [f"moved by {show(shift)}"] if shift else []
    message = f"Your draws have the right shape, but {' and '.join(changes)}. Check the constants in your formula."
    return Diagnosis("parameter", message, "had the right shape in the wrong place or size")


def slips(law: Law | Process, setting: Setting) -> Iterator[Guess]:
    """Parameters that are wrong in a usual way."""
    numbers = _numbers(law)
    for key, value in numbers.items():
        for other, why, mistake in _slips_of(key, value, [case.get(key) for case in setting.other_cases]):
            if other != value and math.isfinite(other):
                message = f"Your draws fit {_asked(key, other, value)}: {why}"
                yield _exactly(partial(_with, law, {key: other}), Diagnosis("parameter", message, mistake))
    if "rates" in law.given:
        message = "Your draws fit the reciprocal of each rate. A rate is one over a scale: do you divide by it?"
        inverted = {"rates": [1 / rate for rate in law.given["rates"]]}
        yield _exactly(partial(_with, law, inverted), Diagnosis("parameter", message, "used the rate as a scale"))
    for first, second in combinations(numbers, 2):
        swapped = {first: numbers[second], second: numbers[first]}
        message = f"Your draws fit {_listed(swapped, numbers)}: the two are swapped. Check which is which."
        yield _exactly(partial(_with, law, swapped), Diagnosis("parameter", message, f"swapped {first} and {second}"))


def fitted(law: Law | Process, view: View) -> Iterator[Guess]:
    """One or two parameters with any value."""
    numbers = _numbers(law)
    whole = {key for key in numbers if key in WHOLE or law.name == "discrete_uniform"}
    free = [key for key in numbers if key not in whole]
    for key in sorted(whole):
        yield _free(law, {key: float}, (numbers[key],), whole=True)
    for keys in (*combinations(free, 1), *combinations(free, 2)):
        scales = {key: _scale(key, numbers[key], view) for key in keys}
        yield _free(law, scales, (0.0,) * len(keys))


def stretched(law: Law, view: View) -> Iterator[Guess]:
    """The right shape in another place or size, which no parameter of the law need stand for."""
    quartiles, seen = law.quantile([0.25, 0.5, 0.75]), np.quantile(view.ordered, [0.25, 0.5, 0.75])
    spread = view.grid.spread
    if law.discrete or seen[2] <= seen[0]:
        return
    growth = math.log((seen[2] - seen[0]) / spread)

    def guess(change: Callable[..., tuple[float, float]], *start: float) -> Guess:
        return Guess(lambda *x: transformed(law, *change(*x)), lambda *x: moved(*change(*x)), start)

    yield guess(lambda x: (0, math.exp(x)), growth)
    yield guess(lambda x: (x * spread, 1), (seen[1] - quartiles[1]) / spread)
    yield guess(lambda x, y: (seen[1] + math.exp(y) * (x * spread - quartiles[1]), math.exp(y)), 0, growth)


def rescaled_rate(process: Process) -> Iterator[Guess]:
    """An intensity with the right shape, and too many or too few arrivals."""

    def told(x: float) -> Diagnosis:
        factor = show(math.exp(x), abs(math.expm1(x)))
        message = f"Your arrivals come at {factor} times the rate asked, throughout. Check the constants in your rate."
        return Diagnosis("parameter", message, "had the rate wrong by a factor")

    if not process.fixed:
        yield Guess(lambda x: replace(process, total=process.total * math.exp(x)), told, (0.0,))


def _slips_of(key: str, value: float, elsewhere: list[Any]) -> Iterator[tuple[float, str, str]]:
    other = _CONFUSED.get(key)
    if key in ("rate", "scale"):
        why = f"that is 1/{show(value)}. A rate is one over a scale: did you multiply where you should divide?"
        yield 1 / value, why, f"used the {key} as a {other}"
    if key == "sd":
        yield (
            value**2,
            "that is the variance. Which of the two should multiply a standard normal?",
            "used the variance as the sd",
        )
        yield (
            value**0.5,
            "that is its square root. You were given the sd, not the variance.",
            "took the sd for the variance",
        )
    if key == "variance":
        yield value**2, "you used the variance as the sd. Is a square root missing?", "used the variance as the sd"
    if 0 < value < 1 and (key == "p" or key not in _CONFUSED):
        yield 1 - value, f"that is 1 - {key}. Is a comparison the wrong way round?", f"used 1 - {key} for {key}"
    for plain in (0, 1):
        yield plain, f"as if {key} were not used. Where does it enter your formula?", f"ignored {key}"
    if value:
        yield 1 / value, f"that is 1/{show(value)}. Is a fraction or a power upside down?", f"inverted {key}"
    if value != round(value):
        for whole in (math.floor(value), math.ceil(value)):
            yield whole, f"{key} seems to be rounded, but it need not be a whole number.", f"rounded {key}"
    for step, word in ((-1, "less"), (1, "more")):
        yield (
            value + step,
            f"that is one {word}. Check the ends of a loop, or a stray 1.",
            f"had {key} one too {'low' if step < 0 else 'high'}",
        )
    yield -value, "the sign is wrong.", f"had the sign of {key} wrong"
    yield value * value, f"that is {key} squared.", f"squared {key}"
    if value > 0:
        yield value**0.5, f"that is the square root of {key}.", f"took the root of {key}"
    yield 2 * value, "that is twice as much. Is a factor of 2 in the wrong place?", f"doubled {key}"
    yield value / 2, "that is half as much. Is a factor of 2 in the wrong place?", f"halved {key}"
    if key in ("rate", "scale"):
        why = "the factor is ln 10. Is your logarithm the natural one?"
        yield value * math.log(10) ** (1 if key == "rate" else -1), why, "used the base-10 logarithm"
    for fixed in elsewhere:
        if isinstance(fixed, int | float):
            yield fixed, "that is another case's value. Is it written into your code?", f"fixed {key} in the code"


def _numbers(law: Law | Process) -> dict[str, float]:
    numbers = {key: value for key, value in law.given.items() if isinstance(value, int | float) and key != "start"}
    return dict(list(numbers.items())[:_MOST_PARAMETERS]) if law.rebuild else {}


def _with(law: Law | Process, changes: Mapping[str, Any]) -> Law | Process:
    assert law.rebuild is not None
    return law.rebuild({**law.given, **changes})


def _exactly(law: Callable[[], Law | Process], diagnosis: Diagnosis) -> Guess:
    return Guess(law, lambda: diagnosis)


def _scale(key: str, value: float, view: View) -> Callable[[float], float]:
    """Map a search's steps of about 1 to values of the parameter, with 0 for the right one."""
    if key == "p" and 0 < value < 1:
        return lambda x: 1 / (1 + (1 / value - 1) * math.exp(-x))
    if key in _LOCATIONS or value <= 0:
        off = abs(float(view.ordered[view.size // 2]) - view.grid.quantile(0.5))
        return lambda x: value + x * (1 if key == "log_mean" else max(view.grid.spread, off))
    return lambda x: value * math.exp(x)


def _free(
    law: Law | Process, scales: Mapping[str, Callable[[float], float]], start: tuple[float, ...], whole: bool = False
) -> Guess:
    def changes(*numbers: float) -> dict[str, float]:
        return {key: scale(number) for (key, scale), number in zip(scales.items(), numbers, strict=True)}

    def told(*numbers: float) -> Diagnosis:
        keys, enters = " and ".join(scales), "enters" if len(scales) == 1 else "enter"
        message = f"Your draws fit {_listed(changes(*numbers), law.given)}. Check how {keys} {enters} your formula."
        return Diagnosis("parameter", message, f"had {keys} wrong")

    return Guess(lambda *numbers: _with(law, changes(*numbers)), told, start, whole)


def _asked(key: str, seen: float, value: float) -> str:
    gap = abs(seen - value)
    return f"{key} = {show(seen, 10 * gap)} where {show(value, 10 * gap)} was asked"


def _listed(changes: Mapping[str, float], given: Mapping[str, Any]) -> str:
    return ", and ".join(_asked(key, seen, given[key]) for key, seen in changes.items())
