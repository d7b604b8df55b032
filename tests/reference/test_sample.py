import math

import numpy as np
import pytest
from scipy import stats

from reference.sample import density, ecdf, mean, variance

DATA = np.random.default_rng(3).normal(size=200).round(1).tolist()


def test_the_ecdf_agrees_with_scipy_at_ties_and_beyond_the_data():
    points = [-9, *DATA[:20], 0.05, 9]
    assert ecdf(DATA, points) == pytest.approx(stats.ecdf(DATA).cdf.evaluate(points))


def test_the_ecdf_at_one_point_is_a_number():
    assert ecdf([3, 1, 2, 2], 2) == 0.75


def test_the_density_divides_by_all_the_data_and_by_each_width():
    assert density([0, 1, 1, 3, 7], [0, 1, 3]) == pytest.approx([1 / 5, 3 / 10])


def test_the_moments_keep_their_digits_far_from_zero():
    data = [1e9 + 4, 1e9 + 7, 1e9 + 13, 1e9 + 16]
    assert (mean(data), variance(data)) == (1e9 + 10, 30)


@pytest.mark.parametrize(
    ("function", "arguments", "named"),
    [
        (mean, [[]], "data"),
        (variance, [[1]], "data"),
        (ecdf, [[1, math.nan], [0]], "data"),
        (ecdf, [[1], [math.nan]], "points"),
        (density, [[1], [0]], "edges"),
        (density, [[1], [0, 2, 2]], "edges"),
    ],
)
def test_bad_data_is_named(function, arguments, named):
    with pytest.raises(ValueError, match=f"^{named}"):
        function(*arguments)
