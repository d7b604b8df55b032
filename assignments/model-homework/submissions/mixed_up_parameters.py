"""An example written for simgrade: it takes a rate for a scale, and a variance for a standard deviation."""

from math import exp, floor, log, pi, tan
from random import random


def gamma_draw(shape, rate):
    total = 0
    for _ in range(shape):
        total += -rate * log(random())
    return total


def cauchy_draw():
    return tan(pi * random() - pi / 2)


def normal_bound():
    return 1.5203


def normal_draw(mu, sigma):
    y = cauchy_draw()
    while random() > (1 + y**2) * exp((1 - y**2) / 2) / 2:
        y = cauchy_draw()
    return mu + sigma**2 * y


def geometric_draw(p):
    return floor(log(random()) / log(1 - p)) + 1


def binomial_draw(n, p):
    return len([trial for trial in range(n) if random() < p])


def poisson_draw(rate):
    count, time = 0, -log(random()) / rate
    while time <= 1:
        count += 1
        time += -log(random()) / rate
    return count
