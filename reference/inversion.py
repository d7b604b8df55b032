"""Inversion: X is the least x with F(x) >= U. Here for any law, and for the continuous laws that have a formula."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from math import log1p, pi, sqrt, tan

from reference import parameters as check
from reference.catalogue import serves
from reference.sources import Uniform

# Where the search for x gives up: a cdf in floating point may never quite reach 0 or 1.
FARTHEST = 1e150


def from_cdf(uniform: Uniform, cdf: Callable[[float], float]) -> float:
    """Solve F(x) >= U by bisection. The cdf is defined on the whole line, and may have jumps and flat parts."""
    u = uniform()
    low, high = -1.0, 1.0
    while cdf(low) >= u and low > -FARTHEST:
        low *= 2
    while cdf(high) < u and high < FARTHEST:
        high *= 2
    while low < (middle := (low + high) / 2) < high:
        if cdf(middle) >= u:
            high = middle
        else:
            low = middle
    return high


@serves("any", method="inversion", cost=lambda **_: 1, usage="one")
def from_quantile_table(uniform: Uniform, probs: Sequence[float], quantiles: Sequence[float]) -> float:
    """Join the points (probs[i], quantiles[i]) by straight lines. `probs` increases from 0 to 1."""
    u = uniform()
    i = bisect_left(probs, u)
    share = (u - probs[i - 1]) / (probs[i] - probs[i - 1])
    return quantiles[i - 1] + share * (quantiles[i] - quantiles[i - 1])


@serves("any", method="inversion", cost=lambda **_: 1, usage="one")
def from_cumulative(uniform: Uniform, values: Sequence[float], cumulative: Sequence[float]) -> float:
    """The first value whose running sum reaches U."""
    # Scaled by the total, so that a sum that rounds below 1 leaves no U without a value.
    return values[bisect_left(cumulative, uniform() * cumulative[-1])]


@serves("uniform", method="inversion", cost=lambda **_: 1, usage="one")
def uniform_between(uniform: Uniform, low: float, high: float) -> float:
    """F(x) = (x - low) / (high - low)."""
    check.interval(low, high)
    return low + (high - low) * uniform()


@serves("exponential", method="inversion", cost=lambda **_: 1, usage="one")
def exponential(uniform: Uniform, rate: float) -> float:
    """F(x) = 1 - exp(-rate x), so X = -ln(1 - U) / rate. As 1 - U is uniform too, -ln(U) / rate is as good."""
    check.positive("rate", rate)
    return -log1p(-uniform()) / rate


@serves("power", method="inversion", cost=lambda **_: 1, usage="one")
def power(uniform: Uniform, k: float) -> float:
    """F(x) = x^k on (0, 1)."""
    check.positive("k", k)
    return float(uniform() ** (1 / k))


@serves("cauchy", method="inversion", cost=lambda: 1, usage="one")
def cauchy(uniform: Uniform) -> float:
    """F(x) = 1/2 + arctan(x) / pi."""
    return tan(pi * (uniform() - 0.5))


@serves("weibull", method="inversion", cost=lambda **_: 1, usage="one")
def weibull(uniform: Uniform, shape: float, scale: float) -> float:
    """F(x) = 1 - exp(-(x / scale)^shape)."""
    check.positive("shape", shape)
    check.positive("scale", scale)
    return float(scale * (-log1p(-uniform())) ** (1 / shape))


@serves("triangular", method="inversion", cost=lambda **_: 1, usage="one")
def triangular(uniform: Uniform, low: float, mode: float, high: float) -> float:
    """F is one parabola up to the mode and another after it."""
    check.interval(low, high)
    check.between("mode", mode, low, high)
    u, width = uniform(), high - low
    if u <= (mode - low) / width:
        return low + sqrt(u * width * (mode - low))
    return high - sqrt((1 - u) * width * (high - mode))
