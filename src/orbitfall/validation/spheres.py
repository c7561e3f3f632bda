"""A density model against spheres of known mass and size, whose re-entries were observed."""

import math

from orbitfall.atmosphere import models
from orbitfall.atmosphere.interface import Atmosphere
from orbitfall.calibration.spheres import DECAYED
from orbitfall.inputs.case import Case
from orbitfall.inputs.settings.config import Physics, Scenario
from orbitfall.prediction import lifetime
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.rows import Lifetime
from orbitfall.validation import references
from orbitfall.validation.records import SphereResult


def _lifetime(case: Case, atmosphere: Atmosphere) -> Lifetime:
    """In observed weather and with default settings. A correction has the level that the other spheres give it."""
    correction, observed = atmosphere.correction(), atmosphere.as_observed()
    assert observed
    own = (each for each in (correction.provenance.spheres if correction else []) if each.norad_id == case.norad_id)
    scale = next((each.ratio / each.ratio_without for each in own), 1.0)
    scenario = Scenario(name="spheres", forces="full", atmosphere=observed, density_scale=scale)
    return lifetime.summarise(case, Environment(scenario, Physics()))


def results(own: Atmosphere, corrected: Atmosphere) -> list[SphereResult]:
    rows = []
    for case in DECAYED:
        found = {each: _lifetime(case, each) for each in {own, corrected, models.STANDARD}}
        days = {each: row.lifetime_days or math.inf for each, row in found.items()}
        assert case.epoch and case.observed_reentry and case.observed_days
        rows.append(
            SphereResult(
                name=case.name,
                epoch=case.epoch.date().isoformat(),
                observed_reentry=case.observed_reentry.date().isoformat(),
                predicted_reentry=(found[own].reentry_utc or "")[:10],
                observed_days=case.observed_days,
                predicted_days=days[own],
                error=days[own] / case.observed_days - 1,
                deep_minimum=references.DEEP_MINIMUM[0] < case.epoch < references.DEEP_MINIMUM[1],
                standard_error=days[models.STANDARD] / case.observed_days - 1,
                calibrated_error=days[corrected] / case.observed_days - 1,
            )
        )
    return rows
