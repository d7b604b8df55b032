import math

import numpy as np
import pytest
from scipy import stats

from reference.rejection import best_bound


def quantiles(target, per_tail):
    tail = np.geomspace(1e-15, 0.01, per_tail)
    return np.concatenate([target.ppf(tail), target.ppf(np.linspace(0.02, 0.98, 200)), target.isf(tail[::-1])])


def bound_of(target, proposal, per_tail):
    return best_bound(lambda x: target.pdf(x) / proposal.pdf(x), quantiles(target, per_tail))


grids = pytest.mark.parametrize("per_tail", [14, 300])


@grids
@pytest.mark.parametrize(
    ("target", "proposal", "value", "at"),
    [
        (stats.beta(2, 4), stats.uniform(), 135 / 64, 0.25),
        (stats.beta(4, 3), stats.uniform(), 2.0736, 0.6),
        (stats.beta(3, 9), stats.uniform(), 3.321889, 0.2),
        (stats.beta(2, 1), stats.uniform(), 2, 1),
        (stats.beta(1, 3), stats.uniform(), 3, 0),
        (stats.halfnorm(), stats.expon(), 1.315489, 1),
        (stats.halfnorm(), stats.expon(scale=0.5), math.sqrt(2 / math.pi) * math.exp(2) / 2, 2),
        (stats.norm(), stats.cauchy(), 1.520347, 1),
        (stats.gamma(2), stats.expon(scale=2), 4 / math.e, 2),
        (stats.gamma(2), stats.expon(scale=1 / 0.9), 1 / (math.e * 0.9 * 0.1), 10),
    ],
)
def test_the_best_bound_and_its_place_are_found(target, proposal, value, at, per_tail):
    found = bound_of(target, proposal, per_tail)
    assert found.value == pytest.approx(value, rel=1e-6)
    assert abs(found.at) == pytest.approx(at, abs=1e-4)


@grids
@pytest.mark.parametrize(
    ("target", "proposal", "limit"),
    [
        (stats.uniform(2 / 3, 1 / 3), stats.uniform(), 3),
        (stats.cauchy(scale=2), stats.cauchy(), 2),
        (stats.expon(), stats.logistic(), 4),
        (stats.laplace(), stats.logistic(), 2),
        (stats.logistic(), stats.laplace(), 2),
        (stats.beta(3, 9), stats.beta(2, 9), 5.5),
    ],
)
def test_a_ratio_that_levels_off_is_bounded(target, proposal, limit, per_tail):
    found = bound_of(target, proposal, per_tail)
    assert found.value == pytest.approx(limit, rel=0.02)


def test_a_ratio_that_levels_off_slowly_is_bounded():
    assert best_bound(lambda x: 2 * x / (1 + x), quantiles(stats.gamma(2), 14)).value == pytest.approx(2, rel=0.03)


@grids
@pytest.mark.parametrize(
    ("target", "proposal"),
    [
        (stats.gamma(2), stats.expon()),
        (stats.gamma(2), stats.expon(scale=0.5)),
        (stats.gamma(1.05), stats.expon()),
        (stats.gamma(0.98), stats.expon(scale=2)),
        (stats.cauchy(), stats.norm()),
        (stats.norm(), stats.norm(0.1)),
        (stats.norm(), stats.expon()),
        (stats.expon(), stats.uniform(0, 10)),
        (stats.beta(2, 0.9), stats.uniform()),
        (stats.beta(3, 9), stats.beta(3, 10)),
        (stats.uniform(-1, 2.1), stats.dweibull(2)),
    ],
)
def test_a_ratio_without_a_bound_is_reported(target, proposal, per_tail):
    assert bound_of(target, proposal, per_tail) is None


@pytest.mark.parametrize(
    ("target", "proposal", "value"),
    [
        (stats.binom(4, 0.9), stats.randint(0, 5), 5 * 0.9**4),
        (stats.geom(0.5), stats.geom(0.25), 2),
        (stats.geom(0.25), stats.geom(0.3), None),
        (stats.nbinom(2, 0.5), stats.nbinom(1, 0.5), None),
    ],
)
def test_whole_points_are_a_discrete_law(target, proposal, value):
    found = best_bound(lambda x: target.pmf(x) / proposal.pmf(x), np.arange(target.ppf(1e-15), target.isf(1e-15) + 1))
    assert (found and found.value) == pytest.approx(value)
