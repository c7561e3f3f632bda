"""What users wrote against a release, or stored with it, still works.

Each folder here was made with the release that it is named after, and is never edited. `printed.json` is what
`program.py` printed then, and `interface.json` lists the release's flags, keys, targets and table columns.
"""

import inspect
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer.main
import yaml
from conftest import command, csv_rows, read_config

import orbitfall
from orbitfall.atmosphere import correction, models
from orbitfall.cli.main import app
from orbitfall.text.fields import Section

HERE = Path(__file__).parent
FIRST, SECOND = HERE / "ef19875", HERE / "f362341"
every_release = pytest.mark.parametrize("release", [FIRST, SECOND], ids=lambda folder: folder.name)

# A warning may gain sentences. A date of re-entry repeats the lifetime, to a second that another processor may move.
NOT_COMPARED = {"warning", "reentry_utc", "time_utc"}
LAST_DIGITS = 1e-5
# A remedy is the end of a search, so it is known only to the search's own limits.
AREAS = ("min_area_m2", "min_area_to_mass_m2_kg", "min_disposal_area_m2")
SEARCHED = {"max_perigee_km": {"abs": 0.25}} | {key: {"rel": 0.004} for key in AREAS}
# A hindcast's errors are shares of the lifetime already, and lie near zero.
TOLERANCES = SEARCHED | {key: {"abs": LAST_DIGITS} for key in ("error", "median_error", "bias")}
NOT_JUDGED = {"verdict": "not_applicable"} | dict.fromkeys(
    [
        "judged_years",
        "judged_error_years",
        "probability",
        "disposal_dv_m_s",
        "propellant_kg",
        "max_perigee_km",
        *AREAS[:2],
    ]
)
# Figures that a release got wrong, by release, part and row. Correcting a wrong result breaks no promise.
CORRECTED = {
    # The case has a catalogue number and no launch. The release launched it at its epoch, and so passed it.
    ("ef19875", "assess", 2): NOT_JUDGED,
    ("ef19875", "assess", 3): NOT_JUDGED,
    # The release's ranking missed this median, and gave 7.01. This is its own figure when it runs all samples.
    ("f362341", "assess", 2): {"forecast_judged_years": 7.510745540554631},
}


def stored(release, name):
    return json.loads((release / name).read_text(encoding="utf-8"))


def assert_same_rows(part, rows_before, rows_now):
    for before, now in zip(rows_before, rows_now, strict=True):
        assert list(now)[: len(before)] == list(before), f"{part}: new columns go after the old"
        for key in set(before) - NOT_COMPARED:
            within = TOLERANCES.get(key, {"rel": LAST_DIGITS})
            wanted = pytest.approx(before[key], **within) if isinstance(before[key], float) else before[key]
            assert now[key] == wanted, f"{part}: {key} of {before}"


def assert_kept(written, read):
    """Check that every value of a stored file is still there after reading. What was read may hold more."""
    if isinstance(written, dict | list):
        for key in written if isinstance(written, dict) else range(len(written)):
            assert_kept(written[key], read[key])
    elif isinstance(read, str):
        assert str(written) in read  # a path gains its folder, and a date its time
    else:
        assert float(written) == read


@every_release
def test_a_program_gets_what_it_got(release):
    # One program asserts that an inclination has the very bits that it had on Linux. Other C libraries differ there.
    without_asserts = [] if sys.platform == "linux" else ["-O"]
    done = subprocess.run(
        [sys.executable, *without_asserts, release / "program.py"], stdout=subprocess.PIPE, check=True
    )
    now = json.loads(done.stdout)
    for part, rows in stored(release, "printed.json").items():
        wanted = [row | CORRECTED.get((release.name, part, number), {}) for number, row in enumerate(rows)]
        assert_same_rows(part, wanted, now[part])


def test_functions_keep_their_arguments_in_order_and_their_defaults():
    for name, before in stored(SECOND, "interface.json")["functions"].items():
        now = [
            [each.name, each.kind.name, *([] if each.default is each.empty else [each.default])]
            for each in inspect.signature(getattr(orbitfall, name)).parameters.values()
        ]
        assert now[: len(before)] == before, name


@every_release
def test_every_flag_is_still_there(release):
    for words, flags in stored(release, "interface.json")["flags"].items():
        found = typer.main.get_command(app)
        for word in words.split():
            found = found.commands[word]
        assert set(flags) <= {flag for each in found.params for flag in each.opts + each.secondary_opts}


@every_release
def test_every_key_and_model_is_still_there(release):
    interface = stored(release, "interface.json")
    assert set(interface["keys"]) <= {key for section in Section.descendants() for key in section.model_fields}
    assert set(interface["models"]) <= set(models.NAMES)


@pytest.mark.parametrize("path", sorted(HERE.rglob("*.yaml")), ids=lambda path: path.relative_to(HERE).as_posix())
def test_a_config_opens_whole_with_its_cases(path):
    """Those under init/ are the examples that `orbitfall init` wrote."""
    config = read_config(path)
    assert_kept(yaml.safe_load(path.read_text(encoding="utf-8")), config.model_dump(mode="json"))
    rows = csv_rows(Path(config.cases).read_text(encoding="utf-8"))
    cases = orbitfall.read_cases(config.cases, path)
    assert {case.name for case in cases} == {row.get("name") or row["NORAD_CAT_ID"] for row in rows}


def test_a_correction_of_format_1_opens_whole():
    """The release's `orbitfall calibrate` fitted it to made-up decays. program.py computes lifetimes in it."""
    written = stored(SECOND, "correction.json")
    assert written.pop("orbitfall_correction") == 1
    assert_kept(written, json.loads(correction.read(SECOND / "correction.json").to_json()))


@every_release
def test_every_target_can_be_planned(release, tmp_path):
    targets = stored(release, "interface.json")["targets"]
    planned = command("run", release / "config.yaml", "--", "--dry-run", *targets, cwd=tmp_path)
    assert set(targets) <= set((planned.stdout + planned.stderr).split())


def test_the_workflow_writes_the_stored_lifetimes_again(tmp_path):
    def rows(path):
        figures = ("lifetime_days", "revolutions", "ballistic_m2_kg")
        return [row | {key: float(row[key]) for key in figures} for row in csv_rows(path) if row["scenario"] == "own"]

    # One scenario is enough here, as each is a job of its own and program.py runs them all.
    config = yaml.safe_load((SECOND / "config.yaml").read_text(encoding="utf-8"))
    config["scenarios"] = [each for each in config["scenarios"] if each["name"] == "own"]
    del config["assessment"], config["sweeps"]
    project = shutil.copytree(SECOND, tmp_path / "project")
    (project / "config.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")
    command("run", "config.yaml", "--", "lifetimes", cwd=project)
    before = rows(SECOND / "results/lifetimes.csv")
    assert len(before) == 3
    assert_same_rows("lifetimes.csv", before, rows(project / "reports/tables/lifetimes.csv"))
