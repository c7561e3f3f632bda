"""The impacts that a spacecraft can expect over one life, from its launch to its re-entry."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from orbitfall.common.constants import YEAR_DAYS, Array
from orbitfall.common.decay import Decay
from orbitfall.debris import orbit_points
from orbitfall.debris.field import Field
from orbitfall.debris.orbit_points import Points
from orbitfall.prediction.timeline import Timeline

APPROACH_M = 1000
_SCALE_HEIGHT_KM = 60  # of the air near 500 km, for the heights before the epoch
_FARTHEST_KM = 1e7  # stands for the apogee of an orbit that escapes
_INSTANT_YEARS = 1e-9


def probability(impacts: float) -> float:
    """Return the probability of one impact or more, when so many are expected."""
    return -math.expm1(-impacts)


@dataclass(frozen=True)
class Life:
    """One course of the orbit. Times are years from the epoch, and the decay begins when the hold ends."""

    timeline: Timeline
    decay: Decay

    @property
    def last_year(self) -> float:
        return self.timeline.hold + self.decay.days / YEAR_DAYS

    def _fallen_km(self, year: Array) -> Array:
        """Return how far the orbit fell between each year and the epoch.

        In air of one scale height H the remaining life L grows as exp(h/H). So a time T earlier, the orbit was higher
        by H ln(1 + T/L).
        """
        falls_since = self.timeline.mission_end if self.timeline.manoeuvrable else -math.inf
        falling_years = np.maximum(-np.maximum(year, falls_since), 0)
        left_years = max(self.decay.days / YEAR_DAYS, _INSTANT_YEARS) if self.decay.reentered else math.inf
        return _SCALE_HEIGHT_KM * np.log1p(falling_years / left_years)

    def apsides_km(self, year: Array) -> tuple[Array, Array]:
        path, days = self.decay.trajectory, (year - self.timeline.hold) * YEAR_DAYS
        is_bound = (path.apogee_km > 0) & (path.apogee_km < _FARTHEST_KM)
        apsides = path.perigee_km, np.where(is_bound, path.apogee_km, _FARTHEST_KM)
        perigee_km, apogee_km = (np.interp(days, path.days, each) + self._fallen_km(year) for each in apsides)
        return perigee_km, apogee_km

    def approaches_per_year(self, field: Field) -> float:
        """Return the mean rate of close approaches in what is left of the mission, or else at the epoch."""
        years = max(min(self.timeline.mission_end, self.last_year), _INSTANT_YEARS)
        points = orbit_points.along(self.apsides_km, 0, years, field.ceiling_km)
        return float(math.pi * APPROACH_M**2 * np.sum(field.at(points).tracked * points.weight_years) / years)


class Leg:
    """A part of a life in which the area does not change."""

    def __init__(self, life: Life, field: Field, first_year: float, last_year: float, area_m2: float) -> None:
        self.years, self.area_m2 = last_year - first_year, area_m2
        self.points: Points = orbit_points.along(life.apsides_km, first_year, last_year, field.ceiling_km)
        self.impacts = np.array(field.at(self.points)[:2]) * self.points.weight_years * area_m2  # (size, point)

    @property
    def years_over_ceiling(self) -> float:
        return max(self.years - float(self.points.weight_years.sum()), 0.0)


class Exposure:
    """The expected impacts of one life. An array of two has those over 10 cm, and then those over 1 cm."""

    def __init__(self, life: Life, field: Field, area_m2: float, disposal_area_m2: float | None) -> None:
        self.life, self.field, timeline = life, field, life.timeline
        change_year = min(timeline.mission_end, life.last_year)
        self.mission = Leg(life, field, timeline.earliest_launch, change_year, area_m2)
        self.disposal = Leg(life, field, change_year, life.last_year, disposal_area_m2 or area_m2)
        self.legs = self.mission, self.disposal

    def counted(self, in_mission: Array, in_disposal: Array) -> Array:
        """Add up the two legs. ESA's clock, and so the count over 1 cm, starts when a craft stops manoeuvring."""
        return in_mission * [1, not self.life.timeline.manoeuvrable] + in_disposal

    @functools.cached_property
    def impacts(self) -> Array:
        return self.counted(*(leg.impacts.sum(axis=1) for leg in self.legs))

    @functools.cached_property
    def most_over_ceiling(self) -> Array:
        """The impacts that are left out over the ceiling, if the flux there were as high as just under it."""
        at_ceiling = self.field.at(orbit_points.on_circles(np.array([float(self.field.ceiling_km)])))
        return self.counted(*(np.ravel(at_ceiling[:2]) * leg.years_over_ceiling * leg.area_m2 for leg in self.legs))

    def aged(self, epoch_day: float | None) -> tuple[Array, Array]:
        """Return the fewest and the most impacts that the age of the catalogue allows."""
        by_leg = [(leg.impacts[:, None] * self.field.ageing(leg.points, epoch_day)).sum(axis=2) for leg in self.legs]
        fewest, most = (self.counted(*(leg[:, end] for leg in by_leg)) for end in (0, 1))
        return fewest, most + self.most_over_ceiling

    def years_by_height(self, edges_km: Array) -> Array:
        return sum(
            (np.histogram(leg.points.height_km, edges_km, weights=leg.points.weight_years)[0] for leg in self.legs),
            np.zeros(len(edges_km) - 1),
        )
