"""Tail probabilities that hold at any sample size. docs/statistics.md gives their sources."""

from math import exp, lgamma, log

from scipy import special


def binomial_tail(count: int, trials: int, least: float, most: float) -> float:
    """Bound the chance of a count this far out on its own side, for any probability from `least` to `most`."""
    if count > trials * most:
        return float(special.betainc(count, trials - count + 1, most))
    if count < trials * least:
        return float(special.betainc(trials - count, count + 1, 1 - least))
    return 1.0


def hypergeometric_tail(both: int, first: int, second: int, total: int) -> float:
    """Bound the chance that two random subsets of these sizes share this many members, or a number further out."""
    if both * total < first * second:
        both, second = first - both, total - second
    neither = total - first - second + both
    # Each further term is at most this share of the one before, so the tail is below a geometric series.
    ratio = (first - both) * (second - both) / ((both + 1) * (neither + 1))
    if ratio >= 1:
        return 1.0
    term = _log_choose(second, both) + _log_choose(total - second, first - both) - _log_choose(total, first)
    return min(1.0, exp(term) / (1 - ratio))


def bernstein(excess: float, count: int, variance: float, reach: float) -> float:
    """Bound the chance that a mean is `excess` or more off, where no term is further than `reach` from the truth."""
    if excess <= 0:
        return 1.0
    return min(1.0, 2 * exp(-count * excess**2 / (2 * variance + 2 * reach * excess / 3 + 1e-300)))


def dkw(distance: float, count: float) -> float:
    """Bound the chance that the empirical cdf is this far from the true one anywhere."""
    return min(1.0, 2 * exp(-2 * count * max(distance, 0.0) ** 2))


def chernoff(count: float, mean: float) -> float:
    """Bound the chance of this many events, when their chances, each given the past, sum to at most `mean`."""
    return 1.0 if count <= mean else exp(count - mean - count * log(count / mean))


def _log_choose(n: int, k: int) -> float:
    return lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1)
