"""The first stage of a search: the secant method, on the ranking's cheap model.

A value passes if the shortfall of its deciding sample is not positive, and that shortfall is a smooth function of the
value. Each evaluation costs one exact run, of the sample that decided the evaluation before.
"""

import math
from typing import NamedTuple

from orbitfall.assessment.search_runs import Candidate, Parameter, Runs
from orbitfall.common.constants import SOLAR_CYCLE_YEARS, YEAR_DAYS
from orbitfall.prediction.sampling.ranking import Estimate

# The pivot is run to a multiple of the limit. If it is still up then, the shortfalls are only lower bounds. Where those
# do not show a failure, a solar minimum may have held up the pivot alone, so it is run for a cycle more.
_SPAN_LIMITS = 1.5
_CLOSE_SHORTFALL = 0.03  # from here one more step is as good as the model
_LEAST_SECANT_SHORTFALL = 0.05  # a smaller change is too much the model's noise to give a slope
_SLOPE_FACTORS = (0.02, 6.0)  # the range of a measured slope, over the parameter's usual one
_FIRST_BLIND_SHORTFALL = 0.7  # stands for an unknown shortfall, and doubles while it stays unknown
_MOST_EVALUATIONS, _MOST_ECCENTRIC_EVALUATIONS = 30, 8  # in a resonance with Sun and Moon it would never settle


class _Evaluation(NamedTuple):
    """What the cheap model says at one value."""

    candidate: Candidate
    pivot: int | None
    estimate: Estimate
    deciding: int  # the index of the last sample that must meet the limit
    shortfall: float  # of that sample


class Approach(NamedTuple):
    """A value near the answer, and the ranking of the samples at another that is close to it."""

    value: float
    slope: float  # of a shortfall against the value
    estimate: Estimate
    ranked_at: float


def _evaluated(runs: Runs, value: float, pivot: int | None) -> _Evaluation:
    candidate = runs.candidate(value)
    criterion, place, usual_days = candidate.criterion, candidate.needed - 1, candidate.span_days(_SPAN_LIMITS)
    for span_days in (usual_days, usual_days + SOLAR_CYCLE_YEARS * YEAR_DAYS):
        estimate = runs.ensemble.estimate(candidate.start, span_days, criterion.stepped_years, pivot)
        order, shortfalls = estimate.ranked(criterion.allowed_years)
        if estimate.pivot_is_down or shortfalls[place] > 0:
            break
    return _Evaluation(candidate, pivot, estimate, int(order[place]), float(shortfalls[place]))


def _plausible(slope: float, parameter: Parameter) -> float:
    least, most = (factor * parameter.slope for factor in _SLOPE_FACTORS)
    return min(max(slope, least), most)


def _secant_slope(one: _Evaluation, other: _Evaluation, assumed_slope: float) -> float:
    """Return the slope between two evaluations, or the assumed one if the model's noise has turned its sign."""
    slope = (one.shortfall - other.shortfall) / (one.candidate.value - other.candidate.value)
    return slope if slope >= 0 else assumed_slope


def _probed_slope(runs: Runs, near: _Evaluation, assumed_slope: float) -> float:
    """Measure the slope by one more evaluation, at a lower value. Both use one pivot, so that its error cancels."""
    value = runs.parameter.within_ends(near.candidate.value - 2 * _LEAST_SECANT_SHORTFALL / assumed_slope)
    if runs.candidate(value) is near.candidate:
        return assumed_slope
    return _plausible(_secant_slope(near, _evaluated(runs, value, near.pivot), assumed_slope), runs.parameter)


def approach(runs: Runs, needs_slope: bool = False) -> Approach:
    """Return about the highest value that passes, or the lowest value if none seems to.

    A guess that is already close ends the search before any slope is measured. With `needs_slope`, one more evaluation
    then measures it.
    """
    parameter, pivot, last = runs.parameter, None, None
    value, slope, blind = parameter.within_ends(parameter.guess), parameter.slope, _FIRST_BLIND_SHORTFALL
    passing, failing = -math.inf, math.inf
    for count in range(1, _MOST_EVALUATIONS + 1):
        found, follows_deciding = _evaluated(runs, value, pivot), pivot is not None
        pivot, shortfall = found.deciding, found.shortfall
        if not found.estimate.pivot_is_down:
            if not follows_deciding and shortfall < 0:  # only the first pivot's own weather may have kept it up
                continue
            shortfall, blind = max(shortfall, blind), 2 * blind
        else:
            has_moved = last is not None and found.candidate is not last.candidate
            if last and has_moved and abs(shortfall - last.shortfall) > _LEAST_SECANT_SHORTFALL:
                slope, needs_slope = _plausible(_secant_slope(found, last, slope), parameter), False
            elif last and shortfall * last.shortfall > 0 and abs(shortfall) > abs(last.shortfall) / 2:
                slope = _plausible(slope / 3, parameter)  # the function is flat here
            last = found
        following = parameter.within_ends(value - shortfall / slope)
        if follows_deciding:  # the model is too crude to set a bracket while it follows any other sample
            passing, failing = (value, failing) if shortfall <= 0 else (passing, value)
            if following != value and not passing < following < failing:
                following = (passing + failing) / 2
            if abs(shortfall) < _CLOSE_SHORTFALL or abs(following - value) <= parameter.tolerance:
                break
        if found.candidate.is_eccentric and found.estimate.pivot_is_down and count >= _MOST_ECCENTRIC_EVALUATIONS:
            break
        value = following
    if needs_slope and abs(shortfall) < _CLOSE_SHORTFALL and not found.candidate.is_eccentric:
        slope = _probed_slope(runs, found, slope)
        following = parameter.within_ends(value - shortfall / slope)
    return Approach(following, slope, found.estimate, found.candidate.value)
