"""The rows that `lifetime` gives. Their fields are public: add to them, never rename."""

from dataclasses import dataclass, fields

USUAL_BALLISTIC_M2_KG = (0.001, 1.0)  # a fit outside this is more likely thrust than drag


@dataclass(frozen=True)
class Lifetime:
    """One row of `orbitfall lifetime`. Only the status `reentered` has a lifetime, a date and revolutions."""

    name: str
    norad_id: int | None
    scenario: str
    method: str
    status: str
    epoch: str | None
    lifetime_days: float | None
    reentry_utc: str | None
    revolutions: float | None
    ballistic_m2_kg: float | None
    drag_source: str
    warning: str


LIFETIME_COLUMNS = tuple(field.name for field in fields(Lifetime))
BAND_COLUMNS = ("lifetime_p05_days", "lifetime_p95_days")  # which `--band` adds


@dataclass(frozen=True)
class CatalogueRow(Lifetime):
    """A lifetime with the height that the report's summaries sort it by."""

    perigee_km: float
