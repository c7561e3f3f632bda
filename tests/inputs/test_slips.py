"""No slip in a file opens the gate, and no format changes a verdict. Every registered reader is put through both."""

import json
import random
import re

import pytest
from conftest import TEXTBOOK, read_config, scenario
from designs import CERTAIN
from formats import FORMATS, Craft
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import orbitfall
from orbitfall import InputError
from orbitfall.cli.main import app
from orbitfall.common.errors import Faults
from orbitfall.inputs import cases, project, readers
from orbitfall.text.table import content_of

SOUND = Craft("SOUND", 40001, 340, 350, mission_end="2021-03-20")
# Each fails its rule by one fact, and would pass if that were lost.
FAILING = {
    "orbit": (Craft("HIGH", 40002, 350, 2500, mission_end="2021-03-20"), "fcc"),
    "designator": (Craft("OLD", 40003, 340, 350, 2012, "2021-03-20"), "esa"),
    "mission_end": (Craft("DEAD", 40004, 340, 350, 2012, "2013-06-30"), "fcc"),
}
CONFIG = scenario(TEXTBOOK, uncertainty=CERTAIN | {"samples": 1}, spacecraft={"mass_kg": 4, "area_m2": 0.04})
SLIPS_OF_A_KIND = 25
REWORDINGS = {
    "apogee_km": ["Apogee", "Apogee (m)", "apoapsis", "ha", "max_altitude", "Highest point (km)", "eccentricity"],
    "mission_end": ["End of mission", "EOL", "retired", "Decommissioned on", "last contact", "ops_until", ""],
    "designator": ["COSPAR ID", "Intl. Des.", "id", "launch piece", ""],
    "object_id": ["COSPAR", "INTLDES", "ID", "OBJECT_DESIGNATOR"],
    "stop_time": ["END_TIME", "STOP"],
}
WORD = re.compile(r"[A-Za-z][A-Za-z_0-9]+")


def cuts(text, rng):
    return [text[:end] for end in rng.sample(range(len(text)), 2 * SLIPS_OF_A_KIND)]


def misspellings(text, rng):
    """Of a header or a keyword: a letter is dropped, doubled, changed, or swapped with the next."""
    for word in rng.choices(list(WORD.finditer(text)), k=2 * SLIPS_OF_A_KIND):
        k, old = rng.randrange(len(word[0]) - 1), word[0]
        new = old[:k] + rng.choice(["", old[k] * 2, "q"]) + old[k + 1 :]
        new = rng.choice([new, new, old[:k] + old[k + 1] + old[k] + old[k + 2 :]])
        yield text.replace(old, new) if rng.random() < 0.5 else text[: word.start()] + new + text[word.end() :]


def rewordings(text, _):
    return [re.sub(key, new, text, flags=re.I) for key, words in REWORDINGS.items() for new in words]


def added_rows(text, rng):
    lines = text.split("\n")
    width = lines[0].count(",") + 1
    for row in ("", "," * (width - 1), ",".join(["-"] * (width - 1) + ["UTC"]), ",".join(["km"] * width)):
        for at in {1, len(lines) - 1, rng.randrange(len(lines)), rng.randrange(len(lines))}:
            yield "\n".join([*lines[:at], row, *lines[at:]])


def spoilt_cells(text, rng):
    for cell in rng.choices(list(re.finditer(r"(?<![\w.:-])-?\d[\w.:+-]*", text)), k=SLIPS_OF_A_KIND):
        old = cell[0]
        new = rng.choice(["n/a", "#REF!", f"{old} m", f"{old}?", re.sub(r"\d", "O", old, count=1), f"{old} {old}"])
        yield text[: cell.start()] + new + text[cell.end() :]


def respelt_designators(text, _):
    forms = (r"\1-\2-A", r"\1 \2 A", r"\1\2A", r"\1-\2", r"\1_\2a", r"\1/\2A", r"COSPAR \1-\2A", r"\1-\g<2>0A", "40003")
    return [re.sub(r"(2012)-(\d{3})A", form, text) for form in forms]


