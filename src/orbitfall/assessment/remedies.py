"""The highest orbit, the least area, the least sail and the least burns that pass a rule.

Only designs with rounded figures are tried, so that a remedy passes as it is printed.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from orbitfall.assessment import burns, search
from orbitfall.assessment.criteria import Criterion
from orbitfall.assessment.search_approach import approach
from orbitfall.assessment.search_runs import Parameter, Runs
from orbitfall.common.note_codes import Code
from orbitfall.common.notes import Note
from orbitfall.inputs import sun_synchronous
from orbitfall.inputs.case import Case
from orbitfall.inputs.settings.config import Assessment
from orbitfall.inputs.settings.rules import SCOPE_KM
from orbitfall.prediction import flown_drag
from orbitfall.prediction.sampling.ensemble import Ensemble
from orbitfall.prediction.sampling.samples import Samples
from orbitfall.prediction.start import Start, as_design, prepare
from orbitfall.prediction.timeline import Timeline

AREA_TO_MASS_RANGE_M2_KG = (1e-6, 10.0)  # from far under any spacecraft to a bare sail
_HEIGHT_TOLERANCE_KM = 0.15  # and 0.1 for the rounding
_SCALE_HEIGHT_KM = 55.0  # a typical one: a start that is so much higher needs e times the drag
_AREA_TOLERANCE = 0.003  # and 0.001
_SPIRAL_ECCENTRICITY = 0.02


@dataclass(frozen=True)
class Remedies:
    max_perigee_km: float | None = None
    min_area_m2: float | None = None
    min_area_to_mass_m2_kg: float | None = None
    min_disposal_area_m2: float | None = None
    disposal_perigee_km: float | None = None
    disposal_dv_m_s: float | None = None
    propellant_kg: float | None = None
    disposal_circle_km: float | None = None
    two_burn_dv_m_s: float | None = None
    two_burn_propellant_kg: float | None = None
    low_thrust_days: float | None = None
    notes: tuple[Note, ...] = ()


def start_of(design: Case, original: Start, ensemble: Ensemble) -> Start:
    """The changed design keeps the original's source of drag, and so its uncertainty."""
    start = prepare(design, ensemble.environment)
    error = flown_drag.error_of_decay(design, original.craft_error) if original.craft_error else None
    return replace(start, drag_source=original.drag_source, evidence=original.evidence, craft_error=error)


def with_heights(design: Case, perigee_km: float, apogee_km: float) -> Case:
    """An orbit that was asked to be sun-synchronous stays so."""
    kept_deg = sun_synchronous.inclination_deg(perigee_km, apogee_km) if design.sun_synchronous else None
    return replace(
        design, perigee_km=perigee_km, apogee_km=apogee_km, inclination_deg=kept_deg or design.inclination_deg
    )


def _tenths(height_km: float) -> float:
    return math.floor(height_km * 10 + 1e-9) / 10


def _area_m2(minus_log: float) -> float:
    return float(f"{math.exp(-minus_log):.4g}")


