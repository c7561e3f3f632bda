"""Seeded Monte Carlo samples of a lifetime.

Sample i has the same solar future and the same errors for every case, orbit and area, on any number of
cores. Futures are made when needed and only a few are kept, so memory does not grow with samples × days.
"""

import functools
import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from orbitfall.atmosphere.air import Air
from orbitfall.atmosphere.interface import Conditions
from orbitfall.common.constants import SOLAR_CYCLE_YEARS, YEAR_DAYS, Array
from orbitfall.common.decay import Decay
from orbitfall.common.threads import ordered_map
from orbitfall.inputs.settings.config import Uncertainty
from orbitfall.prediction import propagate
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.sampling import dispersions, ranking, reduced_decay
from orbitfall.prediction.sampling.reduced_air import Activity, ReducedAir
from orbitfall.prediction.start import Start, with_perigee_moved
from orbitfall.propagation.records import LONGEST_STEP_DAYS, Problem
from orbitfall.sun import cycles, futures
from orbitfall.sun.drivers import Drivers
from orbitfall.sun.outlook import POOL_SIZE
from orbitfall.sun.variation import ROTATION_DAYS
from orbitfall.sun.weather import Record

SOLAR = "solar activity"
# The end of a span cuts a step short, which changes the result. No step is this long, so a sample that is down this
# many days before the end has the same lifetime as over any longer span.
WHOLE_STEP_DAYS = LONGEST_STEP_DAYS + 2
_NORMALS_STREAM = 0  # keeps these random numbers apart from the Sun's (1) and the drift's (2)

# Making a year of daily weather costs a tenth as much as flying it. So a sample first gets weather for a trial span
# that its life probably fits in, and is flown again over a longer one only if it outlives that.
_TRIAL_SPANS_YEARS = (4, 12, 30, 58)
_ECCENTRIC_TRIAL_SPANS_YEARS = (58,)  # such an orbit costs far more to fly, and its samples differ far more
_TRIAL_SPAN_LIVES = 3  # the first trial span is at least this many times the first sample's life
_FIRST_GUESS_DAYS = 9 * YEAR_DAYS  # stands for that life while the first sample itself is run
_LEAST_SPAN_RATIO = 1.5  # a trial span is skipped unless the whole span is this many times longer
_FUTURES_KEPT = 128
_LONGEST_KEPT_FUTURE_DAYS = 31 * YEAR_DAYS

_FEWEST_FOR_SHARES = 10  # samples that re-enter, under which the variance is not divided among its sources

# The ranking's table of weather, whose steps are solar rotations.
_TABLE_LIVES = 3  # it covers so many of the pivot's lives,
_QUIET_LIVES = 10  # and so many more, up to a solar cycle, for those that meet a minimum
_FEWEST_TABLE_STEPS = 512  # its length is this times a power of two, so that similar spans share a table
_DRIFT_SIGMA_LEVELS = 200  # the drift's sigma is rounded to one part in this, so that similar heights share a table
_MOST_TABLE_CELLS = 2_000_000  # samples times steps. A larger table is not made, and drag alone ranks the samples


