"""The dispersions of the Monte Carlo samples: each sample's random errors of spacecraft, air and start.

A sigma that the user gives replaces the measured one.
"""

import functools
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from orbitfall.atmosphere.air import DensityError
from orbitfall.atmosphere.correction import Correction
from orbitfall.common.constants import Array
from orbitfall.inputs.settings.config import Uncertainty
from orbitfall.prediction.drag_fit import drag_error
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.start import Start
from orbitfall.spacecraft.flown import Basis

SPACECRAFT, _AIR = "spacecraft", "density model"  # sources of error
_USUAL_SIGMAS = {"drag coefficient": 0.1, "area": 0.1, "mass": 0.02}  # judgement: for those that the user leaves out
_UNCORRECTED_SIGMA = 0.15  # about what accelerometers find of NRLMSISE-00 from year to year
_TYPICAL_FLUX_SFU = 145.0  # most of a decay happens in active years
_DRIFT_STEP_DAYS = 60.0
_DRIFT_STREAM = 2  # keeps the drift's random numbers apart from the spacecraft's (0) and the Sun's (1)
_DRIFT_MEMORY = 8  # in persistence times: an older shock has faded to 0.03%, and is dropped
_FEWEST_DRIFT_STEPS = 256  # 42 years, so that one cached drift serves most spans


@functools.lru_cache(maxsize=1024)
def _unit_drift(seed: int, index: int, persistence_days: float, count: int) -> Array:
    """Return one sample's drift for a sigma of 1: a first-order autoregressive series that starts at zero."""
    kept = math.exp(-_DRIFT_STEP_DAYS / persistence_days)
    shocks = math.sqrt(1 - kept**2) * np.random.default_rng([seed, _DRIFT_STREAM, index]).standard_normal(count)
    memory = kept ** np.arange(math.ceil(_DRIFT_MEMORY * persistence_days / _DRIFT_STEP_DAYS))
    return np.append(0.0, np.convolve(shocks, memory)[:count])


class Drift(NamedTuple):
    """The random error of ln(density) after the last day on which the air is known.

    The error starts at zero and grows to `sigma`. It forgets its past in `persistence_days`.
    """

    first_day: float
    sigma: float
    persistence_days: float

    def _log_factors(self, seed: int, index: int, end_day: float) -> Array:
        count = max(int((end_day - self.first_day) / _DRIFT_STEP_DAYS), 0) + 3
        cached_count = max(2 ** count.bit_length(), _FEWEST_DRIFT_STEPS)
        return self.sigma * _unit_drift(seed, index, self.persistence_days, cached_count)[:count]

    def draw(self, seed: int, index: int, end_day: float) -> DensityError:
        """Return one sample's drift. It depends on the seed and the index, and not on `end_day`."""
        return DensityError(self.first_day, _DRIFT_STEP_DAYS, self._log_factors(seed, index, end_day))

    def at(self, seed: int, count: int, days: Array) -> Array:
        """Return the error of ln(density) of the first `count` samples on some days, as (sample, day)."""
        log_factors = np.array([self._log_factors(seed, index, days[-1]) for index in range(count)], np.float32)
        share, k = np.modf(np.maximum(days - self.first_day, 0).astype(np.float32) / _DRIFT_STEP_DAYS)
        return log_factors[:, k.astype(int)] * (1 - share) + log_factors[:, k.astype(int) + 1] * share


@dataclass(frozen=True)
class Dispersions:
    """The random errors of all samples. Each array has one value for each sample."""

    by_source: dict[str, Array]  # the error of ln(drag) from each source, which lasts a sample's whole life
    sigmas: dict[str, float]  # the size of each source's error, and of the drift
    log_drag: Array  # the sum over the sources
    log_area_to_mass: Array  # the part of that sum that radiation pressure feels too
    drift: Drift | None
    perigee_km: Array  # the error of the perigee at the start


def density_sigma(correction: Correction | None, height_km: float) -> float:
    """Return the standard deviation of the lasting error of ln(density) at a height."""
    if not correction:
        return _UNCORRECTED_SIGMA
    table = correction.climatology
    return float(replace(table, value=table.sigma).at(_TYPICAL_FLUX_SFU, height_km))


def own_sigmas(settings: Uncertainty) -> dict[str, float]:
    """Return the spacecraft's three lognormal errors if the user gives any of them, and else nothing."""
    given = dict(zip(_USUAL_SIGMAS, (settings.cd_sigma, settings.area_sigma, settings.mass_sigma), strict=True))
    given_only = {source: sigma for source, sigma in given.items() if sigma is not None}
    return _USUAL_SIGMAS | given_only if given_only else {}


def _with_air(of_craft: Array, of_air: Array) -> dict[str, Array]:
    """Add the air's error to the craft's in quadrature, percentile by percentile, and return each one's part.

    Both come from one deviate. Were they drawn apart, the skew of the craft's error would move the sum's median.
    """
    size = np.maximum(np.hypot(of_craft, of_air), np.finfo(float).tiny)
    return {SPACECRAFT: of_craft * np.abs(of_craft) / size, _AIR: of_air * np.abs(of_air) / size}


def of(start: Start, environment: Environment, settings: Uncertainty, normals: Array) -> Dispersions:
    """Return the dispersions for a start. `normals` holds four standard normal deviates for each sample."""
    correction, height_km = environment.atmosphere.correction(), start.orbit.perigee_km()
    user_sigma = {"history": settings.history_sigma, "single_set": settings.single_set_sigma}.get(start.drag_source)
    of_air = density_sigma(correction, height_km) if settings.density_sigma is None else settings.density_sigma
    if start.evidence and user_sigma is None:
        measured = drag_error.measured(start.drag_source)
        sigmas = {"fitted drag": measured.scale(start.evidence)}
        by_source = {"fitted drag": measured.log_factors(start.evidence, normals[:, 0])}
    elif start.craft_error and not own_sigmas(settings):
        if start.craft_error.basis == Basis.flown and correction and settings.density_sigma is None:
            of_air = 0.0  # flown drag was fitted in the corrected air, so its scatter holds the air's error already
        sigmas = {SPACECRAFT: start.craft_error.sigma} | ({_AIR: of_air} if of_air else {})
        by_source = _with_air(start.craft_error.log_factors(normals[:, 0]), of_air * normals[:, 0])
        by_source = {source: by_source[source] for source in sigmas}
    else:
        sigmas = own_sigmas(settings) | {_AIR: of_air} if user_sigma is None else {"fitted drag": user_sigma}
        by_source = {source: sigma * row for (source, sigma), row in zip(sigmas.items(), normals.T, strict=False)}
    drift = None
    uses_measured_sigmas = settings.density_sigma is None and user_sigma is None
    if correction and environment.scenario.follows_weather and uses_measured_sigmas:
        known_day = min(float(environment.record(start.epoch_day).end_day), correction.end_day)
        drift = Drift(known_day, correction.residual_sigma(height_km), correction.persistence_days)
        sigmas["drift of the air"] = drift.sigma
    zeros = np.zeros(len(normals))
    of_craft = sum((by_source.get(source, zeros) for source in ("area", "mass", SPACECRAFT)), zeros)
    return Dispersions(
        by_source,
        sigmas,
        sum(by_source.values(), zeros),
        of_craft,
        drift,
        (start.evidence.perigee_sigma_km if start.evidence and user_sigma is None else 0.0) * normals[:, 1],
    )
