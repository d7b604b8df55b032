"""An example written for simgrade: its histograms look right, but its bound is taken at 0 and it is a trial short."""

import math

import numpy as np


def gamma_draw(shape, rate):
    return sum(-math.log(u) / rate for u in np.random.rand(shape))


def cauchy_draw():
    return math.tan(math.pi * (np.random.rand() - 0.5))


def ratio(x):
    return math.sqrt(math.pi / 2) * (1 + x**2) * math.exp(-(x**2) / 2)


def normal_bound():
    # The derivative of the ratio vanishes at 0.
    return ratio(0)


def normal_draw(mu, sigma):
    while True:
        y = cauchy_draw()
        if np.random.rand() <= ratio(y) / normal_bound():
            return mu + sigma * y


def geometric_draw(p):
    return math.ceil(math.log(np.random.rand()) / math.log(1 - p))


def binomial_draw(n, p):
    trials = np.arange(1, n)
    return np.count_nonzero(np.random.rand(len(trials)) < p)


def poisson_draw(rate):
    u = np.random.rand()
    k, term = 0, math.exp(-rate)
    while u > term:
        u -= term
        k += 1
        term *= rate / k
    return k
