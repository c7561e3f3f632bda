"""Percentiles of the samples' lifetimes, from the exact runs of as few samples as it takes."""

import bisect
import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orbitfall.common.constants import YEAR_DAYS, Array
from orbitfall.prediction.sampling import ranking, window
from orbitfall.prediction.sampling.ensemble import WHOLE_STEP_DAYS, Ensemble, years_of
from orbitfall.prediction.start import Start

# The fractions of a sample's life at which its height is kept. They lie closer together in the final plunge.
_PATH_FRACTIONS = 1 - np.linspace(1, 0, 100) ** 1.5

# A share within a limit leaves out only the samples whose shortfall is over both of the first two of these.
_LEAST_HOPELESS_SHORTFALL = 0.25
_HOPELESS_SIGMAS = 2 * window.SIGMAS  # of the cheap model's error
_FEWEST_RUN = 50


@dataclass(frozen=True)
class Percentile:
    """A percentile and its sampling error. Either is infinite if it rests on a sample that outlives the span."""

    value: float
    error: float  # one standard error, from the order statistics


def rank(count: int, percent: float) -> int:
    """Return how many of `count` samples lie at or under a percentile."""
    return min(max(math.ceil(count * percent / 100 - 1e-9), 1), count)


def _percentile(ranked: Callable[[int], float], count: int, percent: float) -> Percentile:
    """Read a percentile off the order statistics. Its rank is binomial, which gives the reach of one standard error."""
    at, reach = rank(count, percent), math.ceil(math.sqrt(count * percent * (100 - percent)) / 100)
    low, high = ranked(max(at - reach, 1)), ranked(min(at + reach, count))
    return Percentile(ranked(at), (high - low) / 2 if high < math.inf else math.inf)


def percentile(values: Array, percent: float) -> Percentile:
    """Return a percentile of some values, with its sampling error."""
    ordered = np.sort(values)
    return _percentile(lambda place: float(ordered[place - 1]), len(values), percent)


