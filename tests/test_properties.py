"""Seeded properties."""

import contextlib
import math
import tempfile
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pytest
import samples
from conftest import TEXTBOOK, scenario
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import orbitfall
from orbitfall import Case, InputError
from orbitfall.atmosphere.models import table as density_table
from orbitfall.common.errors import Faults
from orbitfall.inputs import cases, weather_files
from orbitfall.inputs.settings import config_file
from orbitfall.text import decoding, values

STATIC = st.sampled_from([TEXTBOOK, {"model": "piecewise"}, {"model": "us76"}])


@st.composite
def any_case(draw, lowest_km=120.001, highest_km=3000, rise_km=40_000):
    perigee_km = draw(st.floats(lowest_km, highest_km))
    return Case(
        name="x",
        perigee_km=perigee_km,
        apogee_km=perigee_km + draw(st.just(0) | st.floats(0, 500) | st.floats(0, rise_km)),
        mass_kg=(mass_kg := draw(st.floats(0.01, 1e4))),
        area_m2=mass_kg * 10 ** draw(st.floats(-3.5, 0.5)),
        epoch=draw(st.datetimes(datetime(1958, 1, 1), datetime(2200, 1, 1))),
        inclination_deg=draw(st.floats(0, 180)),
        raan_deg=draw(st.floats(0, 360)),
        argp_deg=draw(st.floats(0, 360)),
        true_anomaly_deg=draw(st.floats(0, 360)),
        elements=draw(st.sampled_from(["mean", "osculating"])),
        mission_years=draw(st.floats(0, 8)),
        manoeuvrable=draw(st.booleans()),
    )


def free_days(case, config):
    return orbitfall.lifetime(replace(case, manoeuvrable=False), config)[0].lifetime_days or math.inf


@given(any_case(), STATIC, st.floats(1.001, 10))
def test_more_drag_never_lengthens_a_life(case, air, factor):
    assert free_days(replace(case, area_m2=factor * case.area_m2), scenario(air)) <= free_days(case, scenario(air))


@given(any_case(300, 500, 3000), STATIC, st.floats(0.5, 2), st.floats(0.5, 2), st.floats(0.5, 2))
def test_lifetime_is_inverse_in_the_ballistic_coefficient(case, air, cd, area, mass):
    config = scenario(air, horizon_years=1000)
    days = free_days(case, config)
    assume(20 < days < 40_000)
    other = replace(case, cd=cd * case.cd, area_m2=area * case.area_m2, mass_kg=mass * case.mass_kg)
    assert free_days(other, config) == pytest.approx(days * mass / (cd * area), rel=1e-6)


@settings(max_examples=150)
@given(any_case(), STATIC | st.none(), st.sampled_from(["kepler", "zonal", "full"]), st.sampled_from([0, 80, 120]))
def test_every_valid_case_gives_a_finite_result_or_a_status(case, air, forces, reentry_km):
    (row,) = orbitfall.lifetime(case, scenario(air, forces, horizon_years=10, reentry_altitude_km=reentry_km))
    if row.status == "reentered":
        assert 0 <= row.lifetime_days <= 3652.5
        assert 0 <= row.revolutions <= 17.5 * row.lifetime_days + 1
    else:
        assert (row.status, row.lifetime_days) == ("in_orbit_at_horizon", None)
        assert "escapes" not in row.warning


@given(
    any_case(),
    st.text(min_size=1, max_size=30) | st.sampled_from(["=1+1", "'=x", "#1", "no", "007", 'a "b", c; d', "-", "name"]),
)
def test_writing_a_case_and_reading_it_back_changes_nothing(case, name):
    with contextlib.suppress(InputError):
        case = replace(case, name=values.name(decoding.tidy(name)))
    with tempfile.TemporaryDirectory() as folder:
        orbitfall.write_cases([case], Path(folder) / "c.csv")
        assert orbitfall.read_cases(Path(folder) / "c.csv") == [case]


PARSERS = [
    *(
        (lambda content: cases.parse(content, "f", cases.Context(), Faults()), sample)
        for sample in samples.CASE_FILES.values()
    ),
    *((lambda content: weather_files.parse(content, "f"), sample) for sample in samples.WEATHER_FILES.values()),
    (lambda content: density_table.parse(content, "f"), samples.DENSITY),
    (lambda content: config_file.parse(content, Path("f"), Faults()), samples.CONFIG),
    (
        lambda content: config_file.parse(content, Path("f"), Faults()),
        (Path(__file__).parents[1] / "config/examples/cubesat.yaml").read_text(encoding="utf-8"),
    ),
]
JUNK = st.binary(max_size=4) | st.sampled_from(
    [
        word.encode()
        for word in (*'\n,;:"-.e[]{}<>&*= 0', "", "1e308", "9" * 30, "nan", "null", "²", "٣", "−", "\\u", "\\ud800")
    ]
)


@pytest.mark.parametrize(("parse", "sample"), PARSERS, ids=range(len(PARSERS)))
@settings(max_examples=150)
@given(edits=st.lists(st.tuples(st.integers(0, 1999), st.integers(0, 8), JUNK), min_size=1, max_size=4))
def test_mangled_text_raises_only_our_error(parse, sample, edits):
    content = sample.encode()
    for place, length, junk in edits:
        at = place % (len(content) + 1)
        content = content[:at] + junk + content[at + length :]
    try:
        parse(decoding.decode(content, "f"))
    except InputError as error:
        assert str(error).startswith("f")
