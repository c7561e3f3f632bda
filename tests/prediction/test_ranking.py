"""Ranked statistics and remedies against those of all samples. benchmarks/ranking.py does the same on 200 designs."""

import math
from dataclasses import replace

import numpy as np
import pytest
import samples as sample_files
from designs import CUBESAT

import orbitfall
from orbitfall.assessment.assessor import Assessor
from orbitfall.assessment.judge import Judge
from orbitfall.common.constants import YEAR_DAYS
from orbitfall.inputs.settings.config import Config
from orbitfall.inputs.settings.rules import BUILT_IN
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.sampling import ranking, window
from orbitfall.prediction.sampling.samples import Samples

FCC, _, ESA, _ = BUILT_IN
SAIL = replace(CUBESAT, perigee_km=680, epoch="2030-01-01", disposal_area_m2=1.0)
HELD = replace(CUBESAT, perigee_km=500, inclination_deg=51.6, manoeuvrable=True, mission_years=1)
ECCENTRIC = replace(CUBESAT, perigee_km=330, apogee_km=900, inclination_deg=40, epoch="2033-01-01")


def judge_of(case, count, kind=Judge):
    config = Config.model_validate({"uncertainty": {"samples": count}})
    return kind(case, Environment(config.scenarios[0], config), config, 1)


@pytest.fixture
def read(tmp_path):
    """Return a case as the product reads it, with its dates parsed."""

    def read(case):
        orbitfall.write_cases([case], tmp_path / "case.csv")
        return orbitfall.read_cases(tmp_path / "case.csv")[0]

    return read


@pytest.fixture
def six_u(write):
    """A 6U with the area that ESA's remedy asks for. Its stepped median lies at the edge of a solar minimum."""
    table = "name,perigee_km,ltan,mass_kg,area_m2,epoch,mission_years\nx,560,10:30,8,0.1964,2028-03-01,3\n"
    return orbitfall.read_cases(write("six_u.csv", table))[0]


def assert_ranked_equals_sorted(judge, span_years, stepped_years, percents):
    span_days = span_years * YEAR_DAYS
    years = np.sort(judge.ensemble.years(judge.start, span_days, None, stepped_years))
    for percent in percents:
        ranked = Samples(judge.ensemble, judge.start, span_days, stepped_years)
        assert ranked.value(percent) == years[math.ceil(len(years) * percent / 100) - 1]
        assert np.isnan(ranked.years).any(), "every sample was run, so the ranking was not tested"
    return years


def test_a_stepped_median_at_the_edge_of_a_solar_minimum_passes_its_own_remedy(six_u):
    judge = judge_of(six_u, 40)
    years = assert_ranked_equals_sorted(judge, 30, 11, [50])
    judgement = judge.judgement(ESA)
    assert (judgement.outcome, judgement.judged_years) == ("pass", pytest.approx(1.05 * years[19], rel=1e-12))
    assert judgement.probability == np.mean(1.05 * years <= 5)


@pytest.mark.parametrize(
    ("case", "stepped_years"), [(SAIL, 11), (HELD, 11), (ECCENTRIC, 1)], ids=["sail", "held", "eccentric"]
)
def test_ranked_percentiles_equal_those_of_all_samples(read, case, stepped_years):
    assert_ranked_equals_sorted(judge_of(read(case), 100), 12, stepped_years, [5, 50, 90])


def test_ranked_percentiles_allow_for_heavy_tails_and_for_samples_beyond_the_span(write):
    (case,) = orbitfall.read_cases(write("a.tle", sample_files.tle(motion=15.4)))
    judge = judge_of(case, 100)
    span_years = 1.2 * np.median(judge.ensemble.years(judge.start, 30 * YEAR_DAYS, range(9)))
    years = assert_ranked_equals_sorted(judge, span_years, 1, [5, 50, 95])
    assert np.isfinite(years[4]) and np.isinf(years[94])


