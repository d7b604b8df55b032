"""Numbers that should be independent draws of one law, counted on its grid."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from grader.checks.grid import Grid, Indices, grid_of
from grader.laws.law import Array, Law
from grader.laws.sampled import Sampled

FINEST_ROUNDING = 12  # decimals
COARSEST_ROUNDING = 1e-3  # of the law's spread; draws that are rounded further are another law


@dataclass(frozen=True, eq=False)
class View:
    subject: str  # "" for plain draws, else "counts", "times", "first values", ...
    law: Law | Sampled
    grid: Grid
    values: Array  # as drawn
    ordered: Array
    below: Indices  # the number of values up to each knot
    step: float  # of harmless rounding, or 0

    @property
    def size(self) -> int:
        return len(self.values)

    @property
    def noun(self) -> str:
        return self.subject or "draws"

    @cached_property
    def distance(self) -> float:
        """The Kolmogorov-Smirnov distance, at the knots."""
        return float(np.abs(self.below / self.size - self.grid.cdf).max())


def view_of(values: Array, law: Law | Sampled, subject: str = "", proposal: Law | None = None, step: float = 0) -> View:
    grid = grid_of(law, proposal, step)
    if not step and not law.discrete and (step := rounding_step(values, COARSEST_ROUNDING * grid.spread)):
        grid = grid_of(law, proposal, step)
    ordered = np.sort(values)
    return View(subject, law, grid, values, ordered, np.searchsorted(ordered, grid.knots, "right"), step)


def rounding_step(values: Array, coarsest: float) -> float:
    """Return the power of ten that the values were rounded to, or 0 if there is none or it is above `coarsest`."""
    first = values[:100]
    first = first[np.abs(first) < 1e15]
    steps = 10.0 ** -np.arange(FINEST_ROUNDING + 1)
    units = first / steps[:, None]
    # Past 1e13 units, every float is within the tolerance of a whole number.
    whole = ((np.abs(units - np.rint(units)) <= 1e-15 * np.abs(units)) & (np.abs(units) < 1e13)).all(axis=1)
    step = float(steps[whole.argmax()])
    return step if whole.any() and step <= coarsest else 0.0


def labels_of(values: Array, grid: Grid) -> NDArray[np.uint8]:
    """Give each value its class. A few comparisons are quicker than a search."""
    labels = np.zeros(len(values), np.uint8)
    for edge in grid.knots[grid.classes[1:-1]]:
        labels += (values > edge).view(np.uint8)
    return labels
