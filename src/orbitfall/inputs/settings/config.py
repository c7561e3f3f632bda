"""The settings of a run. Defaults, checks and the JSON schema all come from these models."""

from datetime import datetime
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any, Literal, Union

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from orbitfall.atmosphere import models
from orbitfall.atmosphere.interface import Atmosphere
from orbitfall.common import limits
from orbitfall.inputs import sun_synchronous
from orbitfall.spacecraft import attitudes, flown, panels
from orbitfall.text import values
from orbitfall.text.fields import ANY_CASE, Date, Name, Number, Section, Switch, Whole, from_text

Sigma = Annotated[Number, Field(ge=0, le=1)]
Tolerance = Annotated[Number, Field(ge=0)]
Percentile = Annotated[Number, Field(gt=0, le=100)]
_OWN_SIGMAS = "Any of the spacecraft's three sigmas replaces the measured error of a design."
_AS_OF = from_text(lambda text: "epoch" if text.lower() == "epoch" else values.date_time(text))


def _checked_local_time(value: Any) -> str:
    sun_synchronous.local_time_h(str(value))
    return str(value)


def _checked_panel(text: str) -> str:
    panels.parse(text)
    return text


LocalTime = Annotated[str, BeforeValidator(_checked_local_time)]
Attitude = Annotated[str, AfterValidator(attitudes.standard)]
PlacedPanel = Annotated[str, AfterValidator(_checked_panel)]
FlownLike = Annotated[str, BeforeValidator(lambda size: flown.of_size(str(size)).size)]

if TYPE_CHECKING:
    AnyAtmosphere = Atmosphere
else:
    AnyAtmosphere = Union[*models.MODELS]


class Scenario(Section):
    name: Name
    forces: Annotated[Literal["kepler", "zonal", "full"], ANY_CASE] | None = Field(
        default=None, description="By default kepler in a static atmosphere and full in NRLMSIS"
    )
    atmosphere: AnyAtmosphere = Field(discriminator="model")
    density_scale: Number = Field(default=1, ge=0.001, le=1000, description="A factor on every density")

    @property
    def follows_weather(self) -> bool:
        return self.atmosphere.solar_level is not None

    @property
    def force_model(self) -> str:
        return self.forces or ("kepler" if self.atmosphere.is_static else "full")

    def with_parameter(self, parameter: str, value: str | float) -> "Scenario":
        """A copy with `density_scale` or one parameter of the atmosphere changed, and checked."""
        own = parameter == "density_scale"
        changed = {parameter: value} if own else {"atmosphere": self.atmosphere.keys_with(parameter, value)}
        return Scenario.model_validate(self.model_dump() | changed)


class Spacecraft(Section):
    """Values for cases whose file does not give them."""

    mass_kg: Number | None = Field(default=None, gt=0)
    area_m2: Number | None = Field(default=None, gt=0)
    shape: str | None = Field(
        default=None, description="In place of area_m2: 3U, sphere D, cylinder D x L, box X x Y x Z, craft.stl mm"
    )
    panel_area_m2: Number | None = Field(default=None, ge=0, description="One face of all panels; goes with shape")
    cd: Number | None = Field(default=None, gt=0)
    cr: Number | None = Field(default=None, ge=0)
    mission_years: Number | None = Field(default=None, ge=0)
    manoeuvrable: Switch | None = None
    launch: Date | None = Field(default=None, description="By default from the designator, or else the epoch")
    mission_end: Date | None = Field(default=None, description="In place of mission_years. It may precede the epoch")
    disposal_area_m2: Number | None = Field(default=None, gt=0, description="From the end of the mission on")
    ltan: LocalTime | None = Field(default=None, description="Local time of the ascending node, such as 10:30")
    ltdn: LocalTime | None = Field(default=None, description="Local time of the descending node")
    placed_panels: Annotated[list[PlacedPanel], from_text(lambda text: [text])] | None = Field(
        default=None, description="Around the shape, each such as '30 x 0 x 34 cm at 20, 0, 0 cm turned 45 about x'"
    )
    attitude: Attitude | None = Field(default=None, description="tumbling, or such as 'ram +z', 'nadir -z', 'sun +x'")
    disposal_attitude: Attitude | None = Field(default=None, description="After the mission. By default tumbling")
    flown_like: FlownLike | None = Field(
        default=None, description="In place of mass and area: the drag that craft of a size, such as 3U, have shown"
    )


