"""The rows that `assess` gives. Their fields are public: add to them, never rename."""

from dataclasses import dataclass, fields


@dataclass(frozen=True)
class Verdict:
    """One row of `orbitfall assess`. A figure that lies beyond the horizon, or has no solution, is None."""

    name: str
    scenario: str
    rule: str
    verdict: str = "not_applicable"
    limit_years: float | None = None
    judged_years: float | None = None
    probability: float | None = None
    lifetime_p05_years: float | None = None
    lifetime_p50_years: float | None = None
    lifetime_p95_years: float | None = None
    max_perigee_km: float | None = None
    min_area_m2: float | None = None
    disposal_dv_m_s: float | None = None
    propellant_kg: float | None = None
    disposal_perigee_km: float | None = None
    min_area_to_mass_m2_kg: float | None = None
    percentile: float | None = None
    margin: float | None = None
    judged_error_years: float | None = None
    lifetime_p05_error_years: float | None = None
    lifetime_p50_error_years: float | None = None
    lifetime_p95_error_years: float | None = None
    in_orbit_at_horizon: float | None = None
    dominant_source: str | None = None
    drag_source: str = "none"
    warning: str = ""
    standard_verdict: str | None = None
    standard_judged_years: float | None = None


VERDICT_COLUMNS = tuple(field.name for field in fields(Verdict))