class Ensemble:
    """The samples of one scenario, which any start can be run through."""

    def __init__(self, environment: Environment, settings: Uncertainty, seed: int, cores: int = 1) -> None:
        self.environment, self.settings, self.seed, self.cores = environment, settings, seed, cores
        self.count = settings.samples
        self.draws_weather = environment.atmosphere.solar_level == "nominal"
        # Samples beyond the size of the pool repeat a solar future.
        self.distinct = min(self.count, POOL_SIZE) if self.draws_weather else self.count
        # The deviates come in antithetic pairs, which pins the median of the errors at zero.
        half = np.random.default_rng([seed, _NORMALS_STREAM]).standard_normal(((self.count + 1) // 2, 4))
        self._normals = np.stack([half, -half], axis=1).reshape(-1, 4)[: self.count]
        self._dispersions = functools.lru_cache(maxsize=4)(self._new_dispersions)
        self._kept_future = functools.lru_cache(maxsize=_FUTURES_KEPT)(self._future)
        self._reduced_air = functools.lru_cache(maxsize=2)(self._new_reduced_air)

    def _new_dispersions(self, start: Start) -> dispersions.Dispersions:
        return dispersions.of(start, self.environment, self.settings, self._normals)

    def sigmas(self, start: Start) -> dict[str, float]:
        """Return the size of each source's error in ln(drag)."""
        return self._dispersions(start).sigmas

    def _future(self, record: Record, index: int, start_day: float, end_day: float) -> Drivers:
        return futures.draw(record, self.seed, index, start_day, end_day)

    def settings_of(
        self, start: Start, span_days: float, stepped_years: int = 1, keep_futures: bool = False
    ) -> Callable[[int], tuple[Problem, Air]]:
        """Return a function that gives a sample's problem and air from its index.

        Sample i starts `i % stepped_years` whole years late, which spreads the starts over the solar cycle.
        `keep_futures` caches the solar futures, for samples that are likely to be run again.
        """
        environment, drawn = propagate.flown_in(start, self.environment), self._dispersions(start)
        nominal, future = (
            propagate.problem_of(start, environment, span_days),
            self._kept_future if keep_futures else self._future,
        )

        @functools.cache
        def shared_air(step: int) -> Air:
            if not self.draws_weather:
                return environment.air(
                    start.epoch_day, start.day + step * YEAR_DAYS, start.day + step * YEAR_DAYS + span_days
                )
            return environment.atmosphere.air(
                Conditions(observed_until_day=environment.record(start.epoch_day).end_day)
            )

        def setting(index: int) -> tuple[Problem, Air]:
            problem = nominal._replace(
                start_day=start.day + index % stepped_years * YEAR_DAYS,
                ballistic_m2_kg=nominal.ballistic_m2_kg * math.exp(drawn.log_drag[index]),
                reflecting_m2_kg=nominal.reflecting_m2_kg * math.exp(drawn.log_area_to_mass[index]),
            )
            air, end_day = shared_air(index % stepped_years), problem.start_day + span_days
            if self.draws_weather:
                air = air._replace(
                    drivers=future(environment.record(start.epoch_day), index, problem.start_day, end_day)
                )
            if drawn.drift and end_day > drawn.drift.first_day:
                air = air._replace(error=drawn.drift.draw(self.seed, index, end_day))
            return problem, air

        return setting

    def decays(
        self, start: Start, span_days: float, indices: Sequence[int] | None = None, stepped_years: int = 1
    ) -> Iterator[Decay]:
        """Propagate some samples, by default all. A sample's result does not depend on which others are run."""
        shorter_days = [
            years * YEAR_DAYS
            for years in (_TRIAL_SPANS_YEARS if ranking.can_rank(start.orbit) else _ECCENTRIC_TRIAL_SPANS_YEARS)
            if self.draws_weather and _LEAST_SPAN_RATIO * years * YEAR_DAYS < span_days
        ]
        spans_days = [*shorter_days, span_days]
        setting = functools.cache(
            lambda days: self.settings_of(
                start, days, stepped_years, indices is not None and days < _LONGEST_KEPT_FUTURE_DAYS
            )
        )
        first_life_days, moves_km = 0.0, self._dispersions(start).perigee_km.tolist()

        def sample(index: int) -> Decay:
            nonlocal first_life_days
            own_start = with_perigee_moved(start, moves_km[index]) if moves_km[index] else start
            for days in spans_days:
                if days > _TRIAL_SPAN_LIVES * (first_life_days or _FIRST_GUESS_DAYS) or days == span_days:
                    decay = propagate.averaged(own_start, *setting(days)(index))
                    if days == span_days or (decay.reentered and decay.days < days - WHOLE_STEP_DAYS):
                        break
            first_life_days = first_life_days or decay.days  # the first sample runs alone, before any thread
            return decay

        return ordered_map(sample, range(self.count) if indices is None else indices, self.cores)

    def _new_reduced_air(
        self, record: Record, first_step: int, end_step: int, start_day: float, drift: dispersions.Drift | None
    ) -> ReducedAir:
        first_day, end_day = (record.end_day + step * ROTATION_DAYS for step in (first_step, end_step))
        days, environment = first_day + ROTATION_DAYS * (np.arange(end_step - first_step) + 0.5), self.environment
        if self.draws_weather:
            air = environment.atmosphere.air(Conditions(observed_until_day=record.end_day))
            flux_sfu, ap = futures.rotation_means(record, self.seed, self.count, first_step, end_step)
            at_earth = cycles.nearness(first_day, end_day - first_day)[ROTATION_DAYS // 2 :: ROTATION_DAYS]
            flux_sfu = flux_sfu * np.where(days > record.end_day, at_earth, 1).astype(np.float32)
        else:
            air = environment.air(record.end_day, start_day, end_day)
            at = air.drivers.index_of(days[:, None] + np.arange(ROTATION_DAYS) - ROTATION_DAYS // 2)
            flux_sfu, ap = (each[at].mean(axis=1)[None] for each in (air.drivers.flux_sfu, air.drivers.ap))
        log_error = drift.at(self.seed, self.count, days) if drift else np.zeros((1, 1), np.float32)
        return ReducedAir(air, Activity(first_day, *(each.T.copy() for each in (flux_sfu, ap, log_error))))

    def _reduced_air_for(self, start: Start, days: float) -> ReducedAir | None:
        """Return the ranking's air for so many days from a start, or None if its table would be too large."""
        record = self.environment.record(start.epoch_day)
        first_step = math.floor((start.day - record.end_day) / ROTATION_DAYS)
        steps = _FEWEST_TABLE_STEPS * 2 ** math.ceil(math.log2(max(days / ROTATION_DAYS / _FEWEST_TABLE_STEPS, 1)))
        if self.count * steps > _MOST_TABLE_CELLS:
            return None
        drift = self._dispersions(start).drift
        drift = drift and drift._replace(sigma=round(drift.sigma * _DRIFT_SIGMA_LEVELS) / _DRIFT_SIGMA_LEVELS)
        return self._reduced_air(record, first_step, first_step + steps, start.day, drift)

    def estimate(
        self, start: Start, span_days: float, stepped_years: int = 1, pivot: int | None = None
    ) -> ranking.Estimate:
        """Estimate the lifetimes of all samples from the exact run of one: the `pivot`, or that of the median drag."""
        log_drag = self._dispersions(start).log_drag
        pivot = int(np.argsort(-log_drag, kind="stable")[self.count // 2]) if pivot is None else pivot
        (decay,) = self.decays(start, span_days, [pivot], stepped_years)
        quiet_days = min(_QUIET_LIVES * decay.days, SOLAR_CYCLE_YEARS * YEAR_DAYS)
        reach_days = min(_TABLE_LIVES * decay.days + quiet_days, span_days)
        start_days = start.day + np.arange(stepped_years) * YEAR_DAYS
        follows_weather = self.environment.scenario.follows_weather
        if follows_weather and (air := self._reduced_air_for(start, start_days[-1] - start.day + reach_days)):
            exact = reduced_decay.Pivot(pivot, decay, start.orbit, propagate.problem_of(start, self.environment))
            return reduced_decay.estimate(air, exact, start_days, log_drag, reach_days)
        return ranking.Estimate.by_drag(log_drag - log_drag[pivot], decay.days, decay.reentered)

    def years(
        self, start: Start, span_days: float, indices: Sequence[int] | None = None, stepped_years: int = 1
    ) -> Array:
        """Return each sample's years of free decay, or infinity if it is still in orbit at the end of the span."""
        return np.array([years_of(decay) for decay in self.decays(start, span_days, indices, stepped_years)])

    def shares(self, start: Start, years: Array) -> dict[str, float]:
        """Return each source's share of the variance of ln(lifetime), largest first.

        The errors of spacecraft and model act through one factor on the drag, and divide its share by their
        variances. What that factor does not explain is the Sun's, with the far smaller drift of the air.
        """
        drawn = self._dispersions(start)
        sigmas = {source: drawn.sigmas[source] for source in drawn.by_source}
        finite = np.isfinite(years)
        if finite.sum() < _FEWEST_FOR_SHARES or np.ptp(years[finite]) == 0:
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
    """Return the years to re-entry, or infinity if the decay ended in orbit."""
    return decay.days / YEAR_DAYS if decay.reentered else math.inf
