"""Files as people save them, and what is said of bad ones."""

import io
import json
import zipfile
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
import samples
from conftest import ROOT, TEXTBOOK, scenario

import orbitfall
from orbitfall import InputError
from orbitfall.errors import Faults
from orbitfall.inputs import cases, config_file, density_table, shapes, values, weather_files
from orbitfall.inputs.table import to_csv


def read_config(path):
    faults = Faults()
    config = config_file.read(path, faults)
    faults.raise_any()
    return config


def read(path):
    if path.name in samples.WEATHER_FILES:
        return weather_files.read(path).digest()
    return {"config.yaml": read_config, "density.csv": density_table.read}.get(path.name, orbitfall.read_cases)(path)


def semicolons(text):
    head, body = text.split("\n", 1)
    return head.replace(",", ";") + "\n" + body.replace(",", ";").replace(".", ",")


FILES = samples.CASE_FILES | samples.WEATHER_FILES | {"config.yaml": samples.CONFIG, "density.csv": samples.DENSITY}
SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16 without a mark": lambda text: text.encode("utf-16-be"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0"),
    "markdown fence": lambda text: f"```text\n{text}\n```\n",
}
TABLE_SAVINGS = {
    "semicolons": semicolons,
    "tabs": lambda text: text.replace(",", "\t"),
    "title": lambda text: "Our data, 2026\n,,\n" + text,
    "header case and spaces": lambda text: (
        text.split("\n")[0].swapcase().replace(",", " , ") + text[text.index("\n") :]
    ),
    "typographic minus": lambda text: text.replace("e-", "e−").replace("-0", "−0") if "OBJECT" not in text else text,
    "empty columns": lambda text: text.replace("\n", ",,\n"),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("saving", SAVINGS)
def test_every_reader_takes_every_saving(name, saving, write):
    expected = read(write(name, FILES[name]))
    assert read(write(name, SAVINGS[saving](FILES[name]))) == expected


@pytest.mark.parametrize("name", [name for name in FILES if name.endswith(".csv")])
@pytest.mark.parametrize("saving", TABLE_SAVINGS)
def test_every_table_reader_takes_every_layout(name, saving, write):
    expected = read(write(name, FILES[name]))
    assert read(write(name, TABLE_SAVINGS[saving](FILES[name]))) == expected


def test_a_case_table_is_read_as_written(write):
    first, second = orbitfall.read_cases(write("c.csv", samples.CASES))
    assert (first.name, first.epoch, first.apogee_km) == ("Ørsted é", datetime(2021, 3, 25, 6, 30), 1250.25)
    assert (second.mass_kg, second.cd, second.manoeuvrable) == (1200, 2.2, True)


HEAD = "name,perigee_km,mass_kg,area_m2"


@pytest.mark.parametrize(
    ("text", "field", "expected"),
    [
        ("Name,Perigee (km),Mass [kg],Area (m²)\na,400,4,1", "area_m2", 1),
        (f"{HEAD}\n,km,kg,m2\na,400 km,4kg,2 m²", "area_m2", 2),
        (f"{HEAD}\n# a comment, with a comma\n#1,400,4,1", "name", "#1"),
        (f"{HEAD}\n007,400,4,1", "name", "007"),
        (f"{HEAD},epoch\na,400,4,1,03/04/2027\nb,400,4,1,25/04/2027", "epoch", datetime(2027, 4, 3)),
        (f"{HEAD},epoch\na,400,4,1,03/04/2027\nb,400,4,1,04/25/2027", "epoch", datetime(2027, 3, 4)),
        ("name;perigee_km;mass_kg;area_m2\na;400;1,482;0,03", "mass_kg", 1.482),
        ("name,perigee_km,mass_kg,shape,panel_area_m2\na,400,4,box 1x2x3,1", "area_m2", 6),
    ],
)
def test_table_habits(text, field, expected, write):
    assert getattr(orbitfall.read_cases(write("c.csv", text))[0], field) == expected


def test_another_code_page_is_announced_and_can_be_named(write, monkeypatch, caplog):
    path = write("c.csv", f"{HEAD}\nСпутник,400,4,1".encode("cp1251"))
    orbitfall.read_cases(path)
    assert "ORBITFALL_ENCODING" in caplog.text
    monkeypatch.setenv("ORBITFALL_ENCODING", "cp1251")
    assert orbitfall.read_cases(path)[0].name == "Спутник"


def test_one_stray_byte_spoils_no_other_letter(write):
    assert orbitfall.read_cases(write("c.csv", f"{HEAD}\nö".encode() + b"\xe9,400,4,1"))[0].name == "öé"


def workbook(*rows):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me first"])
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def test_a_workbook_is_a_case_table(write):
    content = workbook(["Fleet"], [], [*HEAD.split(","), "epoch"], ["a", 400, 1.482, "0,03", datetime(2027, 4, 3)])
    (case,) = orbitfall.read_cases(write("c.xlsx", content))
    assert (case.mass_kg, case.area_m2, case.epoch) == (1.482, 0.03, datetime(2027, 4, 3))


def test_a_formula_without_a_result_is_not_taken_for_blank(write):
    with pytest.raises(InputError, match=r"line 2.*cd.*=1\+1"):
        orbitfall.read_cases(write("c.xlsx", workbook([*HEAD.split(","), "cd"], ["a", 400, 4, 1, "=1+1"])))


@pytest.mark.parametrize(
    "text",
    [
        "2027-04-03T12:30:00",
        "2027-04-03 12:30",
        "2027-04-03T12:30:00Z",
        "2027-04-03T14:30:00+02:00",
        "2027-04-03T07:30-0500",
        "2027-093T12:30:00",
        "20270403T123000Z",
        "3 April 2027 12:30 UTC",
        "Apr 3, 2027 12:30 PM",
        "03.04.2027 12:30",
        "2027/4/3 12:30",
    ],
)
def test_dates(text):
    assert values.moment(text) == datetime(2027, 4, 3, 12, 30)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1e-12", 1e-12),
        ("−2,5", -2.5),
        ("1 234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1.234.567", 1234567),
        ("2.5×10⁻³", 0.0025),
        ("0,123", 0.123),
    ],
)
def test_numbers(text, expected):
    assert values.number(text) == expected


