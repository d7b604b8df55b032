"""An example written for simgrade: one function crashes, one calls a library's sampler, and one is misnamed."""

import math
import random

import numpy as np


def gamma_draw(shape, rate):
    return sum(-math.log(random.random()) for _ in range(shape)) / rate


def cauchy_draw():
    return math.tan(math.pi * (random.random() - 0.5))


def normal_bound():
    return 1.52


def normal_draw(mu, sigma):
    while True:
        y = cauchy_draw()
        if math.log(random.random()) <= math.log((1 + y * y) / 2) + (1 - y * y) / 2:
            return mu + sigma * y


def geometricDraw(p):
    return 1 + int(math.log(random.random()) / math.log(1 - p))


def binomial_draw(n, p):
    return np.random.binomial(n, p)


def poisson_draw(rate):
    times = [-math.log(random.random()) / rate]
    while times[-1] <= 1:
        times.append(times[len(times)] - math.log(random.random()) / rate)
    return len(times) - 1
