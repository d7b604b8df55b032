"""What the conformance test runs: each law as SciPy has it, and the parameters to take each method through."""

import math
from itertools import accumulate

import numpy as np
from scipy import stats

from reference.inversion import exponential


def sets(names, *rows):
    return [dict(zip(names.split(), row if isinstance(row, tuple) else (row,), strict=True)) for row in rows]


class Hyperexponential:
    def __init__(self, probs, rates):
        self.parts = [(p, stats.expon(scale=1 / rate)) for p, rate in zip(probs, rates, strict=True)]

    def cdf(self, x):
        return sum(p * part.cdf(x) for p, part in self.parts)

    def support(self):
        return 0, math.inf


class RoundedNormal:
    def __init__(self, rate):
        self.normal = stats.norm(rate, math.sqrt(rate))

    def cdf(self, x):
        return np.where(x < 0, 0, self.normal.cdf(np.floor(x) + 0.5))

    def support(self):
        return 0, math.inf


class Table:
    def __init__(self, values, probs):
        self.values, self.probs = np.array(values), np.array(probs)

    def cdf(self, x):
        return (self.values <= np.asarray(x)[..., None]) @ self.probs

    def support(self):
        possible = self.values[self.probs > 0]
        return possible.min(), possible.max()


CONTINUOUS = {
    "uniform": lambda low, high: stats.uniform(low, high - low),
    "exponential": lambda rate: stats.expon(scale=1 / rate),
    "normal": lambda mean, sd: stats.norm(mean, sd),
    "half_normal": stats.halfnorm,
    "cauchy": stats.cauchy,
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "beta": lambda a, b: stats.beta(a, b),
    "chi_square": lambda df: stats.chi2(df),
    "f": lambda df1, df2: stats.f(df1, df2),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "triangular": lambda low, mode, high: stats.triang((mode - low) / (high - low), low, high - low),
    "lognormal": lambda log_mean, log_sd: stats.lognorm(log_sd, scale=math.exp(log_mean)),
    "power": lambda k: stats.powerlaw(k),
    "hyperexponential": Hyperexponential,
}
DISCRETE = {
    "bernoulli": lambda p: stats.bernoulli(p),
    "geometric": lambda p, start: stats.geom(p, loc=start - 1),
    "binomial": lambda n, p: stats.binom(n, p),
    "negative_binomial": lambda successes, p: stats.nbinom(successes, p),
    "poisson": lambda rate: stats.poisson(rate),
    "rounded_normal": RoundedNormal,
    "discrete_uniform": lambda low, high: stats.randint(low, high + 1),
    "table": Table,
}

NORMALS = sets("mean sd", (0, 1), (-2.5, 3))
GEOMETRICS = sets("p start", (0.83, 1), (0.05, 0), (1, 1))
BINOMIALS = sets("n p", (200, 0.11), (7, 0.9), (5, 0), (5, 1), (0, 0.5))
POISSONS = sets("rate", 1e-9, 2.1, 18, 900, 1e5)
TABLES = sets(
    "values probs",
    ([2, 4, 5, 6], [0.2, 0.3, 0.4, 0.1]),
    ([9, 0.5, -3, 1, 12], [0, 0.6, 0.39, 0.01, 0]),
    (list(range(11)), [0.1] * 9 + [0.06, 0.04 - 1e-15]),
)
PATHS = sets("rate end", (3, 2), (0.4, 60))

