"""An example written for simgrade: the geometric never draws a second uniform, so its loop does not end."""

import math
import random as rd


def gamma_draw(shape, rate):
    gaps = [-math.log(1 - rd.random()) / rate for _ in range(shape)]
    return sum(gaps)


def cauchy_draw():
    return math.tan(math.pi * rd.random())


def normal_bound():
    return (2 * math.pi / math.e) ** 0.5


def normal_draw(mu, sigma):
    y, u = cauchy_draw(), rd.random()
    if 2 * u <= (1 + y**2) * math.exp((1 - y**2) / 2):
        return mu + sigma * y
    return normal_draw(mu, sigma)


def geometric_draw(p):
    u = rd.random()
    trials = 1
    while u > p:
        trials += 1
    return trials


def binomial_draw(n, p):
    # Jump from one success to the next.
    successes, position = -1, 0
    while position <= n:
        position += math.ceil(math.log(rd.random()) / math.log(1 - p))
        successes += 1
    return successes


def poisson_draw(rate):
    limit, product, count = math.exp(-rate), 1, -1
    while product > limit:
        product *= rd.random()
        count += 1
    return count
