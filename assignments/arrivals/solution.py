"""Answers to the problems for which the catalogue has no reference."""

from math import cos, exp


def expected_arrivals(base, swing, low, high):
    def integral(t):
        return base * t - swing * cos(t)

    mean = integral(high) - integral(low)
    return [mean, exp(-mean)]
