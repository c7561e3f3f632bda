"""Density models and the expansion."""

from datetime import datetime, timedelta

import numba
import numpy as np
import pymsis
import pytest
from conftest import TEXTBOOK, scenario

import orbitfall
from orbitfall import Case
from orbitfall.atmosphere import expansion, grid, lookup
from orbitfall.atmosphere.air import Air
from orbitfall.atmosphere.models import piecewise
from orbitfall.atmosphere.models.us76 import Us76
from orbitfall.common import clock
from orbitfall.compiled import lanes
from orbitfall.sun import weather
from orbitfall.sun.series import series

RECORD = weather.packaged()
CASE = Case(name="x", perigee_km=420, inclination_deg=51.6, mass_kg=4, area_m2=0.03, epoch="2013-02-01")


@pytest.mark.parametrize(
    ("height_km", "published"), [(0, 1.225), (20, 0.08891), (50, 1.027e-3), (80, 1.846e-5), (400, 2.803e-12)]
)
def test_us76_matches_the_standard(height_km, published):
    assert Us76(model="us76").static_profile().density_kg_m3(height_km) == pytest.approx(published, rel=1e-3)


def test_piecewise_layers_meet():
    bases = piecewise.PROFILE.layers[0, 1:]
    assert piecewise.PROFILE.density_kg_m3(bases - 1e-9) == pytest.approx(
        piecewise.PROFILE.density_kg_m3(bases), rel=3e-3, abs=0
    )


def test_a_table_of_an_exponential_is_that_exponential(write):
    rows = "".join(f"{h},{3.725e-12 * np.exp((400 - h) / 58.515):.12e}\n" for h in (390, 200, 300))
    table = {"model": "table", "file": str(write("air.csv", "altitude_km,density_kg_m3\n" + rows))}
    tabulated, exponential = (orbitfall.lifetime(CASE, scenario(air))[0].lifetime_days for air in (table, TEXTBOOK))
    assert tabulated == pytest.approx(exponential, rel=1e-8)


@numba.njit
def expanded(air, snapshot, when, drivers, height_km, direction):
    lookup.set_snapshot(air, snapshot, when, drivers)
    return lookup.density_kg_m3(air, snapshot, height_km, direction)


def test_expansion_matches_pymsis_on_observed_days():
    rng, daily = np.random.default_rng(1), series(RECORD, "nominal", 0, 0).drivers
    air, errors = Air(Air().layers, *expansion.load("nrlmsise00")), []
    for index in [*rng.integers(0, len(RECORD.ap), 300), np.argmax(RECORD.ap), np.argmax(daily.mean_flux_sfu)]:
        flux, mean, ap = drivers = lookup.Weather(daily.flux_sfu[index], daily.mean_flux_sfu[index], daily.ap[index])
        height_km, hour, north = rng.uniform(130, 800), rng.uniform(0, 24), rng.uniform(-1, 1)
        ut = np.arange(0, 24, 3)
        times = np.datetime64(clock.iso_date(daily.first_day + float(index))) + ut.astype("timedelta64[h]")
        inputs = [np.full(8, x) for x in (np.degrees(np.arcsin(north)), height_km, flux, mean)]
        expected = pymsis.calculate(times, 15 * (hour - ut), *inputs, np.full((8, 7), ap), version=0)[:, 0].mean()
        angle, flat = np.radians(15 * (hour - 12)), np.sqrt(1 - north**2)
        direction = (flat * np.cos(angle), flat * np.sin(angle), north)
        errors.append(
            expanded(air, lookup.Snapshot.blank(), daily.first_day + index + 0.5, drivers, height_km, direction)
            / expected
            - 1
        )
    assert abs(np.mean(errors)) < 0.002
    assert np.std(errors) < 0.01  # at a point; an orbit averages most of it away


