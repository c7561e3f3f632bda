"""The exact runs that a search makes of a design's samples, and what they imply for designs close by."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from orbitfall.assessment.criteria import Criterion
from orbitfall.common.constants import YEAR_DAYS, Array
from orbitfall.inputs.case import Case
from orbitfall.prediction.sampling.ensemble import WHOLE_STEP_DAYS, Ensemble
from orbitfall.prediction.sampling.ranking import MOST_RANKED_ECCENTRICITY
from orbitfall.prediction.sampling.samples import Samples
from orbitfall.prediction.start import Start

BATCH = 16  # when all samples may have to be run, so many go between two looks at whether the outcome is settled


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
    """Runs the samples at any value of one parameter under one rule. No sample is run twice at one value.

    `judged` holds the samples that the verdicts have run, which serve for the value that is the case's own.
    """

    def __init__(
        self,
        ensemble: Ensemble,
        criterion_of: Callable[[Case], Criterion],
        parameter: Parameter,
        judged: Sequence[Samples] = (),
    ) -> None:
        self.ensemble, self.criterion_of, self.parameter, self.judged = ensemble, criterion_of, parameter, judged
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
        if candidate.value not in self._years:
            same = (candidate.start, candidate.criterion.stepped_years)
            known = [samples.years for samples in self.judged if (samples.start, samples.stepped_years) == same]
            self._years[candidate.value] = known[0].copy() if known else np.full(self.ensemble.count, np.nan)
        return self._years[candidate.value]

    def years(self, candidate: Candidate, indices: Array, limits: float = 1.0) -> Array:
        """Return the years of some samples. Those that are not yet known are run, to a multiple of the limit."""
        years, stepped_years = self.known_years(candidate), candidate.criterion.stepped_years
        if unknown := indices[np.isnan(years[indices])].tolist():
            years[unknown] = self.ensemble.years(candidate.start, candidate.span_days(limits), unknown, stepped_years)
        return years[indices]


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
