"""The search in a resonance with Sun and Moon, where a sample's lifetime at one value says little about the next.

The share of the samples that miss the limit still rises with the value, on the whole. So the samples are run in their
own order, in which any first few are a fair poll of all. The search stays at a value for as long as the poll says that
it is about right, and returns it once enough samples have met the limit there.
"""

import math
from statistics import NormalDist

import numpy as np

from orbitfall.assessment.search_runs import BATCH, Candidate, Runs

_LEAST_STEP_TOLERANCES = 16
_AIM_SIGMAS = 1.5  # it aims so far under the allowed share of misses, so that the poll is likely to hold to its end
_FEWEST_POLLED = 32
# A value is left for a lower one if its chance of passing is under this, times the share of the samples not yet run.
_LEAST_CHANCE = 0.5
# It is left for a higher one if its misses are so far under the aim, but only early in a poll and only a few times.
_TIMID_SIGMAS, _MOST_POLLED_TO_RISE, _MOST_RISES = 1.5, 96, 4

# The straight line that is fitted to the log odds of a miss. It only aims the search.
_LOG_ODDS_PER_SHORTFALL = 5.0  # its usual slope, which counts as known to within its own size
_LEAST_SLOPE_SHARE = 0.3  # of that
_BEND = 0.3  # a poll lies off the line by this share of its distance from the aim


def _log_odds(share: float) -> float:
    return math.log(share / (1 - share))


class Poll:
    """The samples that have been run at one value, counted against the misses that the rule allows."""

    def __init__(self, runs: Runs, candidate: Candidate) -> None:
        self.runs, self.candidate, self.count = runs, candidate, runs.ensemble.count
        self.allowed = self.count - candidate.needed
        share = (self.allowed + 0.5) / (self.count + 1)
        self.aim = max(share - _AIM_SIGMAS * math.sqrt(share * (1 - share) / self.count), share / 2)
        self.run = self.missed = 0

    def extend(self, count: int = BATCH) -> None:
        years = self.runs.years(self.candidate, np.arange(self.run, min(self.run + count, self.count)))
        self.run, self.missed = self.run + len(years), self.missed + int(np.sum(~self.candidate.criterion.meets(years)))

    @property
    def passes(self) -> bool:
        return self.run - self.missed >= self.candidate.needed

    @property
    def fails(self) -> bool:
        return self.missed > self.allowed

    @property
    def _share(self) -> float:
        return (self.missed + 0.5) / (self.run + 1)

    @property
    def is_unlikely_to_pass(self) -> bool:
        left = self.count - self.run
        sigma = math.sqrt(self._share * (1 - self._share) * left * self.count / self.run)
        chance = NormalDist(self.missed + left * self._share, sigma).cdf(self.allowed + 0.5)
        return self.run >= _FEWEST_POLLED and chance < _LEAST_CHANCE * left / self.count

    @property
    def is_timid(self) -> bool:
        sigma = math.sqrt(self.aim * (1 - self.aim) * self.run)
        return self.run <= _MOST_POLLED_TO_RISE and self.missed < self.aim * self.run - _TIMID_SIGMAS * sigma

    @property
    def log_odds_over_aim(self) -> float:
        return _log_odds(self._share) - _log_odds(self.aim)

    @property
    def weight(self) -> float:
        """One over the variance of `log_odds_over_aim` about a straight line."""
        counting = 1 / (self.missed + 0.5) + 1 / (self.run - self.missed + 0.5)
        return 1 / (counting + (_BEND * self.log_odds_over_aim) ** 2)


def _aimed(polls: list[Poll]) -> float:
    """Return the value at which a line through the polls so far meets the aim."""
    values, odds, weights = np.array([(each.candidate.value, each.log_odds_over_aim, each.weight) for each in polls]).T
    mean_value, mean_odds = np.average(values, weights=weights), np.average(odds, weights=weights)
    usual, offsets = _LOG_ODDS_PER_SHORTFALL * polls[0].runs.parameter.slope, values - mean_value
    slope = (np.sum(weights * offsets * odds) + 1 / usual) / (np.sum(weights * offsets**2) + 1 / usual**2)
    return float(mean_value - mean_odds / max(slope, _LEAST_SLOPE_SHARE * usual))


def _own_poll(runs: Runs) -> Poll | None:
    """Return the whole poll of the case's own design, if the verdict has run all its samples."""
    poll = Poll(runs, runs.candidate(runs.parameter.guess))
    if np.isnan(runs.known_years(poll.candidate)).any():
        return None
    poll.extend(poll.count)
    return poll


def passing(runs: Runs, guess: float) -> float | None:
    """Return a value that passes on all samples and is about the highest that does, or None if the lowest fails."""
    (lowest, top), least_step = runs.parameter.ends, _LEAST_STEP_TOLERANCES * runs.parameter.tolerance
    polls = [own] if (own := _own_poll(runs)) else []
    if own and own.passes:
        lowest = runs.parameter.guess
        guess = _aimed(polls) if _aimed(polls) > lowest + least_step else lowest
    value, rises_left = min(max(guess, lowest), top), _MOST_RISES
    polls.append(poll := Poll(runs, runs.candidate(value)))
    while True:
        poll.extend()
        if poll.passes:
            return value
        if poll.fails and value == lowest:
            return None
        if value > lowest and (poll.fails or poll.is_unlikely_to_pass):
            top, value = value, max(min(_aimed(polls), value - least_step), lowest)
        elif rises_left and poll.is_timid and top - value > 2 * least_step:
            value, rises_left = min(max(_aimed(polls), value + least_step), top - least_step), rises_left - 1
        else:
            continue
        polls.append(poll := Poll(runs, runs.candidate(value)))
