"""A scenario made ready for the kernels."""

import functools
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from orbitfall import clock
from orbitfall.atmosphere import expansion, grid, static, timeline
from orbitfall.atmosphere.air import Air
from orbitfall.atmosphere.weather import Record
from orbitfall.constants import YEAR_DAYS, Array
from orbitfall.inputs import density_table, weather_files
from orbitfall.inputs.config import Exponential, FixedSun, Msis, Physics, Scenario, Tabulated
from orbitfall.propagation.records import FORCES

_as_of = functools.lru_cache(maxsize=8)(Record.as_of)  # one object a date, so that later caches find it


class Environment:
    def __init__(self, scenario: Scenario, physics: Physics) -> None:
        self.scenario, self.physics = scenario, physics
        self.forces = FORCES[scenario.force_model]
        self.horizon_days = physics.horizon_years * YEAR_DAYS
        self.msis = scenario.atmosphere if isinstance(scenario.atmosphere, Msis) else None

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> "Environment":
        return cls(Scenario.model_validate(settings["scenario"]), Physics.model_validate(settings["physics"]))

    @functools.cached_property
    def _record(self) -> Record:
        return weather_files.read(Path(self.physics.weather_file) if self.physics.weather_file else None)

    @functools.cached_property
    def _static(self) -> static.Profile:
        air = self.scenario.atmosphere
        if isinstance(air, Exponential):
            return static.exponential(air.density_kg_m3, air.altitude_km, air.scale_height_km)
        if isinstance(air, Tabulated):
            return static.table(*density_table.read(Path(air.file)))
        return static.us76() if air.model == "us76" else static.piecewise()

    @functools.cached_property
    def observed(self) -> "Environment":
        """Where drag is read off element sets: in the air that the object really met, whatever the scenario."""
        air = Msis(model=self.msis.model if self.msis else "nrlmsise00")
        return Environment(Scenario(name="observed", forces="full", atmosphere=air), self.physics)

    def record(self, epoch_day: float) -> Record:
        """The weather that a case with this epoch may know."""
        as_of = self.physics.weather_as_of
        if as_of is None:
            return self._record
        return _as_of(self._record, np.floor(clock.to_day(as_of) if isinstance(as_of, datetime) else epoch_day))

    def timeline(self, epoch_day: float, until_day: float) -> timeline.Timeline:
        assert self.msis and isinstance(self.msis.solar, str)
        return timeline.timeline(self.record(epoch_day), self.msis.solar, until_day)

    def driven_by(self, first_day: float, drivers: Array) -> Air:
        assert self.msis
        level, shape = expansion.load(self.msis.model)
        return Air(level=level, shape=shape, weather=drivers, first_day=float(first_day))

    def air(self, epoch_day: float, until_day: float) -> Air:
        """Without `density_scale`, which goes onto Cd·A/m instead."""
        if not self.msis:
            return Air(self._static.layers)
        if isinstance(sun := self.msis.solar, FixedSun):
            return self.driven_by(0, np.array([[sun.f107], [sun.f107], [sun.ap]], float))
        series = self.timeline(epoch_day, until_day)
        return self.driven_by(series.first_day, series.drivers)

    def profile(self, epoch_day: float) -> static.Profile:
        """Density against height. For NRLMSIS, the mean over globe and year in the weather around the epoch."""
        if self.msis:
            air = self.air(epoch_day, epoch_day)
            today = int(np.clip(epoch_day - air.first_day, 0, air.weather.shape[1] - 1))
            mean_sfu, ap = air.weather[1, today], air.weather[2, max(today - 40, 0) : today + 41].mean()
            layers = expansion.mean_profile(air.level, grid.weather_coordinates(mean_sfu, mean_sfu, ap)).layers
        else:
            layers = self._static.layers
        return static.Profile(layers + np.array([[0], [np.log(self.scenario.density_scale)], [0]]))
