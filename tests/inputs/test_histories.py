"""Archives of element sets, and satellite catalogues."""

import gzip
import json

import numpy as np
import pytest
import samples
from conftest import read_config

import orbitfall
from orbitfall import InputError
from orbitfall.inputs import histories, satcat


@pytest.mark.parametrize("name", samples.ELEMENT_SET_FILES)
def test_every_format_gives_the_sets_that_a_case_has_also_gzipped(name, write):
    path = write("archive", gzip.compress(samples.ELEMENT_SET_FILES[name].encode()))
    ((row,), (case,)) = histories.read(path), orbitfall.read_cases(path)
    assert (row["norad_id"], histories.element_set(row)) == (90001, case.element_sets[0])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"ECCENTRICITY": "1.5"}, "the eccentricity is 1.5"),
        ({"BSTAR": "n/a"}, "BSTAR: 'n/a'"),
        ({"EPOCH": "2021-02-30T00:00:00"}, "is not a date"),
        ({"MEAN_ELEMENT_THEORY": "SGP4-XP"}, "not supported"),
        ({"BSTAR": "0,1"}, "more cells than the header"),
    ],
)
def test_a_damaged_row_of_an_archive_is_named_and_the_rest_used(change, words, write, caplog):
    rows = [samples.OMM, samples.OMM | change, samples.OMM | {"EPOCH": "25 March 2022"}]
    found = histories.read(write("a.csv", "\n".join(map(",".join, [samples.OMM, *(row.values() for row in rows)]))))
    assert found["day"].tolist() == [7754.25, 8119]
    assert "a.csv, line 3" in caplog.text
    assert words in caplog.text


def test_heights_without_angles_leave_out_gaps_in_the_tracking(write):
    text = "norad_id,date,perigee_km,apogee_km,straight_days\n7,1980-01-01,600,700,1\n7,1980-02-01,599,699,400\n"
    found = histories.read(write("h.csv", text))
    assert (histories.perigee_km(found).tolist(), np.isnan(found["raan_deg"]).all()) == ([pytest.approx(600)], True)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (samples.CASES, "neither a TLE nor an OMM file"),
        (gzip.compress(samples.tle().encode())[:-20], "damaged gzip file"),
    ],
    ids=["cases", "cut"],
)
def test_what_is_no_archive(content, message, write):
    with pytest.raises(InputError, match=message):
        histories.read(write("a", content))


def test_a_file_that_unpacks_too_far_is_refused(write):
    with pytest.raises(InputError, match="over the limit of 1 MB"):
        read_config(write("c.yaml", gzip.compress(b"#" * 2_000_000)))


SPACE_TRACK = [
    {"NORAD_CAT_ID": "7", "SATNAME": "OLD R/B", "OBJECT_TYPE": "ROCKET BODY", "DECAY": "2000-01-11"},
    {"NORAD_CAT_ID": "8", "SATNAME": "BUSY", "OBJECT_TYPE": "PAYLOAD", "DECAY": None},
]
CELESTRAK = (
    "OBJECT_NAME,NORAD_CAT_ID,OBJECT_TYPE,OPS_STATUS_CODE,DECAY_DATE\nOLD R/B,7,R/B,D,2000-01-11\nBUSY,8,PAY,+,\n"
)


@pytest.mark.parametrize("content", [json.dumps(SPACE_TRACK), CELESTRAK], ids=["Space-Track", "CelesTrak"])
def test_both_catalogues(content, write):
    found = satcat.read(write("satcat", content))
    assert [(n, e.name, e.is_passive, e.decay_day) for n, e in found.items()] == [
        (7, "OLD R/B", True, 10.5),
        (8, "BUSY", False, None),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CELESTRAK.replace("01-11", "13-45"), "line 2: DECAY_DATE"),
        (CELESTRAK.replace("DECAY_", ""), "DECAY_DATE is missing"),
    ],
)
def test_a_catalogue_that_could_hide_a_decay_is_refused(text, message, write):
    with pytest.raises(InputError, match=message):
        satcat.read(write("satcat", text))
