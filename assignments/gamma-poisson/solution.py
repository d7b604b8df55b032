"""Answers to the problems for which the catalogue has no reference."""

from math import exp, factorial, gamma


def gamma_small_trials(shape):
    envelope_area = 1 / shape + exp(-1)
    return envelope_area / gamma(shape)


def product_cost(rate, k):
    # A draw of x takes x + 1 uniforms.
    x = k - 1
    return [rate + 1, exp(-rate) * rate**x / factorial(x)]
