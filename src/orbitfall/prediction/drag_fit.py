"""Cd·A/m from element sets, where mass and area are unknown.

B* is no ballistic coefficient: it absorbs the error of SGP4's fixed atmosphere. What an element set does
measure is a rate of decay, and that rate is matched to our own density.
"""

import contextlib
import itertools
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import numpy as np

from orbitfall import clock
from orbitfall.atmosphere.air import Air
from orbitfall.constants import Array
from orbitfall.errors import InputError
from orbitfall.inputs.case import ElementSet
from orbitfall.inputs.orbits import element_sets
from orbitfall.prediction import arcs
from orbitfall.prediction.arcs import PLAUSIBLE_M2_KG, Fix
from orbitfall.prediction.drag_error import Evidence
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.rows import USUAL_BALLISTIC_M2_KG
from orbitfall.propagation import kernels
from orbitfall.propagation.records import Orbit

# The arc behind a B*, as measured on debris. Until early 2013 it is longer for a higher orbit, where B* also runs high.
# Later sets tell the drag of the last few days at any height.
_OLD_SETS_UNTIL_DAY = clock.to_day(datetime(2013, 2, 1))
_OLD_PERIGEES_KM, _OLD_ARC_DAYS, _OLD_EXCESS = (400.0, 850.0), (9.0, 12.0), (1.02, 1.15)
_ARC_DAYS = 3.0
_HISTORY_DAYS = 1200
_MOST_SETS = 400
_NOISE_KM = 0.08  # of a semi-major axis between two sound element sets
_LEAST_SPAN_DAYS = 2.0
_PROBE_M2_KG = 1e-5  # so little drag that the decay is proportional to it
_HIGHEST_PERIGEE_KM = 2000.0


class Estimate(NamedTuple):
    ballistic_m2_kg: float | None
    source: str  # single_set, history or none
    remark: str = ""
    evidence: Evidence | None = None


def _none(reason: str) -> Estimate:
    return Estimate(None, "none", f"{reason} Give mass and area for a lifetime.")


def _probed_km(fix: Fix, days: float, air: Air) -> float:
    """The model's fall for each unit of Cd·A/m, while that is too little to take the orbit into denser air."""
    decay = arcs.follow(fix, days, _PROBE_M2_KG, air)
    return max(arcs.fall_km(fix, decay) * days / max(decay.days, 1e-6) / _PROBE_M2_KG, 1e-12)


def _sgp4_fall_km_day(elements: ElementSet) -> float:
    """What B* alone does to SGP4's mean semi-major axis."""
    axes_km = []
    for each, minutes in itertools.product((elements, elements._replace(bstar=0.0)), (-5.0, 5.0)):
        record = element_sets.satellite(each)
        record.sgp4_tsince(minutes)
        axes_km.append(record.am * record.radiusearthkm)
    return float(axes_km[0] - axes_km[1] - axes_km[2] + axes_km[3]) * 144


def _from_one_set(elements: ElementSet, orbit: Orbit, air: Air) -> Estimate:
    if elements.bstar <= 0:
        return _none(f"B* is {elements.bstar:g}, so the element set shows no decay.")
    days, excess = _ARC_DAYS, 1.0
    if elements.day < _OLD_SETS_UNTIL_DAY:
        days, excess = (
            float(np.interp(orbit.perigee_km(), _OLD_PERIGEES_KM, ends)) for ends in (_OLD_ARC_DAYS, _OLD_EXCESS)
        )
    model_km = _probed_km(Fix(elements.day - days, kernels.precess(orbit, -days)), days, air)
    observed_km = _sgp4_fall_km_day(elements) * days / excess
    if not 0 < observed_km < PLAUSIBLE_M2_KG * model_km:
        return _none("The element set's rate of decay cannot come from drag.")
    return Estimate(observed_km / model_km, "single_set", "", Evidence(days, observed_km))


def _unit_fall_km(first: Fix, second: Fix, air: Air) -> float:
    """The model's fall between two fixes for each unit of Cd·A/m, along the path that joins them."""
    days, seen_km = second.day - first.day, first.orbit.axis_km() - second.orbit.axis_km()
    unit_km = _probed_km(first, days, air)
    if 0.3 < seen_km < PLAUSIBLE_M2_KG * unit_km:  # far enough for the air to thicken on the way
        found = arcs.match(first, days, seen_km, air, seen_km / unit_km, 1e-4)
        return seen_km / found.ballistic_m2_kg if found else unit_km
    return unit_km


def _typical_m2_kg(axes_km: Array, exposure: Array) -> float:
    """A first guess that a few bad sets or a burn cannot move: the median slope between the latest sets."""
    count = len(axes_km)
    for lag in (1, 2, 4, 8, 16, 32):  # as far apart as it takes for the decay to clear the noise
        lag = min(lag, count - 1)
        later = np.arange(max(count - 9 * lag, lag), count)
        falls_km = axes_km[later - lag] - axes_km[later]
        if abs(np.median(falls_km)) > _NOISE_KM or 4 * lag > count:
            break
    return max(float(np.median(falls_km / (exposure[later] - exposure[later - lag]))), 0.0)


