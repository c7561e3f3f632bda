"""The commands, as a shell sees them."""

import json
from datetime import UTC, datetime

import pytest
import samples
from conftest import command, csv_rows

ONE_CASE = ["--perigee", "400", "--inclination", "97.4", "--mass", "4", "--area", "0.03"]


def test_lifetime_columns_and_order(write):
    config = write(
        "c.yaml",
        "cases: c.csv\nscenarios:\n- {name: b, atmosphere: {model: us76}}\n"
        "- {name: a, atmosphere: {model: piecewise}}\n",
    )
    write("c.csv", samples.CASES)
    done = command("lifetime", "--config", config, "--format", "csv")
    assert done.stdout.split("\n")[0] == (
        "name,norad_id,scenario,method,status,epoch,lifetime_days,reentry_utc,revolutions,ballistic_m2_kg,drag_source,warning"
        ",note_codes"
    )
    assert [(row["name"], row["scenario"]) for row in csv_rows(done.stdout)] == [
        (n, s) for n in ("Ørsted é", "second") for s in "ba"
    ]
    only = json.loads(command("lifetime", "--config", config, "--scenario", "a", "--format", "json", LC_ALL="C").stdout)
    assert [row["lifetime_days"] for row in only] == [
        float(row["lifetime_days"]) for row in csv_rows(done.stdout)[1::2]
    ]


def test_a_case_from_flags_starts_today_and_says_so():
    days = [datetime.now(UTC).date().isoformat()]
    done = command("lifetime", *ONE_CASE)
    days.append(datetime.now(UTC).date().isoformat())
    assert any(f"starts today, {day}" in done.stderr and day in done.stdout for day in days)


def test_flags_give_mass_and_area_to_an_element_set(write):
    (row,) = csv_rows(
        command("lifetime", write("a", samples.tle()), "--mass", "4", "--shape", "3U", "--format", "csv").stdout
    )
    assert (row["drag_source"], float(row["ballistic_m2_kg"])) == ("mass_area", pytest.approx(2.2 * 0.03905 / 4))


@pytest.mark.parametrize(
    ("arguments", "status"),
    [(["--help"], 0), (["lifetime", *ONE_CASE, "--cd", "-1"], 2), (["assess", *ONE_CASE, "--require", "fc"], 2)],
)
def test_help_and_refusals_import_nothing_heavy(arguments, status):
    done = command(*arguments, status=status, PYTHONPROFILEIMPORTTIME="1")
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "matplotlib"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["lifetime"], "No case is given"),
        (["lifetime", "missing.csv"], "missing.csv: there is no such file"),
        (["lifetime", "."], "cannot be read"),
        (["lifetime", *ONE_CASE[:2], *ONE_CASE[4:]], "inclination_deg is missing"),
        (["lifetime", *ONE_CASE, "--scenario", "rael"], "Did you mean 'real'"),
        (["lifetime", *ONE_CASE, "--name", "a\x1b[2Jb"], "a\\x1b[2Jb"),
        (["run", "assessment"], "orbitfall run -- assessment"),
        (["run"], "orbitfall init"),
    ],
)
def test_bad_usage_is_explained(arguments, message, tmp_path):
    done = command(*arguments, status=2, cwd=tmp_path)
    assert message in done.stderr
    assert done.stdout == ""


def test_damaged_sets_are_summed_up_or_refused(write):
    path = write("a", samples.tle() + samples.tle("90002").replace("51.6", "51.7"))
    assert "damaged entries skipped: 1" in command("lifetime", path).stderr
    assert "line 6" in command("lifetime", path, "--strict", status=2).stderr


def test_require_guards_a_design(write):
    arguments = [
        "assess",
        "--config",
        write("c.yaml", samples.CONFIG),
        "--perigee=620",
        "--mass=4",
        "--area=0.06",
        "--samples=20",
    ]
    assert "max_perigee_km" in command(*arguments, "--require", "us25").stdout
    done = command(*arguments, "--require", "us25", "--require", "FCC", "--format", "csv", status=1)
    assert done.stdout.startswith(
        "name,scenario,rule,verdict,limit_years,judged_years,probability,lifetime_p05_years,lifetime_p50_years,"
        "lifetime_p95_years,max_perigee_km,min_area_m2,disposal_dv_m_s,"
    )
    command("assess", write("a", samples.tle(bstar="-10000-4")), "--require", "fcc", status=1)


def test_init_keeps_a_users_edits(tmp_path):
    command("init", tmp_path)
    (tmp_path / "config" / "cases.csv").write_text("mine", encoding="utf-8")
    command("init", tmp_path, status=2)
    assert (tmp_path / "config" / "cases.csv").read_text(encoding="utf-8") == "mine"


def test_a_short_decay_long_after_the_observations_asks_for_newer_weather():
    flags = ["--perigee=300", *ONE_CASE[2:], "--epoch=2027-09-01"]
    assert "orbitfall weather update" in command("lifetime", *flags).stdout