class Samples:
    """The samples' years of free decay from one start. A sample is run when a statistic first needs it.

    A sample that is still in orbit at the end of the span has an infinite lifetime, and counts in every statistic.
    """

    def __init__(self, ensemble: Ensemble, start: Start, span_days: float, stepped_years: int = 1) -> None:
        self.ensemble, self.start, self.span_days, self.stepped_years = ensemble, start, span_days, stepped_years
        self.years = np.full(ensemble.count, np.nan)  # NaN until a sample's lifetime is known
        self._settled_to_years = -math.inf  # a sample whose lifetime is still NaN is taken to outlive this
        self._heights_km: Array | None = None

    def run_all(self) -> "Samples":
        """Run every sample, and keep its height against time for `heights_km`."""
        self._heights_km = np.empty((self.ensemble.count, len(_PATH_FRACTIONS)), np.float32)
        for k, decay in enumerate(self.ensemble.decays(self.start, self.span_days, None, self.stepped_years)):
            self.years[k] = years_of(decay)
            self._heights_km[k] = np.interp(
                _PATH_FRACTIONS * decay.days, decay.trajectory.days, decay.trajectory.mean_height_km
            )
        return self

    def run_rest(self) -> "Samples":
        """Run every sample whose lifetime is not yet known."""
        self._run(np.arange(self.ensemble.count))
        return self

    def stay_up(self) -> "Samples":
        """Give every sample an infinite lifetime without a run, for an orbit that never comes near the air."""
        self.years[:] = math.inf
        height_km = (self.start.orbit.perigee_km() + self.start.orbit.apogee_km()) / 2
        self._heights_km = np.broadcast_to(np.float32(height_km), (self.ensemble.count, len(_PATH_FRACTIONS)))
        return self

    def heights_km(self, years: Array, floor_km: float) -> Array:
        """Return the mean height as (sample, time), after `run_all`. A sample that is down is at `floor_km`."""
        assert self._heights_km is not None
        found = np.empty((len(self.years), len(years)), np.float32)
        for row, life_years, path_km in zip(found, self.years, self._heights_km, strict=True):
            times = _PATH_FRACTIONS * min(life_years, self.span_days / YEAR_DAYS)
            row[:] = np.interp(years, times, path_km, right=floor_km if life_years < math.inf else None)
        return found

    @functools.cached_property
    def _estimate(self) -> ranking.Estimate:
        return self.ensemble.estimate(self.start, self.span_days, self.stepped_years)

    def _run(self, indices: Array) -> Array:
        """Return the lifetimes of some samples, and run those that are not yet known."""
        if unknown := indices[np.isnan(self.years[indices])].tolist():
            self.years[unknown] = self.ensemble.years(self.start, self.span_days, unknown, self.stepped_years)
        return self.years[indices]

    def _ranked(self, years: float) -> tuple[Array, window.Ranked]:
        """Return the samples' indices in the cheap model's order for a limit, and the means to run them."""
        order, shortfalls = self._estimate.ranked(years)
        return order, window.Ranked(
            shortfalls,
            lambda low, high: self._run(order[low:high]) <= years,
            lambda low, high: self._estimate.errors(self.years)[order[low:high]],
        )

    def _fewer_are_down(self, count: int) -> bool:
        """Return whether fewer than `count` samples re-enter within the span."""
        _, ranked = self._ranked(self.span_days / YEAR_DAYS)
        first_miss = bisect.bisect(range(count), False, key=lambda place: not ranked.meets(place, place + 1)[0])
        return window.settled(ranked, first_miss, enough=count).meeting < count

    def _trusted_within(self, years: float, near: int) -> int:
        """Run the samples that are in doubt for a limit, and return how many others are trusted to be down by then."""
        if years <= self._settled_to_years:
            return 0
        order, ranked = self._ranked(years)
        return int(np.isnan(self.years[order[: window.settled(ranked, near).low]]).sum())

    def _first_guess_years(self, place: int) -> float:
        """Return the middle lifetime of the few samples that the cheap model puts around a place."""
        estimated_days = min(np.sort(self._estimate.lives_days)[place - 1], self.span_days)
        order, _ = self._estimate.ranked(estimated_days / YEAR_DAYS)
        low = max(place - 1 - window.CORE, 0)
        return float(np.sort(self._run(order[low : place + window.CORE]))[place - 1 - low])

    def _order_statistic(self, place: int) -> float:
        """Return the `place`-th shortest lifetime, counted from 1.

        The order of the samples depends on the limit that they are ranked for. So each guess is taken as the limit,
        which gives a better guess, until a guess gives itself back. Where the guesses overshoot, as they do across a
        solar minimum, the known lifetimes between them are bisected.
        """
        known = np.sort(self.years)  # NaN goes last
        if not np.isnan(known[-1]) or known[place - 1] <= self._settled_to_years:
            return float(known[place - 1])
        guess_years, too_short_years, too_long_years = self._first_guess_years(place), -math.inf, None
        while guess_years < math.inf or not self._fewer_are_down(place):
            at = place - 1 - self._trusted_within(min(guess_years, self.span_days / YEAR_DAYS), place)
            known = np.sort(self.years[~np.isnan(self.years)])
            better_years = known[np.clip(at, 0, len(known) - 1)]
            if 0 <= at < len(known) and better_years == guess_years:
                return guess_years
            if at < np.sum(known <= guess_years):
                too_long_years = guess_years
            else:
                too_short_years = guess_years
            left = known[(known > too_short_years) & (too_long_years is None or known < too_long_years)]
            if not len(left):  # the ranking contradicts itself
                return float(np.sort(self._run(np.arange(self.ensemble.count)))[place - 1])
            guess_years = float(better_years if better_years in left else left[len(left) // 2])
        return math.inf

    def value(self, percent: float) -> float:
        """Return a percentile of the lifetime in years."""
        return self._order_statistic(rank(self.ensemble.count, percent))

    def percentile(self, percent: float) -> Percentile:
        """Return a percentile of the lifetime in years, with its sampling error."""
        return _percentile(self._order_statistic, self.ensemble.count, percent)

    def _run_to(self, years: float, indices: Array) -> None:
        """Run some samples just far enough to tell whether they are down within so many years."""
        unknown = indices[np.isnan(self.years[indices])]
        span_days = min(max(years, 0) * YEAR_DAYS + WHOLE_STEP_DAYS, self.span_days)
        found = self.ensemble.years(self.start, span_days, unknown.tolist(), self.stepped_years)
        self.years[unknown] = np.where(found <= years, found, np.nan)

    def _run_all_with_a_chance(self, years: float) -> None:
        """Run every sample to a limit, but for those that are far too short of drag to meet it."""
        if not ranking.can_rank(self.start.orbit):
            return self._run_to(years, np.arange(self.ensemble.count))
        order, shortfalls = self._estimate.ranked(years)
        done, reach = 0, _LEAST_HOPELESS_SHORTFALL
        while (end := max(int(np.searchsorted(shortfalls, reach)), _FEWEST_RUN)) > done:
            self._run_to(years, order[done:end])
            done, sigma = end, window.error_sigma(self._estimate.errors(self.years)[order])
            worst_hit = shortfalls[self.years[order] <= years].max(initial=0)
            reach = max(reach, _HOPELESS_SIGMAS * sigma, _HOPELESS_SIGMAS * worst_hit / 2)

    def share_within(self, years: float) -> float:
        """Return the share of the samples that are down within so many years.

        Every sample that counts as down has been run, so no fault of the ranking can make the share too large. From
        then on the same holds for a percentile that is within those years, and for whether a percentile is.
        """
        if years > self._settled_to_years:
            if np.isnan(self.years).any():
                self._run_all_with_a_chance(years)
            self._settled_to_years = years
        return float(np.mean(self.years <= years))

    def adopt(self, unstepped: "Samples") -> "Samples":
        """Take the lifetimes of the samples that start in the first year from the same samples without the stepping."""
        self.years[:: self.stepped_years] = unstepped.years[:: self.stepped_years]
        return self