def test_lifetimes_match_the_path_that_calls_pymsis():
    rng = np.random.default_rng(3)
    cases = [
        Case(
            name=str(k),
            perigee_km=(p := rng.uniform(280, 480)),
            apogee_km=p + k % 3 * 150,
            inclination_deg=rng.uniform(0, 120),
            raan_deg=rng.uniform(0, 360),
            mass_kg=1,
            area_m2=0.06,
            epoch=datetime(1996, 1, 1) + timedelta(340 * k),
        )
        for k in range(12)
    ]
    fast, slow = (
        orbitfall.lifetime(cases, scenario({"model": "nrlmsise00", "evaluation": e})) for e in ("expansion", "pymsis")
    )
    assert [row.lifetime_days for row in fast] == pytest.approx([row.lifetime_days for row in slow], rel=0.005)
    assert [row.lifetime_days for row in fast] != [row.lifetime_days for row in slow]


def test_the_averaged_methods_lanes_read_the_same_density():
    @numba.njit
    def in_lanes(air, snapshot, weather, nodes):
        lookup.set_snapshot(air, snapshot, 100.5, weather)
        covered = lookup.cover(air, snapshot, float(nodes[0].min()), float(nodes[0].max()))
        direction = lanes.load(nodes, 16), lanes.load(nodes, 32), lanes.load(nodes, 48)
        lanes.store(nodes, 64, lookup.densities_kg_m3(snapshot, covered, lanes.load(nodes, 0), direction))

    rng, air, weather = (
        np.random.default_rng(0),
        Air(Air().layers, *expansion.load("nrlmsise00")),
        lookup.Weather(170.0, 150.0, 20.0),
    )
    for lowest_km, highest_km in ((5, 40), (95, 130), (380, 420), (500, 1200), (2800, 3600)):
        directions = rng.normal(size=(3, 16))
        nodes = np.vstack(
            [rng.uniform(lowest_km, highest_km, 16), directions / np.linalg.norm(directions, axis=0), np.zeros(16)]
        )
        in_lanes(air, lookup.Snapshot.blank(), weather, nodes := nodes.astype(np.float32))
        one_by_one = [
            expanded(air, lookup.Snapshot.blank(), 100.5, weather, h, tuple(up)) for h, *up in nodes[:4].T.tolist()
        ]
        assert nodes[4] == pytest.approx(one_by_one, rel=1e-4, abs=0)


def test_a_span_has_the_mean_density_of_its_days_whatever_was_asked_before():
    @numba.njit
    def mean_density(air, snapshot, start_day, span_days, snapshot_days, node):
        factor = lookup.set_span(air, snapshot, start_day, span_days, snapshot_days, grid.NODE_HEIGHTS_KM[node])
        return factor * np.exp(snapshot.level[node])

    rng, daily, snapshot = np.random.default_rng(5), series(RECORD, "nominal", 0, 0).drivers, lookup.Snapshot.blank()
    air = Air(Air().layers, *expansion.load("nrlmsise00"), daily)
    # The spans wander forwards and back across the storms of October 2003, and every third one renews the snapshot.
    for turn, start_day in enumerate(1300 + np.cumsum(rng.uniform(-20, 22, 120))):
        span_days, node = rng.uniform(0.01, lookup.LONGEST_SPAN_DAYS), rng.integers(25, 40)
        days = np.arange(np.floor(start_day), start_day + span_days)
        shares = (np.minimum(days + 1, start_day + span_days) - np.maximum(days, start_day)) / span_days
        weathers = np.column_stack(daily[1:])[(days - daily.first_day).astype(int)]
        levels = [grid.level_at(air.level, grid.weather_coordinates(*each))[node] for each in weathers]
        found = mean_density(air, snapshot, start_day, span_days, 0.0 if turn % 3 else span_days, node)
        assert found == pytest.approx(shares @ np.exp(levels), rel=3e-5, abs=0)


def test_the_expansion_covers_every_observed_day():
    _, *weather = series(RECORD, "nominal", 0, 0).drivers
    assert not grid.is_outside(*weather).any()
