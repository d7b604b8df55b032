"""Answers to the problems for which the catalogue has no reference."""

from math import exp, log, log1p
from random import random


def exponential_quantile(rate, u):
    return -log1p(-u) / rate


def cdf_of_draw(rate):
    x = -(log(random()) + log(random())) / rate
    return 1 - (1 + rate * x) * exp(-rate * x)
