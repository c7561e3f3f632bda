"""The series behind each setting of `solar`, and the lifetimes that they give."""

import numpy as np
import pymsis
import pytest
import samples
from conftest import scenario
from sun.suns import NOW, RECORD, between, day, with_forecast

import orbitfall
from orbitfall import Case
from orbitfall.inputs import weather_files
from orbitfall.sun import exposure, standards, weather
from orbitfall.sun.series import series, staleness_remark

CASE = Case(name="x", perigee_km=420, inclination_deg=51.6, mass_kg=4, area_m2=0.03, epoch="2013-02-01")
LEVELS = ("low", "nominal", "high", "forecast", "ecss")
ONE_RULE = [{"name": "ours", "limit_years": 5, "clock": "epoch"}]


def design(perigee_km, epoch):
    return Case(name=epoch, perigee_km=perigee_km, inclination_deg=97.5, mass_kg=4, area_m2=0.06, epoch=epoch)


def years(cases, level):
    rows = orbitfall.lifetime(cases, scenario({"model": "nrlmsise00", "solar": level}))
    return np.array([row.lifetime_days for row in rows]) / 365.25


def assessed(cases, samples=128, **settings):
    settings = scenario(rules=ONE_RULE, uncertainty={"samples": samples}, horizon_years=20, **settings)
    return [row for row in orbitfall.assess(cases, settings, remedies=False) if row.rule == "ours"]


def test_drivers_are_yesterdays_flux_and_a_centred_mean_without_bursts():
    drivers, burst = series(RECORD, "nominal", 0, 0).drivers, day("2011-03-07") - RECORD.first_day
    assert RECORD.flux_sfu[burst] == 938.6
    bridged = RECORD.flux_sfu[[burst - 1, burst + 1]].mean()
    assert drivers.flux_sfu[burst + 1] == pytest.approx(bridged)
    assert drivers.mean_flux_sfu[burst] == pytest.approx(
        (RECORD.flux_sfu[burst - 40 : burst + 41].sum() - 938.6 + bridged) / 81
    )
    assert drivers.ap[burst] == RECORD.ap[burst]


@pytest.mark.parametrize("name", samples.WEATHER_FILES)
def test_every_series_goes_on_with_no_gap_or_jump(name, write):
    record = weather_files.read(write(name, samples.WEATHER_FILES[name]))
    for level in LEVELS:
        drivers = series(record, level, NOW + 2000, NOW + 15000).drivers
        flux_sfu, ap = between(drivers, record.end_day + 30, NOW + 15000)
        assert np.abs(np.diff(np.log(flux_sfu))).max() < 0.02, level
        assert 2 < ap.min() < ap.max() < 60, level


@pytest.mark.parametrize("level", LEVELS)
def test_a_series_does_not_depend_on_how_far_it_is_asked_for(level):
    longest = series(RECORD, level, NOW + 700, NOW + 100_000).drivers
    for until_day in (NOW - 100, NOW - 20, NOW + 15_900):
        drivers, count = series(RECORD, level, NOW + 700, until_day).drivers, until_day + 1 - RECORD.first_day
        assert np.array_equal(np.array(drivers[1:])[:, :count], np.array(longest[1:])[:, :count])


def test_nominal_follows_the_daily_forecast():
    flux_sfu, ap = between(series(RECORD, "nominal", NOW, NOW + 45).drivers, NOW, NOW + 45)
    assert flux_sfu == pytest.approx(RECORD.forecast.f107[:45], rel=0.03)
    assert ap == pytest.approx(RECORD.forecast.ap[:45], rel=0.1)


def test_forecast_is_the_file_as_it_stands(write):
    found = series(weather_files.read(write("m.txt", samples.MARSHALL)), "forecast", NOW, NOW + 400)
    for date, expected in (("2027-01-15", (120.5, 16.5)), ("2027-07-15", (110.5, 15.5))):
        assert np.ravel(between(found.drivers, day(date), day(date) + 1)) == pytest.approx(expected)
    assert found.remark(day("2027-07-15")) == ""
    assert "after 2027-07-15 is the median" in found.remark(day("2027-08-01"))


@pytest.mark.parametrize("level", ["nominal", "forecast"])
def test_noaas_forecast_is_used_to_the_minimum_only_and_says_so(level):
    found = series(with_forecast(68, credit=weather.NOAA_CREDIT), level, day("2033-01-01"), day("2037-01-01"))
    assert between(found.drivers, day("2028-01-01"), day("2029-01-01"))[0].mean() == pytest.approx(68, abs=2)
    assert between(found.drivers, day("2035-01-01"), day("2036-01-01"))[0].mean() > 130
    assert "NOAA's forecast has no next cycle" in found.remark(day("2035-01-01"))
    assert found.remark(day("2029-01-01")) == ""


