"""The compiled loops over a future's days, against the same sums in plain numpy."""

import numpy as np
import pytest

from orbitfall.sun import day_loops


@pytest.mark.parametrize("count", [1, 30, 41, 81, 82, 500])
def test_a_running_mean_is_centred_and_takes_what_there_is_at_the_ends(count):
    values = np.random.default_rng(count).uniform(60, 300, count)
    expected = [values[max(day - 40, 0) : day + 41].mean() for day in range(count)]
    assert day_loops.running_mean(values, 81) == pytest.approx(expected, rel=1e-12)


def test_a_level_runs_through_the_middle_of_its_rotation():
    ratios = np.array([[1.0, 1.0, 1.0], [1.0, 2.0, 3.0]])
    days = day_loops.days_of(np.array([10, 13]), np.array([3, 0]), np.array([0, 1]), ratios, base=100.0)
    assert days == pytest.approx([109, 110, 111, 113, 126, 139])
