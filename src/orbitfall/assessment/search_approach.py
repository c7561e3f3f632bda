"""The first stage of a search: the secant method, on the ranking's cheap model.

A value passes if the shortfall of its deciding sample is not positive, and that shortfall is a smooth function of the
value. Each evaluation costs one exact run, of the sample that decided the evaluation before.
"""

import math
from typing import NamedTuple

from orbitfall.assessment.search_runs import Runs
from orbitfall.prediction.sampling.ranking import Estimate

_SPAN_LIMITS = 1.5  # the pivot is run to this multiple of the limit. If it is still up then, its shortfall is unknown
_CLOSE_SHORTFALL = 0.03  # from here one more step is as good as the model
_LEAST_SECANT_SHORTFALL = 0.05  # a smaller change is too much the model's noise to give a slope
_SLOPE_FACTORS = (0.02, 6.0)  # the range of a measured slope, over the parameter's usual one
_FIRST_BLIND_SHORTFALL = 0.7  # stands for an unknown shortfall, and doubles while it stays unknown
_MOST_EVALUATIONS, _MOST_ECCENTRIC_EVALUATIONS = 30, 8  # in a resonance with Sun and Moon it would never settle


class Approach(NamedTuple):
    """A value near the answer, and the ranking of the samples at another that is close to it."""

    value: float
    slope: float  # of a shortfall against the value
    estimate: Estimate
    ranked_at: float


def approach(runs: Runs) -> Approach:
    """Return about the highest value that passes, or the lowest value if none seems to."""
    parameter, pivot, last = runs.parameter, None, None
    value, slope, blind = parameter.within_ends(parameter.guess), parameter.slope, _FIRST_BLIND_SHORTFALL
    passing, failing = -math.inf, math.inf
    for count in range(1, _MOST_EVALUATIONS + 1):
        candidate = runs.candidate(value)
        criterion, follows_deciding = candidate.criterion, pivot is not None
        estimate = runs.ensemble.estimate(
            candidate.start, candidate.span_days(_SPAN_LIMITS), criterion.stepped_years, pivot
        )
        order, shortfalls = estimate.ranked(criterion.allowed_years)
        pivot, shortfall = int(order[candidate.needed - 1]), float(shortfalls[candidate.needed - 1])
        if not estimate.pivot_is_down:
            if not follows_deciding and shortfall < 0:  # only the first pivot's own weather may have kept it up
                continue
            shortfall, blind = max(shortfall, blind), 2 * blind
        else:
            if last and abs(shortfall - last[1]) > _LEAST_SECANT_SHORTFALL and value != last[0]:
                least, most = (factor * parameter.slope for factor in _SLOPE_FACTORS)
                slope = min(max((shortfall - last[1]) / (value - last[0]), least), most)
            elif last and shortfall * last[1] > 0 and abs(shortfall) > abs(last[1]) / 2:  # the function is flat here
                slope /= 3
            last = value, shortfall
        following = parameter.within_ends(value - shortfall / slope)
        if follows_deciding:  # the model is too crude to set a bracket while it follows any other sample
            passing, failing = (value, failing) if shortfall <= 0 else (passing, value)
            if following != value and not passing < following < failing:
                following = (passing + failing) / 2
            if abs(shortfall) < _CLOSE_SHORTFALL or abs(following - value) <= parameter.tolerance:
                break
        if candidate.is_eccentric and estimate.pivot_is_down and count >= _MOST_ECCENTRIC_EVALUATIONS:
            break
        value = following
    return Approach(following, slope, estimate, candidate.value)
