"""The second stage of a search: exact runs of the samples that the ranking leaves in doubt.

An exact run gives a sample's true shortfall at one value. The shortfall changes smoothly with the value, so that run
also settles the sample at values close by, unless it only just met or missed the limit. Most samples in doubt are
therefore run once, and only the few that decide are run at the very value that is returned.
"""

import numpy as np

from orbitfall.assessment.search_approach import Approach
from orbitfall.assessment.search_runs import Candidate, Runs, highest
from orbitfall.common.constants import YEAR_DAYS, Array
from orbitfall.prediction.sampling import window

_SPAN_LIMITS = 1.1  # runs go on to this multiple of the limit, so that a near miss shows by how much it missed
_SLOPE_DOUBT = 3.0  # a sample's own slope may lie this factor outside both the measured and the usual one
_LEAST_MARGIN_SIGMAS = 0.3  # of the model's error: a run that has less to spare settles no other value
_FAILING_SIGMAS = 4.0  # of the model's error, for a failure: a wrong one only costs the remedy one tolerance
_FINE_TOLERANCES = 0.5  # values this close share nearly all their runs, so the search may be finer than it must

# A resonance with Sun and Moon shows in a window of more than this share and this many samples, or in this error.
_RESONANT_SHARE, _FEWEST_RESONANT, _RESONANT_SIGMA = 0.12, 25, 0.1


class Resonance(Exception):
    """Sun and Moon have upset the order of the lifetimes, both among the samples and among the designs."""


class RankedSearch:
    """Finds the highest value that passes, starting from an approach and keeping its ranking."""

    def __init__(self, runs: Runs, near: Approach) -> None:
        self.runs, self.near, count = runs, near, runs.ensemble.count
        self.limit_years = runs.candidate(near.value).criterion.allowed_years
        self.order, self.shortfalls = near.estimate.ranked(self.limit_years)
        # Each sample's latest run, in the ranking's order. If it outlived the run, its shortfall is a lower bound.
        self.run_at, self.exact = np.full(count, np.nan), np.full(count, np.nan)
        self.outlived = np.zeros(count, bool)

    def _run(self, candidate: Candidate, places: Array) -> None:
        if not len(places):
            return
        samples = self.order[places]
        years = self.runs.years(candidate, samples, _SPAN_LIMITS)
        lives_days = np.full(len(self.order), self.limit_years * YEAR_DAYS)
        lives_days[samples] = np.minimum(years * YEAR_DAYS, candidate.span_days(_SPAN_LIMITS))
        self.exact[places] = self.shortfalls[places] - self.near.estimate.shortfalls(lives_days)[samples]
        self.run_at[places], self.outlived[places] = candidate.value, np.isinf(years)

    def _errors(self) -> Array:
        """Return the model's error in each shortfall, or NaN where the runs show none."""
        errors = self.shortfalls + self.near.slope * (self.run_at - self.near.ranked_at) - self.exact
        return np.where(self.outlived & (errors > 0), np.nan, errors)

    def _meets(self, candidate: Candidate, low: int, high: int) -> Array:
        """Return whether the samples at some places meet the limit. Those that no earlier run settles are run."""
        if candidate.is_eccentric and high - low > max(_RESONANT_SHARE * len(self.order), _FEWEST_RESONANT):
            raise Resonance
        places, margin = np.arange(low, high), _LEAST_MARGIN_SIGMAS * window.error_sigma(self._errors())
        change = candidate.value - self.run_at[places]
        gentlest, steepest = sorted([self.near.slope, self.runs.parameter.slope])
        least, most = np.sort([change * gentlest / _SLOPE_DOUBT, change * steepest * _SLOPE_DOUBT], axis=0)
        is_hit = ~self.outlived[places] & (self.exact[places] + most < -margin)
        is_miss = (self.exact[places] + least > margin) | (self.outlived[places] & (change > 0))
        self._run(candidate, places[~is_hit & ~is_miss])
        years = self.runs.known_years(candidate)[self.order[places]]
        return np.where(np.isnan(years), is_hit, candidate.criterion.meets(years))

    def _ranked(self, candidate: Candidate) -> window.Ranked:
        return window.Ranked(
            self.shortfalls,
            lambda low, high: self._meets(candidate, low, high),
            lambda *_: self._errors(),  # a large error counts even if the window has since moved away from it
        )

    def _aimed(self, candidate: Candidate) -> float:
        """Return the value at which the deciding shortfall should be 0, by all the runs so far."""
        slope, errors = self.near.slope, self._errors()
        if candidate.is_eccentric and window.error_sigma(errors) > _RESONANT_SIGMA:
            raise Resonance
        bias = np.nanmedian(errors) if np.isfinite(errors).any() else 0.0
        modelled = self.shortfalls - bias + slope * (candidate.value - self.near.ranked_at)
        exact = self.exact + slope * (candidate.value - self.run_at)
        shortfalls = np.where(self.outlived, np.fmax(exact, modelled), np.where(np.isnan(exact), modelled, exact))
        return self.runs.parameter.within_ends(candidate.value - np.sort(shortfalls)[candidate.needed - 1] / slope)

    def _passes(self, value: float) -> bool:
        """Judge a value by a window that allows for the ranking's error."""
        candidate = self.runs.candidate(value)
        ranked, needed = self._ranked(candidate), candidate.needed
        if candidate.is_eccentric:  # all samples will be run at the answer anyway
            return window.rough(ranked, needed, needed).meeting >= needed
        sigmas = window.SIGMAS if window.rough(ranked, needed, needed).meeting >= needed else _FAILING_SIGMAS
        found = window.settled(ranked, needed, needed, sigmas)
        # Samples before the window are trusted to meet the limit, but not those that a run has shown to be in doubt.
        first_run = min(int(np.flatnonzero(np.isfinite(self.run_at))[0]), found.low)
        return found.meeting - int(np.sum(~self._meets(candidate, first_run, found.low))) >= needed

    def highest_passing(self) -> float | None:
        """Return the highest value that passes, or None if none does. Raises `Resonance` if the ranking is useless."""
        candidate, parameter = self.runs.candidate(self.near.value), self.runs.parameter
        self._meets(
            candidate, max(candidate.needed - window.CORE, 0), min(candidate.needed + window.CORE, len(self.order))
        )
        candidate = self.runs.candidate(self._aimed(candidate))
        window.rough(self._ranked(candidate), candidate.needed)
        fine = parameter._replace(tolerance=_FINE_TOLERANCES * parameter.tolerance)
        step = 0.9999 * fine.tolerance  # so that rounding cannot add a bisection
        return highest(self._passes, fine, self._aimed(candidate), step)
