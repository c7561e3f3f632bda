"""Orbits as users hold them: TLE lines in JSON and tables, archive quirks, ephemerides, separation states."""

import json
import math
from datetime import datetime

import erfa
import openpyxl
import pytest
import samples
from samples import LINES, with_checksum
from sgp4.api import Satrec

import orbitfall
from orbitfall import InputError

CRAFT = {"spacecraft": {"mass_kg": 100, "area_m2": 1.5, "cd": 2.4}}
NAME, ONE, TWO = LINES


@pytest.fixture
def read(write):
    return lambda text, config=CRAFT: orbitfall.read_cases(write("a", text), config)


@pytest.mark.parametrize(
    "text",
    [
        json.dumps({"count": 1, "results": [{"name": NAME, "line2": TWO, "line1": ONE}]}),
        json.dumps({"info": {"satname": NAME, "satid": 90001}, "tle": f"{ONE}\r\n{TWO}"}),
        json.dumps({"name": NAME, "elements": {"a": ONE, "b": TWO}}),
        json.dumps([{"TLE_LINE0": f"0 {NAME}", "TLE_LINE1": ONE, "TLE_LINE2": TWO, "MEAN_MOTION": "15.55"}]),
        json.dumps(LINES),
        json.dumps([LINES]),
        f'// mine\n[{{"tle": {json.dumps(LINES)}, /* from a friend */ "source": "https://example.org//"}}] // end',
        f'Satellite;TLE line 1;TLE line 2\n{NAME};"{ONE}";"{TWO}"\n',
        f"{NAME}\t{ONE}\t{TWO}\n",
        f"first,second,name\n{ONE},{TWO},{NAME}\n",
        f'name,tle\n{NAME},"{ONE}\n{TWO}"\n',
        "".join(f'"{line}",\n' for line in LINES),
        f"{NAME}\n{ONE}\\\n{TWO}\\\n",
        "\n".join([NAME, with_checksum(ONE[:44] + " " * 8 + ONE[52:68]), TWO[:26] + "  12000" + TWO[33:]]),
    ],
)
def test_lines_are_read_wherever_they_stand(read, text):
    assert read(text) == read(samples.tle())


def test_a_workbook_of_lines_keeps_the_spacecraft_beside_them(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Name", "Line 1", "Line 2", "Mass (kg)", "shape", "launch"],
        [NAME, ONE, TWO, 4, "3U", datetime(2020, 5, 1)],
    ):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    (case,) = orbitfall.read_cases(tmp_path / "a.xlsx")
    assert (case.name, case.mass_kg, case.area_m2, case.launch) == (
        NAME,
        4,
        pytest.approx(0.03905),
        datetime(2020, 5, 1),
    )


def test_a_damaged_line_in_a_table_is_named_by_its_row(read, caplog):
    assert len(read(f"name,line1,line2\nA,{ONE},{TWO}\nB,{ONE},{TWO.replace('51.6', '51.7')}\n")) == 1
    assert "line 3: the line has a bad checksum" in caplog.text


def test_an_entry_without_its_lines_does_not_vanish(read, caplog):
    assert len(read(json.dumps({"results": [{"tle1": ONE, "tle2": TWO}, {"name": "B", "tle1": None}]}))) == 1
    assert "object 2: " in caplog.text


@pytest.mark.parametrize("field", ["+0123401", "+1234000", " 12345-3", "-1234500"])
def test_bstar_is_read_as_the_sgp4_package_reads_it(read, field):
    text = samples.tle(bstar=field)
    assert read(text)[0].element_sets[0].bstar == pytest.approx(Satrec.twoline2rv(*text.splitlines()[1:]).bstar)


def test_lines_without_a_checksum_are_read_with_a_warning(read, caplog):
    assert read(f"{NAME}\n{ONE[:68]}\n{TWO[:68]}\n") == read(samples.tle())
    assert "line 2: has 68 characters and no checksum" in caplog.text