def is_whole_without_the_last_object(slipped, form):
    """A file that is cut within the last value of an object, or just after it, cannot be told from a whole one."""
    whole = form.write([SOUND]).rstrip()
    return whole.startswith(slipped.rstrip()) and not re.search(r"[\s,=]", whole[len(slipped) :])


def test_every_reader_has_a_sample():
    for form in FORMATS.values():
        assert readers.reader_of(content_of(form.pack(form.write([SOUND])), "f")).name == form.reader
    assert {form.reader for form in FORMATS.values()} == {reader.name for reader in readers.READERS}


@pytest.mark.parametrize(
    ("name", "fact"), [(name, fact) for name, form in FORMATS.items() for fact in ("orbit", *form.holds)]
)
def test_no_slip_opens_the_gate(name, fact, write):
    form, (failing, rule), config = FORMATS[name], FAILING[fact], write("config.yaml", json.dumps(CONFIG))

    context, exit_codes = project.context(read_config(config)), {}

    def opens(text):
        """Most slips are refused or change nothing, so the command is run once for each thing that is read."""
        path, faults = write("f", form.pack(text)), Faults()
        found = cases.read(path, context, faults)
        read = bool(faults) or (tuple(found.cases), bool(found.lost), *(case.tracked_since for case in found.cases))
        if read not in exit_codes:
            arguments = [path, "--config", config, "--require", rule, "--no-remedies", "--cores=1"]
            done = CliRunner().invoke(app, ["assess", *map(str, arguments)])
            assert done.exception is None or isinstance(done.exception, InputError | SystemExit), text
            exit_codes[read] = done.exit_code
        return exit_codes[read] == 0

    text, rng = form.write([SOUND, failing]), random.Random(f"{name} {fact}")
    assert opens(form.write([SOUND]))
    assert not opens(text)
    kinds = (cuts, misspellings, rewordings, added_rows, spoilt_cells, respelt_designators)
    slips = dict.fromkeys(slipped for kind in kinds for slipped in kind(text, rng) if slipped != text)
    assert [each for each in slips if not is_whole_without_the_last_object(each, form) and opens(each)] == []


@settings(max_examples=4)
@given(st.integers(330, 520), st.integers(5, 200), st.integers(2016, 2020), st.booleans())
def test_the_same_facts_give_the_same_verdicts_in_any_format(tmp_path_factory, perigee_km, rise_km, year, manoeuvrable):
    craft = Craft("ONE", 40001, perigee_km, perigee_km + rise_km, year, "2021-01-15")
    path, found = tmp_path_factory.mktemp("formats") / "f", {}
    path.write_text(FORMATS["TLE"].write([craft]), encoding="utf-8")
    flown_m2_kg = orbitfall.lifetime(path, {"horizon_years": 0.01})[0].ballistic_m2_kg  # so that no set contradicts it
    for name, form in FORMATS.items():
        stated = {"launch": f"{year}-06-01", "manoeuvrable": manoeuvrable, "mass_kg": 2.2, "area_m2": flown_m2_kg}
        stated |= {} if "mission_end" in form.holds else {"mission_end": craft.mission_end}
        config = scenario(
            {"model": "nrlmsise00", "solar": "ecss"},
            uncertainty=CERTAIN | {"samples": 1},
            spacecraft=stated,
            horizon_years=26,
        )
        path.write_bytes(form.pack(form.write([craft])))
        found[name] = orbitfall.assess(path, config, remedies=False)
    for name, rows in found.items():
        for row, expected in zip(rows, found["case table"], strict=True):
            assert (row.verdict, row.clock_start) == (expected.verdict, expected.clock_start), name
            assert (row.judged_years, row.limit_years) == pytest.approx(
                (expected.judged_years, expected.limit_years), rel=2e-3
            ), name
