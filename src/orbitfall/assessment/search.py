"""The search for the highest value of one design parameter at which enough of the verdict's samples meet a rule.

search_approach.py comes near it with a few runs, and search_ranked.py finds it with the samples that are in doubt. For
an eccentric orbit, a small ensemble or a value far from the first stage's, this module then checks it on all samples.
In a resonance with Sun and Moon the ranking is of no use, and search_polls.py takes over.
"""

from typing import NamedTuple

import numpy as np

from orbitfall.assessment import search_polls
from orbitfall.assessment.search_approach import Approach, approach
from orbitfall.assessment.search_ranked import RankedSearch, Resonance
from orbitfall.assessment.search_runs import BATCH, Candidate, Runs, highest

_MOST_IN_FULL = 50  # where no more than so many must meet the limit, they are all run at the value that is returned
# A ranking is trusted only near the value that it was made at: as far as moves the shortfalls by this much.
_RANKING_REACH = 0.15
_DOUBTFUL_PLACES = 64  # the samples that are ranked more than this ahead of the deciding one are then run last


class Found(NamedTuple):
    value: float | None  # None if no value passes
    is_rough: bool = False  # in a resonance, where a nearby value on either side may fail


def _passes_in_full(runs: Runs, near: Approach, candidate: Candidate) -> bool:
    """Judge a value without trusting the ranking. The doubtful samples go first, so that a failure shows early."""
    count, needed, met, missed = runs.ensemble.count, candidate.needed, 0, 0
    places = np.arange(count)
    by_doubt = np.argsort(np.abs(places - needed) + count * (places < needed - _DOUBTFUL_PLACES))
    order = near.estimate.ranked(candidate.criterion.allowed_years)[0][by_doubt]
    for at in range(0, count, BATCH):
        meets = candidate.criterion.meets(runs.years(candidate, order[at : at + BATCH]))
        met, missed = met + meets.sum(), missed + (~meets).sum()
        if met >= needed or missed > count - needed:
            break
    return met >= needed


def _confirmed_in_full(runs: Runs, near: Approach, value: float) -> Found:
    """Check a value on all samples, and if it fails, search under it in the same way."""
    (lowest, _), tolerance = runs.parameter.ends, runs.parameter.tolerance

    def passes(value: float) -> bool:
        return _passes_in_full(runs, near, runs.candidate(value))

    if not runs.candidate(value).is_eccentric:
        return Found(highest(passes, runs.parameter._replace(ends=(lowest, value)), value, tolerance))
    # One failure may be a near miss. A second one shows a resonance, so the polls start a double step further down.
    for tried in (value, max(value - tolerance, lowest)):
        if passes(tried):
            return Found(tried)
        if tried == lowest:
            return Found(None)
    return Found(search_polls.passing(runs, max(value - 3 * tolerance, lowest)), is_rough=True)


def highest_passing(runs: Runs) -> Found:
    """Return the highest value that passes, to within the parameter's tolerance."""
    near = approach(runs, needs_slope=True)
    try:
        value = RankedSearch(runs, near).highest_passing()
    except Resonance:
        return Found(search_polls.passing(runs, near.value), is_rough=True)
    if value is None:
        return Found(None)
    # Sun and Moon can make a lower eccentric orbit outlive a higher one, and a sample outlive one with less drag.
    candidate = runs.candidate(value)
    has_strayed = abs(value - near.ranked_at) * max(near.slope, runs.parameter.slope) > _RANKING_REACH
    if candidate.is_eccentric or candidate.needed <= _MOST_IN_FULL or has_strayed:
        return _confirmed_in_full(runs, near, value)
    return Found(value)
