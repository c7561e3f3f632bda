"""A design against its flight. The sets follow a made-up craft of 100 kg and 1 m², whose Cd·A/m is 0.022 m²/kg."""

import json
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest
import samples
from conftest import command
from designs import CERTAIN

import orbitfall
from orbitfall.assessment.judge import Judge
from orbitfall.assessment.window_rows import WindowRows
from orbitfall.common.constants import EARTH_RADIUS_KM, YEAR_DAYS
from orbitfall.inputs.orbits.element_sets import satellite
from orbitfall.inputs.settings.config import Config
from orbitfall.inputs.settings.rules import BUILT_IN
from orbitfall.prediction.environment import Environment
from orbitfall.validation.made_up_histories import element_set

FIRST, LAST_DAY = datetime(2022, 1, 1), 120
DAYS = range(0, LAST_DAY + 1, 10)
ENDED = {"mission_end": "2021-12-01"}
SAIL = {"area_m2": 1, "disposal_area_m2": 20}


def height_km(path, day):
    return np.interp(day, path.days, (path.perigee_km + path.apogee_km) / 2)


@pytest.fixture(scope="module")
def path():
    orbit = {"perigee_km": 424.15, "apogee_km": 435.85, "argp_deg": 90, "inclination_deg": 51.6}
    return orbitfall.history(orbitfall.Case(name="x", epoch=FIRST, mass_kg=100, area_m2=1, **orbit))


@pytest.fixture(scope="module")
def life_years(path):
    """The true life after the last set."""
    return (path.days.iloc[-1] - LAST_DAY) / YEAR_DAYS


@pytest.fixture(scope="module")
def true_bstar(path):
    """The B* at which SGP4 falls as the craft did in its last three days."""
    record = satellite(element_set(0, EARTH_RADIUS_KM + height_km(path, LAST_DAY), 51.6, 0)._replace(bstar=1e-4))
    record.sgp4_tsince(3 * 1440)
    fall_km = height_km(path, LAST_DAY - 3) - height_km(path, LAST_DAY)
    return 1e-4 * fall_km / ((record.a - record.am) * record.radiusearthkm)


@pytest.fixture
def sets(path, true_bstar, write):
    def sets(days=DAYS, bstar=true_bstar, height_km=lambda day: height_km(path, day)):
        messages = []
        for day in days:
            km = height_km(day)
            orbit = {"MEAN_MOTION": element_set(0, EARTH_RADIUS_KM + km, 51.6, 0).revolutions_day, "ECCENTRICITY": 2e-4}
            when = {"EPOCH": (FIRST + timedelta(day)).isoformat(), "RA_OF_ASC_NODE": -4.92 * day % 360}
            messages.append(samples.OMM | orbit | when | {"BSTAR": bstar})
        return write("sets.json", json.dumps(messages))

    return sets


@pytest.fixture
def assess(life_years):
    def assess(file, lives, remedies=False, sigmas=None, **craft):
        """Judge by a rule that allows so many true lives."""
        config = {
            "spacecraft": {"mass_kg": 100} | craft,
            "rules": [{"name": "own", "limit_years": lives * life_years, "clock": "epoch"}],
            "uncertainty": (sigmas or {}) | {"samples": 48},
            "horizon_years": 3,
        }
        return next(row for row in orbitfall.assess(file, config, remedies=remedies) if row.rule == "own")

    return assess


def lifetime(file, sigmas=None, **craft):
    config = {"spacecraft": {"mass_kg": 100} | craft, "uncertainty": sigmas or {}, "horizon_years": 3}
    return orbitfall.lifetime(file, config)[0]


def codes(row):
    return {note.code for note in row.notes}


@pytest.mark.parametrize(
    ("area_m2", "code", "words"),
    [(5, "flown_drag_lower", "5.0 times less"), (0.2, "flown_drag_higher", "5.0 times more")],
)
def test_a_lifetime_keeps_the_design_and_gives_both_figures(sets, area_m2, code, words):
    row = lifetime(sets(), area_m2=area_m2)
    assert (row.drag_source, row.ballistic_m2_kg) == ("mass_area", pytest.approx(0.022 * area_m2))
    assert row.notes[0].code == code
    assert all(each in row.warning for each in ("of 0.022 m²/kg", f"gives {0.022 * area_m2:.2g}.", words))


