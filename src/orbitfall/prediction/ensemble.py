"""Seeded Monte Carlo samples of a lifetime.

Sample i has the same solar future and the same errors for every case, orbit and area, on any number of
cores. Futures are made when needed and thrown away, so memory does not grow with samples × days.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from orbitfall.atmosphere.interface import Conditions
from orbitfall.constants import YEAR_DAYS, Array
from orbitfall.decay import Decay
from orbitfall.inputs.settings.config import Uncertainty
from orbitfall.parallel import ordered_map
from orbitfall.prediction import errors, propagate
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.start import Start
from orbitfall.sun import futures
from orbitfall.sun.outlook import POOL_SIZE

SOLAR = "solar activity"
_FIRST_SPAN_YEARS = 40  # most samples end within this, and need no longer future


@dataclass(frozen=True)
class Percentile:
    """Infinite where that share of the samples outlives the span."""

    value: float
    error: float  # one standard error, from the order statistics


def rank(count: int, percent: float) -> int:
    """How many samples lie at or under a percentile."""
    return min(max(math.ceil(count * percent / 100 - 1e-9), 1), count)


def percentile(values: Array, percent: float) -> Percentile:
    ordered, count = np.sort(values), len(values)
    at, reach = rank(count, percent) - 1, math.ceil(math.sqrt(count * percent * (100 - percent)) / 100)
    low, high = ordered[max(at - reach, 0)], ordered[min(at + reach, count - 1)]
    return Percentile(float(ordered[at]), float(high - low) / 2 if high < math.inf else math.inf)


class Ensemble:
    """The samples of one scenario, which any start can be run through."""

    def __init__(self, environment: Environment, settings: Uncertainty, seed: int, cores: int = 1) -> None:
        self.environment, self.settings, self.seed, self.cores = environment, settings, seed, cores
        self.count = settings.samples
        self.draws_weather = environment.atmosphere.solar_level == "nominal"
        self.distinct = min(self.count, POOL_SIZE) if self.draws_weather else self.count  # more repeat a future
        # In mirrored pairs, which pins the median of the errors at zero.
        half = np.random.default_rng([seed, 0]).standard_normal(((self.count + 1) // 2, 4))
        self._normals = np.stack([half, -half], axis=1).reshape(-1, 4)[: self.count]

    def _errors(self, start: Start) -> errors.Errors:
        return errors.of(start, self.environment, self.settings, self._normals)

    def sigmas(self, start: Start) -> dict[str, float]:
        """The size of each source's error in ln(drag)."""
        return self._errors(start).sigmas

    def _decay(self, start: Start, drawn: errors.Errors, index: int, span_days: float, stepped_years: int) -> Decay:
        environment, problem = self.environment, propagate.problem_of(start, self.environment, span_days)
        problem = problem._replace(
            start_day=start.day + index % stepped_years * YEAR_DAYS,
            ballistic_m2_kg=problem.ballistic_m2_kg * math.exp(drawn.log_drag[index]),
            reflecting_m2_kg=problem.reflecting_m2_kg * math.exp(drawn.log_area_to_mass[index]),
        )
        end_day = problem.start_day + span_days
        if self.draws_weather:
            record = environment.record(start.epoch_day)
            future = futures.draw(record, self.seed, index, problem.start_day, end_day)
            air = environment.atmosphere.air(Conditions(future, record.end_day))
        else:
            air = propagate.air_of(start, environment, problem)
        if drawn.drift and end_day > drawn.drift.first_day:
            air = air._replace(error=drawn.drift.draw(self.seed, index, end_day))
        return propagate.averaged(start, problem, air)

    def decays(
        self, start: Start, span_days: float, indices: Sequence[int] | None = None, stepped_years: int = 1
    ) -> Iterator[Decay]:
        """With `stepped_years`, the samples' starts are dealt out over so many whole years."""
        first_days, drawn = _FIRST_SPAN_YEARS * YEAR_DAYS, self._errors(start)
        short_first = (
            self.draws_weather and span_days > 2 * first_days and self._decay(start, drawn, 0, first_days, 1).reentered
        )

        def sample(index: int) -> Decay:
            if short_first and (decay := self._decay(start, drawn, index, first_days, stepped_years)).reentered:
                return decay
            return self._decay(start, drawn, index, span_days, stepped_years)

        return ordered_map(sample, range(self.count) if indices is None else indices, self.cores)

    def years(
        self, start: Start, span_days: float, indices: Sequence[int] | None = None, stepped_years: int = 1
    ) -> Array:
        """Years of free decay. A sample still in orbit at the end of the span is infinite, and stays in."""
        return np.array([years_of(decay) for decay in self.decays(start, span_days, indices, stepped_years)])

    def shares(self, start: Start, years: Array) -> dict[str, float]:
        """Each source's share of the variance of ln(lifetime), largest first.

        The errors of spacecraft and model act through one factor on the drag, and divide its share by their
        variances. What that factor does not explain is the Sun's, with the far smaller drift of the air.
        """
        drawn = self._errors(start)
        sigmas = {source: drawn.sigmas[source] for source in drawn.by_source}
        finite = np.isfinite(years)
        if finite.sum() < 10 or np.ptp(years[finite]) == 0:
            return {}
        log_factor = drawn.log_drag
        variance, explained = sum(sigma**2 for sigma in sigmas.values()), 0.0
        if variance:
            # Samples that outlive the horizon count as the longest seen.
            log_years = np.log(np.clip(years, 1e-9, years[finite].max()))
            residual = log_years - np.polyval(np.polyfit(log_factor, log_years, 3), log_factor)
            explained = float(1 - residual.var() / log_years.var())
        last_day = start.day + years.max() * YEAR_DAYS
        solar = self.draws_weather and last_day > self.environment.record(start.epoch_day).end_day
        found = {source: (explained if solar else 1) * sigma**2 / variance for source, sigma in sigmas.items() if sigma}
        found |= {SOLAR: 1 - explained} if solar else {}
        return dict(sorted(found.items(), key=lambda item: -item[1]))


def years_of(decay: Decay) -> float:
    return decay.days / YEAR_DAYS if decay.reentered else math.inf