PARAMETERS = {
    "uniform_between": sets("low high", (-1.5, 4), (1e6, 1e6 + 1)),
    "exponential": sets("rate", 1e-6, 2.5),
    "power": sets("k", 0.3, 5),
    "cauchy": [{}],
    "weibull": sets("shape scale", (0.5, 2), (3.2, 0.1)),
    "triangular": sets("low mode high", (1, 2, 6), (0, 0, 1), (-3, -1, -1)),
    "bernoulli": sets("p", 0, 0.7, 1),
    "discrete_uniform": sets("low high", (1, 10), (-3, 4), (2, 2)),
    "table": [*TABLES, *sets("values probs", ([4], [1]))],
    "geometric_by_formula": [*GEOMETRICS, *sets("p start", (1e-9, 1))],
    "geometric_by_search": GEOMETRICS,
    "poisson_by_search": [*POISSONS, {"rate": 0}],
    "binomial_by_search": [*BINOMIALS, *sets("n p", (10**6, 0.5))],
    "geometric_by_trials": GEOMETRICS,
    "binomial_by_trials": BINOMIALS,
    "negative_binomial_by_trials": sets("successes p", (3, 0.4), (1, 0.9), (2, 1)),
    "erlang": sets("shape scale", (10, 0.25), (1, 3), (1e4, 2)),
    "poisson_by_gaps": POISSONS,
    "poisson_by_product": POISSONS,
    "table_from_uniform": TABLES,
    "part_of_unit_interval": sets("low high", (2 / 3, 1), (0.1, 0.6)),
    "power_in_box": sets("k", 2, 4.5),
    "beta_in_box": sets("a b", (2, 4), (4, 3), (3, 9), (1, 2.5), (3, 1)),
    "half_normal": [{}],
    "normal_by_sign": NORMALS,
    "normal_from_cauchy": NORMALS,
    "gamma_from_exponential": sets("shape scale", (2, 1), (7.5, 0.3)),
    "box_muller_pair": NORMALS,
    "box_muller": NORMALS,
    "polar_pair": NORMALS,
    "polar": NORMALS,
    "ahrens_dieter": sets("shape scale", (0.01, 1), (0.5, 2), (0.95, 0.1)),
    "cheng": sets("shape scale", (1, 2), (3.5, 0.25), (1e4, 1)),
    "marsaglia_tsang": sets("shape scale", (0.01, 1), (1, 2), (3.5, 0.25), (1e4, 1)),
    "atkinson": sets("rate", 20, 137.5, 1e5),
    "rounded_normal": sets("rate", 0.5, 20, 1e5),
    "lognormal": sets("log_mean log_sd", (0, 1), (1.5, 0.4)),
    "chi_square_by_squares": sets("df", 1, 2, 5),
    "chi_square_from_gamma": sets("df", 0.7, 30),
    "cauchy_by_ratio": [{}],
    "cauchy_from_angle": [{}],
    "f_from_angle": sets("df1 df2", (1, 1)),
    "f_from_gammas": sets("df1 df2", (1, 1), (5, 12.5)),
    "beta_from_gammas": sets("a b", (0.01, 2), (0.5, 0.5), (3, 9)),
    "hyperexponential": sets("probs rates", ([0.3, 0.7], [0.5, 4]), ([0.2, 0, 0.8], [1, 2, 30])),
    "alias": [*TABLES, *sets("values probs", ([4], [1]))],
    "normal_by_ratio": NORMALS,
    "cauchy_in_half_disc": [{}],
    "up_to_time": PATHS,
    "count_then_place": PATHS,
    "first_arrivals": sets("rate count", (2.5, 4), (0.1, 1)),
    "in_window": sets("count low high", (5, 2, 3.5), (1, -1, 0)),
}

# The functions that serve any law: name -> (arguments, what else their cost needs, the law that should result).
# For a process, the law is its integrated intensity and the end of its window.
GENERIC = {
    "from_quantile_table": ({"probs": [0, 0.25, 1], "quantiles": [2, 3, 6]}, {}, stats.uniform(2, 4)),
    "from_cumulative": (
        {"values": [3, 1, 2], "cumulative": list(accumulate([0.5, 0.2, 0.3]))},
        {},
        Table([3, 1, 2], [0.5, 0.2, 0.3]),
    ),
    "accept_reject": (
        {"propose": lambda uniform: exponential(uniform, 0.5), "chance": lambda y: y / 2 * math.exp(1 - y / 2)},
        {"bound": 4 / math.e},
        stats.gamma(2),
    ),
    "thinning": ({"intensity": lambda t: 2 * t, "bound": 6, "start": 1, "end": 3}, {}, (lambda t: t * t - 1, 3)),
    "by_inversion": ({"inverse": math.sqrt, "total": 9}, {}, (lambda t: t * t, 3)),
}
