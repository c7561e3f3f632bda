"""A user's flux table and catalogue: what is read from them, and what is refused."""

import json

import numpy as np
import pytest
import samples
from conftest import read_config
from designs import judged, lasting

from orbitfall.common.errors import Faults, InputError
from orbitfall.inputs import flux_table, project, tracked_objects
from orbitfall.inputs.cases import CaseFile
from orbitfall.pipeline import plan
from orbitfall.text.table import to_csv

HEADER = "altitude_km,flux_10cm_m2_year,flux_1cm_m2_year\n"
# A catalogue in small: names, revolutions a day, and CelesTrak's status. They lie near 500, 800 and 1,260 km.
OBJECTS = [
    *[("COSMOS 1 DEB", 15.2, ""), ("SL-8 R/B", 14.3, ""), ("OLDSAT", 13.0, "-")],
    *[("STARLINK-1", 15.2, "+"), ("NEWSAT", 15.2, "+"), ("STARLINK-2 DEB", 15.2, ""), ("GEOSAT", 1.0, "+")],
]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("400,1e-6,1e-5\n500,2e-6,2e-5\n", "no header"),
        ("altitude_km,flux_10cm_m2_year\n400,1e-6\n500,2e-6\n", "line 1: the column flux_1cm_m2_year is missing"),
        (HEADER + "400,1e-6,1e-5\n", "fewer than two rows"),
        (HEADER + "400,1e-6,1e-5\n500,-1e-6,1e-5\n", "line 3: flux_10cm_m2_year is -1e-06"),
        (HEADER + "400,1e-6,1e-5\n500,nan,1e-5\n", "line 3: flux_10cm_m2_year: 'nan'"),
        (HEADER + "400,1e-6,1e-5\n500,1e-6,\n", "line 3: flux_1cm_m2_year is empty"),
        (HEADER + "400,1e-5,1e-6\n500,1e-5,1e-6\n", "line 2: .* swapped"),
        (HEADER + "400,1e-6,1e-5\n400,2e-6,1e-5\n", "line 3: the altitude 400 km stands on line 2"),
        (HEADER + "400000,1e-6,1e-5\n500000,1e-6,1e-5\n", "not metres"),
        (HEADER + "6778,1e-6,1e-5\n6878,1e-6,1e-5\n", "radii"),
        (HEADER + "400,0.00,0.00\n500,0.00,0.00\n", "0 in every row"),
    ],
)
def test_a_bad_flux_table_is_refused(write, text, words):
    with pytest.raises(InputError, match=f"flux.csv.*{words}"):
        flux_table.read(write("flux.csv", text))


