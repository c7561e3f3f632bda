"""The kernels' elementary functions against NumPy's."""

import numba
import numpy as np
import pytest

from orbitfall.compiled import lanes, series


@numba.njit
def exp_and_log(numbers):
    for at in range(0, numbers.shape[1], lanes.WIDTH):
        lanes.store(numbers[0], at, series.exp(lanes.load(numbers[0], at)))
        lanes.store(numbers[1], at, series.log(lanes.load(numbers[1], at)))


def test_exp_and_log_keep_single_precision():
    given = np.array([np.linspace(-24, 24, 1600), np.geomspace(1e-6, 1e6, 1600)], np.float32)
    exp_and_log(found := given.copy())
    assert found[0] == pytest.approx(np.exp(given[0], dtype=float), rel=2e-6, abs=0)
    assert found[1] == pytest.approx(np.log(given[1], dtype=float), rel=3e-7, abs=2e-7)


def test_cosine_and_sine_hold_over_the_moons_turns_of_a_millennium():
    angles = np.concatenate([np.linspace(-7, 7, 1001), np.linspace(-2e5, 2e5, 1001)])
    found = np.array([series.cos_sin.py_func(angle) for angle in angles])
    assert found == pytest.approx(np.column_stack([np.cos(angles), np.sin(angles)]), abs=1e-10)
