"""Answers to the problems for which the catalogue has no reference."""

from math import cos, log, pi, sin, sqrt


def polar_cost(k):
    accept = pi / 4  # the disc's share of the square
    return [2 / accept, (1 - accept) ** (k - 1) * accept]


def pair_summaries(u1, u2):
    radius, angle = sqrt(-2 * log(u1)), 2 * pi * u2
    z1, z2 = radius * cos(angle), radius * sin(angle)
    return [z1**2 + z2**2, z2 / z1, z1 / z2]