class Designer:
    """Finds one case's remedies under one rule. Each passes on its own."""

    def __init__(
        self,
        case: Case,
        original: Start,
        ensemble: Ensemble,
        criterion_of: Callable[[Case], Criterion],
        judged: Sequence[Samples] = (),
    ) -> None:
        self.judged = judged  # the case's own samples, as far as the verdict has run them
        self.case, self.original, self.ensemble, self.criterion_of = case, original, ensemble, criterion_of
        self.design = as_design(case, original, ensemble.environment)
        self.is_rough = False
        self.lowest_km = min(ensemble.environment.physics.reentry_km + 1, self.design.perigee_km)

    def _search(self, parameter: Parameter) -> float | None:
        found = search.highest_passing(Runs(self.ensemble, self.criterion_of, parameter, self.judged))
        self.is_rough |= found.is_rough
        return found.value

    def _start(self, design: Case) -> Start:
        return start_of(design, self.original, self.ensemble)

    def _height_km(self, apogee_at: Callable[[float], float], highest_km: float, guess_km: float) -> float | None:
        def design(value: float) -> Case:
            return with_heights(self.design, _tenths(value), apogee_at(_tenths(value)))

        ends_km = self.lowest_km, highest_km
        parameter = Parameter(
            design, self._start, _tenths, ends_km, guess_km, _HEIGHT_TOLERANCE_KM, 1 / _SCALE_HEIGHT_KM
        )
        found = self._search(parameter)
        return None if found is None else _tenths(found)

    def highest_perigee_km(self, guess_km: float | None = None) -> float | None:
        """Return the highest perigee that passes, with the design's own distance from perigee to apogee."""
        rise_km = self.design.highest_km - self.design.perigee_km
        return self._height_km(lambda km: km + rise_km, SCOPE_KM, guess_km or self.design.perigee_km)

    def rough_perigee_km(self, guess_km: float) -> float | None:
        """Return about the same as `highest_perigee_km` from a few runs, with no promise that it passes."""
        rise_km = self.design.highest_km - self.design.perigee_km
        parameter = Parameter(
            lambda km: with_heights(self.design, km, km + rise_km),
            self._start,
            float,
            (self.lowest_km, SCOPE_KM),
            guess_km,
            _HEIGHT_TOLERANCE_KM,
            1 / _SCALE_HEIGHT_KM,
        )
        found_km = approach(Runs(self.ensemble, self.criterion_of, parameter)).value
        return None if found_km == self.lowest_km else found_km

    def least_disposal_area_m2(self, guess_m2: float | None = None) -> float | None:
        """Return the least area from the end of the mission on that passes."""
        design = self.design
        guess_m2 = design.disposal_area_m2 or guess_m2 or design.area_m2
        assert guess_m2
        return self._least_m2(lambda m2: replace(design, disposal_area_m2=m2), self._start, guess_m2)

    def _least_m2(
        self, design: Callable[[float], Case], start: Callable[[Case], Start], guess_m2: float
    ) -> float | None:
        least_m2, most_m2 = ((self.design.mass_kg or 1) * ratio for ratio in AREA_TO_MASS_RANGE_M2_KG)
        ends = -math.log(max(most_m2, guess_m2)), -math.log(least_m2)
        parameter = Parameter(
            design=lambda value: design(_area_m2(value)),
            start=start,
            rounded=lambda value: -math.log(_area_m2(value)),
            ends=ends,
            guess=-math.log(guess_m2),
            tolerance=_AREA_TOLERANCE,
            slope=1.0,
        )
        found = self._search(parameter)
        return None if found is None else _area_m2(found)

    def _areas_m2(self, timeline: Timeline) -> tuple[float | None, float | None]:
        """For `area_m2` and for `disposal_area_m2`. An area that is given displaces a fitted drag, and its errors."""
        design, environment = self.design, self.ensemble.environment
        assert design.area_m2
        whole_m2 = self._least_m2(design.with_area, lambda case: prepare(case, environment), design.area_m2)
        if not self.case.known_mass_kg:
            return whole_m2, None
        if timeline.hold == timeline.mission_left and not design.disposal_area_m2 and not self.original.evidence:
            return whole_m2, whole_m2  # all of the decay comes after the mission
        return whole_m2, self.least_disposal_area_m2(whole_m2)

    def _with_burns(self, found: Remedies, settings: Assessment) -> Remedies:
        perigee_km, apogee_km, mass_kg = self.design.perigee_km, self.design.highest_km, self.case.known_mass_kg
        guess_km = found.max_perigee_km or perigee_km
        lowered_km = self._height_km(lambda _: apogee_km, perigee_km, 2 * guess_km - perigee_km)
        circle_km = (
            found.max_perigee_km if apogee_km == perigee_km else self._height_km(lambda km: km, perigee_km, guess_km)
        )
        if lowered_km is not None:
            dv_m_s = burns.one_burn_m_s(perigee_km, apogee_km, lowered_km)
            propellant_kg = mass_kg and burns.propellant_kg(mass_kg, dv_m_s, settings.isp_s)
            found = replace(found, disposal_perigee_km=lowered_km, disposal_dv_m_s=dv_m_s, propellant_kg=propellant_kg)
        if circle_km is None or circle_km > perigee_km:
            return found
        dv_m_s = burns.two_burns_m_s(perigee_km, apogee_km, circle_km)
        propellant_kg = mass_kg and burns.propellant_kg(mass_kg, dv_m_s, settings.isp_s)
        found = replace(
            found, disposal_circle_km=circle_km, two_burn_dv_m_s=dv_m_s, two_burn_propellant_kg=propellant_kg
        )
        if not (mass_kg and settings.thrust_n) or self.design.eccentricity > _SPIRAL_ECCENTRICITY:
            return found
        dv_m_s = burns.spiral_m_s((perigee_km + apogee_km) / 2, circle_km)
        return replace(found, low_thrust_days=burns.firing_days(mass_kg, dv_m_s, settings.isp_s, settings.thrust_n))

    def _notes(self, found: Remedies, timeline: Timeline, passes: bool, settings: Assessment) -> Iterator[Note]:
        least, most = AREA_TO_MASS_RANGE_M2_KG
        if found.max_perigee_km is None:
            yield Note(Code.no_orbit_passes, "No orbit of this shape passes.")
        elif found.max_perigee_km == SCOPE_KM:
            yield Note(Code.every_orbit_passes, f"Every perigee up to {SCOPE_KM} km passes.")
        with_sail = " in the mission, with the disposal area as it is" if self.design.disposal_area_m2 else ""
        if found.min_area_to_mass_m2_kg is None:
            yield Note(Code.no_area_passes, f"No area up to {most:g} m² a kilogram passes{with_sail}.")
        elif found.min_area_to_mass_m2_kg < 1.001 * least:
            yield Note(Code.every_area_passes, f"Any area passes{with_sail}.")
        elif self.case.known_mass_kg and found.min_disposal_area_m2 is None:
            yield Note(Code.no_sail_passes, f"No sail up to {most:g} m² a kilogram passes.")
        if not self.case.known_mass_kg:
            yield Note(Code.area_per_kilogram, "The mass is unknown, so the least area is given for each kilogram.")
        if self.case.holds_attitude and found.min_area_m2:
            text = f"The least area is a mean, with a Cd of {self.case.cd:g}. It replaces the shape and its attitudes."
            yield Note(Code.area_without_attitude, text)
        if self.is_rough:
            text = "Resonance with Sun and Moon: these remedies pass, but a nearby figure on either side may not."
            yield Note(Code.resonance, text)
        if passes:
            return
        if not timeline.can_burn:
            reason = "its mission has ended" if timeline.manoeuvrable else "it cannot manoeuvre"
            yield Note(Code.no_burn_offered, f"No burn is offered, as {reason}.")
        elif found.disposal_dv_m_s is None:
            yield Note(Code.no_burn_passes, "No single burn that leaves the perigee above the re-entry height passes.")
        if settings.thrust_n and found.two_burn_dv_m_s and self.design.eccentricity > _SPIRAL_ECCENTRICITY:
            yield Note(Code.no_spiral, "The days of low thrust are given for a near circle only.")

    def remedies(self, passes: bool, settings: Assessment) -> Remedies:
        """For a case that `passes` they show how much room there is."""
        mass_kg, timeline = self.case.known_mass_kg, Timeline.of(self.case)
        if self.criterion_of(self.case).allowed_years <= 0:
            text = "The limit has run out already, or does before free decay begins, so nothing can meet it."
            return Remedies(notes=(Note(Code.limit_has_run_out, text),))
        whole_m2, sail_m2 = self._areas_m2(timeline)
        found = Remedies(
            max_perigee_km=self.highest_perigee_km(),
            min_area_m2=whole_m2 if mass_kg else None,
            min_area_to_mass_m2_kg=whole_m2 and whole_m2 / (mass_kg or 1),
            min_disposal_area_m2=sail_m2,
        )
        if passes:
            none_kg = 0.0 if mass_kg else None
            found = replace(
                found, disposal_dv_m_s=0.0, propellant_kg=none_kg, two_burn_dv_m_s=0.0, two_burn_propellant_kg=none_kg
            )
        elif timeline.can_burn:
            found = self._with_burns(found, settings)
        return replace(found, notes=tuple(self._notes(found, timeline, passes, settings)))