@pytest.mark.parametrize("text", ["nan", "inf", "1e999", "1_000", "10³", "1,2,3", "0x10", "1 2", "½"])
def test_what_is_no_number(text):
    with pytest.raises(InputError, match="number"):
        values.number(text)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,400,-4,1,,", "line 2 .'a'.: mass_kg is -4. Give a mass over 0"),
        ("a,400,4,1,300,", "apogee_km is 300, under the perigee"),
        ("a,100,4,1,,", "perigee_km is 100, not above the re-entry height"),
        ("a,NaN,4,1,,", "perigee_km: 'NaN'"),
        ("a,400,4,1,,\na,500,4,1,,", "line 3.*duplicate of line 2"),
        ("a,400000,4,1,,", "in metres, write 400"),
        ("a,400,4,30000,,", "in cm², write 3"),
        ('a,400,"1,234",1,,', "'1,234' is ambiguous"),
        ("a,400,4,1,,03/04/2027", "the day or the month may come first"),
        ("a,400,4,1,,2027-02-30", "is not a date"),
        ("a,400,4,0,03,,2027-02-03", "more cells than the header"),
        ("a,400 m,4,1,,", "'400 m' is not a finite number"),
        ('"a,400,4,1,,\nb,400,4,1,,', "unclosed quote"),
    ],
)
def test_bad_cases_are_named(row, message, write):
    with pytest.raises(InputError, match=message):
        orbitfall.read_cases(write("c.csv", f"{HEAD},apogee_km,epoch\n{row}\n"))


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        (f"{HEAD}\na,6778,4,1", "If it is a radius, write 399.9"),
        (f"{HEAD}\na,400,4,300", "in cm², write 0.03"),
        (f"{HEAD},apogee_km\na,350,4,1,380000", "in metres, write 380"),
        (f"{HEAD},inclinaton\na,400,4,1,5", "Did you mean 'inclination_deg'"),
        (f"{HEAD}\na,400,4,1\nTotal,400,4,1", "summary row"),
    ],
)
def test_likely_slips_get_a_hint(text, hint, write, caplog):
    orbitfall.read_cases(write("c.csv", text))
    assert hint in caplog.text


def test_a_density_in_grams_gets_a_hint(write, caplog):
    read_config(write("c.yaml", samples.CONFIG.replace("e-12", "e-15")))
    assert "g/cm³, write 3.725e-12" in caplog.text


def test_all_faults_come_at_once(write):
    config = write(
        "c.yaml",
        "horizon_yaers: 5\nscenarios:\n- {name: r, atmosphere: {model: nrlmsise00}}\n"
        "- {name: s, atmosphere: {model: us67}}\n",
    )
    with pytest.raises(InputError) as caught:
        orbitfall.lifetime(write("c.csv", f"{HEAD}\na,400,-1,x\nb,400,4,1\n"), config)
    wanted = [
        "line 1, horizon_yaers: unknown key. Did you mean 'horizon_years'",
        "line 4, scenarios['s']",
        "Did you mean 'us76'",
        "mass_kg is -1",
        "area_m2: 'x'",
        "epoch is missing, and the scenario 'r' needs it",
    ]
    assert [text for text in wanted if text not in str(caught.value)] == []


