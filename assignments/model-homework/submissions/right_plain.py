"""An example written for simgrade: right, with the standard library alone."""

import math
import random


def exponential(rate):
    return -math.log(1 - random.random()) / rate


def gamma_draw(shape, rate):
    return sum(exponential(rate) for _ in range(shape))


def cauchy_draw():
    return math.tan(math.pi * (random.random() - 0.5))


def normal_bound():
    # f / g is largest at x = 1 and x = -1.
    return math.sqrt(2 * math.pi / math.e)


def normal_draw(mu, sigma):
    c = normal_bound()
    while True:
        y = cauchy_draw()
        f = math.exp(-y * y / 2) / math.sqrt(2 * math.pi)
        g = 1 / (math.pi * (1 + y * y))
        if random.random() <= f / (c * g):
            return mu + sigma * y


def geometric_draw(p):
    trials = 1
    while random.random() >= p:
        trials += 1
    return trials


def binomial_draw(n, p):
    successes = 0
    for _ in range(n):
        if random.random() < p:
            successes += 1
    return successes


def poisson_draw(rate):
    count, product = 0, random.random()
    while product > math.exp(-rate):
        count += 1
        product *= random.random()
    return count


if __name__ == "__main__":
    draws = [gamma_draw(10, 4) for _ in range(7500)]
    print("gamma mean:", sum(draws) / len(draws), "theory:", 10 / 4)
