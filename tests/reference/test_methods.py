"""Traces, published constants, valid ranges, and the methods that take a function as their law."""

import math
import random
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import special, stats

from reference import arrivals, composition, counting, discrete, gamma, inversion, normal, poisson, rejection
from reference.catalogue import entries
from reference.sources import scripted

LEVEL = 1e-6


def hump(x):
    return 60 * x**3 * (1 - x) ** 2


def many(sampler, *arguments, count=5000):
    uniform = random.Random(7).random
    return np.array([sampler(uniform, *arguments) for _ in range(count)])


@pytest.mark.parametrize(
    ("sampler", "arguments", "uniforms", "expected"),
    [
        (counting.poisson_by_product, [2], [0.3911, 0.9451, 0.5033, 0.7003], 3),
        (counting.poisson_by_gaps, [2], [0.3911, 0.9451, 0.5033, 0.7003], 3),
        (rejection.in_box, [hump, 0, 1, 2.0736], [0.25, 0.13], 0.25),
        (rejection.beta_in_box, [4, 3], [0.25, 0.26, 0.5, 0.9], 0.5),
        (rejection.part_of_unit_interval, [2 / 3, 1], [0.1, 0.66, 0.7], 0.7),
        (discrete.table, [[2, 4, 5, 6], [0.2, 0.3, 0.4, 0.1]], [0.5], 4),
        (discrete.table, [[2, 4, 5, 6], [0.2, 0.3, 0.4, 0.1]], [0.51], 5),
        (discrete.table, [list(range(11)), [0.1] * 10 + [0]], [1 - 2**-53], 9),
        (discrete.discrete_uniform, [1, 10], [0.376], 4),
        (discrete.geometric_by_search, [0.3], [0.72], 4),
        (discrete.geometric_by_formula, [0.3], [0.28], 4),
        (normal.box_muller_pair, [1, 3], [math.exp(-2), 0.25], (1, 7)),
        (arrivals.up_to_time, [2, 1.2], [math.exp(-1)] * 3, [0.5, 1]),
        (arrivals.thinning, [lambda t: t, 2, 0, 1.2], [math.exp(-1), 0.3, math.exp(-1), 0.3, 0.1], [1]),
    ],
)
def test_a_hand_trace_uses_its_uniforms_and_gives_its_result(sampler, arguments, uniforms, expected):
    uniform = scripted(uniforms)
    assert sampler(uniform, *arguments) == pytest.approx(expected)
    with pytest.raises(ValueError, match="needs more than"):
        uniform()


@pytest.mark.parametrize(
    ("found", "published"),
    [
        (rejection.beta_peak(2, 4), 135 / 64),
        (rejection.beta_peak(4, 3), 2.0736),
        (rejection.beta_peak(3, 9), 3.321889),
        (rejection.HALF_NORMAL_BOUND, 1.315489),
        (rejection.NORMAL_BOUND, 1.520347),
        (rejection.gamma_bound(2), 4 / math.e),
        (gamma.cheng_trials(1), 4 / math.e),
        (gamma.cheng_trials(1e6), math.sqrt(4 / math.pi)),
    ],
)
def test_constants_match_the_published_ones(found, published):
    assert found == pytest.approx(published, rel=1e-6)


def test_ahrens_dieter_needs_at_most_1_39_trials():
    assert max(map(gamma.ahrens_dieter_trials, np.linspace(0.001, 0.999, 999))) == pytest.approx(1.39, abs=0.001)


@pytest.mark.parametrize("rate", [20, 20.5, 33.3, 100, 1000, 1e5, 1e7])
def test_atkinsons_envelope_covers_the_poisson(rate):
    x = np.arange(max(0, int(rate - 40 * rate**0.5)), int(rate + 40 * rate**0.5))
    proposal = stats.logistic(rate, math.sqrt(3 * rate) / math.pi)
    lowest = np.minimum(proposal.logpdf(x - 0.5), proposal.logpdf(x + 0.5))
    log_pmf = x * math.log(rate) - rate - special.gammaln(x + 1)
    assert (log_pmf + math.log(poisson.atkinson_acceptance(rate)) <= lowest).all()


@pytest.mark.parametrize(("rate", "distance"), [(20, 0.0148), (100, 0.0066)])
def test_the_rounded_normal_is_its_published_distance_from_poisson(rate, distance):
    # With U2 = 1/2 the normal is -R, and with U2 near 0 it is R: the grid of U1 then maps out the whole law.
    z = stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)
    draws = np.sort(
        [poisson.rounded_normal(scripted([math.exp(-v * v / 2), 0.5 if v < 0 else 1e-12]), rate) for v in z]
    )
    x = np.arange(3 * rate)
    gap = np.searchsorted(draws, x, side="right") / len(draws) - stats.poisson(rate).cdf(x)
    assert np.abs(gap).max() == pytest.approx(distance, abs=1e-4)