def test_an_epoch_before_the_record_is_refused_only_where_weather_is_needed():
    case = orbitfall.Case(name="a", perigee_km=300, mass_kg=4, area_m2=1, inclination_deg=5, epoch="1950-01-01")
    with pytest.raises(InputError, match="starts on 1957-10-01"):
        orbitfall.lifetime(case)
    assert orbitfall.lifetime(case, scenario(TEXTBOOK))[0].status == "reentered"


@pytest.mark.parametrize("name", ["no", "007", "1e3", "null", "2027-01-01"])
def test_yaml_does_not_reinterpret_a_name(name, write):
    config = read_config(write("c.yaml", samples.CONFIG.replace("thin é", name).replace("3.725e-12", "1e-12")))
    assert (config.scenarios[0].name, config.scenarios[0].atmosphere.density_kg_m3) == (name, 1e-12)


def test_tabs_and_merge_keys_in_yaml(write):
    text = "scenarios:\n\t- &base\n\t\tname: a\n\t\tatmosphere: {model: US76}\n\t- <<: *base\n\t\tname: b\n"
    assert [(s.name, s.atmosphere.model) for s in read_config(write("c.yaml", text)).scenarios] == [
        ("a", "us76"),
        ("b", "us76"),
    ]


ALIAS_BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{k + 1}: &a{k + 1} [{f'*a{k}, ' * 9}]\n" for k in range(12))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ALIAS_BOMB, "aliases expanded"),
        ("a: &a [*a]", "aliases expanded"),
        ("a: " + "[" * 5000, "nested too deeply"),
        ("#" * 1_100_000, "over the limit of 1 MB"),
        ("seed: 1\nseed: 2", "line 2: the key 'seed' stands twice"),
        ("horizon_years: 1e6", "less than or equal to 1000"),
        ("uncertainty: {samples: 1e9}", "less than or equal to 100000"),
        ("sweeps: {perigee_km: {start: 300, stop: 900, steps: 9999}}", "over the limit of 10,000"),
        ("sweeps: {atmosphere: [{parameter: f108, values: [1]}]}", "Did you mean 'f107'"),
        ("rules: [{name: fcc, limit_years: 3}]", "'fcc' is a duplicate"),
        ("assessment: {scenario: other}", "no scenario 'other'"),
        ("scenarios: [{name: a, atmosphere: {model: nrlmsise00, solar: {f107: 900}}}]", "solar.f107: '900'"),
        ("scenarios: 3", "must be a valid list"),
        ("- 1", "not a configuration"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_configs_are_named(text, message, write):
    with pytest.raises(InputError, match=message):
        read_config(write("c.yaml", text))


def test_config_paths_are_relative_to_its_folder(write):
    path = write("deep/c.yaml", "cases: ../mine.csv\n")
    assert Path(read_config(path).cases) == path.parent / "../mine.csv"


def test_the_committed_schema_is_current():
    assert (ROOT / "config" / "config.schema.json").read_text() == config_file.schema(), "run make schema"


def test_a_workbook_that_unpacks_too_far_is_refused(write, monkeypatch):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", "0" * 100_000)
    monkeypatch.setattr("orbitfall.limits.FILE_BYTES", 50_000)
    with pytest.raises(InputError, match="unpacks to over"):
        orbitfall.read_cases(write("c.xlsx", stream.getvalue()))


def test_too_many_cases_are_refused(write, monkeypatch):
    monkeypatch.setattr("orbitfall.limits.CASES", 1)
    with pytest.raises(InputError, match="2 cases, over the limit of 1"):
        orbitfall.read_cases(write("c.csv", samples.CASES))


@pytest.mark.parametrize(
    ("shape", "area_m2"),
    [("sphere 2", 3.14159), ("cylinder 2 x 3", 6.28319), ("box 1×1×1 m", 1.5), ("1U", 0.01635), ("3u", 0.03905)],
)
def test_mean_areas_are_a_quarter_of_the_surface(shape, area_m2):
    assert shapes.mean_area_m2(shape) == pytest.approx(area_m2, rel=1e-5)


def test_csv_output_holds_no_formula():
    assert to_csv(["a", "b"], [{"a": "=1+1", "b": -2.0}, {"a": "@x", "b": "-y"}]) == "a,b\n'=1+1,-2\n'@x,'-y\n"


def test_every_format_gives_one_lifetime(write):
    rows = [orbitfall.lifetime(write(name, text))[0] for name, text in samples.ELEMENT_SET_FILES.items()]
    assert (rows[0].name, rows[0].norad_id, rows[0].drag_source, rows[0].epoch) == (
        "TESTSAT 1",
        90001,
        "single_set",
        "2021-03-25T06:00:00",
    )
    assert all(row == rows[0] for row in rows)


def test_an_opm_gives_the_lifetime_of_its_element_set(write):
    from sgp4.api import Satrec

    _, position, velocity = Satrec.twoline2rv(*samples.tle().splitlines()[1:]).sgp4_tsince(0)
    state = dict(
        zip(["X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"], [f"{x:.9f}" for x in position + velocity], strict=True)
    )
    fields = samples.OPM | state | {"REF_FRAME": "TEME", "EPOCH": "2021-03-25T06:00:37", "TIME_SYSTEM": "TAI"}
    (opm,) = orbitfall.lifetime(write("a", samples.kvn(fields, "OPM")))
    (tle,) = orbitfall.lifetime(write("b", samples.tle()), {"spacecraft": {"mass_kg": 100, "area_m2": 1.5, "cd": 2.4}})
    assert (opm.epoch, opm.ballistic_m2_kg, tle.drag_source) == (tle.epoch, pytest.approx(0.036), "mass_area")
    assert opm.lifetime_days == pytest.approx(tle.lifetime_days, rel=1e-5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"MAN_DV_1": "0.1"}, "has manoeuvres"),
        ({"REF_FRAME": "MCI"}, "not a supported frame"),
        ({"CENTER_NAME": "MOON"}, "CENTER_NAME is 'MOON'"),
        ({"X": "6778137"}, "not metres"),
        ({"X": "6778137 [m]"}, "requires km"),
        ({"Y_DOT": "12"}, "no orbit of the Earth"),
    ],
)
def test_unusable_opms_are_named(change, message, write):
    with pytest.raises(InputError, match=message):
        orbitfall.read_cases(write("a", samples.kvn(samples.OPM | change, "OPM")))


