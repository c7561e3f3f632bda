"""The errors of spacecraft and air that each Monte Carlo sample has. A user's own sigma replaces what is measured."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from orbitfall.atmosphere.air import DensityError
from orbitfall.atmosphere.correction import Correction
from orbitfall.constants import Array
from orbitfall.inputs.settings.config import Uncertainty
from orbitfall.prediction import drag_error
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.start import Start

_UNCORRECTED_SIGMA = 0.15  # about what accelerometers find of NRLMSISE-00 from year to year
_TYPICAL_FLUX_SFU = 145.0  # most of a decay happens in active years
_DRIFT_STEP_DAYS = 60.0


class Drift(NamedTuple):
    """The air's residual after the last day on which it is known: it grows from nil, and forgets its past."""

    first_day: float
    sigma: float
    persistence_days: float

    def draw(self, seed: int, index: int, end_day: float) -> DensityError:
        """One seed and index give one course, whatever `end_day` is."""
        count, kept = (
            int((end_day - self.first_day) / _DRIFT_STEP_DAYS) + 2,
            math.exp(-_DRIFT_STEP_DAYS / self.persistence_days),
        )
        shocks = self.sigma * math.sqrt(1 - kept**2) * np.random.default_rng([seed, 2, index]).standard_normal(count)
        memory = kept ** np.arange(math.ceil(8 * self.persistence_days / _DRIFT_STEP_DAYS))
        return DensityError(self.first_day, _DRIFT_STEP_DAYS, np.append(0.0, np.convolve(shocks, memory)[:count]))


@dataclass(frozen=True)
class Errors:
    by_source: dict[str, Array]  # each sample's error of ln(drag), which lasts its whole life
    sigmas: dict[str, float]  # the size of each, and of the drift
    log_drag: Array  # their sum
    log_area_to_mass: Array  # the part that radiation pressure feels too
    drift: Drift | None


def _density_sigma(correction: Correction | None, height_km: float) -> float:
    if not correction:
        return _UNCORRECTED_SIGMA
    table = correction.climatology
    return float(replace(table, value=table.sigma).at(_TYPICAL_FLUX_SFU, height_km))


def of(start: Start, environment: Environment, settings: Uncertainty, normals: Array) -> Errors:
    """`normals` has four standard normal deviates for each sample."""
    correction, height_km = environment.atmosphere.correction(), start.orbit.perigee_km()
    own = {"history": settings.history_sigma, "single_set": settings.single_set_sigma}.get(start.drag_source)
    if start.evidence and own is None:
        measured = drag_error.measured(start.drag_source)
        sigmas = {"fitted drag": measured.scale(start.evidence)}
        by_source = {"fitted drag": measured.log_factors(start.evidence, normals[:, 0])}
    else:
        density = _density_sigma(correction, height_km) if settings.density_sigma is None else settings.density_sigma
        craft = {"drag coefficient": settings.cd_sigma, "area": settings.area_sigma, "mass": settings.mass_sigma}
        sigmas = craft | {"density model": density} if own is None else {"fitted drag": own}
        by_source = {source: sigma * row for (source, sigma), row in zip(sigmas.items(), normals.T, strict=False)}
    drift = None
    if correction and environment.scenario.follows_weather and settings.density_sigma is None and own is None:
        known_day = min(float(environment.record(start.epoch_day).end_day), correction.end_day)
        drift = Drift(known_day, correction.residual_sigma(height_km), correction.persistence_days)
        sigmas["drift of the air"] = drift.sigma
    nil = np.zeros(len(normals))
    of_craft = by_source.get("area", nil) + by_source.get("mass", nil)
    return Errors(by_source, sigmas, sum(by_source.values(), nil), of_craft, drift)
