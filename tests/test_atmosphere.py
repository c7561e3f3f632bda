"""Density models, the weather timeline, solar futures and the cache."""

import logging
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

import numba
import numpy as np
import pymsis
import pytest
import samples
from conftest import TEXTBOOK, scenario

import orbitfall
from orbitfall import Case, cache, clock
from orbitfall.atmosphere import cycles, expansion, futures, lookup, static, timeline, weather
from orbitfall.atmosphere.air import Air
from orbitfall.inputs import weather_files

RECORD = weather.packaged()
CASE = Case(name="x", perigee_km=420, inclination_deg=51.6, mass_kg=4, area_m2=0.03, epoch="2013-02-01")


def day(text):
    return int(clock.to_day(datetime.fromisoformat(text)))


@pytest.mark.parametrize(
    ("height_km", "published"), [(0, 1.225), (20, 0.08891), (50, 1.027e-3), (80, 1.846e-5), (400, 2.803e-12)]
)
def test_us76_matches_the_standard(height_km, published):
    assert static.us76().density_kg_m3(height_km) == pytest.approx(published, rel=1e-3)


def test_piecewise_layers_meet():
    bases = static.piecewise().layers[0, 1:]
    assert static.piecewise().density_kg_m3(bases - 1e-9) == pytest.approx(
        static.piecewise().density_kg_m3(bases), rel=3e-3, abs=0
    )


def test_a_table_of_an_exponential_is_that_exponential(write):
    rows = "".join(f"{h},{3.725e-12 * np.exp((400 - h) / 58.515):.12e}\n" for h in (390, 200, 300))
    table = {"model": "table", "file": str(write("air.csv", "altitude_km,density_kg_m3\n" + rows))}
    tabulated, exponential = (orbitfall.lifetime(CASE, scenario(air))[0].lifetime_days for air in (table, TEXTBOOK))
    assert tabulated == pytest.approx(exponential, rel=1e-8)


@numba.njit
def expanded(air, moment, when, drivers, height_km, direction):
    lookup.set_moment(air, moment, when, drivers)
    return lookup.density_kg_m3(air, moment, height_km, direction)


