"""Collision estimates whose value can be worked out on paper."""

import math
from dataclasses import replace

import numpy as np
import pytest
import samples
from conftest import TEXTBOOK, scenario
from designs import CERTAIN, LOGNORMAL, judged, lasting

import orbitfall
from orbitfall import Case
from orbitfall.assessment.collision_words import advice
from orbitfall.cli import answers

HEADER = "altitude_km,flux_10cm_m2_year,flux_1cm_m2_year\n"
FLUX_10CM, FLUX_1CM = 2e-3, 0.3  # so high that the probability is far from its linear form
LIFETIME_ERROR = 2e-3  # against its quadrature


def codes(row):
    return {note.code for note in row.notes}


def chance(flux, area_years):
    return pytest.approx(1 - math.exp(-flux * area_years), rel=LIFETIME_ERROR)


def one_m2(years, **more):
    """Return a craft of one square metre that falls in so many years."""
    case = lasting(years, **{"inclination_deg": 97.6} | more)
    return replace(case, area_m2=1.0, mass_kg=1 / case.area_m2)


def scaled(case, factor):
    return replace(case, area_m2=case.area_m2 * factor, mass_kg=case.mass_kg * factor)


@pytest.fixture
def constant(write):
    path = write("flux.csv", f"{HEADER}100,{FLUX_10CM},{FLUX_1CM}\n2000,{FLUX_10CM},{FLUX_1CM}\n")
    return lambda case, **settings: judged(case, collision={"flux_file": str(path)}, **settings)["esa"]


def test_a_constant_flux_gives_the_poisson_probability(constant):
    row = constant(one_m2(4, mission_years=1))
    assert (row.collision_10cm, row.collision_1cm) == (chance(FLUX_10CM, 4), chance(FLUX_1CM, 4))
    assert (row.collision_screen, row.verdict, row.is_shown_to_pass) == ("above", "pass", True)
    assert row.collision_10cm_after_manoeuvres is None
    assert "over 1 cm is 0.70," in next(note.text for note in row.notes if note.code == "rule_caveat")


def test_an_eccentric_orbit_counts_all_its_time(constant):
    row = constant(Case(name="x", perigee_km=250, apogee_km=1800, mass_kg=100, area_m2=2))
    assert row.collision_10cm == chance(FLUX_10CM, 2 * row.lifetime_p50_years)


def test_a_held_orbit_counts_both_ways_and_a_sail_from_when_it_opens(constant):
    row = constant(one_m2(4, mission_years=3, manoeuvrable=True, disposal_area_m2=8))
    assert row.collision_10cm == chance(FLUX_10CM, 3 + 8 * 0.5)
    assert row.collision_10cm_after_manoeuvres == chance(FLUX_10CM, 4)
    assert row.collision_1cm == chance(FLUX_1CM, 4)
    assert "collision_trade" in codes(row)


def test_the_time_since_the_launch_counts(constant):
    dates = {"epoch": "2024-01-01", "launch": "2020-01-01", "mission_end": "2022-12-31T18:00"}
    adrift, steered = (constant(one_m2(2, manoeuvrable=steers, **dates)) for steers in (False, True))
    assert (adrift.collision_10cm, adrift.collision_1cm) == (chance(FLUX_10CM, 6), chance(FLUX_1CM, 6))
    assert (steered.collision_10cm, steered.collision_1cm) == (chance(FLUX_10CM, 6), chance(FLUX_1CM, 3))


def test_an_old_satellite_gets_the_estimate_that_it_had_at_its_launch():
    new = one_m2(12, perigee_km=600, epoch="2020-01-01")
    path = orbitfall.history(new, scenario(TEXTBOOK))
    old = replace(new, perigee_km=np.interp(11 * 365.25, path.days, path.perigee_km), epoch="2031-01-01")
    old = replace(old, launch=new.epoch)
    assert judged(old)["esa"].collision_1cm == pytest.approx(judged(new)["esa"].collision_1cm, rel=0.1)


def test_the_area_is_the_mean_whatever_the_attitude(constant):
    row = constant(Case(name="x", perigee_km=400, mass_kg=400, shape="box 1 x 1 x 3 m", disposal_attitude="ram +z"))
    assert row.collision_10cm == chance(FLUX_10CM, 14 / 4 * row.lifetime_p50_years)  # a quarter of its surface


def test_the_range_holds_the_spread_of_lifetimes_and_the_catalogues_age(constant):
    row = constant(one_m2(4), uncertainty=LOGNORMAL | {"samples": 20})
    ends = [chance(FLUX_10CM, years) for years in (row.lifetime_p05_years, row.lifetime_p95_years)]
    assert [row.collision_10cm_low, row.collision_10cm_high] == ends
    soon, late = (judged(one_m2(1, epoch=epoch))["esa"] for epoch in ("2025-01-01", "2045-01-01"))
    assert soon.collision_1cm == pytest.approx(late.collision_1cm)
    assert late.collision_1cm_low < soon.collision_1cm_low < soon.collision_1cm < soon.collision_1cm_high
    assert late.collision_1cm_high > 3 * soon.collision_1cm_high
    assert ["collision_weak" in codes(row) for row in (soon, late)] == [False, True]


