"""The estimate of a case's collision risk. It is never a verdict, and no verdict depends on it."""

import functools
from collections.abc import Iterator

import numpy as np

from orbitfall.assessment import flight_check
from orbitfall.assessment.assessor import Assessor
from orbitfall.assessment.collision_words import printed, screen_of
from orbitfall.assessment.records import CollisionEstimate, CollisionProfile
from orbitfall.common.constants import Array
from orbitfall.common.note_codes import Code
from orbitfall.common.notes import Note
from orbitfall.debris import orbit_points, population
from orbitfall.debris.exposure import Exposure, Life, probability
from orbitfall.debris.field import Field
from orbitfall.inputs.case import Case

# Beyond these the estimate has been compared with no other tool, or the catalogue says little.
_TESTED_KM, _TESTED_YEARS = 1000, 10
_WORST_INCLINATION_DEG = 82  # head-on to the sun-synchronous orbits, where most debris is
_NOTABLE_SHARE = 0.05  # of a life: a shorter part of it earns no note
_DOUBTFUL_TABLE_RATIO = 10  # a user's flux that is so far under ours may be a density, or in another unit


def own_area_m2(case: Case) -> float | None:
    """Return the craft's mean cross-section, unless its area only stands in to carry a ballistic coefficient."""
    return None if "area_m2" in case.derived and not case.shape else case.area_m2