def test_expansion_matches_pymsis_on_observed_days():
    rng, series = np.random.default_rng(1), timeline.timeline(RECORD, "nominal", 0)
    air, errors = Air(Air().layers, *expansion.load("nrlmsise00")), []
    for index in [*rng.integers(0, len(RECORD.ap), 300), np.argmax(RECORD.ap), np.argmax(series.drivers[1])]:
        flux, mean, ap = drivers = tuple(series.drivers[:, index])
        height_km, hour, north = rng.uniform(130, 800), rng.uniform(0, 24), rng.uniform(-1, 1)
        ut = np.arange(0, 24, 3)
        times = np.datetime64(clock.iso_date(series.first_day + float(index))) + ut.astype("timedelta64[h]")
        inputs = [np.full(8, x) for x in (np.degrees(np.arcsin(north)), height_km, flux, mean)]
        expected = pymsis.calculate(times, 15 * (hour - ut), *inputs, np.full((8, 7), ap), version=0)[:, 0].mean()
        angle, flat = np.radians(15 * (hour - 12)), np.sqrt(1 - north**2)
        direction = (flat * np.cos(angle), flat * np.sin(angle), north)
        errors.append(
            expanded(air, lookup.Moment.blank(), series.first_day + index + 0.5, drivers, height_km, direction)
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


def test_the_expansion_covers_every_observed_day():
    assert len(timeline.timeline(RECORD, "nominal", 0).days_outside_expansion) == 0


def test_drivers_are_yesterdays_flux_and_a_centred_mean_without_bursts():
    series, burst = timeline.timeline(RECORD, "nominal", 0), day("2011-03-07") - RECORD.first_day
    assert RECORD.flux_sfu[burst] == 938.6
    bridged = RECORD.flux_sfu[[burst - 1, burst + 1]].mean()
    assert series.drivers[0, burst + 1] == pytest.approx(bridged)
    assert series.drivers[1, burst] == pytest.approx(
        (RECORD.flux_sfu[burst - 40 : burst + 41].sum() - 938.6 + bridged) / 81
    )
    assert series.drivers[2, burst] == RECORD.ap[burst]


def test_minima_are_those_of_the_sunspot_record():
    found = [clock.to_year(each) for each in cycles.minima(RECORD.cleaned[0], RECORD.first_day)]
    assert found == pytest.approx([1954.3, 1964.8, 1976.2, 1986.7, 1996.6, 2008.95, 2019.95], abs=0.4)


@pytest.mark.parametrize("name", [None, *samples.WEATHER_FILES])
def test_the_future_has_no_gap_or_jump_and_keeps_cycling(name, write):
    record = weather_files.read(write(name, samples.WEATHER_FILES[name]) if name else None)
    low, nominal, high = (
        timeline.timeline(record, level, 60000).drivers[:, len(record.ap) - 1 :][:, :50000]
        for level in ("low", "nominal", "high")
    )
    for drivers in (low, nominal, high):
        assert np.isfinite(drivers).all()
        assert np.abs(np.diff(drivers[0, 60:])).max() < 1.5
        assert np.ptp(drivers[1, -4500:]) > 50
    assert np.all(low[1] <= nominal[1] + 0.01)
    assert np.all(nominal[1] <= high[1] + 0.01)


def test_a_forecasts_own_percentiles_are_used(write):
    record = weather_files.read(write("m.txt", samples.MARSHALL))
    at = day("2027-07-15") - record.first_day
    found = [timeline.timeline(record, level, 0).drivers for level in ("low", "nominal", "high")]
    assert [(each[0, at + 1], each[2, at]) for each in found] == [(90.5, 10.5), (110.5, 15.5), (140.5, 20.5)]


@pytest.mark.parametrize("as_of", ["epoch", "2013-02-01"])
def test_weather_as_of_hides_everything_later(as_of, write):
    flux, ap, cut = RECORD.flux_sfu.copy(), RECORD.ap.copy(), day("2013-02-01") - RECORD.first_day
    flux[cut:], ap[cut:] = 250, 80
    other = str(write("other.json", weather.Record("made up", RECORD.first_day, flux, ap).to_json()))
    settings = {"weather_as_of": as_of, "uncertainty": {"samples": 6}}
    assert orbitfall.lifetime(CASE, settings) == orbitfall.lifetime(CASE, settings | {"weather_file": other})
    assert orbitfall.assess(CASE, settings, remedies=False) == orbitfall.assess(
        CASE, settings | {"weather_file": other}, remedies=False
    )
    assert orbitfall.lifetime(CASE) != orbitfall.lifetime(CASE, {"weather_file": other})


def test_futures_join_the_present_and_have_storms_and_spread():
    drawn = [futures.draw(RECORD, np.random.default_rng(k), RECORD.end_day, RECORD.end_day + 9000) for k in range(40)]
    first_day, drivers = drawn[0][0], np.array([each[1] for each in drawn])
    join = RECORD.end_day - first_day
    assert np.all(drivers[:, 0, join] == RECORD.flux_sfu[-1])
    assert np.abs(drivers[:, 0, join + 1] - RECORD.flux_sfu[-1]).max() < 10
    assert drivers[:, 2].max(axis=1).min() > 80
    assert drivers[:, 1, join + 900].mean() < 100 < 130 < drivers[:, 1, join + 3000].mean()  # minimum, then maximum
    assert drivers[:, 1, join + 3000].std() > 20
    shorter = futures.draw(RECORD, np.random.default_rng(0), RECORD.end_day, RECORD.end_day + 500)[1]
    assert np.array_equal(shorter[:, :500], drivers[0, :, :500])


@pytest.fixture
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ORBITFALL_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "root", cache.root.__wrapped__)
    return tmp_path / "cache"


def test_racing_jobs_build_once_and_damage_is_rebuilt(own_cache):
    builds = []

    def build(folder):
        builds.append(folder)
        (folder / "table").write_text("sound")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: cache.ensure("thing", build, "building"), range(4)))
    assert len(builds) == 1
    (own_cache / "thing" / "table").write_text("soun")
    assert (cache.ensure("thing", build, "building") / "table").read_text() == "sound"


def test_an_unwritable_cache_falls_back_with_a_warning(own_cache, tmp_path, monkeypatch, caplog):
    own_cache.write_text("a file is in the way")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with caplog.at_level(logging.WARNING):
        assert cache.ensure("thing", lambda folder: None, "building").is_dir()
    assert "not writable" in caplog.text
