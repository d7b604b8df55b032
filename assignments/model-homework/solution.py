"""Answers to the problems for which the catalogue has no reference."""

from math import exp, pi, sqrt


def normal_bound():
    x = 1  # where f / g peaks; at 0 it has a dip
    return sqrt(pi / 2) * (1 + x * x) * exp(-x * x / 2)