def test_the_screen_and_the_advice_follow_the_area():
    rows = [judged(scaled(one_m2(4), area_m2))["fcc"] for area_m2 in (0.03, 2, 15, 200)]
    assert [row.collision_screen for row in rows] == ["far_below", "check", "check", "above"]
    assert [advice(row).startswith("Nothing more") for row in rows] == [True, False, False, False]
    assert ["over the limit" in advice(row) for row in rows] == [False, False, True, True]
    assert "its range reaches" in advice(replace(rows[0], collision_1cm_high=0.045))
    assert all(advice(row) in answers.verdicts([vars(row)], 1) for row in rows)


@pytest.mark.parametrize("case", [one_m2(80), one_m2(1, epoch="2024-01-01", norad_id=44000)], ids=["horizon", "launch"])
def test_a_lower_bound_is_never_far_below(case):
    row = judged(scaled(case, 1e-3), horizon_years=30)["fcc"]
    assert (row.collision_1cm < 1e-5, row.collision_screen, row.collision_1cm_high) == (True, "check", None)
    assert "collision_lower_bound" in codes(row)


def test_the_time_over_the_ceiling_is_marked_and_allowed_for():
    transfer = Case(name="x", perigee_km=160, apogee_km=35786, inclination_deg=7, mass_kg=10, area_m2=1)
    small = judged(transfer)["fcc"]
    assert "collision_weak" in codes(small)
    large = judged(scaled(transfer, 0.9e-4 / small.collision_1cm))["fcc"]
    assert (large.collision_1cm < 1e-4, large.collision_screen) == (True, "check")


def test_an_orbit_above_the_users_table_gets_the_catalogues_flux(write):
    low = {"flux_file": str(write("flux.csv", f"{HEADER}150,1e-9,1e-8\n200,1e-9,1e-8\n"))}
    ours, theirs = (judged(one_m2(4), collision=collision)["fcc"] for collision in ({}, low))
    assert theirs.collision_1cm == pytest.approx(ours.collision_1cm, rel=0.01)
    assert "collision_weak" in codes(theirs) - codes(ours)


def test_a_table_in_the_wrong_unit_is_marked(write):
    densities = {"flux_file": str(write("flux.csv", f"{HEADER}100,1e-9,1e-8\n2000,2e-8,4e-7\n"))}
    assert advice(judged(one_m2(4), collision=densities)["fcc"]).startswith("Run DAS")


def test_with_no_known_area_there_is_no_figure(write):
    tracked, like = write("a.tle", samples.tle()), Case(name="x", perigee_km=400, flown_like="3U")
    coefficient = replace(lasting(1), derived=("area_m2", "mass_kg"))
    for row in (judged(case)["esa"] for case in (tracked, like, coefficient)):
        assert (row.collision_10cm, row.collision_1cm, row.collision_screen, advice(row)) == (None,) * 4
        assert ("collision_needs_area" in codes(row), row.close_approaches_per_year > 0) == (True, True)
    assert judged(tracked, spacecraft={"area_m2": 0.03})["esa"].collision_1cm > 0


def test_close_approaches_count_the_constellations():
    rows = [judged(one_m2(2, perigee_km=km, mission_years=1, manoeuvrable=True))["fcc"] for km in (480, 680)]
    inside, above = (row.close_approaches_per_year for row in rows)
    assert inside > 5 * above
    # At 680 km few satellites work, so the rate is near the debris flux through a disc of 1 km in radius.
    debris_flux = rows[1].collision_10cm - rows[1].collision_10cm_after_manoeuvres
    assert 1 < above / (math.pi * 1000**2 * debris_flux) < 2


def quoted(row, before):
    (text,) = (note.text for note in row.notes if note.code == "collision_trade" and before in note.text)
    return pytest.approx(float(text.partition(before)[0].split()[-1]), rel=0.05)  # as it has two digits


def test_a_remedy_says_what_it_does_to_the_estimate():
    """In air that does not change, area × time is the same for any area."""
    case = one_m2(12, mission_years=1)
    row, passed, *_ = orbitfall.assess(case, scenario(TEXTBOOK, uncertainty=CERTAIN))
    lower = judged(replace(case, perigee_km=row.max_perigee_km))["fcc"]
    assert quoted(row, " with the sail") == row.collision_1cm == quoted(row, " with the larger area")
    assert lower.collision_1cm == quoted(row, " from the lower orbit")
    assert "collision_trade" not in codes(passed)
    assert row.collision_1cm == judged(case)["fcc"].collision_1cm  # which is without remedies


def test_the_room_above_a_passing_orbit_says_what_it_does_to_the_estimate():
    case = scaled(one_m2(1, perigee_km=450), 15)
    row = orbitfall.assess(case, scenario(TEXTBOOK, uncertainty=CERTAIN))[2]
    higher = judged(replace(case, perigee_km=row.max_perigee_km))["esa"]
    assert row.collision_1cm < 1e-3 < higher.collision_1cm == quoted(row, " from the highest orbit")


def test_a_remedy_under_a_stepped_rule_counts_the_decay_from_the_true_date():
    """This decay meets a solar minimum, so it outlasts the five years that ESA allows over all dates."""
    case = Case(name="x", epoch="2027-06-01", perigee_km=560, inclination_deg=97.5, mass_kg=500, area_m2=5)
    config = scenario({"model": "nrlmsise00", "solar": "ecss"}, uncertainty=CERTAIN | {"samples": 11})
    row = orbitfall.assess(case, config)[2]
    lower = orbitfall.assess(replace(case, perigee_km=row.max_perigee_km), config, remedies=False)[2]
    assert (row.rule, lower.lifetime_p50_years > 6) == ("esa", True)
    assert lower.collision_1cm == quoted(row, " from the lower orbit")
