"""Sets are one object only if number, designator and orbit agree, and no case vanishes without a word."""

import json

import pytest
import samples
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import tle

import orbitfall

CRAFT = {"spacecraft": {"mass_kg": 4, "area_m2": 0.03}}
LATER = "21084.25138889"  # by two minutes


def found(write, text):
    return [(case.name, len(case.element_sets)) for case in orbitfall.read_cases(write("a", text), CRAFT)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (tle("99999", name="A") + tle("99999", LATER, name="B"), ["A", "B"]),
        (tle("00000", name="") + tle("00000", "21094.25000000", 15.2, name=""), ["0 (1)", "0 (2)"]),
        (tle("99999", name="CUBE") + tle("99999", motion=15.551, name="CUBE"), ["CUBE (2)", "CUBE (1)"]),
        (tle(name="A") + tle(day=LATER, motion=14.7, name="B"), ["A", "B"]),
        (tle(name="A") + tle(day=LATER, motion=14.7, name="A"), ["A (1)", "A (2)"]),
        (tle(name="A") + tle(day="21085.25000000", name="A", launch="20999B"), ["A (2020-999A)", "A (2020-999B)"]),
    ],
    ids=["placeholder", "placeholder without names", "one epoch", "far apart", "far apart, one name", "designators"],
)
def test_different_objects_stay_apart(write, text, expected):
    assert found(write, text) == [(name, 1) for name in expected]


@pytest.mark.parametrize("number", ["90001", "99999"])
def test_a_history_stays_together_through_a_burn(write, number):
    assert found(write, tle(number) + tle(number, "21094.25000000", 15.3)) == [("TESTSAT 1", 2)]


def test_a_renamed_object_is_one(write):
    assert found(write, tle(name="OBJECT C") + tle(day="21184.25000000", motion=15.1, name="SAT")) == [("SAT", 2)]


def test_a_stray_set_in_a_history_is_left_out_with_a_word(write, caplog):
    sets = [tle(day=f"2108{k}.25000000", motion=12.0 if k == 3 else 15.55) for k in range(6)]
    assert found(write, "".join(sets)) == [("TESTSAT 1", 5)]
    assert "line 11: this orbit fits neither" in caplog.text


def test_states_are_told_apart_too(write, caplog):
    def states(*changes):
        return found(write, "".join(samples.kvn(samples.OPM | each, "OPM") for each in changes))

    unknown, later = {"OBJECT_NAME": "UNKNOWN"}, {"EPOCH": "2021-03-26T06:00:00"}
    both = states(unknown | {"OBJECT_ID": "2021-001A"}, unknown | later | {"OBJECT_ID": "2021-001B"})
    assert [name for name, _ in both] == ["UNKNOWN (2021-001A)", "UNKNOWN (2021-001B)"]
    assert len(states(unknown, unknown | later)) == 2
    assert len(states({}, later)) == 1
    assert "latest of 2 states" in caplog.text


def test_the_report_and_require_see_every_object(write):
    text = "".join(
        tle("99999", day, motion, name=name)
        for name, day, motion in (("HIGH", "21084.25000000", 14.6), ("LOW", LATER, 15.7))
    )
    rows = orbitfall.assess(
        write("a", text), CRAFT | {"uncertainty": {"samples": 2}, "horizon_years": 6}, remedies=False
    )
    assert [(row.name, row.verdict) for row in rows if row.rule == "fcc"] == [("HIGH", "fail"), ("LOW", "pass")]


@settings(max_examples=25)
@given(
    st.permutations(range(8)), st.lists(st.sampled_from([0, 7, 25544, 90001, 99999, 123456789]), min_size=4, max_size=4)
)
def test_no_order_or_renumbering_changes_a_result(tmp_path_factory, order, numbers):
    def results(order, numbers):
        sets = [
            samples.OMM
            | {"OBJECT_NAME": f"SAT {k // 2}", "OBJECT_ID": f"2020-00{k // 2 + 1}A", "NORAD_CAT_ID": numbers[k // 2]}
            | {"EPOCH": f"2021-0{3 + k % 2}-25T06:00:00", "MEAN_MOTION": 15.6 + 0.05 * (k // 2) + 0.02 * (k % 2)}
            for k in order
        ]
        path = tmp_path_factory.getbasetemp() / "renumbered.json"
        path.write_text(json.dumps(sets), encoding="utf-8")
        return {row.name: (row.lifetime_days, row.drag_source, row.warning) for row in orbitfall.lifetime(path)}

    expected = results(range(8), [1, 2, 3, 4])
    assert results(order, numbers) == expected
    assert [source for _, source, _ in expected.values()] == ["history"] * 4
