"""The daily series, cycles and futures."""

from datetime import datetime

import numpy as np
import pytest
import samples

import orbitfall
from orbitfall import Case, clock
from orbitfall.inputs import weather_files
from orbitfall.sun import cycles, futures, weather
from orbitfall.sun.series import series

RECORD = weather.packaged()
CASE = Case(name="x", perigee_km=420, inclination_deg=51.6, mass_kg=4, area_m2=0.03, epoch="2013-02-01")


def day(text):
    return int(clock.to_day(datetime.fromisoformat(text)))


def test_drivers_are_yesterdays_flux_and_a_centred_mean_without_bursts():
    drivers, burst = series(RECORD, "nominal", 0, 0).drivers, day("2011-03-07") - RECORD.first_day
    assert RECORD.flux_sfu[burst] == 938.6
    bridged = RECORD.flux_sfu[[burst - 1, burst + 1]].mean()
    assert drivers.flux_sfu[burst + 1] == pytest.approx(bridged)
    assert drivers.mean_flux_sfu[burst] == pytest.approx(
        (RECORD.flux_sfu[burst - 40 : burst + 41].sum() - 938.6 + bridged) / 81
    )
    assert drivers.ap[burst] == RECORD.ap[burst]


def test_minima_are_those_of_the_sunspot_record():
    found = [clock.to_year(each) for each in cycles.minima(RECORD.cleaned[0], RECORD.first_day)]
    assert found == pytest.approx([1954.3, 1964.8, 1976.2, 1986.7, 1996.6, 2008.95, 2019.95], abs=0.4)


@pytest.mark.parametrize("name", [None, *samples.WEATHER_FILES])
def test_the_future_has_no_gap_or_jump_and_keeps_cycling(name, write):
    record = weather_files.read(write(name, samples.WEATHER_FILES[name]) if name else None)
    low, nominal, high = (
        np.array(series(record, level, 0, 60000).drivers[1:])[:, len(record.ap) - 1 :][:, :50000]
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
    found = [series(record, level, 0, 0).drivers for level in ("low", "nominal", "high")]
    assert [(each.flux_sfu[at + 1], each.ap[at]) for each in found] == [(90.5, 10.5), (110.5, 15.5), (140.5, 20.5)]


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
    drawn = [futures.draw(RECORD, 1, k, RECORD.end_day, RECORD.end_day + 9000) for k in range(40)]
    first_day, drivers = int(drawn[0].first_day), np.array([each[1:] for each in drawn])
    join = RECORD.end_day - first_day
    assert np.all(drivers[:, 0, join] == RECORD.flux_sfu[-1])
    assert np.abs(drivers[:, 0, join + 1] - RECORD.flux_sfu[-1]).max() < 10
    assert drivers[:, 2].max(axis=1).min() > 80
    assert drivers[:, 1, join + 900].mean() < 100 < 130 < drivers[:, 1, join + 3000].mean()  # minimum, then maximum
    assert drivers[:, 1, join + 3000].std() > 20
    shorter = np.array(futures.draw(RECORD, 1, 0, RECORD.end_day, RECORD.end_day + 500)[1:])
    assert np.array_equal(shorter[:, :500], drivers[0, :, :500])
