"""`orbitfall calibrate` and `orbitfall hindcast`, on a made-up sky whose correction is known."""

import gzip

import made_up_air
import numpy as np
import projects
import pytest
import systems
from conftest import command, csv_rows

from orbitfall.atmosphere import correction
from orbitfall.calibration import intervals
from orbitfall.inputs import histories

ARGUMENTS = ["--catalogue", "satcat.csv", "--spheres", "spheres.csv", "--hold-out", "0.2"]


@pytest.fixture(scope="module")
def sky(tmp_path_factory):
    folder = made_up_air.write_sky(tmp_path_factory.mktemp("sky"))
    done = command("calibrate", "sets.csv", *ARGUMENTS, cwd=folder)
    assert "Fitted 2," in done.stderr
    assert "correction_file: correction.json" in done.stdout
    return folder


def test_a_known_correction_comes_back_through_noise_burns_and_outliers(sky):
    fitted, drivers = correction.read(sky / "correction.json"), made_up_air.DRIVERS
    days = np.arange(made_up_air.FIRST_DAY + 60, made_up_air.LAST_DAY - 400, 10)
    fluxes_sfu = drivers.mean_flux_sfu[(days - drivers.first_day).astype(int)]
    for height_km in (420, 520, 620):
        truth = np.log([made_up_air.true_factor(day, height_km) for day in days])
        misses = fitted.log_factor(days, np.full(len(days), height_km), fluxes_sfu) - truth
        assert np.ptp(truth) > 0.5
        assert abs(misses.mean()) < 0.03  # the level, which only the spheres give
        assert misses.std() < 0.03
    quiet, active = fitted.climatology.at(np.array([70.0, 130.0]), np.array([500.0, 500.0]))
    sigma = np.hypot(*(fitted.climatology.sigma[k, 5] for k in (1, 6)))
    assert active - quiet == pytest.approx(0.6 * np.log(130 / 70), abs=2 * sigma)
    assert sigma < 0.2


def test_held_out_objects_are_in_no_fit(sky):
    measured = intervals.Intervals.read(sorted(sky.glob("correction-work/intervals/*.npy")))
    numbers = set(measured.rows["norad_id"].tolist())
    aside = {number for number in range(4, 71) if histories.is_held_out(number, 0.2)}
    assert (len(aside) > 5, len(numbers) > 45, numbers & aside) == (True, True, set())


@pytest.mark.systems
def test_a_killed_run_of_500_other_files_resumes_to_the_same_bytes(sky):
    header, *rows = (sky / "sets.csv").read_text(encoding="utf-8").splitlines()
    (sky / "a.csv.gz").write_bytes(gzip.compress("\n".join([header, *rows[::-2]]).encode()))
    (sky / "my sets").mkdir()
    for number in range(499):
        part = [header, *rows[-2::-2][number::499], rows[number]]
        (sky / "my sets" / f"history {number}.csv").write_text("\n".join(part), encoding="utf-8")
    arguments = ["calibrate", "*.gz", "my sets", *ARGUMENTS, "-o", "again.json", "--cores", "1"]
    with systems.Run(sky, *arguments) as run:
        run.wait_for("again-work/logs/choose.log")
    finished = {path: path.stat().st_mtime_ns for path in sky.glob("again-work/histories/*.npy")}
    command(*arguments, cwd=sky)
    assert (sky / "again.json").read_bytes() == (sky / "correction.json").read_bytes()
    assert [path.stat().st_mtime_ns for path in finished] == [*finished.values()] != []


def test_too_little_data_is_refused(sky):
    arguments = ["--before", "2008-03-01", "--work", "correction-work", "-o", "little.json"]
    assert "Too little data" in command("calibrate", "sets.csv", *ARGUMENTS, *arguments, cwd=sky, status=2).stderr
    assert not (sky / "little.json").exists()


def test_bad_files_are_all_named_before_any_job(sky):
    done = command("calibrate", "none.csv", "--catalogue", "sets.csv", "-o", "satcat.csv", cwd=sky, status=2)
    wanted = (
        "none.csv: there is no such file",
        "sets.csv: no header with NORAD_CAT_ID",
        "satcat.csv: exists and is not",
    )
    assert [text for text in wanted if text not in done.stderr] == []


@pytest.mark.parametrize(
    ("axes_km", "expected"),
    [
        ([10, 9, 8, 7], [(0, 1), (1, 2), (2, 3)]),
        ([10, 9.9, 9.8, 9.7], [(0, 3)]),  # too little fall for one month
        ([10, 9, 15, 7], [(0, 1), (1, 3)]),  # a set too high
        ([10, 9, 1, 7, 6], [(0, 1), (1, 3), (3, 4)]),  # a set too low
        ([10, 9, 8, 14, 13, 12], [(0, 1), (1, 2), (3, 4), (4, 5)]),  # a burn
    ],
)
def test_no_interval_spans_a_burn_or_ends_on_a_wrong_set(axes_km, expected):
    assert list(intervals.cuts(30.0 * np.arange(len(axes_km)), np.array(axes_km, float))) == expected


def test_a_hindcast_of_the_held_out_objects_finds_the_corrected_air_better(sky):
    (sky / "c.yaml").write_text(
        "scenarios:\n- {name: own, atmosphere: {model: calibrated, correction_file: correction.json}}\n"
        "- {name: standard, atmosphere: {model: nrlmsise00}}\n",
        encoding="utf-8",
    )
    arguments = ["--config", "c.yaml", "--held-out", "0.2", "--passive", "--every-days", "200", "--format", "csv"]
    done = command("hindcast", "sets.csv", "--catalogue", "satcat.csv", *arguments, "--samples", "4", cwd=sky)
    own, standard = (row for row in csv_rows(done.stdout) if row["by"] == "all")
    assert int(own["cases"]) > 20
    assert float(own["median_error"]) < 0.03 < 0.06 < float(standard["median_error"])
    text = projects.pdf_text(sky / "reports/hindcast.pdf")
    assert all(words in text for words in ("as observed", "Years ahead", "Brier", "debris", "Start year"))
    assert "may have been fitted" not in text
    assert "<img" in (sky / "reports/hindcast.html").read_text(encoding="utf-8")