def test_the_errors_decide_what_disagrees(sets):
    assert codes(lifetime(sets(), area_m2=1.2)) == {"assumed"}
    assert codes(lifetime(sets(), {"area_sigma": 1}, area_m2=3)) == {"assumed"}
    assert codes(lifetime(sets([LAST_DAY]), area_m2=1.5)) == {"assumed"}  # one set is less certain than a history
    assert codes(lifetime(sets(), area_m2=1.7)) == {"flown_drag_lower", "assumed"}


@pytest.mark.parametrize("days", [DAYS, [LAST_DAY]], ids=["history", "one set"])
@pytest.mark.parametrize("craft", [SAIL, {"disposal_area_m2": 20}, SAIL | {"manoeuvrable": True}, {"area_m2": 20}])
def test_a_sail_that_the_sets_do_not_show_earns_no_pass(sets, assess, life_years, days, craft):
    row = assess(sets(days), 0.5, **craft, **ENDED)
    assert (row.verdict, row.drag_source) == ("fail", "history" if len(days) > 1 else "single_set")
    assert row.judged_years == pytest.approx(life_years, rel=0.1)
    assert {"flown_drag_lower", "judged_as_flown"} <= codes(row)


def test_the_remedies_are_those_of_the_craft_as_it_flies(sets, assess):
    row, fitted = (assess(sets(), 0.5, remedies=True, **craft, **ENDED) for craft in (SAIL, {}))
    assert row.max_perigee_km == fitted.max_perigee_km < 420
    assert (row.min_area_m2, row.min_area_to_mass_m2_kg, row.min_disposal_area_m2) == (None, None, None)


def test_a_pass_stands_if_the_flown_drag_passes_too(sets, assess):
    row = assess(sets(), 20, remedies=True, **SAIL, **ENDED)
    assert (row.verdict, row.safety, row.drag_source, row.max_perigee_km) == ("pass", "clear", "mass_area", None)
    assert "collision_basis" in codes(row)  # the collision figures follow the slower decay
    assert {"flown_drag_lower", "passes_as_flown"} <= codes(row)


def test_more_drag_than_designed_turns_no_fail_into_a_pass(sets, assess):
    row = assess(sets(), 1.3, area_m2=0.2)
    assert (row.verdict, row.drag_source, "flown_drag_higher" in codes(row)) == ("fail", "mass_area", True)


def test_the_lowest_perigee_rests_on_the_drag_that_is_flown(sets, path, life_years):
    config = Config.model_validate({"uncertainty": {"samples": 20}, "assessment": {"confidence": 0.5}})
    case = replace(orbitfall.read_cases(sets())[0], mass_kg=100, area_m2=0.2, mission_years=life_years)
    judge = Judge(case, Environment(config.scenarios[0], config), config, 1)
    row = WindowRows(judge).completed(orbitfall.Verdict("x", "real", "fcc", in_scope=True), BUILT_IN[0])
    # The mission is as long as the true life, so it takes the true perigee. The design has a fifth of the drag.
    assert row.min_perigee_km == pytest.approx(np.interp(LAST_DAY, path.days, path.perigee_km), abs=8)
    assert codes(row) == {"min_perigee_as_flown"}


def test_a_sail_that_is_still_to_open_keeps_its_area(sets, assess):
    later = SAIL | {"mission_years": 0.05}
    assert not codes(assess(sets(), 0.5, **later)) & {"flown_drag_lower", "pass_doubted_by_flight"}
    row = assess(sets(), 0.5, sigmas={"history_sigma": 0.05}, **later | {"area_m2": 5})
    assert (row.verdict, {"flown_drag_lower", "passes_as_flown"} <= codes(row)) == ("pass", True)


