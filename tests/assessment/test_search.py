"""The search for a remedy, on made-up lifetimes whose answer is known in closed form."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from orbitfall.assessment import search
from orbitfall.assessment.search_approach import Approach
from orbitfall.assessment.search_ranked import RankedSearch
from orbitfall.assessment.search_runs import Parameter, Runs
from orbitfall.common.constants import YEAR_DAYS
from orbitfall.prediction.sampling.ranking import Estimate

COUNT, LIMIT_YEARS, TOLERANCE = 500, 5.0, 0.003


class MadeUp:
    """An ensemble in which ln(lifetime / limit) is a given function of the value. Its ranking is wrong by `errors`."""

    count = COUNT

    def __init__(self, log_lives, errors=0.0):
        self.log_lives, self.errors, self.run = log_lives, errors, []

    def meeting(self, value):
        return int(np.sum(self.log_lives(value) <= 0))

    def years(self, value, span_days, indices, _stepped_years):
        self.run += [(value, index) for index in indices]
        years = LIMIT_YEARS * np.exp(self.log_lives(value)[indices])
        return np.where(years * YEAR_DAYS <= span_days, years, np.inf)

    def estimate(self, value, span_days, _stepped_years, pivot):
        pivot, log_lives = pivot or 0, self.log_lives(value) + self.errors
        days = LIMIT_YEARS * YEAR_DAYS * math.exp(self.log_lives(value)[pivot])
        return Estimate.by_drag(log_lives[pivot] - log_lives, min(days, span_days), days <= span_days)


def runs_of(ensemble, needed, guess=0.0, eccentricity=0.0, judged=()):
    criterion = SimpleNamespace(
        allowed_years=LIMIT_YEARS, stepped_years=1, needed=lambda _: needed, meets=lambda years: years <= LIMIT_YEARS
    )
    parameter = Parameter(
        design=lambda value: SimpleNamespace(value=round(value, 4), eccentricity=eccentricity),
        start=lambda design: design.value,
        rounded=lambda value: round(value, 4),
        ends=(-6.0, 6.0),
        guess=guess,
        tolerance=TOLERANCE,
        slope=1.0,
    )
    return Runs(ensemble, lambda _: criterion, parameter, judged)


def found(*arguments, **options):
    value, is_rough = search.highest_passing(runs_of(*arguments, **options))
    return value and round(value, 4), is_rough


@pytest.mark.parametrize("needed", [250, 450])
@pytest.mark.parametrize("slope", [0.3, 1, 3])
def test_a_smooth_root_is_found_from_far_away_with_few_runs(needed, slope):
    for seed, guess in enumerate([-5, -1, 0, 2, 5]):
        rng = np.random.default_rng(seed)
        offsets, slopes = rng.normal(0, 0.4, COUNT), slope * rng.uniform(0.9, 1.1, COUNT)
        ensemble = MadeUp(lambda value, a=offsets, b=slopes: a + b * value, rng.normal(0, 0.01, COUNT))
        root = np.sort(-offsets / slopes)[COUNT - needed]  # each sample meets the limit up to a value of its own
        value, is_rough = found(ensemble, needed, guess)
        assert root - TOLERANCE <= value <= root and not is_rough
        assert len(set(ensemble.run)) == len(ensemble.run) < COUNT / 3


def test_a_useless_ranking_costs_runs_but_gives_the_same_root():
    offsets, errors = np.random.default_rng(1).normal(0, 0.4, (2, COUNT))
    value, _ = found(MadeUp(lambda value: offsets + value, errors), 250)
    assert 0 <= np.sort(-offsets)[250] - value <= TOLERANCE


@pytest.mark.parametrize("eccentricity", [0, 0.7])
@pytest.mark.parametrize(("log_life", "expected"), [(1, None), (-1, 6)])
def test_the_ends_of_the_range_are_told_apart(log_life, expected, eccentricity):
    ensemble = MadeUp(lambda value: log_life + np.linspace(-0.1, 0.1, COUNT) + value / 100)
    assert found(ensemble, 250, eccentricity=eccentricity)[0] == expected


def resonant(seed):
    """Return an ensemble whose lifetimes rise with the value on the whole, but are drawn anew at each value."""

    def log_lives(value):
        return value + np.random.default_rng([seed, round(1e4 * (value + 6))]).normal(0, 0.4, COUNT)

    return MadeUp(log_lives, np.random.default_rng(seed).normal(0, 0.4, COUNT))


def test_in_a_resonance_the_value_passes_on_all_samples_and_is_near_the_highest():
    meeting, runs = [], []
    for seed in range(20):
        ensemble = resonant(seed)
        value, is_rough = found(ensemble, 450, guess=1.0, eccentricity=0.7)
        assert is_rough and ensemble.meeting(value) >= 450
        meeting.append(ensemble.meeting(value))
        runs.append(len(ensemble.run))
    assert np.median(meeting) < (450 + COUNT) / 2  # a timid search would end where all samples meet the limit
    assert np.median(runs) < 2 * COUNT


def test_in_a_resonance_a_design_that_passes_is_never_told_to_go_lower():
    for seed in range(20):
        ensemble = resonant(seed)
        needed = ensemble.meeting(-0.5)  # so it only just passes, and most of its neighbours do not
        own = SimpleNamespace(start=-0.5, stepped_years=1, years=LIMIT_YEARS * np.exp(ensemble.log_lives(-0.5)))
        value, _ = found(ensemble, needed, guess=-0.5, eccentricity=0.7, judged=[own])
        assert value >= -0.5 and ensemble.meeting(value) >= needed


@pytest.mark.parametrize("slope", [1e-6, 0.02, 6.0])
@pytest.mark.parametrize("miss", [-0.5, -0.02, 0.5])
def test_a_first_stage_that_is_far_out_gives_no_false_remedy(monkeypatch, miss, slope):
    offsets, errors = np.random.default_rng(2).normal(0, [[0.4], [0.01]], (2, COUNT))
    ensemble, root = MadeUp(lambda value: offsets + value, errors), np.sort(-offsets)[250]
    near = Approach(root + miss, slope, ensemble.estimate(root + miss, 1e9, 1, 0), root + miss)
    monkeypatch.setattr(search, "approach", lambda *_, **__: near)
    assert 0 <= root - found(ensemble, 250)[0] <= TOLERANCE


def test_a_pivot_that_a_solar_minimum_keeps_up_is_not_taken_for_a_failure():
    offsets = np.random.default_rng(3).normal(0, 0.1, COUNT)
    ensemble = MadeUp(lambda value: offsets + value)
    estimate_of = ensemble.estimate

    def with_a_slow_pivot(value, span_days, stepped_years, pivot):
        is_down = value < -2 or span_days > 3 * LIMIT_YEARS * YEAR_DAYS
        return estimate_of(value, 1e9, stepped_years, pivot)._replace(pivot_is_down=is_down)

    ensemble.estimate = with_a_slow_pivot
    assert 0 <= np.sort(-offsets)[250] - found(ensemble, 250, guess=-3)[0] <= TOLERANCE
    assert len(ensemble.run) < COUNT / 3


def test_a_sample_that_was_seen_to_miss_the_limit_is_not_trusted_later():
    ranked, errors = np.linspace(-2, 2, COUNT), np.where(np.arange(COUNT) == 210, -1.0, 0.0)
    ensemble = MadeUp(lambda value: ranked - errors + value, errors)  # one slow sample is ranked as quick
    runs = runs_of(ensemble, 250)
    stage = RankedSearch(runs, Approach(0.0, 1.0, ensemble.estimate(0.0, 1e9, 1, 0), 0.0))
    stage._meets(runs.candidate(0.0), 210, 211)  # as an earlier, wider window would have
    assert ensemble.meeting(runs.candidate(stage.highest_passing()).value) == 250
