"""From a figure's numbers to the SVG paths that the `chart.html` macro draws."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from grader.grading.figures import Bars, Cdf, Figure, Histogram, Numbers, Rate, Scatter
from grader.report.axes import BOTTOM, TOP, Axis, Tick, across, box, line, upward
from grader.report.wording import exact, number, percent

_MOST_POINTS = 140  # on one curve; more cannot be seen, and would only add bytes


@dataclass(frozen=True)
class Layer:
    style: str  # a class of the style sheet
    path: str
    label: str = ""  # for the legend


@dataclass(frozen=True)
class Chart:
    title: str
    x_label: str
    x_ticks: tuple[Tick, ...]
    y_ticks: tuple[Tick, ...]
    layers: tuple[Layer, ...]
    note: str = ""


def charts(figure: Figure) -> tuple[Chart, ...]:
    """Lay out a figure. One without data gives no chart."""
    match figure:
        case Histogram() if figure.heights:
            return (_histogram(figure),)
        case Bars() if figure.values:
            return (_bars(figure),)
        case Cdf() if figure.x:
            return (_cdf(figure), _gap(figure))
        case Scatter() if figure.x:
            return (_scatter(figure),)
        case Rate() if figure.observed:
            return (_rate(figure),)
    return ()


def _histogram(figure: Histogram) -> Chart:
    x, y = across(figure.edges[0], figure.edges[-1]), _height_axis(figure.heights, figure.expected)
    if len(figure.curve) > 1:
        even = across(0, len(figure.curve) - 1)
        truth = line(_points(even, y, range(len(figure.curve)), figure.curve))
    else:
        truth = _staircase(x, y, figure.edges, figure.expected)
    notes = [f"{percent(figure.outside)} of your draws lie outside this range."] if figure.outside else []
    if max(figure.heights) > y.high:
        notes.append(f"The tallest bar is cut off: it reaches {number(max(figure.heights))}.")
    layers = (
        Layer("bars", _columns(x, y, figure.edges, figure.heights), "your draws"),
        Layer("truth", truth, "true density"),
    )
    return Chart(figure.title, "value", x.ticks(), y.ticks(), layers, " ".join(notes))


def _rate(figure: Rate) -> Chart:
    x, y = across(figure.edges[0], figure.edges[-1]), _height_axis(figure.observed, figure.expected)
    middles = [left / 2 + right / 2 for left, right in pairwise(figure.edges)]
    layers = (
        Layer("bars", _columns(x, y, figure.edges, figure.observed), "your arrivals"),
        Layer("truth", line(_points(x, y, middles, figure.expected)), "true rate"),
    )
    return Chart(figure.title, "time", x.ticks(), y.ticks(), layers)


def _bars(figure: Bars) -> Chart:
    # One slot for each value, however far apart they are: a rare distant value must not squeeze the rest.
    count = len(figure.values)
    margin = max(0, 5 - count) / 2
    x = across(-0.5 - margin, count - 0.5 + margin)
    y = upward(0, 1.08 * max(*figure.observed, *figure.expected) or 1)
    slots = np.arange(count)
    sides = zip(x.place(slots - 0.38), x.place(slots + 0.38), y.place(figure.observed), strict=True)
    bars = "".join(box(left, right, top) for left, right, top in sides if top < BOTTOM)
    ends = zip(x.place(slots - 0.48), x.place(slots + 0.48), y.place(figure.expected), strict=True)
    marks = "".join(f"M{left},{level}H{right}" for left, right, level in ends)
    labels = [min(exact(value), number(value), key=len) if value % 1 else exact(value) for value in figure.values]
    stride = math.ceil(count * (max(map(len, labels)) + 1.5) / 36)
    ticks = tuple(map(Tick, x.place(slots), labels))[::stride]
    layers = (Layer("bars", bars, "your draws"), Layer("marks", marks, "true probability"))
    note = f"{percent(figure.outside)} of your draws took other values." if figure.outside else ""
    return Chart(figure.title, "value", ticks, y.ticks(), layers, note)


def _cdf(figure: Cdf) -> Chart:
    x, y = _cdf_axis(figure), upward(0, 1)
    upper = _trace(figure, x, y, np.add(figure.expected, figure.band))
    lower = _trace(figure, x, y, np.subtract(figure.expected, figure.band))
    layers = (
        *_region(figure, x),
        Layer("band", line(upper + lower[::-1]) + "Z", "allowed"),
        Layer("yours", line(_trace(figure, x, y, figure.observed)), "your cdf"),
        Layer("truth", line(_trace(figure, x, y, figure.expected)), "true cdf"),
    )
    return Chart(figure.title, "value", x.ticks(), y.ticks(), layers)


def _gap(figure: Cdf) -> Chart:
    """Magnify the difference: at 100,000 draws the band around the cdf is hardly wider than its line."""
    gaps = [observed - expected for observed, expected in zip(figure.observed, figure.expected, strict=True)]
    x = _cdf_axis(figure)
    y = upward(min(1.1 * min(gaps), -1.6 * figure.band), max(1.1 * max(gaps), 1.6 * figure.band))
    layers = (
        *_region(figure, x),
        Layer("band", box(x.start, x.end, y.at(figure.band), y.at(-figure.band)), "allowed"),
        Layer("truth", f"M{x.start},{y.at(0)}H{x.end}"),
        Layer("yours", line(_trace(figure, x, y, gaps)), "your gap"),
    )
    return Chart("Your cdf minus the true one", "value", x.ticks(), y.ticks(), layers)


def _scatter(figure: Scatter) -> Chart:
    x, y = across(*figure.limits), upward(*figure.limits)
    dots = dict.fromkeys(f"M{a},{b}h0" for a, b in zip(x.place(figure.x), y.place(figure.y), strict=True))
    layer = Layer("dots", "".join(dots), f"{figure.y_label} (up) against {figure.x_label}")
    return Chart(figure.title, figure.x_label, x.ticks(), y.ticks(), (layer,))


def _height_axis(observed: Numbers, expected: Numbers) -> Axis:
    """Leave room for all bars, but for a spike of a few that would flatten the rest."""
    heights = sorted((h for h in map(max, observed, expected) if 0 < h < math.inf), reverse=True) or [1.0]
    ordinary = heights[min(3, len(heights) - 1)]
    return upward(0, 1.1 * min(heights[0], max(3 * ordinary, heights[0] / 8)))


def _columns(x: Axis, y: Axis, edges: Numbers, heights: Numbers) -> str:
    spans = zip(pairwise(x.place(edges)), y.place(heights), heights, strict=True)
    return "".join(box(left, right - 1, min(top, BOTTOM - 1)) for (left, right), top, h in spans if h > 0)


def _staircase(x: Axis, y: Axis, edges: Numbers, heights: Numbers) -> str:
    steps = zip(pairwise(x.place(edges)), y.place(heights), strict=True)
    return line((edge, level) for span, level in steps for edge in span)


def _cdf_axis(figure: Cdf) -> Axis:
    last_step = (figure.x[-1] - figure.x[0]) / len(figure.x) if figure.steps else 0
    return across(figure.x[0], figure.x[-1] + last_step)


def _trace(figure: Cdf, x: Axis, y: Axis, values: ArrayLike) -> list[tuple[int, int]]:
    points = _points(x, y, figure.x, values)
    if not figure.steps or len(points) > _MOST_POINTS / 2:
        return points
    return [(edge, level) for (left, level), (right, _) in pairwise([*points, (x.end, 0)]) for edge in (left, right)]


def _region(figure: Cdf, x: Axis) -> tuple[Layer, ...]:
    if figure.region is None:
        return ()
    left, right = x.place(figure.region)
    return (Layer("region", box(left - 3, right + 3, TOP), "where the fit fails"),)


def _points(x: Axis, y: Axis, xs: ArrayLike, ys: ArrayLike) -> list[tuple[int, int]]:
    points = list(zip(x.place(xs), y.place(ys), strict=True))
    return [*points[: -1 : math.ceil(len(points) / _MOST_POINTS)], points[-1]]