def test_a_sail_that_did_open_is_compared_with_the_sets_since(sets, path):
    """Before day 100 the orbit falls a twentieth as fast. Two intervals alone do not outvote the ten before them."""
    opened = sets(
        height_km=lambda day: height_km(path, max(day, 100)) + max(height_km(path, day) - height_km(path, 100), 0) / 20
    )
    open_since = {"area_m2": 0.05, "mission_end": "2022-04-10"}
    assert not codes(lifetime(opened, disposal_area_m2=1, **open_since)) & {
        "flown_drag_lower",
        "disposal_area_unconfirmed",
    }
    assert "show a Cd·A/m of 0.022" in lifetime(opened, disposal_area_m2=5, **open_since).warning


def test_a_sail_has_a_week_to_show(sets):
    assert codes(lifetime(sets(), **SAIL, mission_end="2022-04-27")) == {"assumed"}


def test_a_pass_is_not_clear_if_a_drag_within_the_errors_fails(sets, assess):
    doubted, safe = (assess(sets(), lives, sigmas=CERTAIN | {"history_sigma": 0.4}, area_m2=1.5) for lives in (0.9, 3))
    assert (doubted.verdict, doubted.probability, doubted.safety) == ("pass", 1, "marginal")
    assert "pass_doubted_by_flight" in codes(doubted)
    assert (safe.safety, codes(safe)) == ("clear", {"assumed", "collision_weak"})


@pytest.mark.parametrize(
    ("days", "bstar", "height_km"),
    [([0], 0, 430), ([0], -1e-4, 430), ([0], 1e-9, 430), (DAYS, -1e-5, 430), ([0, 30], -1e-5, 750)],
    ids=["nil", "negative", "tiny", "flat history", "too little decay"],
)
def test_no_decay_at_all_contradicts_a_sail(sets, assess, days, bstar, height_km):
    row = assess(sets(days, bstar, lambda _: height_km), 1, **SAIL, **ENDED)
    assert (row.verdict, "judged_as_flown" in codes(row), "at most" in row.warning) == ("fail", True, True)


def test_a_negative_bstar_during_the_mission_may_be_thrust(sets, assess):
    row = assess(sets([0], -1e-4), 3, area_m2=1)
    assert (row.verdict, row.safety, "Thrust could explain" in row.warning) == ("pass", "marginal", True)


def test_thrust_contradicts_nothing(sets, assess):
    for manoeuvrable in (False, True):
        held = assess(sets(height_km=lambda _: 430), 3, area_m2=1, manoeuvrable=manoeuvrable, mission_years=0)
        assert (held.verdict, held.safety) == ("pass", "clear")
    assert codes(lifetime(sets([0]), area_m2=20, manoeuvrable=True)) == {"assumed"}
    slowed = assess(sets(), 0.5, area_m2=20, manoeuvrable=True)
    assert (slowed.verdict, slowed.safety, "Thrust could explain" in slowed.warning) == ("pass", "marginal", True)


def test_a_sail_that_cannot_be_checked_is_no_clear_pass(sets, assess):
    row = assess(sets(height_km=lambda day: 420 + 0.1 * day), 3, **SAIL, **ENDED)
    assert (row.verdict, row.safety, "disposal_area_unconfirmed" in codes(row)) == ("pass", "marginal", True)


def test_the_gate_stays_shut(sets):
    file = sets([0], 3e-5, lambda _: 620)
    craft = ["--mass", 4, "--shape", "3U", "--mission-end", "2021-06-30", "--disposal-area", 2]
    done = command("assess", file, *craft, "--require", "fcc", "--samples", 8, "--no-remedies", status=1)
    assert "times less drag" in done.stdout


@pytest.mark.parametrize(("mission", "agrees"), [({"mission_years": 2}, True), (ENDED, False)])
def test_the_sets_are_compared_with_the_attitude_that_holds_at_their_time(sets, assess, mission, agrees):
    # End-on, this rod has the craft's Cd·A of 2.2 m². Tumbling, it has 3.8 times as much.
    row = assess(sets(), 2, shape="box 0.62 x 0.62 x 5.8", attitude="ram +z", **mission)
    assert ("flown_drag_lower" not in {note.code for note in row.notes}) == agrees
