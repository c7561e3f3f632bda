"""The search for the highest value of one design parameter at which enough of the verdict's samples meet a rule.

search_approach.py comes near it with a few runs, and search_ranked.py finds it with the samples that are in doubt. For
an eccentric orbit or a small ensemble, this module then checks the value on all samples. In a resonance with Sun and
Moon the ranking is of no use, and a poll of the first samples aims the search in its place.
"""

import math
from collections.abc import Callable

import numpy as np

from orbitfall.assessment.criteria import Criterion
from orbitfall.assessment.search_approach import approach
from orbitfall.assessment.search_ranked import RankedSearch, Resonance
from orbitfall.assessment.search_runs import Parameter, Runs, highest
from orbitfall.inputs.case import Case
from orbitfall.prediction.sampling.ensemble import Ensemble

_MOST_IN_FULL = 50  # where no more than so many must meet the limit, they are all run at the value that is returned

# A resonance with Sun and Moon.
_ROUGH_TOLERANCES = 16  # the search is then this many times coarser
_PILOT_SAMPLES = 33  # and goes by these alone at first: three for each year that ESA steps the start through
_HOPELESS_SIGMAS = 1.5  # the excess of misses at which it drops a value without running the other samples

_BATCH = 16  # when all samples are run, so many go between two looks at whether the outcome is settled
_DOUBTFUL_PLACES = 64  # the samples that are ranked more than this ahead of the deciding one are then run last


def _is_hopeless(missed: int, met: int, needed: int, count: int) -> bool:
    """Return whether the samples so far, as a poll without replacement, say that too few will meet the limit."""
    run, share = missed + met, 1 - needed / count
    sigma = math.sqrt(share * (1 - share) * run * (1 - run / count))
    return run > _PILOT_SAMPLES and missed > share * run + _HOPELESS_SIGMAS * sigma


class Search:
    """A search over one parameter under one rule. The cheap model ranks the samples, and exact runs decide."""

    def __init__(self, ensemble: Ensemble, criterion_of: Callable[[Case], Criterion], parameter: Parameter) -> None:
        self.runs, self.parameter, self.count = Runs(ensemble, criterion_of, parameter), parameter, ensemble.count
        self.near = approach(self.runs)
        self.is_rough = False

    def _passes_in_pilot(self, value: float) -> bool:
        """Judge a value by the first few samples, as a poll of all."""
        candidate, pilot = self.runs.candidate(value), np.arange(min(self.count, _PILOT_SAMPLES))
        self.runs.years(candidate, pilot[np.isnan(self.runs.implied(candidate)[pilot])])
        return bool(self.runs.implied(candidate)[pilot].sum() >= candidate.criterion.needed(len(pilot)))

    def _passes_in_full(self, value: float) -> bool:
        """Judge a value without trusting the ranking. The doubtful samples go first, so that a failure shows early."""
        candidate, count = self.runs.candidate(value), self.count
        places, needed, met, missed = np.arange(count), candidate.needed, 0, 0
        by_doubt = np.argsort(np.abs(places - needed) + count * (places < needed - _DOUBTFUL_PLACES))
        # In a resonance all are doubtful, and the first of them are a fair poll of the rest.
        is_poll = self.is_rough and value > self.parameter.ends[0]
        order = places if is_poll else self.near.estimate.ranked(candidate.criterion.allowed_years)[0][by_doubt]
        for at in range(0, count, _BATCH):
            meets = candidate.criterion.meets(self.runs.years(candidate, order[at : at + _BATCH]))
            met, missed = met + meets.sum(), missed + (~meets).sum()
            is_settled = met >= needed or missed > count - needed
            if is_settled or (is_poll and _is_hopeless(missed, met, needed, count)):
                break
        return met >= needed

    def _confirmed_in_full(self, found: float) -> float | None:
        """Check a value on all samples, and retreat from it in growing steps until one passes."""
        lowest, tolerance = self.parameter.ends[0], self.parameter.tolerance
        coarse = _ROUGH_TOLERANCES * tolerance
        retreat = coarse if self.is_rough else tolerance
        while not self._passes_in_full(found):
            if found == lowest:
                return None
            if retreat > tolerance and self.runs.candidate(found).is_eccentric:  # that was more than a near miss
                self.is_rough, retreat = True, max(retreat, coarse)
            found, retreat = max(found - retreat, lowest), 2 * retreat
        return found

    def highest_passing(self) -> float | None:
        """Return the highest value that passes, to within the parameter's tolerance, or None if none does."""
        try:
            found = RankedSearch(self.runs, self.near).highest_passing()
        except Resonance:
            self.is_rough, coarse = True, _ROUGH_TOLERANCES * self.parameter.tolerance
            found = highest(
                self._passes_in_pilot, self.parameter._replace(tolerance=coarse), self.near.value, 2 * coarse
            )
        if found is None:
            return None
        # Sun and Moon can make a lower eccentric orbit outlive a higher one, and a sample outlive one with less drag.
        candidate = self.runs.candidate(found)
        needs_all = self.is_rough or candidate.is_eccentric or candidate.needed <= _MOST_IN_FULL
        return self._confirmed_in_full(found) if needs_all else found
