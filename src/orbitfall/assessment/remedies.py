"""The highest orbit, the least area and the least burn that pass a rule, found on the verdict's own samples."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from orbitfall.assessment.criteria import Criterion
from orbitfall.constants import EARTH_RADIUS_KM, MU_KM3_S2, STANDARD_GRAVITY_M_S2, YEAR_DAYS
from orbitfall.inputs.case import Case
from orbitfall.inputs.settings.rules import SCOPE_KM
from orbitfall.prediction.ensemble import Ensemble
from orbitfall.prediction.start import Start, as_design, prepare

AREA_TO_MASS_RANGE_M2_KG = (1e-6, 10.0)  # from far under any spacecraft to a bare sail
_HEIGHT_TOLERANCE_KM = 0.25
_AREA_TOLERANCE = 0.004
_PILOT_SAMPLES = 44
_SLACK_DAYS = 30  # so that the step across the limit is a whole one, as it is for the verdict
_LUNISOLAR_ECCENTRICITY = 0.1

Design = Callable[[float], Case]  # a case for each value of one parameter; the higher, the longer it lives


@dataclass(frozen=True)
class Remedies:
    max_perigee_km: float | None = None
    min_area_m2: float | None = None
    min_area_to_mass_m2_kg: float | None = None
    disposal_perigee_km: float | None = None
    disposal_dv_m_s: float | None = None
    propellant_kg: float | None = None
    remark: str = ""


def start_of(design: Case, original: Start, samples: Ensemble) -> Start:
    """The changed design keeps the original's source of drag, and so its uncertainty."""
    return replace(prepare(design, samples.environment), drag_source=original.drag_source, evidence=original.evidence)


def burn_m_s(perigee_km: float, apogee_km: float, new_perigee_km: float) -> float:
    """One burn at apogee, by the vis-viva equation."""
    apogee = EARTH_RADIUS_KM + apogee_km
    before, after = (
        math.sqrt(2 * MU_KM3_S2 * (1 / apogee - 1 / (apogee + EARTH_RADIUS_KM + height_km)))
        for height_km in (perigee_km, new_perigee_km)
    )
    return 1e3 * (before - after)


def propellant_kg(final_mass_kg: float, dv_m_s: float, isp_s: float) -> float:
    """The rocket equation. The case's mass is what decays, so it is the mass after the burn."""
    return final_mass_kg * math.expm1(min(dv_m_s / (isp_s * STANDARD_GRAVITY_M_S2), 700))


class Search:
    """Finds how far one parameter of a design can go while enough samples meet a rule."""

    def __init__(self, samples: Ensemble, original: Start, criterion_of: Callable[[Case], Criterion]) -> None:
        self.samples, self.original, self.criterion_of = samples, original, criterion_of

    def _meeting(self, case: Case, indices: list[int]) -> list[int]:
        criterion = self.criterion_of(case)
        span_days = max(criterion.allowed_years, 0) * YEAR_DAYS + _SLACK_DAYS
        years = self.samples.years(
            start_of(case, self.original, self.samples), span_days, indices, criterion.stepped_years
        )
        return [index for index, good in zip(indices, criterion.meets(years), strict=True) if good]

    def _bisect(
        self, design: Design, count: int, ends: tuple[float, float], guess: float, reach: float, tolerance: float
    ) -> float | None:
        """Gallop from the guess until the answer is bracketed, then halve.

        A sample that meets the limit at some value meets it at all lower ones, and likewise for failing, so
        each round runs only the samples that the bracket leaves open: about 2 × `count` runs in all.
        """
        passing, failing, sure, open_samples, value = None, None, 0, list(range(count)), guess
        while True:
            case = design(value)
            meeting = self._meeting(case, open_samples)
            if sure + len(meeting) >= self.criterion_of(case).needed(count):
                passing, open_samples = value, meeting
            else:
                failing, sure, open_samples = value, sure + len(meeting), sorted({*open_samples} - {*meeting})
            if passing is not None and failing is not None:
                if failing - passing <= tolerance:
                    return passing
                value = (passing + failing) / 2
            elif passing == ends[1] or failing == ends[0]:
                return passing
            else:
                value, reach = min(max(value + (reach if failing is None else -reach), ends[0]), ends[1]), 2 * reach

    def highest_passing(self, design: Design, ends: tuple[float, float], now: float, tolerance: float) -> float | None:
        count, guess = self.samples.count, min(max(now, ends[0]), ends[1])
        if count > 2 * _PILOT_SAMPLES:
            pilot = self._bisect(design, _PILOT_SAMPLES, ends, guess, 128 * tolerance, 4 * tolerance)
            guess = ends[0] if pilot is None else pilot
        found, retreat = self._bisect(design, count, ends, guess, 32 * tolerance, tolerance), tolerance
        # Sun and Moon can make a lower eccentric orbit outlive a higher one, so check with every sample.
        while found is not None and (case := design(found)).eccentricity > _LUNISOLAR_ECCENTRICITY:
            if len(self._meeting(case, list(range(count)))) >= self.criterion_of(case).needed(count):
                break
            found, retreat = None if found == ends[0] else max(found - retreat, ends[0]), 2 * retreat
        return found


