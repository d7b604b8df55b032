"""Looking at a sample: its cdf, its density, its mean and its variance."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray


def ecdf(data: Sequence[float], points: Sequence[float] | float) -> list[float] | float:
    """The share of the data at or below each point: a step of 1/n at each value."""
    values = np.sort(_numbers("data", data, 1))
    if np.isnan(points).any():
        raise ValueError("points must not hold NaN")
    shares: list[float] | float = (np.searchsorted(values, points, side="right") / len(values)).tolist()
    return shares


def density(data: Sequence[float], edges: Sequence[float]) -> list[float]:
    """Each bin's count over n times its width. A bin holds its left edge, and the last one its right edge too.

    Data outside the bins still count in n, so that the heights can be laid over the true density.
    """
    values, cuts = _numbers("data", data, 1), _numbers("edges", edges, 2)
    widths = np.diff(cuts)
    if (widths <= 0).any():
        raise ValueError("edges must increase")
    counts, _ = np.histogram(values, cuts)
    return [float(height) for height in counts / (len(values) * widths)]


def mean(data: Sequence[float]) -> float:
    values = _numbers("data", data, 1)
    return float(values.sum() / len(values))


def variance(data: Sequence[float]) -> float:
    """Squared distances from the mean, over n - 1. The shortcut through the mean of squares loses its digits."""
    values = _numbers("data", data, 2)
    return float(((values - mean(data)) ** 2).sum() / (len(values) - 1))


def _numbers(name: str, given: Sequence[float], fewest: int) -> NDArray[np.float64]:
    values = np.asarray(given, dtype=float)
    if values.ndim != 1 or len(values) < fewest or not np.isfinite(values).all():
        raise ValueError(f"{name} must be a list of {fewest} or more finite numbers")
    return values
