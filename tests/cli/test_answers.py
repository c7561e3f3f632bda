"""What a person sees: the terminal's tables, plots, and the history for a notebook."""

import io
from dataclasses import replace
from datetime import datetime, timedelta

import pypdf
import pytest
import samples
from conftest import command, csv_rows
from matplotlib.image import imread

import orbitfall
from orbitfall.cli import answers

CASE = ["--perigee=420", "--ltan=10:30", "--mass=4", "--area=0.03", "--epoch=2012-01-01"]


@pytest.mark.parametrize(
    ("days", "span", "date"),
    [
        (4400, "12.0 years", "2039"),
        (800, "2.2 years", "2039-04"),
        (66.4, "66 days", "2039-04-03"),
        (0.3, "7.2 hours", "2039-04-03 05h UTC"),
    ],
)
def test_a_life_and_its_date_are_no_finer_than_they_are_known(days, span, date):
    assert (answers.span(days), answers.date("2039-04-03T05:06:07", days)) == (span, date)


def test_the_band_is_that_of_assess(write):
    flags = [*CASE, "--config", write("c.yaml", "uncertainty: {samples: 60}")]
    (row,) = csv_rows(command("lifetime", *flags, "--band", "--format=csv").stdout)
    verdict = csv_rows(command("assess", *flags, "--no-remedies", "--format=csv").stdout)[0]
    for percent in ("05", "95"):
        assert float(row[f"lifetime_p{percent}_days"]) == pytest.approx(
            365.25 * float(verdict[f"lifetime_p{percent}_years"])
        )
    low, high = (round(float(row[f"lifetime_p{percent}_days"])) for percent in ("05", "95"))
    assert f"{low} to {high} days" in command("lifetime", *flags, "--band").stdout


def test_plots_in_each_form(tmp_path, write):
    command("lifetime", write("c.csv", samples.CASES), "--plot", tmp_path / "a.svg")
    assert all(
        text in (tmp_path / "a.svg").read_text(encoding="utf-8")
        for text in ("Ørsted é", "second", "Apogee and perigee")
    )
    command("lifetime", *CASE, "--plot", tmp_path / "new" / "a.PNG")
    assert imread(io.BytesIO((tmp_path / "new" / "a.PNG").read_bytes())).shape[1] == 1280
    command("assess", *CASE, "--perigee=500", "--samples=8", "--no-remedies", "--plot", tmp_path / "a.pdf")
    assert "Limit: French rule" in pypdf.PdfReader(tmp_path / "a.pdf").pages[0].extract_text()
    assert ".png, .svg or .pdf" in command("lifetime", *CASE, "--plot", tmp_path / "a.csv", status=2).stderr


def test_a_history_runs_from_the_epoch_to_the_lifetime():
    epoch = datetime(2012, 1, 1)
    case = orbitfall.Case(
        name="x", epoch=epoch, perigee_km=400, apogee_km=450, inclination_deg=51, mass_kg=4, area_m2=0.03
    )
    for each in (case, replace(case, manoeuvrable=True, mission_years=1)):
        path, (row,) = orbitfall.history(each), orbitfall.lifetime(each)
        assert list(path.columns[:4]) == ["time_utc", "days", "perigee_km", "apogee_km"]
        assert tuple(path.iloc[0, :4]) == (epoch, 0, pytest.approx(400), pytest.approx(450))
        assert (path.days.iloc[-1], path.revolutions.iloc[-1]) == pytest.approx((row.lifetime_days, row.revolutions))
        assert abs(path.time_utc.iloc[-1] - datetime.fromisoformat(row.reentry_utc)) < timedelta(seconds=1)
    assert tuple(path.iloc[1, 1:3]) == pytest.approx((365.25, 400))


def test_a_history_without_drag_says_why(write):
    with pytest.raises(orbitfall.InputError, match=r"B\* is -1e-05"):
        orbitfall.history(write("a", samples.tle(bstar="-10000-4")))


def test_the_kernels_run_as_plain_python_for_debugging():
    flags = ["lifetime", *CASE, "--perigee=160", "--format=csv"]
    for method in ("averaged", "direct"):
        (plain,), (compiled,) = (
            csv_rows(done.stdout)
            for done in (command(*flags, f"--method={method}", NUMBA_DISABLE_JIT=it) for it in "10")
        )
        assert float(plain["lifetime_days"]) == pytest.approx(float(compiled["lifetime_days"]), rel=1e-4)
