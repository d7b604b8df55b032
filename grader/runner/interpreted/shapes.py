"""From the numbers that a harness collected to draws, or to what is wrong with their count."""

import numpy as np
from numpy.typing import NDArray

from grader.runner import faults
from grader.runner.records import Fault, Function

Values = NDArray[np.float64]
Lengths = NDArray[np.int64]
WIDTHS = {"draw": 1, "pair": 2, "arrivals": 0, "value": 0}  # numbers in one draw, with 0 for any


def from_calls(call: str, function: Function, values: Values, lengths: Lengths) -> Values | Fault:
    """`lengths` has the count of numbers from each call."""
    width = WIDTHS[function.returns]
    if width and (lengths != width).any():
        return faults.wrong_count(call, int(lengths[lengths != width][0]), width)
    return _finite(call, values)


def from_sample(call: str, function: Function, values: Values, lengths: Lengths, count: int) -> Values | Fault:
    """`lengths` has the count of numbers in each element of a list, or in each row of a matrix."""
    width = WIDTHS[function.returns]
    if not width:
        return _finite(call, values) if len(lengths) == count else faults.wrong_count(call, len(lengths), count)
    if len(values) != width * count:
        extras = 1 < len(lengths) < 10 and lengths.min() != lengths.max() and lengths.max() in (count, width * count)
        return faults.with_extras(call) if extras else faults.wrong_count(call, len(values), width * count)
    if width == 2 and count != 2 and list(lengths[:3]) == [count, count]:  # all the first halves, then all the second
        values = values.reshape(2, count).T.ravel()
    return _finite(call, values)


def _finite(call: str, values: Values) -> Values | Fault:
    bad = values[~np.isfinite(values)]
    return faults.not_finite(call, float(bad[0])) if len(bad) else values
