"""Answers to every problem."""

from itertools import pairwise
from math import exp, factorial


def sample_mean(data):
    return sum(data) / len(data)


def sample_variance(data):
    mean = sample_mean(data)
    return sum((x - mean) ** 2 for x in data) / (len(data) - 1)


def empirical_cdf(data, points):
    return [sum(x <= point for x in data) / len(data) for point in points]


def empirical_density(data, edges):
    heights = []
    for left, right in pairwise(edges):
        count = sum(left <= x < right or x == right == edges[-1] for x in data)
        heights.append(count / (len(data) * (right - left)))
    return heights


def gamma_moments(shape, rate):
    return [shape / rate, shape / rate**2]


def poisson_shares(data, rate, k):
    return [sum(x == k for x in data) / len(data), exp(-rate) * rate**k / factorial(k)]


def largest_gap(data, rate):
    n, gap = len(data), 0
    for below, x in enumerate(sorted(data)):
        true = 1 - exp(-rate * x)
        gap = max(gap, (below + 1) / n - true, true - below / n)
    return gap