def _sound_run(axes_km: Array, exposure: Array) -> list[int]:
    """The sets since the last manoeuvre, without outliers.

    Walk back from the latest. One or two sets that break the decay are outliers if the steps into and out of
    them cancel. A step that nothing cancels is a manoeuvre.
    """
    expected_km = _typical_m2_kg(axes_km, exposure) * exposure
    kept = [len(axes_km) - 1]

    def excess_km(k: int) -> float:
        return float(axes_km[k] - axes_km[kept[-1]] - (expected_km[kept[-1]] - expected_km[k]))

    def fits(k: int) -> bool:
        # Storms and the model's own error can put a short interval out by a factor of two or so.
        fall_km = expected_km[kept[-1]] - expected_km[k]
        return bool(-0.75 * fall_km - _NOISE_KM <= excess_km(k) <= 2 * fall_km + _NOISE_KM)

    while (k := kept[-1] - 1) >= 0:
        bridges = [j for j in (k - 1, k - 2) if j >= 0 and fits(j) and abs(excess_km(j)) < 0.5 * abs(excess_km(k))]
        spike = k > 0 and axes_km[k] > axes_km[k - 1] + _NOISE_KM
        if fits(k) and not (spike and bridges):
            kept.append(k)
        elif bridges:
            kept.append(bridges[0])
        else:
            break
    return kept[::-1]


def _exposure(fixes: Sequence[Fix], air: Air) -> Array:
    """The model's fall since the first fix, for unit Cd·A/m."""
    return np.cumsum([0.0, *(_unit_fall_km(first, second, air) for first, second in itertools.pairwise(fixes))])


def _from_history(fixes: list[Fix], air: Air) -> Estimate | None:
    """None if the sets since the last manoeuvre are too close together to show the decay."""
    axes_km, exposure = np.array([fix.orbit.axis_km() for fix in fixes]), _exposure(fixes, air)
    kept = _sound_run(axes_km, exposure)
    if axes_km[-1] - axes_km[min(kept[0], len(fixes) - 2)] > _NOISE_KM:
        return _none("The orbit is rising, so the object manoeuvres or the last element set is wrong.")
    if fixes[-1].day - fixes[kept[0]].day < _LEAST_SPAN_DAYS or axes_km[kept[0]] - axes_km[-1] < 2 * _NOISE_KM:
        return None
    outliers = len(fixes) - kept[0] - len(kept)
    # Outliers also bent the path that the exposure was summed along.
    exposure = _exposure([fixes[k] for k in kept], air) if outliers else exposure[kept]
    ballistic_m2_kg = -float(np.polyfit(exposure - exposure[0], axes_km[kept], 1)[0])
    if not 0 < ballistic_m2_kg < PLAUSIBLE_M2_KG:
        return _none("The history's rate of decay cannot come from drag.")
    remarks = [f"Element sets set aside as outliers: {outliers}."] if outliers else []
    if kept[0]:
        remarks.append(f"Sets before {clock.iso_date(fixes[kept[0]].day)} precede a manoeuvre, and are set aside.")
    evidence = Evidence(fixes[-1].day - fixes[kept[0]].day, float(axes_km[kept[0]] - axes_km[-1]))
    return Estimate(ballistic_m2_kg, "history", " ".join(remarks), evidence)


def _fixes(sets: Sequence[ElementSet]) -> list[Fix]:
    """The latest sets, thinned to a few hundred and to at least a few hours apart."""
    recent = [each for each in sets[:-2] if each.day > sets[-1].day - _HISTORY_DAYS] + list(sets[-2:])
    spacing_days = max((recent[-1].day - recent[0].day) / _MOST_SETS, 0.2)
    fixes: list[Fix] = []
    for each in reversed(recent):
        if not fixes or fixes[-1].day - each.day >= spacing_days:
            with contextlib.suppress(InputError):  # a set that SGP4 refuses is an outlier
                fixes.append(Fix.of(each))
    return fixes[::-1]


def _estimate(sets: Sequence[ElementSet], orbit: Orbit, observed: Environment) -> Estimate:
    latest = sets[-1]
    if orbit.perigee_km() > _HIGHEST_PERIGEE_KM:
        return _none(f"A perigee over {_HIGHEST_PERIGEE_KM:.0f} km meets too little air to measure drag.")
    air = observed.air(latest.day, latest.day, latest.day)
    if len(sets) == 1:
        return _from_one_set(latest, orbit, air)
    fixes = _fixes(sets)
    if len(fixes) > 1 and (fitted := _from_history(fixes, air)):
        return fitted
    single = _from_one_set(latest, orbit, air)
    return single._replace(remark=f"The history shows too little free decay for a fit. {single.remark}".strip())


def estimate(sets: Sequence[ElementSet], orbit: Orbit, observed: Environment) -> Estimate:
    """`orbit` is that of the last set."""
    found, end_day = _estimate(sets, orbit, observed), observed.record(sets[-1].day).end_day
    if not found.ballistic_m2_kg:
        return found
    remarks = [found.remark]
    if not USUAL_BALLISTIC_M2_KG[0] <= found.ballistic_m2_kg <= USUAL_BALLISTIC_M2_KG[1]:
        remarks.append("The fitted drag is unusual for a spacecraft: it may be thrust or noise.")
    if sets[-1].day > end_day + 1:
        remarks.append(f"Weather is observed to {clock.iso_date(end_day - 1)} only, so drag is fitted to a forecast.")
    return found._replace(remark=" ".join(remarks).strip())