class Report(Section):
    title: Name = "Orbital decay under air drag"
    detailed_cases: Whole = Field(default=24, ge=1, le=200, description="With more cases the report gives summaries")
    chunk_cases: Whole = Field(default=2000, ge=1, description="Cases a job")
    direct_revolutions: Whole = Field(
        default=400_000, ge=0, le=limits.DIRECT_REVOLUTIONS, description="Longer lives skip the direct method"
    )


class Validation(Section):
    """Relative tolerances."""

    identity: Tolerance = 1e-9
    errata: Tolerance = Field(default=5e-5, description="Half a unit in the fifth digit")
    direct: Tolerance = 1e-5
    averaged: Tolerance = 1e-3
    methods: Tolerance = Field(default=3e-3, description="Two methods on one case, beside two revolutions' allowance")
    real_averaged: Tolerance = 0.01
    real_direct: Tolerance = 0.005
    expansion: Tolerance = 0.005
    spheres: Tolerance = Field(default=0.2, description="The corrected air against each sphere's observed lifetime")
    swing: Tolerance = Field(default=0.1, description="Its swing over the solar cycle against the accelerometers'")


class Uncertainty(Section):
    """Each sigma is the standard deviation of a factor's natural logarithm."""

    samples: Whole = Field(default=500, ge=1, le=limits.SAMPLES)
    cd_sigma: Sigma | None = Field(default=None, description=f"{_OWN_SIGMAS} Then by default 0.1")
    area_sigma: Sigma | None = Field(default=None, description=f"{_OWN_SIGMAS} Then by default 0.1")
    mass_sigma: Sigma | None = Field(default=None, description=f"{_OWN_SIGMAS} Then by default 0.02")
    density_sigma: Sigma | None = Field(default=None, description="By default measured, or 0.15 in uncorrected air")
    history_sigma: Sigma | None = Field(default=None, description="For drag fitted to a history. By default measured")
    single_set_sigma: Sigma | None = Field(default=None, description="For drag from one set. By default measured")


class Clock(StrEnum):
    """The event from which a rule counts. For a craft that cannot manoeuvre, manoeuvre_end is the launch."""

    mission_end = "mission_end"
    manoeuvre_end = "manoeuvre_end"
    epoch = "epoch"
    launch = "launch"


class Rule(Section):
    name: Name
    limit_years: Number = Field(gt=0, le=limits.HORIZON_YEARS)
    clock: Annotated[Clock, ANY_CASE] = Clock.mission_end
    percentile: Percentile = 50
    eccentric_percentile: Percentile | None = Field(
        default=None, description="In place of percentile for an eccentric orbit"
    )
    stepped_years: Whole = Field(default=1, ge=1, le=50, description="Spread the samples' starts over this many years")
    mission_multiple: Number | None = Field(
        default=None,
        gt=0,
        description="The limit is this times the mission (taken as a year at least), up to limit_years",
    )
    title: str = ""
    citation: str = "Defined in the configuration"
    confirmed: str = "Not checked against any text."
    # New keys go last, as these are the columns of assessment_rules.csv.
    eccentric_above: Number = Field(default=0.3, ge=0, lt=1, description="Where eccentric_percentile begins to hold")
    caveat: str = Field(default="", description="What a pass leaves open. It goes into the warning")


class Assessment(Section):
    scenario: Name | None = Field(
        default=None, description="For the report. By default the first in NRLMSIS, or the first"
    )
    margin: Number = Field(default=1.05, ge=1, le=10, description="A factor on the lifetime before it is judged")
    isp_s: Number = Field(
        default=220, gt=0, le=20_000, description="Specific impulse, for the disposal burn's propellant"
    )
    confidence: Number | None = Field(
        default=None, gt=0, lt=1, description="The probability with which remedies and required rules must hold"
    )
    down_by: list[Date] = Field(default=[], max_length=50, description="Dates for the chance of being down")
    thrust_n: Number | None = Field(
        default=None, gt=0, le=1e6, description="Of a low-thrust engine, for its days of firing"
    )
    mission: Name | None = Field(default=None, description="For the title block, like the next three")
    author: Name | None = None
    organisation: Name | None = None
    reference: Name | None = Field(default=None, description="The document's number, issue or date")