class Collisions:
    """The collision figures of one case in one scenario, which are the same under every rule.

    Create it once the flight check has given a row. The area is always the design's, while the decay is that of the
    element sets if they contradict the design with less drag.
    """

    def __init__(self, assessor: Assessor) -> None:
        self.case, self.area_m2 = assessor.case, own_area_m2(assessor.case)
        self.assessor = flight_check.longer_lived(assessor)
        self.follows_flight = self.assessor is not assessor
        inclination_deg = self.case.inclination_deg
        self.field = Field(
            assessor.config.collision, _WORST_INCLINATION_DEG if inclination_deg is None else inclination_deg
        )
        self.life = functools.cache(self._life)

    def sample_at(self, percent: float) -> int:
        """Return the index of the sample whose lifetime is this percentile."""
        samples = self.assessor.samples(1)
        years = samples.value(percent)
        return int(np.argmax(samples.years == years))

    def _life(self, index: int) -> Life:
        (decay,) = self.assessor.ensemble.decays(self.assessor.start, self.assessor.span_days, [index])
        return Life(self.assessor.timeline, decay)

    def _exposure(self, percent: float) -> Exposure:
        assert self.area_m2
        return Exposure(self.life(self.sample_at(percent)), self.field, self.area_m2, self.case.disposal_area_m2)

    @functools.cached_property
    def median(self) -> Exposure:
        return self._exposure(50)

    @property
    def has_figures(self) -> bool:
        return bool(self.area_m2) and self.assessor.in_scope

    @property
    def is_lower_bound(self) -> bool:
        """Whether an unknown part of the median life is not counted."""
        return not self.median.life.decay.reentered or self.assessor.timeline.launch_is_unknown

    def _range(self) -> tuple[list[float], list[float | None]]:
        """Return the low and the high probabilities, each over 10 cm and over 1 cm."""
        exposures = self._exposure(5), self.median, self._exposure(95)
        epoch_day = self.assessor.start.epoch_day if self.case.epoch else None
        fewest, most = zip(*(each.aged(epoch_day) for each in exposures), strict=True)
        is_open = self.is_lower_bound or not exposures[-1].life.decay.reentered
        high = [None if is_open else probability(impacts) for impacts in np.max(most, axis=0)]
        return [probability(impacts) for impacts in np.min(fewest, axis=0)], high

    @functools.cached_property
    def estimate(self) -> CollisionEstimate:
        if not self.assessor.in_scope:
            return CollisionEstimate()
        approaches = self.life(self.sample_at(50)).approaches_per_year(self.field)
        if not self.area_m2:
            return CollisionEstimate(close_approaches_per_year=approaches)
        median, (low, high) = self.median, self._range()
        over_10cm, over_1cm = map(probability, median.impacts)
        at_most = None if self.is_lower_bound else probability(max(median.impacts + median.most_over_ceiling))
        adrift = probability(median.disposal.impacts[0].sum()) if self.case.manoeuvrable else None
        return CollisionEstimate(
            collision_10cm=over_10cm,
            collision_1cm=over_1cm,
            collision_screen=screen_of(max(over_10cm, over_1cm), at_most),
            collision_10cm_low=low[0],
            collision_10cm_high=high[0],
            collision_1cm_low=low[1],
            collision_1cm_high=high[1],
            collision_10cm_after_manoeuvres=adrift,
            close_approaches_per_year=approaches,
            collision_source=self.field.source,
        )

    def in_words(self, probability: float) -> str:
        return f"{'at least ' if self.is_lower_bound else ''}{printed(probability)}"

    def _share_of_life(self, chosen: list[Array]) -> float:
        """Return the share of the median life that is spent at some of each leg's points."""
        legs = self.median.legs
        years = sum(leg.points.weight_years[mask].sum() for leg, mask in zip(legs, chosen, strict=True))
        return float(years / max(sum(leg.years for leg in legs), 1e-12))

    def _weaknesses(self) -> Iterator[str]:
        field, legs, life = self.field, self.median.legs, self.median.life
        years = life.last_year - life.timeline.earliest_launch
        if sum(leg.years_over_ceiling for leg in legs) > _NOTABLE_SHARE * years:
            yield f"its time over {field.ceiling_km:,.0f} km is not counted"
        if years > _TESTED_YEARS:
            yield f"the debris will change in a life of over {_TESTED_YEARS} years"
        if life.timeline.earliest_launch < -_NOTABLE_SHARE * years:
            yield "its heights before the epoch are inferred from its decay"
        if not field.table:
            if self._share_of_life([leg.points.height_km > _TESTED_KM for leg in legs]) > _NOTABLE_SHARE:
                yield f"the flux over {_TESTED_KM:,} km is untested"
            if self.case.epoch and abs(field.age_years(self.assessor.start.epoch_day)) > _TESTED_YEARS:
                yield f"the epoch is over {_TESTED_YEARS} years from the catalogue's date"
            return
        if (share := self._share_of_life([field.is_outside_table(leg.points) for leg in legs])) > _NOTABLE_SHARE:
            yield f"it spends {share:.0%} of its life outside the heights of the flux table"
        by_leg = [
            np.sum(field.of_catalogue.at(leg.points)[:2] * leg.points.weight_years, axis=1) * leg.area_m2
            for leg in legs
        ]
        if np.any(self.median.counted(*by_leg) > _DOUBTFUL_TABLE_RATIO * self.median.impacts):
            yield "the flux table gives under a tenth of the catalogue's flux, so check its unit"

    def _on_inputs(self) -> Iterator[str]:
        if self.case.inclination_deg is None and not self.field.table:
            yield f"With no inclination, the collision figures take {_WORST_INCLINATION_DEG}°, where debris is worst."
        if self.follows_flight:
            yield "The collision figures take the design's area, and the slower decay that the element sets show."
        objects, used = self.field.objects, self.field.population
        if objects and not objects.has_status and not self.field.table:
            yield (
                "The catalogue does not say which satellites are active. All count as dead but those of the large "
                "fleets, if it names them, so the estimate over 10 cm errs high. Give collision.active_file."
            )
        if objects and used.active is population.packaged().active:
            yield f"The catalogue has few active satellites, so close approaches count those of {used.active_date}."

    def notes(self) -> Iterator[Note]:
        """Yield the notes that hold under every rule."""
        if not self.assessor.in_scope:
            return
        if not self.area_m2:
            other = "flown_like" if self.case.flown_like else "the ballistic coefficient" if self.case.area_m2 else ""
            remedy = f"Give the mass and area_m2 or a shape in place of {other}" if other else "Give area_m2 or a shape"
            yield Note(Code.collision_needs_area, f"There is no collision estimate, as the area is unknown. {remedy}.")
            return
        if not self.median.life.decay.reentered:
            text = (
                f"The collision figures are lower bounds: they end {self.median.life.last_year:.0f} years after the "
                "epoch, with the craft still in orbit."
            )
            yield Note(Code.collision_lower_bound, text)
        if self.assessor.timeline.launch_is_unknown:
            text = "The collision figures are lower bounds, as the time since the launch is unknown. Give launch."
            yield Note(Code.collision_lower_bound, text)
        if reasons := list(self._weaknesses()):
            yield Note(Code.collision_weak, f"The collision estimate is weak here: {'; '.join(reasons)}.")
        yield from (Note(Code.collision_basis, text) for text in self._on_inputs())

    def profile(self) -> CollisionProfile | None:
        """Return the flux on circular orbits and the median life's time, by height."""
        if not self.has_figures:
            return None
        fluxes = self.field.at(orbit_points.on_circles(population.HEIGHTS_KM))
        years = self.median.years_by_height(population.EDGES_KM)
        columns = population.HEIGHTS_KM, *fluxes, years, self.field.population.constellation_heights_km()
        return CollisionProfile(*(each.tolist() for each in columns))