def test_long_catalogue_numbers(write):
    assert orbitfall.read_cases(write("a", samples.tle("J2345")))[0].norad_id == 182345
    assert (
        orbitfall.read_cases(write("b", json.dumps(samples.OMM | {"NORAD_CAT_ID": 799500001})))[0].norad_id == 799500001
    )


def test_tle_layouts(write):
    _, first, second = samples.tle(bstar="-25000-3").splitlines()
    collapsed = "\n".join(" ".join(line.split()).replace("-", "−") for line in (first, second))
    for text in (f"{first}\n{second}", f"0 90001\n{first}\n{second}  0.0 1440.0", collapsed):
        (case,) = orbitfall.read_cases(write("a", text))
        assert (case.name, case.element_sets[0].bstar, case.element_sets[0].revolutions_day) == (
            "90001",
            -0.00025,
            15.55,
        )


def test_damaged_sets_are_reported_by_line_and_the_rest_used(write):
    sets = [samples.tle(f"9000{k}", name=f"S{k}") for k in range(5)]
    sets[1] = sets[1].replace("51.6000", "51.7000")
    sets[2] = sets[2][:-30] + "\n"
    sets[3] = sets[3][: sets[3].rindex("\n2 ") + 1]
    found = cases.read(write("a.tle", "".join(sets)), cases.Context(), Faults())
    assert [case.name for case in found.cases] == ["S0", "S4"]
    for fault, words in zip(
        found.skipped, [("line 6", "checksum"), ("line 9", "cut short"), ("line 11", "no line 2")], strict=True
    ):
        assert all(word in fault for word in words)


def test_xml_entities_are_never_expanded(write):
    secret = write("secret.txt", "hidden")
    for declaration in (f'<!ENTITY e SYSTEM "{secret.as_uri()}">', '<!ENTITY e "lol">'):
        text = f"<!DOCTYPE omm [{declaration}]>" + samples.xml(samples.OMM | {"OBJECT_NAME": "&e;"}).split("\n", 1)[1]
        with pytest.raises(InputError, match="entities"):
            orbitfall.read_cases(write("a.xml", text))


def test_a_schema_hint_without_its_namespace_is_harmless(write):
    text = samples.xml(samples.OMM).replace("<omm ", '<omm xsi:noNamespaceSchemaLocation="x.xsd" ')
    assert orbitfall.read_cases(write("a.xml", text))[0].norad_id == 90001


def test_both_celestrak_layouts_hold_one_record_after_the_packaged_days(write):
    from_csv, from_text = (
        weather_files.read(write(name, samples.WEATHER_FILES[name])) for name in ("weather.csv", "weather.txt")
    )
    assert from_csv.digest() == from_text.digest()
    assert (from_csv.flux_sfu[0], from_csv.flux_sfu[-1], from_csv.ap[-1], from_csv.forecast[-1, 1]) == (
        269.3,
        141.5,
        16,
        120.5,
    )


def test_a_cut_weather_file_is_refused(write):
    with pytest.raises(InputError, match="cut short"):
        weather_files.read(write("w.txt", samples.weather_text().split("END OBSERVED")[0]))


def test_weather_stored_in_format_1_still_opens():
    record = weather_files.read(ROOT / "tests" / "data" / "weather_format_1.json")
    assert (record.flux_sfu[-1], record.ap[-1], len(record.forecast)) == (141.5, 16, 3)
