"""The quick version of benchmarks/false_fail.py."""

import numpy as np
import pytest
from scipy import stats

from benchmarks.false_fail import BUDGETS, RIGHT, failures, p_values


def within(count, runs, budget):
    """A rate that is exactly the budget gives more than this one time in 10,000."""
    return count <= stats.binom.isf(1e-4, runs, budget)


@pytest.mark.parametrize("name", RIGHT)
def test_right_samplers_fail_no_more_often_than_the_budget(name):
    counts = failures(RIGHT[name], 40, 4000)
    assert all(within(count, 40, budget) for count, budget in zip(counts, BUDGETS, strict=True)), counts


@pytest.mark.parametrize("name", RIGHT)
def test_no_single_check_fails_right_samplers_more_often_than_its_level(name):
    found = p_values(RIGHT[name], 200, 1000)
    assert {"support", "ks", "scan", "shape"} <= set(found)
    for check, ps in found.items():
        for budget in BUDGETS:
            assert within(np.count_nonzero(np.array(ps) <= budget), len(ps), budget), (check, budget)
