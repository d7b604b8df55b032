"""The right family with another parameter, and the right law moved or stretched."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from grader.checks.moments import theory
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
    return Diagnosis("off_by_one", message, f"were one too {side}", None if counted else moved(shift, 1))


def miscounted(law: Law, view: View) -> Iterator[Guess]:
    """A count that is off by more than one, as when trials are counted in place of failures."""

    def told(shift: float) -> Diagnosis:
        message = f"Your draws have the right shape, but each is {show(shift)} more than it should be."
        return Diagnosis("wrong_law", f"{message} What exactly do you count?", "counted too much")

    mean = theory(law)[0] if law.discrete and law.atoms is None else None
    if mean is not None and (shift := float(np.rint(view.ordered.mean() - mean))) > 1:
        yield Guess(partial(transformed, law, shift), partial(told, shift))


def moved(shift: float, factor: float) -> Diagnosis:
    changes = [f"multiplied by {show(factor, abs(factor - 1))}"] if factor != 1 else []
    changes += [f"moved by {show(shift)}"] if shift else []
    message = f"Your draws have the right shape, but {' and '.join(changes)}. Check the constants in your formula."
    return Diagnosis("parameter", message, "had the right shape in the wrong place or size")


def slips(law: Law | Process, setting: Setting) -> Iterator[Guess]:
    """Parameters that are wrong in a usual way."""
    numbers = _numbers(law)
    for key, value in numbers.items():
        elsewhere = [case.get(key) for case in setting.other_cases]
        for other, why, mistake in _slips_of(key, _name(law, key), value, elsewhere):
            if other != value and math.isfinite(other):
                yield _slipped(law, {key: other}, why, mistake)
    if "rates" in law.given:
        message = "Your draws fit the reciprocal of each rate. A rate is one over a scale: do you divide by it?"
        inverted = {"rates": [1 / rate for rate in law.given["rates"]]}
        yield _exactly(partial(_with, law, inverted), Diagnosis("parameter", message, "used the rate as a scale"))
    for first, second in combinations(numbers, 2):
        swapped = {first: numbers[second], second: numbers[first]}
        mistake = f"swapped {_name(law, first)} and {_name(law, second)}"
        yield _slipped(law, swapped, "the two are swapped. Check which is which.", mistake)


def _slipped(law: Law | Process, changes: Mapping[str, float], why: str, mistake: str) -> Guess:
    told = Diagnosis("parameter", f"Your draws fit {_listed(law, changes)}: {why}", mistake, _unexplained(law, changes))
    return _exactly(partial(_with, law, changes), told)


def _unexplained(law: Law | Process, changes: Mapping[str, float]) -> Diagnosis:
    names, enters = " and ".join(_name(law, key) for key in changes), "enters" if len(changes) == 1 else "enter"
    message = f"Your draws fit {_listed(law, changes)}. Check how {names} {enters} your formula."
    return Diagnosis("parameter", message, f"had {names} wrong")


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


def _slips_of(key: str, name: str, value: float, elsewhere: list[Any]) -> Iterator[tuple[float, str, str]]:
    other = _CONFUSED.get(key)
    if value and key in ("rate", "scale"):
        why = f"that is 1/{show(value)}. A rate is one over a scale: did you multiply where you should divide?"
        yield 1 / value, why, f"used the {key} as a {other}"
    if key == "sd" and value > 0:
        yield (
            value * value,
            "that is the variance. Which of the two should multiply a standard normal?",
            "used the variance as the sd",
        )
        yield (
            value**0.5,
            "that is its square root. You were given the sd, not the variance.",
            "took the sd for the variance",
        )
    if key == "variance":
        yield value * value, "you used the variance as the sd. Is a square root missing?", "used the variance as the sd"
    if 0 < value < 1 and (key == "p" or key not in _CONFUSED):
        yield 1 - value, f"that is 1 - {name}. Is a comparison the wrong way round?", f"used 1 - {name} for {name}"
    for plain in (0, 1):
        yield plain, f"as if {name} were not used. Where does it enter your formula?", f"ignored {name}"
    if value:
        yield 1 / value, f"that is 1/{show(value)}. Is a fraction or a power upside down?", f"inverted {name}"
    if value != round(value):
        for whole in (math.floor(value), math.ceil(value)):
            yield whole, f"{name} seems to be rounded, but it need not be a whole number.", f"rounded {name}"
    for step, word in ((-1, "less"), (1, "more")):
        yield (
            value + step,
            f"that is one {word}. Check the ends of a loop, or a stray 1.",
            f"had {name} one too {'low' if step < 0 else 'high'}",
        )
    yield -value, "the sign is wrong.", f"had the sign of {name} wrong"
    yield value * value, f"that is {name} squared.", f"squared {name}"
    if value > 0:
        yield value**0.5, f"that is the square root of {name}.", f"took the root of {name}"
    yield 2 * value, "that is twice as much. Is a factor of 2 in the wrong place?", f"doubled {name}"
    yield value / 2, "that is half as much. Is a factor of 2 in the wrong place?", f"halved {name}"
    if key in ("rate", "scale"):
        why = "the factor is ln 10. Is your logarithm the natural one?"
        yield value * math.log(10) ** (1 if key == "rate" else -1), why, "used the base-10 logarithm"
    for fixed in elsewhere:
        if isinstance(fixed, int | float):
            yield fixed, "that is another case's value. Is it written into your code?", f"fixed {name} in the code"


def _numbers(law: Law | Process) -> dict[str, float]:
    scalars = ((key, value) for key, value in law.given.items() if isinstance(value, int | float))
    numbers = [(key, value) for key, value in scalars if math.isfinite(value) and key != "start"]
    return dict(numbers[:_MOST_PARAMETERS]) if law.rebuild else {}


def _name(law: Law | Process, key: str) -> str:
    """A word such as "rate" explains itself. For "loc" or a letter, the student knows only the argument's name."""
    return law.arguments.get(key, key) if len(key) == 1 or law.name.startswith("scipy.") else key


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

    return Guess(lambda *x: _with(law, changes(*x)), lambda *x: _unexplained(law, changes(*x)), start, whole)


def _listed(law: Law | Process, changes: Mapping[str, float]) -> str:
    def asked(key: str) -> str:
        seen, value = changes[key], law.given[key]
        gap = 10 * abs(seen - value)
        return f"{_name(law, key)} = {show(seen, gap)} where {show(value, gap)} was asked"

    return ", and ".join(map(asked, changes))