def test_a_forecast_from_an_earlier_cycle_is_named_as_unused():
    assert "earlier cycle" in series(with_forecast(66, first="2018-07-15"), "low", NOW, NOW + 99).remark(NOW + 99)


def test_ecss_repeats_cycle_23_from_december_2008():
    drivers = series(RECORD, "ecss", NOW, NOW + 9000).drivers
    period_days = day("2008-12-01") - day("1997-01-01")
    for year, repeats in ((2000, 1), (2004, 2), (1997, 3), (2001, 3), (2002, 4)):
        first_day, end_day = day(f"{year}-01-01"), day(f"{year + 1}-01-01")
        repeated = between(drivers, first_day + repeats * period_days, end_day + repeats * period_days)
        observed = between(series(RECORD, "nominal", 0, 0).drivers, first_day, end_day)
        assert np.mean(repeated, axis=1) == pytest.approx(np.mean(observed, axis=1), rel=0.02)


def test_stelas_flux_is_cness_formula():
    # By hand: 194.4 + 3.17 × -4.6052 - 6.86 × 6.3969.
    assert standards.stela_flux_sfu(0.01, 600) == pytest.approx(135.92, abs=0.01)


def test_the_stand_in_for_density_follows_nrlmsise00():
    rng = np.random.default_rng(0)
    times = np.datetime64("2001-01-01T00") + rng.integers(8760, size=300)
    place = rng.uniform(0, 360, 300), np.degrees(np.arcsin(rng.uniform(-1, 1, 300))), np.full(300, 475)

    def ratio(flux_sfu, ap):
        fluxes = np.full(300, flux_sfu)
        model = pymsis.calculate(times, *place, fluxes, fluxes, np.full((300, 7), ap), version=0)[:, 0].mean()
        return exposure.relative_density(flux_sfu, ap) / model

    ratios = np.array([ratio(*each) for each in ((100, 5), (100, 25), (200, 15), (68, 6))]) / ratio(140, 12)
    assert ratios[:3] == pytest.approx(1, abs=0.08)
    assert 0.72 < ratios[3] < 0.88  # halfway to air that is 40% thinner at minimum


def test_lifetime_is_the_median_of_assess_and_high_and_low_are_its_tails():
    cases = [design(450, "2027-06-01"), design(520, "2033-01-01")]
    verdicts = assessed(cases)
    assert years(cases, "nominal") == pytest.approx([row.lifetime_p50_years for row in verdicts], rel=0.1)
    assert years(cases, "high") == pytest.approx([row.lifetime_p05_years for row in verdicts], rel=0.25)
    assert years(cases, "low") == pytest.approx([row.lifetime_p95_years for row in verdicts], rel=0.25)


def test_high_is_shorter_than_nominal_and_low_longer():
    epochs = ("2026-10-16", "2026-11-08", "2030-09-01", "2035-02-01")
    cases = [design(perigee_km, epoch) for perigee_km in (220, 320, 450, 600) for epoch in epochs]
    assert np.all(years(cases, "high") < years(cases, "nominal"))
    assert np.all(years(cases, "nominal") < years(cases, "low"))


def test_a_dead_suns_forecast_lengthens_the_median(write):
    case, dead = design(450, "2027-01-01"), write("dead.json", with_forecast(66, 65, 68, ap=5).to_json())
    (usual,), (longer,) = assessed(case, 32), assessed(case, 32, weather_file=str(dead))
    assert longer.lifetime_p50_years > 1.5 * usual.lifetime_p50_years


@pytest.mark.parametrize(
    ("gap_days", "life_days", "warned"),
    [(-50, 20, False), (10, 5, False), (90, 60, True), (90, 900, False), (900, 600, True), (2500, 3000, False)],
)
def test_stale_weather_is_named_only_where_it_matters(gap_days, life_days, warned):
    remark = staleness_remark(RECORD, NOW + gap_days, NOW + gap_days + life_days)
    assert f"{gap_days} days after the last observed weather (2026-10-15)" in remark if warned else remark == ""


@pytest.mark.parametrize("as_of", ["epoch", "2013-02-01"])
def test_weather_as_of_hides_everything_later(as_of, write):
    flux, ap, cut = RECORD.flux_sfu.copy(), RECORD.ap.copy(), day("2013-02-01") - RECORD.first_day
    flux[cut:], ap[cut:] = 250, 80
    other = str(write("other.json", weather.Record("made up", RECORD.first_day, flux, ap).to_json()))
    settings = {"weather_as_of": as_of, "uncertainty": {"samples": 6}, "rules": ONE_RULE, "horizon_years": 20}
    assert orbitfall.lifetime(CASE, settings) == orbitfall.lifetime(CASE, settings | {"weather_file": other})
    assert orbitfall.assess(CASE, settings, remedies=False) == orbitfall.assess(
        CASE, settings | {"weather_file": other}, remedies=False
    )
    assert orbitfall.lifetime(CASE) != orbitfall.lifetime(CASE, {"weather_file": other})