def find(case: Case, search: Search, passes: bool, isp_s: float) -> Remedies:
    """Each remedy passes on its own. For a case that `passes` they show how much room there is."""
    design = as_design(case, search.original)
    assert design.mass_kg and design.area_m2
    mass_kg, perigee_km, apogee_km = design.mass_kg, design.perigee_km, design.highest_km
    lowest_km = min(search.samples.environment.physics.reentry_altitude_km + 1, perigee_km)
    remarks = []

    def moved(height_km: float) -> Case:
        return replace(design, perigee_km=height_km, apogee_km=height_km + apogee_km - perigee_km)

    highest_km = search.highest_passing(moved, (lowest_km, SCOPE_KM), perigee_km, _HEIGHT_TOLERANCE_KM)
    if highest_km is None:
        remarks.append("No orbit of this shape passes.")
    elif highest_km == SCOPE_KM:
        remarks.append(f"Every perigee up to {SCOPE_KM} km passes.")

    def shrunk(log_mass_to_area: float) -> Case:
        return replace(design, area_m2=mass_kg * math.exp(-log_mass_to_area))

    least, most = AREA_TO_MASS_RANGE_M2_KG
    now = math.log(mass_kg / design.area_m2)
    found = search.highest_passing(shrunk, (min(-math.log(most), now), -math.log(least)), now, _AREA_TOLERANCE)
    ratio = None if found is None else math.exp(-found)
    if found is None:
        remarks.append(f"No area up to {most:g} m² a kilogram passes.")
    elif found == -math.log(least):
        remarks.append("Any area passes.")

    lowered_km: float | None = perigee_km
    if not passes:
        lowered_km = search.highest_passing(
            lambda height_km: replace(design, perigee_km=height_km, apogee_km=apogee_km),
            (lowest_km, perigee_km),
            highest_km or perigee_km,
            _HEIGHT_TOLERANCE_KM,
        )
    dv_m_s = None if lowered_km is None else burn_m_s(perigee_km, apogee_km, lowered_km)
    if dv_m_s is None:
        remarks.append("No burn that leaves the perigee above the re-entry height passes.")
    if not case.mass_kg:
        remarks.append("The mass is unknown, so the least area is given for each kilogram.")
    return Remedies(
        max_perigee_km=highest_km,
        min_area_m2=case.mass_kg * ratio if case.mass_kg and ratio else None,
        min_area_to_mass_m2_kg=ratio,
        disposal_perigee_km=None if passes else lowered_km,
        disposal_dv_m_s=dv_m_s,
        propellant_kg=propellant_kg(case.mass_kg, dv_m_s, isp_s) if case.mass_kg and dv_m_s is not None else None,
        remark=" ".join(remarks),
    )