@pytest.mark.parametrize(
    ("sampler", "arguments", "named"),
    [
        (gamma.ahrens_dieter, [1, 1], "shape"),
        (gamma.cheng, [0.99, 1], "shape"),
        (poisson.atkinson, [19.9], "rate"),
        (counting.erlang, [2.5, 1], "shape"),
        (counting.geometric_by_trials, [0], "p"),
        (counting.binomial_by_trials, [5, 1.1], "p"),
        (inversion.exponential, [0], "rate"),
        (inversion.triangular, [0, 2, 1], "mode"),
        (discrete.discrete_uniform, [3, 2], "high"),
        (discrete.table, [[1, 2], [0.5, 0.4]], "probs"),
        (discrete.table, [[1, 2, 3], [0.5, 0.5]], "values"),
        (composition.alias, [[1, 2], [1.5, -0.5]], "probs"),
        (rejection.beta_in_box, [0.5, 2], "a"),
        (rejection.part_of_unit_interval, [0.5, 2], "high"),
        (rejection.in_box, [hump, 0, 1, 1], "height"),
        (rejection.discrete, [[1, 2], [0.5, 0.5], [1, 0]], "proposal"),
        (arrivals.thinning, [lambda t: 5, 2, 0, 10], "bound"),
    ],
)
def test_a_method_refuses_what_is_outside_its_range(sampler, arguments, named):
    with pytest.raises(ValueError, match=rf"^(each of )?{named}\b"):
        many(sampler, *arguments, count=100)


def test_a_script_holds_only_uniforms():
    with pytest.raises(ValueError, match="strictly between 0 and 1"):
        scripted([0.5, 1])


@pytest.mark.parametrize("u", [1e-12, 0.3, 0.5, 0.999])
@pytest.mark.parametrize("law", [stats.cauchy(), stats.gamma(0.5, scale=40), stats.poisson(2.1), stats.norm(-1e6)])
def test_bisection_finds_the_quantile(law, u):
    assert inversion.from_cdf(scripted([u]), law.cdf) == pytest.approx(law.ppf(u), rel=1e-9, abs=1e-15)


def test_bisection_ends_when_the_cdf_falls_short_of_one():
    assert math.isfinite(inversion.from_cdf(scripted([0.9999]), lambda x: 0.999 * (x > 0)))


def test_discrete_rejection_follows_the_table_whatever_the_proposal():
    draws = many(rejection.discrete, [0, 1, 2, 3], [0.2, 0.7, 0.1, 0], [0.5, 0.2, 0.2, 0.1])
    assert stats.chisquare(np.bincount(draws), np.array([0.2, 0.7, 0.1]) * len(draws)).pvalue > LEVEL


def test_a_box_may_lie_anywhere():
    draws = many(rejection.in_box, lambda x: (x + 3) / 8, -3, 1, 0.6)
    assert stats.kstest(draws, lambda x: (x + 3) ** 2 / 16).pvalue > LEVEL


def test_a_mixture_weighs_its_parts():
    draws = many(composition.mixture, [0.25, 0.75], [inversion.cauchy, rejection.half_normal])
    assert stats.kstest(draws, lambda x: 0.25 * stats.cauchy.cdf(x) + 0.75 * stats.halfnorm.cdf(x)).pvalue > LEVEL


def test_alias_columns_hold_exactly_the_table():
    for size in range(1, 40):
        probs = np.random.default_rng(size).dirichlet(np.full(size, 0.3))
        keep, other = composition.alias_columns(tuple(probs))
        assert (keep + np.bincount(other, 1 - np.array(keep), size)) / size == pytest.approx(probs, abs=1e-12)


def test_the_manual_lists_every_entry_and_no_other():
    manual = (Path(__file__).parents[2] / "docs" / "methods.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| `(\w+)[^|]*\| `(\w+)` \| `(\w+\.\w+)`[^|]*\|[^|]*\| (\w+) \|", manual, flags=re.M)
    assert sorted(listed) == sorted(
        (entry.law, entry.method, f"{entry.sampler.__module__.split('.')[1]}.{entry.sampler.__name__}", entry.usage)
        for entry in entries()
    )
