"""The frame of a chart: from data to whole SVG units, and round numbers for the ticks."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

# The plotting area, within a view box of 680 by 440.
LEFT, RIGHT, TOP, BOTTOM = 84, 650, 16, 360
_LABEL_CHARACTERS = 34  # how many fit side by side under the plotting area


@dataclass(frozen=True)
class Tick:
    at: int
    label: str


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    start: int
    end: int

    def place(self, values: ArrayLike) -> list[int]:
        """Place values on the axis. One beyond the range lands on the nearer end, and a NaN on the start."""
        with np.errstate(all="ignore"):
            # Halved, so that no finite range overflows.
            shares = (np.asarray(values, dtype=float) / 2 - self.low / 2) / (self.high / 2 - self.low / 2)
        placed = self.start + 0.5 + (self.end - self.start) * np.fmin(np.fmax(shares, 0), 1)
        whole: list[int] = placed.astype(int).tolist()
        return whole

    def at(self, value: float) -> int:
        return self.place([value])[0]

    def ticks(self) -> tuple[Tick, ...]:
        for most in (6, 4, 2):
            ticks = self._ticks(most)
            if sum(len(tick.label) + 1 for tick in ticks) <= _LABEL_CHARACTERS:
                break
        return ticks

    def _ticks(self, most: int) -> tuple[Tick, ...]:
        rough = self.high / most - self.low / most
        if not 1e-300 < rough < 1e300:
            return (Tick(self.at(self.low), f"{self.low:.3g}"),)
        unit = 10.0 ** math.floor(math.log10(rough))
        step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough * 0.999)
        multiples = range(math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9) + 1)
        values = [multiple * step for multiple in multiples]
        return tuple(map(Tick, self.place(values), (_label(value, step) for value in values)))


def _label(value: float, step: float) -> str:
    plain = f"{value:.14g}"
    if len(plain) <= 6:
        return plain
    digits = math.floor(math.log10(abs(value)) + 1e-9) - math.floor(math.log10(step) + 1e-9)
    mantissa, exponent = f"{value:.{max(digits, 0)}e}".split("e")
    return min(plain, f"{mantissa}e{int(exponent)}", key=len)


def across(low: float, high: float) -> Axis:
    return Axis(low, high, LEFT, RIGHT)


def upward(low: float, high: float) -> Axis:
    return Axis(low, high, BOTTOM, TOP)


def line(points: Iterable[tuple[int, int]]) -> str:
    return "M" + " ".join([f"{x},{y}" for x, y in points])


def box(left: int, right: int, top: int, bottom: int = BOTTOM) -> str:
    return f"M{left},{bottom}V{top}H{right}V{bottom}Z"
