"""The table of cycles, and how one follows another."""

import subprocess
import sys

import numpy as np
import pytest
from conftest import ROOT
from sun.suns import NOW, RECORD, day, observed_on

from orbitfall.common import clock
from orbitfall.sun import cycles
from orbitfall.sun.succession import TRAITS, Succession

TABLE = cycles.tabulated()


def test_the_table_has_the_published_minima_and_extremes():
    published = {1: 1755.1, 5: 1798.3, 10: 1855.95, 15: 1913.55, 19: 1954.3, 24: 2008.95}  # SILSO's list
    assert [clock.to_year(TABLE.start_day[k - 1]) for k in published] == pytest.approx([*published.values()], abs=0.2)
    assert clock.to_year(TABLE.end_day[-1]) == pytest.approx(2019.95, abs=0.2)
    assert np.array_equal(TABLE.start_day[1:], TABLE.end_day[:-1])
    assert (TABLE.peak_sfu.argmax() + 1, TABLE.peak_sfu.argmin() + 1, TABLE.length_days.argmax() + 1) == (19, 6, 4)


def test_the_curves_from_sunspots_follow_the_measured_flux():
    for cycle in map(TABLE.pick, range(19, 24)):
        days = int(cycle.start_day) + np.arange(int(cycle.length_days) // 365 * 365).reshape(-1, 365)
        ratios = cycle.flux_sfu(days).mean(axis=1) / RECORD.cleaned.flux_sfu[days - RECORD.first_day].mean(axis=1)
        assert np.sqrt(np.mean((ratios - 1) ** 2)) < 0.1


@pytest.mark.parametrize(("date", "count"), [("1966-01-01", 19), ("2009-06-01", 22), ("2010-01-01", 23)])
def test_a_cycle_counts_only_a_year_after_its_end(date, count):
    assert len(cycles.ended(RECORD.as_of(day(date))).start_day) == count


def test_cycles_after_the_table_are_measured_from_the_record():
    years = np.arange(20 * 365) / 365.25
    flux_sfu = 70 + 130 * np.sin(np.pi * (years - 4) / 12) ** 2  # minima 4 and 16 years from now
    found = cycles.ended(observed_on(flux_sfu, 10))
    assert (found.end_day[24:] - NOW) / 365.25 == pytest.approx([4, 16], abs=0.1)
    assert found.peak_sfu[25] == pytest.approx(200, rel=0.05)


def test_weak_cycles_come_in_runs_and_strong_ones_rise_fast():
    normals = np.random.default_rng(0).standard_normal((3, TRAITS, 2000))
    after_5, after_21 = (Succession.fit(TABLE).after(TABLE.pick(k - 1), normals) for k in (5, 21))
    assert np.all(np.median(after_21.peak_sfu - after_5.peak_sfu, axis=0) > [50, 20, 10])
    assert np.corrcoef(after_21.peak_sfu[:, 1], after_21.rise_days[:, 1])[0, 1] < -0.4
    assert after_21.length_days[:, 2].mean() / 365.25 == pytest.approx(11, abs=0.3)


@pytest.mark.reference
def test_the_table_is_what_its_script_makes(shared):
    script, sunspots = ROOT / "benchmarks/sun_cycles.py", shared / "space_weather/sunspots_monthly.csv"
    made = subprocess.run([sys.executable, script, sunspots], capture_output=True, encoding="utf-8", check=True).stdout
    assert made == cycles.TABLE.read_text(encoding="utf-8")
