"""A density model against spheres of known mass and size, whose re-entries were observed."""

from orbitfall.inputs.settings.config import Physics
from orbitfall.prediction import lifetime
from orbitfall.prediction.environment import Environment
from orbitfall.validation import references
from orbitfall.validation.records import SphereResult


def results(environment: Environment) -> list[SphereResult]:
    """In the scenario's model, but with observed weather and default settings, so that the model alone is tried."""
    observed, rows = Environment(environment.observed.scenario, Physics()), []
    for case in references.SPHERES:
        found = lifetime.summarise(case, observed)
        assert case.epoch and case.observed_reentry and case.observed_days and found.lifetime_days and found.reentry_utc
        rows.append(
            SphereResult(
                name=case.name,
                epoch=case.epoch.date().isoformat(),
                observed_reentry=case.observed_reentry.date().isoformat(),
                predicted_reentry=found.reentry_utc[:10],
                observed_days=case.observed_days,
                predicted_days=found.lifetime_days,
                error=found.lifetime_days / case.observed_days - 1,
                deep_minimum=references.DEEP_MINIMUM[0] < case.epoch < references.DEEP_MINIMUM[1],
            )
        )
    return rows
