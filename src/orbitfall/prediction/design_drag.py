"""The drag that a case's design gives during its mission and after it, in the attitudes that it holds."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orbitfall.common import clock
from orbitfall.common.constants import YEAR_DAYS, Array
from orbitfall.common.note_codes import Code
from orbitfall.common.notes import Note
from orbitfall.inputs import sun_synchronous
from orbitfall.inputs.case import Case
from orbitfall.prediction.timeline import Timeline
from orbitfall.propagation.elements import node_rate_deg_day
from orbitfall.spacecraft import attitudes, drag
from orbitfall.spacecraft.attitudes import Attitude

_MOST_SUN_YEARS = 5.0  # of a phase, over which the Sun's angle is averaged. Later the decay has changed the node's rate
_SUN_SAMPLES = 360
_OBLIQUITY_RAD = np.radians(23.44)


class Phase(NamedTuple):
    """The craft during its mission, or after it."""

    attitude: Attitude | None  # None if it tumbles, or if only an area is known
    area_m2: float  # projected, averaged around the orbit
    drag_area_m2: float  # Cd·A
    sunlit_area_m2: float  # which radiation pressure acts on: the mean over all directions

    @property
    def cd(self) -> float | None:
        return drag.Drag(self.area_m2, self.drag_area_m2).cd


def betas_deg(case: Case, first_year: float, years: float) -> Array:
    """Return the mean Sun's angle to the orbit's plane over some years from the epoch, while J2 turns the node."""
    days = (first_year + years * (np.arange(_SUN_SAMPLES) + 0.5) / _SUN_SAMPLES) * YEAR_DAYS
    inclination_deg = case.inclination_deg or 0.0
    node = np.radians(case.raan_deg + node_rate_deg_day(case.perigee_km, case.highest_km, inclination_deg) * days)
    sun = np.radians(
        sun_synchronous.mean_sun_deg(clock.to_day(case.epoch) if case.epoch else 0.0) + 360 * days / YEAR_DAYS
    )
    in_equator = np.sin(node) * np.cos(sun) - np.cos(node) * np.sin(sun) * np.cos(_OBLIQUITY_RAD)
    tilt = np.radians(inclination_deg)
    return np.degrees(np.arcsin(np.sin(tilt) * in_equator + np.cos(tilt) * np.sin(sun) * np.sin(_OBLIQUITY_RAD)))


def _plain(case: Case, area_m2: float) -> Phase:
    return Phase(None, area_m2, case.cd * area_m2, area_m2)


def _phase(case: Case, text: str | None, first_year: float, years: float) -> Phase | None:
    if not case.area_m2:
        return None
    if not (attitude := attitudes.held(text)):
        return _plain(case, case.area_m2)
    assert case.geometry
    found = drag.held(case.geometry, attitude, betas_deg(case, first_year, years) if attitude.reference == "sun" else 0)
    # A user's Cd on a sheet that flies edge-on would give no drag at all, so the friction stays there.
    drag_area_m2 = found.drag_area_m2 if case.assumes("cd") or not found.cd else case.cd * found.area_m2
    return Phase(attitude, found.area_m2, drag_area_m2, case.area_m2)


def during_mission(case: Case) -> Phase | None:
    """Return None if the case has no area. For a mission that is over, the Sun is that of the year before its end."""
    if not case.area_m2:
        return None
    end = Timeline.of(case).mission_end
    return _phase(case, case.attitude, *((0.0, min(end, _MOST_SUN_YEARS)) if end > 0 else (end - 1, 1.0)))


def after_mission(case: Case) -> Phase | None:
    if case.disposal_area_m2:
        return _plain(case, case.disposal_area_m2)
    return _phase(case, case.disposal_attitude, Timeline.of(case).mission_left, _MOST_SUN_YEARS)


def at_epoch(case: Case) -> Phase | None:
    """Return the phase in which the craft starts. A disposal area always counts as a change from the craft's own."""
    is_over = case.holds_attitude and not case.disposal_area_m2 and not Timeline.of(case).mission_left
    return after_mission(case) if is_over else during_mission(case)


def changes_at_mission_end(case: Case) -> bool:
    return bool(case.disposal_area_m2) or attitudes.held(case.attitude) != attitudes.held(case.disposal_attitude)


def _in_words(phase: Phase) -> str:
    if not phase.cd:
        return f"flies edge-on, with a Cd·A of {phase.drag_area_m2:.3g} m²"
    return f"shows {phase.area_m2:.3g} m² with a Cd of {phase.cd:.3g}"


def notes(case: Case) -> Iterator[Note]:
    """Yield what the attitudes give, and a remark on each one that is doubtful or has no effect."""
    if not case.holds_attitude:
        return
    during, after, timeline = during_mission(case), after_mission(case), Timeline.of(case)
    assert during and after
    if during.attitude and not timeline.mission_left:
        remedy = " Give mission_years." if case.assumes("mission_years", "mission_end") else ""
        text = f"The attitude {during.attitude} has no effect, as it ends with the mission, at or before the epoch."
        yield Note(Code.attitude_unused, text + remedy)
    elif during.attitude:
        then = "" if after.attitude or case.disposal_area_m2 else f" Then it tumbles, and {_in_words(after)}."
        yield Note(Code.attitude, f"Held {during.attitude} until the mission ends, it {_in_words(during)}.{then}")
    if after.attitude:
        text = f"It is taken to stay {after.attitude} after the mission, with no control, and {_in_words(after)}."
        yield Note(Code.attitude_after_mission, text)
    elif attitudes.held(case.disposal_attitude):
        yield Note(Code.attitude_unused, "disposal_attitude has no effect, as the disposal area takes its place.")
