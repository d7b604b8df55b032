"""Laws of arrival times."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Any

from grader.laws.families import uniform
from grader.laws.law import Law


@dataclass(frozen=True, eq=False)
class Process:
    low: float
    high: float
    total: float  # the mean number of arrivals in a path
    times: Law | None  # given their number, a path is the sorted draws of this law; None when the path has no end
    fixed: bool = False  # every path has exactly `total` arrivals
    name: str = ""
    parameters: Mapping[str, Any] = field(default_factory=dict)
    given: Mapping[str, Any] = field(default_factory=dict)
    arguments: Mapping[str, str] = field(default_factory=dict)
    rebuild: Callable[[Mapping[str, Any]], "Process"] | None = None


def poisson_process(rate: float, end: float) -> Process:
    return Process(0, end, rate * end, uniform(0, end))


def first_arrivals(rate: float, count: int) -> Process:
    return Process(0, inf, count, None, fixed=True, parameters={"rate": rate, "count": count})


def window_arrivals(count: int, low: float, high: float) -> Process:
    return Process(low, high, count, uniform(low, high), fixed=True)


PROCESSES: dict[str, Callable[..., Process]] = {
    process.__name__: process for process in (poisson_process, first_arrivals, window_arrivals)
}
