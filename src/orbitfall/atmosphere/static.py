"""Atmospheres that depend on height alone. Each is a stack of exponential layers."""

import functools
from dataclasses import dataclass

import numpy as np

from orbitfall.atmosphere import published
from orbitfall.constants import Array, Values


@dataclass(frozen=True)
class Profile:
    """The lowest layer goes on downwards and the highest upwards."""

    layers: Array  # rows: base height in km, ln ρ there, 1/scale height

    def _at(self, height_km: Values) -> Array:
        return self.layers[:, np.maximum(np.searchsorted(self.layers[0], height_km, side="right") - 1, 0)]

    def density_kg_m3(self, height_km: Values) -> Values:
        base_km, log_density, beta = self._at(height_km)
        return np.exp(np.minimum(log_density - beta * (height_km - base_km), 7.0))  # as in lookup.py

    def scale_height_km(self, height_km: Values) -> Values:
        return 1 / self._at(height_km)[2]


def _stack(base_km: Values, density_kg_m3: Values, scale_height_km: Values) -> Profile:
    return Profile(np.array([base_km, np.log(density_kg_m3), 1 / np.asarray(scale_height_km)], float))


def exponential(density_kg_m3: float, altitude_km: float, scale_height_km: float) -> Profile:
    """(2.3), as ρ = ρ₀ exp(−β(r − r₀))."""
    return _stack([altitude_km], [density_kg_m3], [scale_height_km])


def piecewise() -> Profile:
    return _stack(*zip(*published.PIECEWISE, strict=True))


def table(altitude_km: Values, density_kg_m3: Values) -> Profile:
    """Exponential between rows. Heights must rise and densities fall."""
    scale_height_km = -np.diff(altitude_km) / np.diff(np.log(density_kg_m3))
    return _stack(altitude_km[:-1], density_kg_m3[:-1], scale_height_km)


def _us76_lower_kg_m3(height_km: float) -> float:
    """The standard's hydrostatic layers."""
    gravity_over_gas_k_km, geopotential_km = 34.1632, 6356.766 * height_km / (6356.766 + height_km)
    density, temperature_k = 1.225, 288.15
    tops_km = [base for base, _ in published.US76_LAPSE_RATES[1:]] + [86]
    for (base_km, lapse), top_km in zip(published.US76_LAPSE_RATES, tops_km, strict=True):
        depth_km = max(min(geopotential_km, top_km) - base_km, 0)
        if lapse:
            density *= (1 + lapse * depth_km / temperature_k) ** (-1 - gravity_over_gas_k_km / lapse)
        else:
            density *= np.exp(-gravity_over_gas_k_km * depth_km / temperature_k)
        temperature_k += lapse * depth_km
    return density


@functools.cache
def us76() -> Profile:
    """Layers 1 km thick on a smooth curve through the table, so that the scale height has no large steps."""
    from scipy.interpolate import PchipInterpolator

    known = {height: _us76_lower_kg_m3(height) for height in range(86)} | published.US76_KG_M3
    heights_km = np.arange(1001.0)
    return table(heights_km, np.exp(PchipInterpolator(list(known), np.log(list(known.values())))(heights_km)))
