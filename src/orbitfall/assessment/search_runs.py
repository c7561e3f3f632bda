"""The exact runs that a search makes of a design's samples, and what they imply for designs close by."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from orbitfall.assessment.criteria import Criterion
from orbitfall.common.constants import YEAR_DAYS, Array
from orbitfall.inputs.case import Case
from orbitfall.prediction.sampling.ensemble import WHOLE_STEP_DAYS, Ensemble
from orbitfall.prediction.sampling.ranking import MOST_RANKED_ECCENTRICITY
from orbitfall.prediction.start import Start


class Parameter(NamedTuple):
    """A design parameter, scaled so that a higher value gives a longer life."""

    design: Callable[[float], Case]  # the design that has a value
    start: Callable[[Case], Start]
    rounded: Callable[[float], float]  # the value of the design as it would be printed
    ends: tuple[float, float]  # the lowest and the highest value to try
    guess: float
    tolerance: float
    slope: float  # the usual rise of a sample's shortfall for each unit of the value

    def within_ends(self, value: float) -> float:
        return min(max(value, self.ends[0]), self.ends[1])


class Candidate(NamedTuple):
    """The design at one value of the parameter, ready to be run."""

    value: float
    start: Start
    criterion: Criterion
    needed: int  # how many samples must meet the limit
    is_eccentric: bool  # enough that Sun and Moon can defeat the ranking

    def span_days(self, limits: float = 1.0) -> float:
        """Return a span that covers the limit, or a multiple of it."""
        return limits * max(self.criterion.allowed_years, 0) * YEAR_DAYS + WHOLE_STEP_DAYS


class Runs:
    """Runs the samples at any value of one parameter under one rule. No sample is run twice at one value."""

    def __init__(self, ensemble: Ensemble, criterion_of: Callable[[Case], Criterion], parameter: Parameter) -> None:
        self.ensemble, self.criterion_of, self.parameter = ensemble, criterion_of, parameter
        self._candidates: dict[float, Candidate] = {}
        self._years: dict[float, Array] = {}

    def candidate(self, value: float) -> Candidate:
        rounded = self.parameter.rounded(value)
        if rounded not in self._candidates:
            case = self.parameter.design(value)
            criterion, is_eccentric = self.criterion_of(case), case.eccentricity > MOST_RANKED_ECCENTRICITY
            needed = criterion.needed(self.ensemble.count)
            self._candidates[rounded] = Candidate(rounded, self.parameter.start(case), criterion, needed, is_eccentric)
        return self._candidates[rounded]

    def known_years(self, candidate: Candidate) -> Array:
        """Return each sample's years of decay: NaN if it has not been run, and infinite if it outlived its run."""
        return self._years.setdefault(candidate.value, np.full(self.ensemble.count, np.nan))

    def years(self, candidate: Candidate, indices: Array, limits: float = 1.0) -> Array:
        """Return the years of some samples. Those that are not yet known are run, to a multiple of the limit."""
        years, stepped_years = self.known_years(candidate), candidate.criterion.stepped_years
        if unknown := indices[np.isnan(years[indices])].tolist():
            years[unknown] = self.ensemble.years(candidate.start, candidate.span_days(limits), unknown, stepped_years)
        return years[indices]

    def implied(self, candidate: Candidate) -> Array:
        """Return 1 for each sample that met the limit here or higher up, 0 if it missed it here or lower, else NaN.

        Sun and Moon can upset that order, so this serves to aim a search and never to accept a remedy.
        """
        found = np.full(self.ensemble.count, math.nan)
        for value in sorted(self._years, key=lambda value: -abs(value - candidate.value)):  # the nearest decides
            years, criterion = self._years[value], self._candidates[value].criterion
            found[criterion.meets(years) & (value >= candidate.value)] = 1
            found[(years > criterion.allowed_years) & (value <= candidate.value)] = 0
        return found


def highest(passes: Callable[[float], bool], parameter: Parameter, guess: float, step: float) -> float | None:
    """Return the highest value that passes, or None if the lowest one fails.

    Steps from the guess start at `step` and double until they bracket the answer. Bisection then narrows the bracket.
    """
    (lowest, top), passing, failing = parameter.ends, None, None
    value = parameter.within_ends(guess)
    while True:
        passing, failing = (value, failing) if passes(value) else (passing, value)
        if passing is not None and failing is not None:
            if failing - passing <= parameter.tolerance:
                return passing
            value = (passing + failing) / 2
        elif passing == top or failing == lowest:
            return passing
        else:
            value, step = parameter.within_ends(value + (step if failing is None else -step)), 2 * step