def test_a_file_lies_beside_the_config_and_an_edit_reruns_the_assessment_alone(write, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    write("config/cases.csv", samples.CASES)
    config, settings = read_config(write("config/config.yaml", "collision: {flux_file: flux.csv}")), []
    for flux in ("2e-5", "3e-5"):
        write("config/flux.csv", f"{HEADER}500,1e-6,{flux}\n400,1e-6,1e-5\n")
        plan._file_digest.cache_clear()
        made = plan.Plan(tmp_path, project.checked(config, config.scenarios, CaseFile(), Faults()))
        settings.append([made.assessment_settings(0), *map(made.provenance_settings, ("assessment", "report"))])
    assert [before == after for before, after in zip(*settings, strict=True)] == [False, False, True]
    with pytest.raises(InputError, match=r"gone\.csv"):
        judged(lasting(1), collision={"flux_file": "gone.csv"})
    with pytest.raises(InputError, match="Give catalogue_file too"):
        judged(lasting(1), collision={"active_file": "active.tle"})


def messages():
    return [
        samples.OMM | {"OBJECT_NAME": name, "NORAD_CAT_ID": str(90001 + k), "MEAN_MOTION": str(motion)}
        for k, (name, motion, _) in enumerate(OBJECTS)
    ]


def satcat_rows():
    heights_km = [round((398600.4418 * (13750.987 / motion) ** 2) ** (1 / 3) - 6378.137) for _, motion, _ in OBJECTS]
    rows = [
        {"OBJECT_NAME": name, "NORAD_CAT_ID": 90001 + k, "OBJECT_TYPE": "PAY" if status else "DEB"}
        | {"OPS_STATUS_CODE": status, "LAUNCH_DATE": "2021-03-25", "DECAY_DATE": "", "ORBIT_CENTER": "EA"}
        | {"INCLINATION": 51.6, "APOGEE": km + 8, "PERIGEE": km - 8}
        for k, ((name, _, status), km) in enumerate(zip(OBJECTS, heights_km, strict=True))
    ]
    gone = [{"DECAY_DATE": "2020-01-01"}, {"ORBIT_CENTER": "MO"}, {"PERIGEE": "", "APOGEE": ""}]
    return rows + [rows[0] | each | {"NORAD_CAT_ID": 1 + k} for k, each in enumerate(gone)]


def table(rows):
    return to_csv(list(rows[0]), rows).replace("'", "")  # without the apostrophe that guards a + or a -


FORMS = {
    "tle": "".join(samples.tle(str(90001 + k), motion=n, name=name) for k, (name, n, _) in enumerate(OBJECTS)),
    "csv": table(messages()),
    "Space-Track's json": json.dumps([each | {"OBJECT_TYPE": "UNKNOWN"} for each in messages()]),
    "kvn": "".join(map(samples.kvn, messages())),
    "xml": "<ndm>" + "".join(samples.xml(each).partition("\n")[2] for each in messages()) + "</ndm>",
    "satcat": table(satcat_rows()),
    "Space-Track's satcat": json.dumps([row | {"OPS_STATUS_CODE": ""} for row in satcat_rows()]),
}


@pytest.fixture
def few_suffice(monkeypatch):
    monkeypatch.setattr(tracked_objects, "_FEWEST_INACTIVE", dict.fromkeys(tracked_objects._FEWEST_INACTIVE, 1))


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_catalogue_gives_the_same_objects(write, few_suffice, form):
    found = tracked_objects.read(write("catalogue", FORMS[form]))
    assert found.orbits[:, :2].mean(axis=1) == pytest.approx([506, 792, 1262, 506, 506, 506], abs=3)
    assert found.has_status == (form == "satcat")
    assert np.flatnonzero(found.is_active).tolist() == ([3, 4] if found.has_status else [3])


@pytest.mark.parametrize("active", [FORMS["satcat"], table(messages()[3:5])], ids=["satcat", "sets"])
def test_a_second_file_says_which_objects_are_active(write, few_suffice, active):
    found = tracked_objects.read(write("all.tle", FORMS["tle"]), write("active.csv", active))
    assert (found.has_status, np.flatnonzero(found.is_active).tolist()) == (True, [3, 4])


def test_an_object_counts_once_and_a_fallen_one_not_at_all(write, few_suffice):
    old = [each | {"EPOCH": "2020-01-01", "MEAN_MOTION": "16"} for each in messages()[:2]]
    old[1]["NORAD_CAT_ID"] = "1"
    assert len(tracked_objects.read(write("all.csv", table(messages() + old))).orbits) == 6


def test_a_small_or_damaged_catalogue_is_refused(write):
    with pytest.raises(InputError, match=r"a\.tle: is too small .* 1 at 600 to 1,000 km"):
        judged(lasting(1), collision={"catalogue_file": str(write("a.tle", FORMS["tle"]))})
    with pytest.raises(InputError, match="active satellites only"):
        tracked_objects.read(write("c.csv", table([each | {"OBJECT_NAME": "STARLINK"} for each in messages()])))
    with pytest.raises(InputError, match="damaged, too many"):
        tracked_objects.read(write("b.csv", FORMS["csv"].replace("51.6000", "251.6", 2)))


def test_a_catalogue_gives_the_flux_of_its_inactive_objects(write):
    """Equatorial circles meet a polar orbit at right angles, so their flux is 2√2/π times density times speed."""
    debris = satcat_rows()[0] | {"INCLINATION": 0}
    heights_km = [*np.linspace(300.25, 599.75, 600), *[800] * 4000, *[1200] * 1500]
    rows = [debris | {"NORAD_CAT_ID": k, "PERIGEE": km, "APOGEE": km} for k, km in enumerate(heights_km)]
    rows += [rows[300] | {"NORAD_CAT_ID": 9000 + k, "OPS_STATUS_CODE": "+"} for k in range(50)]
    case = lasting(1, perigee_km=450, inclination_deg=90, mission_years=1, manoeuvrable=True)
    row = judged(case, collision={"catalogue_file": str(write("satcat.csv", table(rows)))})["fcc"]
    radius_km = 6378.137 + 450
    flux = 2 * 2**0.5 / np.pi * 2 / (4 * np.pi * radius_km**2) * (398600.4418 / radius_km) ** 0.5 * 31.5576
    assert row.collision_10cm - row.collision_10cm_after_manoeuvres == pytest.approx(flux * case.area_m2, rel=0.01)
    assert "2021-03-25 in satcat.csv" in row.collision_source
    assert "collision_basis" in {note.code for note in row.notes}  # it has too few active satellites
