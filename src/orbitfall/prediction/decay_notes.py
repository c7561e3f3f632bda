"""The notes that a propagated decay calls for."""

import functools
import math
from collections.abc import Iterator
from dataclasses import replace

from orbitfall.atmosphere.interface import Atmosphere
from orbitfall.common.constants import YEAR_DAYS
from orbitfall.common.decay import Decay
from orbitfall.common.note_codes import Code
from orbitfall.common.notes import Note
from orbitfall.prediction import propagate
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.start import Start
from orbitfall.prediction.timeline import Timeline
from orbitfall.sun.series import Series

_RESONANT_APOGEE_KM = 10_000
_DRAG_NUDGES = (0.98, 0.99, 1.01, 1.02)
_RESONANT_CHANGE = 0.1  # of the lifetime: five times what such a nudge does to an ordinary orbit
_HIGH_APOGEE_KM = 300  # over the re-entry height: about a day of life


def _is_resonant(start: Start, environment: Environment, decay: Decay) -> bool:
    """When a high apogee's precession keeps pace with the Sun, the least change in drag can decide the lifetime."""
    if not environment.forces.third_bodies or not decay.reentered or start.orbit.apogee_km() < _RESONANT_APOGEE_KM:
        return False
    nudged = (replace(start, ballistic_m2_kg=factor * start.ballistic_m2_kg) for factor in _DRAG_NUDGES)
    changes_days = (abs(propagate.quickly(each, environment).days - decay.days) for each in nudged)
    return any(change > _RESONANT_CHANGE * decay.days for change in changes_days)


def on_high_apogee(environment: Environment, decay: Decay) -> Iterator[Note]:
    """Say so if the life is cut off at a height that the orbit could have come back from."""
    floor_km, apogee_km = environment.physics.reentry_km, decay.trajectory.apogee_km[-1]
    is_cut_off = decay.reentered and not environment.physics.may_dip(environment.scenario)
    if is_cut_off and apogee_km >= floor_km + _HIGH_APOGEE_KM:
        yield Note(
            Code.high_apogee,
            f"The apogee is still at {apogee_km:,.0f} km when the perigee reaches {floor_km:g} km, "
            "so it may stay up longer. An NRLMSIS scenario with no reentry_altitude_km follows it to the end.",
        )


@functools.lru_cache(maxsize=64)
def _has_extreme_days(atmosphere: Atmosphere, series: Series, first_day: int) -> bool:
    """Tell whether any day from `first_day` on is out of range. A catalogue's objects share a few answers."""
    return atmosphere.days_out_of_range(series.drivers, first_day, math.inf) > 0


def _on_weather(start: Start, environment: Environment, decay: Decay) -> Iterator[Note]:
    series = environment.series(start.epoch_day, start.day, start.epoch_day + environment.horizon_days)
    end_day = start.day + decay.days
    if decay.reentered:
        if text := series.remark(end_day):
            yield Note(Code.solar_activity, text)
        yield from environment.staleness_notes(start.day, end_day)
    if not _has_extreme_days(environment.atmosphere, series, math.ceil(start.day)):
        return
    if count := environment.atmosphere.days_out_of_range(series.drivers, start.day, end_day):
        yield Note(Code.extreme_weather, f"The weather of {count} days is outside the expansion, and held at its edge.")


def on_decay(start: Start, environment: Environment, method: str, decay: Decay, timeline: Timeline) -> Iterator[Note]:
    if _is_resonant(start, environment, decay):
        yield Note(
            Code.resonance, "Resonance with Sun and Moon: 2% in drag changes this lifetime by over 10%. Use assess."
        )
    yield from on_high_apogee(environment, decay)
    early_years = timeline.mission_end - decay.days / YEAR_DAYS
    if decay.reentered and not timeline.manoeuvrable and early_years > 0:
        yield Note(Code.falls_during_mission, f"It falls {early_years:.2g} years before its mission ends.")
    if start.hold_days:
        yield Note(Code.includes_hold, f"Includes {start.hold_days / YEAR_DAYS:g} years of holding the orbit.")
    if method == "averaged" and propagate.near_moon(start, environment.forces):
        yield Note(Code.integrated_directly, "The apogee is too near the Moon to average, so integrated directly.")
    elif method == "averaged" and decay.reentered and decay.revolutions < propagate.FEWEST_AVERAGED_REVOLUTIONS:
        yield Note(Code.integrated_directly, "Too few revolutions to average, so integrated directly.")
    if not decay.reentered and decay.days < 0.999 * (environment.horizon_days - start.hold_days):
        yield Note(Code.escapes, f"It escapes from the Earth after {decay.days:.0f} days.")
    if environment.scenario.follows_weather:
        yield from _on_weather(start, environment, decay)
