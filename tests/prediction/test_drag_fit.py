"""Drag from element sets. The histories follow a direct integration with a known Cd·A/m."""

import json
from datetime import datetime, timedelta

import numpy as np
import pytest
import samples
from scipy.optimize import brentq

import orbitfall
from orbitfall.inputs.case import ElementSet
from orbitfall.inputs.orbits import element_sets
from orbitfall.inputs.settings.config import Config
from orbitfall.prediction import propagate
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.start import prepare

EPOCH, TRUE_M2_KG = datetime(2022, 1, 1), 0.022


@pytest.fixture(scope="module")
def truth():
    config = Config(horizon_years=0.5)
    environment = Environment(config.scenarios[0], config)
    frozen = {"perigee_km": 424.15, "apogee_km": 435.85, "argp_deg": 90}  # which is what SGP4 means by a circle
    case = orbitfall.Case(name="x", epoch=EPOCH, inclination_deg=51.6, mass_kg=100, area_m2=1, **frozen)
    history = propagate.by_method(prepare(case, environment), environment, "direct").history
    return lambda day: 6378.137 + np.interp(day, history.days, history.mean_height_km)


def message(day, axis_km, bstar=2e-4):
    def miss(rate):
        record = element_sets.satellite(ElementSet(0, rate, 1e-4, 51.6, 0, 0, 0, 0))
        return record.a * record.radiusearthkm - axis_km

    moment = (EPOCH + timedelta(day)).isoformat()
    orbit = {"MEAN_MOTION": brentq(miss, 14, 17), "ECCENTRICITY": 1e-4, "RA_OF_ASC_NODE": -4.92 * day % 360}
    return samples.OMM | orbit | {"EPOCH": moment, "BSTAR": bstar}


@pytest.fixture
def fit(truth, write):
    def fit(days, shift_km=lambda day: 0, bstar=2e-4):
        messages = [message(day, truth(day) + shift_km(day), bstar) for day in days]
        (row,) = orbitfall.lifetime(write("history.json", json.dumps(messages[::-1])))
        return row

    return fit


@pytest.mark.parametrize("days", [(0, 170), range(0, 171, 10), range(171)], ids=["pair", "sparse", "daily"])
def test_a_history_gives_back_the_true_drag(fit, days):
    row = fit(days, bstar=-1e-4)  # the last B* does not matter
    assert (row.drag_source, row.epoch, row.warning) == ("history", "2022-06-20T00:00:00", "")
    assert row.ballistic_m2_kg == pytest.approx(TRUE_M2_KG, rel=0.02)


@pytest.mark.parametrize("step", [1, 10])
@pytest.mark.parametrize("size_km", [-6, 6])
def test_outliers_are_set_aside(fit, step, size_km):
    row = fit(range(0, 171, step), lambda day: size_km * (day in (50, 160)))
    assert "outliers: 2" in row.warning
    assert row.ballistic_m2_kg == pytest.approx(TRUE_M2_KG, rel=0.02)


@pytest.mark.parametrize("step", [1, 10])
@pytest.mark.parametrize("burn_km", [-9, 3])
def test_what_precedes_a_manoeuvre_is_set_aside(fit, step, burn_km):
    row = fit(range(0, 171, step), lambda day: -burn_km * (day < 100))
    assert "before 2022-04-11 precede a manoeuvre" in row.warning
    assert row.ballistic_m2_kg == pytest.approx(TRUE_M2_KG, rel=0.02)


def test_station_keeping_before_the_decay_is_set_aside(fit, truth):
    row = fit(range(0, 171, 10), lambda day: truth(100) - truth(day) if day < 100 else 0)
    assert row.ballistic_m2_kg == pytest.approx(TRUE_M2_KG, rel=0.02)


def test_noise_is_not_a_manoeuvre(fit):
    rng = np.random.default_rng(1)
    row = fit(range(171), lambda day: rng.normal(0, 0.015))
    assert "manoeuvre" not in row.warning
    assert row.ballistic_m2_kg == pytest.approx(TRUE_M2_KG, rel=0.02)


@pytest.mark.parametrize("days", [(0, 100), range(0, 100, 10)])
def test_a_rising_orbit_gets_no_date(fit, days):
    row = fit(days, lambda day: 0.5 * day)
    assert (row.status, row.lifetime_days, row.drag_source) == ("no_drag_estimate", None, "none")


def test_sets_hours_apart_fall_back_on_the_last(fit):
    assert fit([10, 10.3]).drag_source == "single_set"


def test_one_set_is_matched_by_its_rate_of_decay(truth, write):
    def fall_km(bstar):
        record = element_sets.satellite(
            orbitfall.read_cases(write("a", json.dumps(message(80, truth(80), bstar))))[0].element_sets[0]
        )
        record.sgp4_tsince(1440)
        return (record.a - record.am) * record.radiusearthkm

    bstar = 1e-4 * (truth(77) - truth(80)) / 3 / fall_km(1e-4)
    (row,) = orbitfall.lifetime(write("a", json.dumps(message(80, truth(80), bstar))))
    assert row.ballistic_m2_kg == pytest.approx(TRUE_M2_KG, rel=0.03)


def test_an_object_without_drag_does_not_stop_the_others(write):
    text = samples.tle("90001", bstar="-10000-4") + samples.tle("90002", bstar=" 00000+0") + samples.tle("90003")
    assert [row.status for row in orbitfall.lifetime(write("a", text))] == ["no_drag_estimate"] * 2 + ["reentered"]