def test_an_ephemeris_is_read_from_its_last_state(read):
    expected = read(samples.kvn(samples.OPM, "OPM"))
    earlier = samples.OEM.partition("META_START")[2].replace("T06", "T04").replace("T05", "T03").replace("6.02", "6.3")
    covariance = "COVARIANCE_START\nEPOCH = 2021-03-25T07:00:00\n1.0\n0.0 1.0\nCOVARIANCE_STOP\n"
    assert read(samples.OEM.replace("META_START", f"META_START{earlier}{covariance}META_START")) == expected

    def tags(keys, **changes):
        return "".join(f"<{key}>{(samples.OPM | changes)[key]}</{key}>" for key in keys)

    keys = list(samples.OPM)
    states = "".join(f"<stateVector>{tags(keys[4:11], **each)}</stateVector>" for each in ({"X": 7000}, {}))
    assert (
        read(f"<oem><body><segment><metadata>{tags(keys[:4])}</metadata><data>{states}</data></segment></body></oem>")
        == expected
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("CCSDS_OCM_VERS = 3.0\nMETA_START\n", "is a CCSDS OCM, which is not supported"),
        ('<ocm version="3.0"><body/></ocm>', "is a CCSDS OCM, which is not supported"),
        (samples.OEM + "2021-03-25T06:01:00 6762.6 286.0\n", "line 10: .* not an epoch and six numbers"),
        (samples.OEM.partition("2021")[0], "line 2: the segment has no states"),
        (samples.SEPARATION.replace("0.0, 0.0]", "0.0]"), "line 2: r_ecef_m: .* not three numbers"),
        (samples.SEPARATION.replace("  date", "  when"), "line 2: date is missing"),
    ],
)
def test_what_cannot_be_read_is_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_each_separation_state_is_a_case_and_gains_the_earths_rotation(read):
    second = samples.SEPARATION.partition("\n")[2]
    first, other = read(samples.SEPARATION + second)
    assert (first.name, other.name, first.elements) == ("TESTSAT 3 (1)", "TESTSAT 3 (2)", "osculating")
    east_km_s = 4.2757 + 7.292115e-5 * 6778.137
    axis_km = 1 / (2 / 6778.137 - (east_km_s**2 + 6.02**2) / 398600.4418)
    assert (first.perigee_km + first.apogee_km) / 2 == pytest.approx(axis_km - 6378.137, abs=0.01)
    assert first.inclination_deg == pytest.approx(math.degrees(math.atan2(6.02, east_km_s)), abs=0.15)  # precession


def test_a_drag_coefficient_of_nil_is_not_replaced_in_silence(write):
    path = write("a", samples.kvn(samples.OPM | {"DRAG_COEFF": "0"}, "OPM"))
    assert "DRAG_COEFF is 0" in (warning := orbitfall.lifetime(path)[0].warning)
    assert "taken as 2.2" in warning


@pytest.mark.parametrize(("height_km", "published_deg"), [(500, 97.40), (800, 98.60)])
def test_a_local_time_gives_the_node_and_the_sun_synchronous_inclination(read, height_km, published_deg):
    rows = [f"{name},2027-06-01,{height_km},{i},10:30" for name, i in (("a", ""), ("b", "SSO"), ("c", 51.6))]
    a, b, c = read("\n".join(["name,epoch,perigee_km,inclination_deg,ltan", *rows]))
    assert (a.inclination_deg, b.inclination_deg, c.inclination_deg) == pytest.approx(
        (published_deg, published_deg, 51.6), abs=0.01
    )
    # At midnight UT the mean Sun is twelve hours from Greenwich.
    assert c.raan_deg == pytest.approx(
        (math.degrees(erfa.gmst82(*erfa.cal2jd(2027, 6, 1))) + 15 * 10.5) % 360, abs=0.01
    )


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("500,,10.30,", "not a time of day"),
        ("500,,10:30,20", "leave out raan_deg"),
        ("7000,sso,,", "no inclination makes"),
    ],
)
def test_a_local_time_that_will_not_do_is_refused(read, cells, message):
    with pytest.raises(InputError, match=message):
        read(f"name,epoch,perigee_km,inclination_deg,ltan,raan_deg\na,2027-06-01,{cells}\n")