@pytest.mark.parametrize(("case", "stepped_years"), [(SAIL, 1), (HELD, 11)], ids=["sail", "held and stepped"])
def test_the_cheap_model_tells_neighbours_apart_to_a_few_percent_of_the_drag(read, case, stepped_years):
    judge = judge_of(read(case), 40)
    years = judge.ensemble.years(judge.start, judge.span_days, None, stepped_years)
    estimate = judge.ensemble.estimate(judge.start, judge.span_days, stepped_years)
    order, _ = estimate.ranked(np.median(years))
    assert window.error_sigma(estimate.errors(years)[order]) < 0.03 < np.std(np.log(years)) / 10


def test_a_share_counts_no_sample_that_was_not_run_whatever_the_ranking_says(monkeypatch, six_u):
    judge = judge_of(six_u, 100)
    years = judge.ensemble.years(judge.start, 6 * YEAR_DAYS, None, 11)
    upside_down = ranking.Estimate.by_drag(np.log(np.minimum(years, 6)) * 5, pivot_days=1e5)
    monkeypatch.setattr(judge.ensemble, "estimate", lambda *_: upside_down)
    assert 0 < judge.samples(11).share_within(5) <= np.mean(years <= 5) < 1


def test_a_verdict_does_not_rest_on_the_ranking(monkeypatch, six_u):
    """The ranking is made to hide the longest-lived sample among the shortest, where no window reaches."""
    judge = judge_of(replace(six_u, area_m2=0.4), 100)
    years = judge.ensemble.years(judge.start, judge.span_days, None, 11)
    lies = np.where(years == years.max(), 1e-3, years)
    monkeypatch.setattr(judge.ensemble, "estimate", lambda *_: ranking.Estimate.by_drag(-np.log(lies)))
    judgement = judge.judgement(ESA)
    assert judgement.probability == np.mean(1.05 * years <= 5)
    assert judgement.judged_years == pytest.approx(1.05 * np.sort(years)[49], rel=1e-12)


@pytest.mark.parametrize(("case", "rule"), [(HELD, ESA), (SAIL, FCC)], ids=["held and stepped", "sail"])
def test_a_ranked_remedy_passes_on_all_samples_and_a_little_more_does_not(read, case, rule):
    case, count = read(case), 120  # enough that the search does not simply run them all
    height_km = judge_of(case, count, Assessor).remedies(rule, passes=True).max_perigee_km

    def meeting(perigee_km):
        judge = judge_of(replace(case, perigee_km=perigee_km, apogee_km=perigee_km), count)
        criterion = judge.criterion(rule, judge.case)
        return criterion.meets(judge.ensemble.years(judge.start, 8 * YEAR_DAYS, None, criterion.stepped_years)).sum()

    assert meeting(height_km) >= count / 2 > meeting(height_km + 0.26)


def ranked_with_errors(errors):
    """Return 500 samples whose true shortfall is the model's less its error, and how many of them meet the limit."""
    shortfalls = np.linspace(-1, 1, 500)
    meets = shortfalls - errors <= 0
    return window.Ranked(shortfalls, lambda low, high: meets[low:high], lambda low, high: errors[low:high]), meets.sum()


def test_the_window_reaches_a_stray_sample_that_its_neighbours_give_no_sign_of():
    errors = np.where(np.arange(500) < 250, 0.03, -0.03) * (np.arange(500) % 2)  # noisy, but none changes sides
    errors[225] = -0.11
    ranked, meeting = ranked_with_errors(errors)
    assert (window.rough(ranked, 250).meeting, meeting) == (250, 249)
    assert window.settled(ranked, 250).meeting == 249
    assert window.settled(ranked, 250, enough=250).meeting < 250


@pytest.mark.parametrize(("sigma", "most_run"), [(0.002, 40), (0.02, 100), (10, 500)])
def test_the_window_is_as_wide_as_the_models_error_asks(sigma, most_run):
    for seed in range(20):
        ranked, meeting = ranked_with_errors(sigma * np.random.default_rng(seed).standard_normal(500))
        found = window.settled(ranked, 250)
        assert found.meeting == meeting
        assert found.high - found.low <= most_run
