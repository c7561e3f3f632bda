"""The ranking's cheap model: every sample goes down the pivot's path, at the pace that its own drag and weather set.

Progress along the path is measured as exposure, which is the sum over time of drag times the density's ratio to that
in typical weather. The pivot's exact decay tells how much exposure the path takes, and at what height the orbit is
after any part of it. The model is usually right to 1% of a sample's drag.
"""

import math
from typing import NamedTuple

import numpy as np

from orbitfall.common.constants import Array, Values
from orbitfall.common.decay import Decay
from orbitfall.prediction.sampling import reduced_air
from orbitfall.prediction.sampling.ranking import SHORTEST_DAYS, Estimate
from orbitfall.prediction.sampling.reduced_air import ReducedAir, Weather
from orbitfall.propagation.records import Orbit, Problem
from orbitfall.sun.variation import ROTATION_DAYS

_FEWEST_CELLS = 24  # of time in the pivot's decay, or in what is left of it after the disposal
_STEPS = 20  # in the pivot's life, or in the time so far if that is longer. A sample's height is held through each


class Pivot(NamedTuple):
    """The sample whose exact decay the others are estimated from."""

    sample: int
    decay: Decay
    orbit: Orbit
    problem: Problem


class _Path(NamedTuple):
    """The pivot's orbit in the middle of each cell of time."""

    exposure: Array  # gathered until then
    nodes: Array  # the felt height, as a place among the nodes of the air's grid
    whole_exposure: float


def _middles(edges: Array) -> Array:
    return (edges[:-1] + edges[1:]) / 2


def _edges_days(pivot: Pivot, reach_days: float) -> Array:
    """Return the edges of the cells of time. A cell lasts a solar rotation, or less in a quick decay."""
    life_days, disposal_days = max(pivot.decay.days, SHORTEST_DAYS), pivot.problem.disposal_days
    edges = [np.arange(0, max(reach_days, life_days) + 2 * ROTATION_DAYS, ROTATION_DAYS)]
    if 0 < disposal_days < edges[0][-1]:
        edges.append(np.array([disposal_days]))
    last_phase_days = life_days - disposal_days if 0 < disposal_days < life_days else life_days
    if last_phase_days < _FEWEST_CELLS * ROTATION_DAYS:
        edges.append(life_days + last_phase_days * np.linspace(-1, 1, 2 * _FEWEST_CELLS + 1)[1:])
    return np.unique(np.concatenate(edges))


class _Model:
    """The cells of time, with all that is known of each sample in them before its height is."""

    def __init__(self, air: ReducedAir, pivot: Pivot, start_days: Array, log_drag: Array, reach_days: float) -> None:
        self.air, self.edges = air, _edges_days(pivot, reach_days)
        middles, lengths, problem = _middles(self.edges), np.diff(self.edges), pivot.problem
        self.weights = lengths * np.where(middles > problem.disposal_days, problem.disposal_factor, 1)

        life_days = max(pivot.decay.days, SHORTEST_DAYS)
        lived_edges = np.append(self.edges[self.edges < life_days], life_days)
        inclination_deg, path = math.degrees(math.acos(np.clip(pivot.orbit.normal[2], -1, 1))), pivot.decay.trajectory
        perigee_km = np.interp(_middles(lived_edges), path.days, path.perigee_km)
        apogee_km = np.interp(_middles(lived_edges), path.days, path.apogee_km)
        heights_km = reduced_air.felt_height_km(perigee_km, apogee_km, inclination_deg, problem.forces)
        nodes = reduced_air.height_nodes(heights_km)

        usual_node = round(float(np.median(nodes)))
        self.weather = air.weather(start_days, middles, len(log_drag), usual_node)
        seasonal = air.seasonal(start_days[0] + middles, inclination_deg, usual_node)
        self.weather.log_error[...] += seasonal.astype(np.float32)[:, None] + log_drag.astype(np.float32)

        lived = slice(len(nodes))
        ratios = np.exp(
            Weather(*(each[lived, pivot.sample] for each in self.weather)).log_ratio(air.coefficients(nodes))
        )
        gains = ratios * self.weights[lived] * np.diff(lived_edges) / lengths[lived]
        self.path = _Path(np.cumsum(gains) - gains / 2, nodes, float(gains.sum()))

    def exposure_at_one_height(self) -> Array:
        """Return the exposure as (edge, sample), as if each sample stayed at the height of half the path."""
        node = np.interp([self.path.whole_exposure / 2], self.path.exposure, self.path.nodes)
        gains = np.exp(self.weather.log_ratio(self.air.coefficients(node))) * self.weights[:, None]
        return np.pad(np.cumsum(gains, axis=0), ((1, 0), (0, 0)))

    def exposure_along_path(self, roughly: Array) -> Array:
        """Return the exposure as (edge, sample) until all are down. `roughly`, that at one height, predicts a step."""
        path, exposure = self.path, np.zeros_like(roughly)
        first, count = 0, len(self.weights)
        while first < count and exposure[first].min() <= path.whole_exposure:
            end = min(first + math.ceil(max(len(path.nodes), first) / _STEPS), count)
            predicted = np.minimum(exposure[first] + roughly[end] - roughly[first], path.whole_exposure)
            nodes = np.interp((exposure[first] + predicted) / 2, path.exposure, path.nodes)
            weather = Weather(*(each[first:end] for each in self.weather))
            gains = np.exp(weather.log_ratio(self.air.coefficients(nodes))) * self.weights[first:end, None]
            exposure[first + 1 : end + 1] = exposure[first] + np.cumsum(gains, axis=0)
            first = end
        return exposure[: first + 1]


def _exposure_at(exposure: Array, edges: Array, days: Values) -> Array:
    """Interpolate each sample's exposure at its own time. Beyond the last edge it goes on at its mean rate."""
    samples, cells = np.arange(exposure.shape[1]), np.clip(np.searchsorted(edges, days) - 1, 0, len(edges) - 2)
    before, after = exposure[cells, samples], exposure[cells + 1, samples]
    inside = before + (days - edges[cells]) / (edges[cells + 1] - edges[cells]) * (after - before)
    return np.where(days > edges[-1], exposure[-1] * days / edges[-1], inside)


def _days_to(exposure: Array, edges: Array, wanted: float) -> Array:
    """Return the time at which each sample has gathered an exposure. This is the inverse of `_exposure_at`."""
    samples, cells = np.arange(exposure.shape[1]), (exposure[1:-1] < wanted).sum(axis=0)
    before, after = exposure[cells, samples], exposure[cells + 1, samples]
    share = (wanted - before) / np.maximum(after - before, np.finfo(np.float32).tiny)
    inside = edges[cells] + share * (edges[cells + 1] - edges[cells])
    return np.where(wanted > exposure[-1], edges[len(exposure) - 1] * wanted / exposure[-1], inside)


def estimate(air: ReducedAir, pivot: Pivot, start_days: Array, log_drag: Array, reach_days: float) -> Estimate:
    """Estimate the lifetimes of all samples, with care up to `reach_days`. They take the `start_days` by turns."""
    model = _Model(air, pivot, start_days, log_drag, reach_days)
    at_one_height, edges = model.exposure_at_one_height(), model.edges
    lives_days = _days_to(model.exposure_along_path(at_one_height), edges, model.path.whole_exposure)

    def log_exposure(days: Values) -> Array:
        return np.log(_exposure_at(at_one_height, edges, np.maximum(days, SHORTEST_DAYS)))

    log_needed = log_exposure(lives_days)
    return Estimate(lives_days, lambda days: log_needed - log_exposure(days), pivot.decay.reentered)
