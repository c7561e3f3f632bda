"""The flux that an assessment uses: that of the packaged catalogue, of a newer one, or of the user's own table."""

import functools
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from orbitfall.common import clock
from orbitfall.common.constants import YEAR_DAYS, Array
from orbitfall.debris import population
from orbitfall.debris.flux import CatalogueFlux, Fluxes
from orbitfall.debris.orbit_points import Points
from orbitfall.debris.population import CEILING_KM, Population
from orbitfall.inputs import debris_files
from orbitfall.inputs.settings.config import Collision

if TYPE_CHECKING:
    from orbitfall.inputs.tracked_objects import TrackedObjects

_LEAST_SHARE_OF_PACKAGED = 0.5  # a catalogue with fewer objects has left out the active satellites


@functools.lru_cache(maxsize=1)
def _population_of(objects: "TrackedObjects") -> Population:
    """Return a user's catalogue in cells. If it lacks the active satellites, the packaged ones stand in for them."""
    inactive, active = (population.binned(*objects.orbits[each].T) for each in (~objects.is_active, objects.is_active))
    packaged, date = population.packaged(), clock.iso_date(objects.day)
    enough = packaged.inactive.sum() + _LEAST_SHARE_OF_PACKAGED * packaged.active.sum()
    if inactive.sum() + active.sum() < enough and active.sum() < _LEAST_SHARE_OF_PACKAGED * packaged.active.sum():
        return Population(inactive, packaged.active, date, packaged.active_date)
    return Population(inactive, active, date, date)


def _day_of(date: str) -> float:
    return clock.to_day(datetime.fromisoformat(date if date.count("-") == 2 else f"{date}-01"))


class Field:
    """The flux on orbits of one inclination, under the settings of a config."""

    def __init__(self, settings: Collision, inclination_deg: float) -> None:
        self.settings = settings
        self.table = debris_files.table(settings)
        self.objects = debris_files.catalogue(settings)
        self.population = _population_of(self.objects) if self.objects else population.packaged()
        self.of_catalogue = CatalogueFlux(self.population, inclination_deg)
        self.ceiling_km = max(CEILING_KM, self.table.heights_km[-1] if self.table else 0)

    @property
    def source(self) -> str:
        """A sentence that says where the fluxes come from."""
        if self.settings.flux_file:
            return f"Both fluxes are from the table {Path(self.settings.flux_file).name}."
        name = f" in {Path(self.settings.catalogue_file).name}" if self.settings.catalogue_file else ""
        return (
            f"The flux over 10 cm is from the catalogue of {self.population.inactive_date}{name}, "
            "and that over 1 cm from model densities that the IADC published."
        )

    def age_years(self, day: float) -> float:
        """Return the catalogue's age on a day."""
        return (day - _day_of(self.population.inactive_date)) / YEAR_DAYS

    def is_outside_table(self, points: Points) -> Array:
        assert self.table
        return (points.height_km < self.table.heights_km[0]) | (points.height_km > self.table.heights_km[-1])

    def at(self, points: Points) -> Fluxes:
        """Return the flux at each point. Outside a user's table it is the larger of its nearest row and our own."""
        own = self.of_catalogue.at(points)
        if not self.table:
            return own
        is_outside = self.is_outside_table(points)
        over_10cm, over_1cm = (
            np.maximum(np.interp(points.height_km, self.table.heights_km, column), ours * is_outside)
            for column, ours in ((self.table.over_10cm, own.over_10cm), (self.table.over_1cm, own.over_1cm))
        )
        return Fluxes(over_10cm, over_1cm, own.tracked)

    def ageing(self, points: Points, epoch_day: float | None) -> Array:
        """Return the factors that the flux may be off by at each point, as (size, low or high, point).

        A user's table has no date, and is taken as it is. A case with no epoch starts on the catalogue's date.
        """
        if self.table:
            return np.ones((2, 2, len(points.year)))
        # The model of objects over 1 cm is about as old as the packaged catalogue, whichever catalogue is used.
        days = _day_of(self.population.inactive_date), _day_of(population.packaged().inactive_date)
        first_day = days[0] if epoch_day is None else epoch_day
        return np.array([population.ageing(points.height_km, (first_day - d) / YEAR_DAYS + points.year) for d in days])
