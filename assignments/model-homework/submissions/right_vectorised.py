"""An example written for simgrade: right, with NumPy, a seeded generator and a whole sample a call."""

import numpy as np

generator = np.random.default_rng(12345)


def gamma_draw(shape, rate, size=1):
    return -np.log(generator.random((size, shape))).sum(axis=1) / rate


def cauchy_draw(size=1):
    return np.tan(np.pi * (generator.random(size) - 0.5))


def normal_bound():
    x = np.linspace(-5, 5, 10001)
    return np.max(np.sqrt(np.pi / 2) * (1 + x**2) * np.exp(-(x**2) / 2))


def normal_draw(mu, sigma, size=1):
    kept = np.empty(0)
    while len(kept) < size:
        y = cauchy_draw(size - len(kept))
        chance = (1 + y**2) * np.exp((1 - y**2) / 2) / 2
        kept = np.append(kept, y[generator.random(len(y)) <= chance])
    return mu + sigma * kept


def geometric_draw(p, size=1):
    return np.ceil(np.log(generator.random(size)) / np.log(1 - p)).astype(int)


def binomial_draw(n, p, size=1):
    return (generator.random((size, n)) < p).sum(axis=1)


def poisson_draw(rate, size=1):
    k = np.arange(1, int(10 * rate) + 50)
    pmf = np.exp(-rate) * np.cumprod(np.append(1, rate / k))
    return np.searchsorted(np.cumsum(pmf), generator.random(size))


for name, draws in [("gamma", gamma_draw(10, 4, 7500)), ("Poisson", poisson_draw(2.1, 7500))]:
    print(name, draws.mean(), draws.var(ddof=1))
