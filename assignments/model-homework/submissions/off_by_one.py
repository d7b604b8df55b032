"""An example written for simgrade: the geometric counts failures, and the Poisson counts one gap too many."""

import math
import random

random.seed(1)


def gamma_draw(k, lam):
    return -math.log(math.prod(random.uniform(0, 1) for _ in range(k))) / lam


def cauchy_draw():
    u = random.uniform(0, 1)
    return math.tan(math.pi * (u - 1 / 2))


def normal_bound():
    return math.sqrt(2 * math.pi) * math.exp(-0.5)


def normal_draw(mu, sigma):
    while True:
        y = cauchy_draw()
        ratio = math.sqrt(math.pi / 2) * (1 + y * y) * math.exp(-y * y / 2)
        if random.uniform(0, 1) * normal_bound() < ratio:
            return mu + sigma * y


def geometric_draw(p):
    count = 0
    while random.uniform(0, 1) > p:
        count += 1
    return count


def binomial_draw(n, p):
    u = random.uniform(0, 1)
    k = 0
    term = total = (1 - p) ** n
    while total < u and k < n:
        term *= (n - k) / (k + 1) * p / (1 - p)
        total += term
        k += 1
    return k


def poisson_draw(lam):
    count, time = 0, 0
    while time < 1:
        time -= math.log(random.uniform(0, 1)) / lam
        count += 1
    return count