class Collision(Section):
    """The user's own sources of the debris flux, in place of the packaged table."""

    flux_file: str | None = Field(
        default=None, description="A table with the columns altitude_km, flux_10cm_m2_year and flux_1cm_m2_year"
    )
    catalogue_file: str | None = Field(default=None, description="A whole catalogue, as TLE, OMM or SATCAT")
    active_file: str | None = Field(
        default=None, description="The catalogue's active satellites: their element sets, or CelesTrak's SATCAT"
    )

    @model_validator(mode="after")
    def _has_catalogue(self) -> "Collision":
        if self.active_file and not self.catalogue_file:
            raise ValueError("active_file says which objects of a catalogue are active. Give catalogue_file too.")
        return self

    def files(self) -> list[str]:
        return [name for name in (self.flux_file, self.catalogue_file, self.active_file) if name]


class Span(Section):
    start: Number = Field(gt=0, le=100_000)
    stop: Number = Field(gt=0, le=100_000)
    steps: Whole = Field(ge=2, le=limits.SWEEP_POINTS)

    @model_validator(mode="after")
    def _rises(self) -> "Span":
        if self.stop <= self.start:
            raise ValueError(f"stop is {self.stop:g}, not above start, {self.start:g}. Swap them.")
        return self


class LaunchSweep(Section):
    years: Number = Field(default=11, gt=0, le=100)
    steps: Whole = Field(default=23, ge=2, le=limits.SWEEP_POINTS)


class AtmosphereSweep(Section):
    parameter: Annotated[str, ANY_CASE] = Field(description="A key of the atmosphere, f107, ap or density_scale")
    values: list[str | float] = Field(min_length=1, max_length=200)
    scenario: Name | None = Field(default=None, description="By default the assessed one")


class Sweeps(Section):
    samples: Whole = Field(default=44, ge=1, le=limits.SAMPLES, description="Monte Carlo samples a point")
    launch_date: LaunchSweep = Field(default_factory=LaunchSweep.model_construct)
    perigee_km: Span | None = Field(default=None, description="The map's heights. By default around the case's")
    area_to_mass_m2_kg: Span | None = Field(default=None, description="The map's other axis, spaced by ratio")
    atmosphere: list[AtmosphereSweep] = Field(default=[], max_length=20)


class Physics(Section):
    """What a lifetime depends on, beside its case and its scenario."""

    reentry_altitude_km: Number | None = Field(
        default=None, ge=0, le=1000, description="By default 120, under which an eccentric orbit in NRLMSIS may dip"
    )
    horizon_years: Number = Field(default=200, gt=0, le=limits.HORIZON_YEARS)
    weather_file: str | None = Field(default=None, description="By default the packaged record")
    weather_as_of: Annotated[datetime | Literal["epoch"], _AS_OF] | None = Field(
        default=None, description="Hide observations from this date on, and all forecasts"
    )

    @property
    def reentry_km(self) -> float:
        return 120.0 if self.reentry_altitude_km is None else self.reentry_altitude_km

    def may_dip(self, scenario: Scenario) -> bool:
        """Whether a life goes on under the re-entry height, for as long as it can complete an orbit."""
        return self.reentry_altitude_km is None and not scenario.atmosphere.is_static


def _real() -> list[Scenario]:
    return [Scenario.model_construct(name="real", atmosphere=models.DEFAULT)]


class Config(Physics):
    """Settings of orbitfall. Paths are relative to the file's own folder."""

    cases: str = Field(default="cases.csv", description="A case table, or a TLE, OMM or OPM file")
    seed: Whole = Field(default=1, ge=0, le=2**53)
    scenarios: list[Scenario] = Field(default_factory=_real, min_length=1, max_length=limits.SCENARIOS)
    spacecraft: Spacecraft = Field(default_factory=Spacecraft.model_construct)
    report: Report = Field(default_factory=Report.model_construct)
    validation: Validation = Field(default_factory=Validation.model_construct)
    uncertainty: Uncertainty = Field(default_factory=Uncertainty.model_construct)
    rules: list[Rule] = Field(default=[], max_length=50, description="Judged beside the four built in")
    assessment: Assessment = Field(default_factory=Assessment.model_construct)
    sweeps: Sweeps = Field(default_factory=Sweeps.model_construct)
    collision: Collision = Field(default_factory=Collision.model_construct)

    def changed(self, section: str, **keys: Any) -> "Config":
        """A copy with some keys of one section replaced, as flags do."""
        return self.model_copy(update={section: getattr(self, section).model_copy(update=keys)})

    def scenario_named(self, name: str | None) -> Scenario:
        """With no name, the one that the assessment report is about."""
        name = name or self.assessment.scenario
        matching = (each for each in self.scenarios if (each.name == name if name else not each.atmosphere.is_static))
        return next(matching, self.scenarios[0])
