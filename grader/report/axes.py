"""The frame of a chart: from data to whole SVG units, and round numbers for the ticks."""

import math
from dataclasses import dataclass
from functools import lru_cache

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


@lru_cache(maxsize=256)  # most axes recur from one student to the next
def ticks(axis: Axis) -> tuple[Tick, ...]:
    for most in (6, 4, 2):
        labels = _round_numbers(axis.low, axis.high, most)
        if sum(len(label) + 1 for label in labels.values()) <= _LABEL_CHARACTERS:
            break
    return tuple(map(Tick, axis.place(list(labels)), labels.values()))


def _round_numbers(low: float, high: float, most: int) -> dict[float, str]:
    rough = high / most - low / most
    if not 1e-300 < rough < 1e300:
        return {low: f"{low:.3g}"}
    unit = 10.0 ** math.floor(math.log10(rough))
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough * 0.999)
    multiples = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return {multiple * step: _label(multiple * step, step) for multiple in multiples}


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


def repeated(command: str, *columns: list[int]) -> str:
    """Write a path command once for each row of the columns. One format call is several times quicker than a loop."""
    numbers = [0] * len(columns) * len(columns[0])
    for index, column in enumerate(columns):
        numbers[index :: len(columns)] = column
    return command * len(columns[0]) % tuple(numbers)


def line(x: list[int], y: list[int]) -> str:
    return "M" + repeated("%d,%d ", x, y).rstrip()


def boxes(left: list[int], right: list[int], top: list[int], bottom: int = BOTTOM) -> str:
    return repeated(f"M%d,{bottom}V%dH%dV{bottom}Z", left, top, right)
