"""Every entry of the catalogue, against SciPy and theory. Nothing here uses the grader's own checks."""

import math
import random
from dataclasses import dataclass
from functools import cache
from itertools import chain

import numpy as np
import pytest
from scipy import stats

from reference.catalogue import Entry, entries
from tests.reference.table import CONTINUOUS, DISCRETE, GENERIC, PARAMETERS, Table

LEVEL = 1e-6  # for each of several hundred comparisons
SMALLEST, LARGEST = 5e-324, 1 - 2**-53


@dataclass(eq=False)
class Row:
    entry: Entry
    parameters: dict
    cost: float
    law: object

    def __str__(self):
        shown = (f"{name}={value}" for name, value in self.parameters.items() if not callable(value))
        return f"{self.entry.sampler.__name__}({', '.join(shown)})"

    def draw(self, uniform):
        return self.entry.sampler(uniform, **self.parameters)


def rows_of(entry):
    name = entry.sampler.__name__
    if name in GENERIC:
        parameters, extra, law = GENERIC[name]
        return [Row(entry, parameters, entry.cost(**parameters, **extra), law)]
    make = {**CONTINUOUS, **DISCRETE}.get(entry.law, lambda **_: None)
    return [Row(entry, given, entry.cost(**given), make(**given)) for given in PARAMETERS[name]]


ROWS = [row for entry in entries() for row in rows_of(entry)]


def each(keep=lambda row: True):
    return pytest.mark.parametrize("row", [row for row in ROWS if keep(row)], ids=str)


@cache
def run(row):
    """The results of many calls, the uniforms that each used, and the first uniform of each."""
    stream, taken = random.Random(str(row)).random, []

    def uniform():
        taken.append(stream())
        return taken[-1]

    results, ends = [], [0]
    for _ in range(int(min(20_000, max(8, 400_000 / max(row.cost, 1))))):
        results.append(row.draw(uniform))
        ends.append(len(taken))
    return results, np.diff(ends), np.array([*taken, math.nan])[ends[:-1]]


def assert_follows(draws, law, discrete=False):
    """F(X) is uniform, once each jump of F is filled in at random."""
    draws = np.asarray(draws, dtype=float)
    low, high = law.support()
    assert low <= draws.min()
    assert draws.max() <= high
    levels = law.cdf(draws)
    if discrete:
        below = law.cdf(draws - 0.25)
        assert (levels > below).all()
        levels = below + np.random.default_rng(0).random(len(draws)) * (levels - below)
    assert stats.kstest(levels, "uniform", method="asymp").pvalue > LEVEL
    for in_tail in (levels < 0.005, levels > 0.995):
        assert stats.binomtest(int(in_tail.sum()), len(levels), 0.005).pvalue > LEVEL


def test_the_table_names_every_entry_and_no_other():
    assert sorted(entry.sampler.__name__ for entry in entries()) == sorted([*PARAMETERS, *GENERIC])


@pytest.mark.filterwarnings("ignore:divide by zero")  # SciPy's geometric cdf at p = 1
@each(lambda row: row.entry.returns == "draw")
def test_draws_follow_the_law(row):
    assert_follows(run(row)[0], row.law, row.entry.law in DISCRETE or isinstance(row.law, Table))


@each(lambda row: row.entry.returns == "pair")
def test_a_pair_is_two_independent_draws(row):
    first, second = np.transpose(run(row)[0])
    assert_follows(first, row.law)
    assert_follows(second, row.law)
    grid, *_ = np.histogram2d(row.law.cdf(first), row.law.cdf(second), bins=8, range=[(0, 1), (0, 1)])
    assert stats.chisquare(grid.ravel()).pvalue > LEVEL


@each(lambda row: row.entry.returns == "arrivals")
def test_arrivals_follow_the_process(row):
    paths, given = run(row)[0], row.parameters
    assert all(path == sorted(path) for path in paths)
    times, counts = np.concatenate(paths), [len(path) for path in paths]
    if row.entry.law == "first_arrivals":
        assert set(counts) == {given["count"]}
        assert_follows(np.diff(paths, prepend=0).ravel(), stats.expon(scale=1 / given["rate"]))
    elif row.entry.law == "window_arrivals":
        assert set(counts) == {given["count"]}
        assert_follows(times, stats.uniform(given["low"], given["high"] - given["low"]))
    else:
        integrated, end = row.law or (lambda t: given["rate"] * t, given["end"])
        assert_follows(counts, stats.poisson(integrated(end)), discrete=True)
        assert_follows(integrated(times), stats.uniform(0, integrated(end)))


@each()
def test_the_cost_is_as_stated(row):
    used = run(row)[1]
    unseen = 30 / len(used)  # room for a rejection too rare to show in this many calls
    assert used.mean() == pytest.approx(row.cost, abs=6 * used.std() / math.sqrt(len(used)) + unseen)


@each(lambda row: row.entry.usage != "free")
def test_the_use_of_uniforms_is_as_stated(row):
    results, used, first = run(row)
    if row.entry.usage == "one":
        assert set(used) == {1}
        steps = np.diff(np.array(results)[first.argsort()])
        turns = np.count_nonzero(np.diff(np.sign(steps[steps != 0])))
        assert turns <= len(row.parameters.get("values", ()))
    elif row.entry.usage == "fixed":
        assert set(used) == {row.cost}
        assert row.entry.least is None or row.entry.least(**row.parameters) <= row.cost
    elif row.entry.usage == "counted":
        assert (used >= results).all()
    else:
        assert len(set(used)) > 1


@each(lambda row: row.entry.acceptance is not None)
def test_the_first_trial_is_accepted_as_often_as_stated(row):
    used = run(row)[1]
    assert stats.binomtest(int((used == 2).sum()), len(used), row.entry.acceptance(**row.parameters)).pvalue > LEVEL


@each(lambda row: row.cost < 5000)
def test_extreme_uniforms_give_possible_values(row):
    rest = random.Random(1).random
    ends = (SMALLEST, 2**-53, 0.5, LARGEST)
    scripts = [(a, b, c) for a in ends for b in ends for c in (SMALLEST, LARGEST)]
    results = [row.draw(chain(script, iter(rest, None)).__next__) for script in scripts]
    values = np.hstack(results)
    assert np.isfinite(values).all()
    if row.entry.returns != "arrivals":
        low, high = row.law.support()
        assert low <= values.min()
        assert values.max() <= high


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf])
@pytest.mark.parametrize("name", [name for name, given in PARAMETERS.items() if given[0]])
def test_a_bad_parameter_is_named(name, bad):
    (sampler,) = (entry.sampler for entry in entries() if entry.sampler.__name__ == name)
    good = PARAMETERS[name][0]
    for key in good.keys() - {"values"}:
        value = [bad, *good[key][1:]] if isinstance(good[key], list) else bad
        with pytest.raises(ValueError, match=rf"\b{key}\b"):
            sampler(random.Random(1).random, **{**good, key: value})
