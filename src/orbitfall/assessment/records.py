"""What the assessment of one case hands to the report. A figure beyond the horizon is None."""

from dataclasses import dataclass, field

from orbitfall.assessment.rows import Screen, Verdict
from orbitfall.prediction.drag_fit.estimate import FittedSet


@dataclass(frozen=True)
class LifetimePercentile:
    percent: int
    years: float | None
    error_years: float | None
    date: str | None


@dataclass(frozen=True)
class ChanceDown:
    """The share of samples that are down by a date, with its sampling error."""

    years: float
    date: str | None
    chance: float
    error: float


@dataclass(frozen=True)
class Fan:
    """Percentiles of mean height against time. After its re-entry, each stays at the re-entry height."""

    years: list[float]
    height_km: dict[int, list[float]]  # by percent
    deadline_years: dict[str, float]  # by each rule's title, the latest re-entry that meets its limit


@dataclass(frozen=True)
class Event:
    event: str
    years: float  # from the epoch
    date: str | None
    note: str


@dataclass(frozen=True)
class Band:
    lifetime_p05_years: float | None
    lifetime_p50_years: float | None
    lifetime_p95_years: float | None


@dataclass(frozen=True)
class LaunchPoint:
    epoch: str
    band: Band


@dataclass(frozen=True)
class WindowPoint:
    """The window of heights for one launch date. An end is None if no height has what it asks."""

    epoch: str
    min_perigee_km: float | None
    max_perigee_km: dict[str, float | None]  # by rule


@dataclass(frozen=True)
class AtmospherePoint:
    scenario: str
    parameter: str
    value: str
    band: Band


@dataclass(frozen=True)
class MapPoint:
    perigee_km: float
    area_to_mass_m2_kg: float
    lifetime_p50_years: float | None
    span_years: float
    ratios: dict[str, float | None]  # by rule: its statistic over the decay time that it allows, so 1 on its limit


@dataclass(frozen=True)
class AmongFlown:
    """Where a CubeSat's Cd·A/m lies among those of its size that flew."""

    size: str
    is_drawn_from: bool  # the case is `flown_like`
    ballistic_m2_kg: float
    share_under: float
    p05_m2_kg: float
    p95_m2_kg: float
    text: str
    credit: str


@dataclass(frozen=True)
class MeasuredError:
    """The measured error of a design's Cd·A/m, as factors on it."""

    basis: str
    craft: int  # how many it was measured on
    p01: float
    p05: float
    p95: float
    p99: float


@dataclass(frozen=True)
class CollisionEstimate:
    """The columns of a `Verdict` that are about collisions."""

    collision_10cm: float | None = None
    collision_1cm: float | None = None
    collision_screen: Screen | None = None
    collision_10cm_low: float | None = None
    collision_10cm_high: float | None = None
    collision_1cm_low: float | None = None
    collision_1cm_high: float | None = None
    collision_10cm_after_manoeuvres: float | None = None
    close_approaches_per_year: float | None = None
    collision_source: str | None = None


@dataclass(frozen=True)
class CollisionProfile:
    """By height: the flux on a circular orbit of the case's inclination, and the median life's time in each shell."""

    height_km: list[float]
    flux_10cm_m2_year: list[float]
    flux_1cm_m2_year: list[float]
    flux_tracked_m2_year: list[float]  # with active satellites
    years: list[float]
    constellation_heights_km: list[float]


@dataclass(frozen=True)
class CaseSummary:
    """Where no verdict can be given, `reason` says why and only the first four fields are set."""

    name: str
    verdicts: list[Verdict]
    reason: str = ""
    sets: list[FittedSet] = field(default_factory=list)  # of a history that drag was fitted to
    events: list[Event] = field(default_factory=list)
    percentiles: list[LifetimePercentile] = field(default_factory=list)
    chances: list[ChanceDown] = field(default_factory=list)
    shares: dict[str, float] = field(default_factory=dict)  # of the variance, by source, largest first
    sigmas: dict[str, float] = field(default_factory=dict)  # by source
    ballistic_m2_kg: float | None = None
    area_to_mass_m2_kg: float | None = None
    perigee_km: float | None = None
    observed_to: str | None = None  # the last day of observed weather, if futures are drawn
    fan: Fan | None = None
    launch_dates: list[LaunchPoint] = field(default_factory=list)
    windows: list[WindowPoint] = field(default_factory=list)
    map: list[MapPoint] = field(default_factory=list)
    atmosphere: list[AtmospherePoint] = field(default_factory=list)
    among_flown: AmongFlown | None = None
    measured_error: MeasuredError | None = None  # None for a fitted drag, or under the user's own sigmas
    collision_profile: CollisionProfile | None = None
