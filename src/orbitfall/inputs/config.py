"""The settings of a run. Defaults, checks and the JSON schema all come from these models."""

from collections.abc import Callable
from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag, model_validator

from orbitfall import limits
from orbitfall.inputs import values


def _from_text(parse: Callable[[str], Any]) -> BeforeValidator:
    """The YAML reader leaves every value as text, so that its meaning follows from its key."""
    return BeforeValidator(lambda value: parse(value) if isinstance(value, str) else value)


Number = Annotated[float, _from_text(values.number)]
Whole = Annotated[int, _from_text(values.whole_number)]
Name = Annotated[str, _from_text(values.name)]
Moment = Annotated[datetime, _from_text(values.moment)]
Switch = Annotated[bool, _from_text(values.boolean)]
Sigma = Annotated[Number, Field(ge=0, le=1)]
Tolerance = Annotated[Number, Field(ge=0)]
Percentile = Annotated[Number, Field(gt=0, le=100)]
_LOWER = _from_text(str.lower)
_AS_OF = _from_text(lambda text: "epoch" if text.lower() == "epoch" else values.moment(text))


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class Exponential(Section):
    model: Literal["exponential"]
    density_kg_m3: Number = Field(ge=1e-40, le=10, description="Density at altitude_km")
    altitude_km: Number = Field(ge=0, le=50_000)
    scale_height_km: Number = Field(ge=1, le=5000)


class Standard(Section):
    model: Literal["piecewise", "us76"]


class Tabulated(Section):
    model: Literal["table"]
    file: str = Field(description="A table with the columns altitude_km and density_kg_m3")


class FixedSun(Section):
    f107: Number = Field(ge=60, le=300, description="Daily and 81-day flux, in solar flux units")
    ap: Number = Field(default=15, ge=0, le=300)


class Msis(Section):
    model: Literal["nrlmsise00", "nrlmsis21"] = Field(description="nrlmsis21 is for non-commercial use only")
    solar: Annotated[
        Annotated[Annotated[Literal["nominal", "low", "high"], _LOWER], Tag("<level>")]
        | Annotated[FixedSun, Tag("<fixed>")],
        Discriminator(lambda value: "<fixed>" if isinstance(value, dict | FixedSun) else "<level>"),
    ] = "nominal"
    evaluation: Annotated[Literal["expansion", "pymsis"], _LOWER] = Field(
        default="expansion",
        description="pymsis calls the model in every step of the averaged method: slow, for checking",
    )


class Scenario(Section):
    name: Name
    forces: Annotated[Literal["kepler", "zonal", "full"], _LOWER] | None = Field(
        default=None, description="By default kepler in a static atmosphere and full in NRLMSIS"
    )
    atmosphere: Exponential | Standard | Tabulated | Msis = Field(discriminator="model")
    density_scale: Number = Field(default=1, ge=0.001, le=1000, description="A factor on every density")

    @property
    def is_real(self) -> bool:
        return isinstance(self.atmosphere, Msis)

    @property
    def follows_weather(self) -> bool:
        return isinstance(self.atmosphere, Msis) and isinstance(self.atmosphere.solar, str)

    @property
    def force_model(self) -> str:
        return self.forces or ("full" if self.is_real else "kepler")

    def with_parameter(self, parameter: str, value: str | float) -> "Scenario":
        """A copy with one parameter of the atmosphere changed, and checked."""
        content = self.model_dump()
        air = content["atmosphere"]
        if parameter == "density_scale":
            content[parameter] = value
        elif parameter in FixedSun.model_fields and self.is_real:
            air["solar"] = (air["solar"] if isinstance(air["solar"], dict) else {"f107": 140}) | {parameter: value}
        else:
            air[parameter] = value
        return Scenario.model_validate(content)


class Spacecraft(Section):
    """Values for cases whose file does not give them."""

    mass_kg: Number | None = Field(default=None, gt=0)
    area_m2: Number | None = Field(default=None, gt=0)
    shape: str | None = Field(
        default=None, description="In place of area_m2: 3U, sphere D, cylinder D x L, box X x Y x Z"
    )
    panel_area_m2: Number | None = Field(default=None, ge=0, description="One face of all panels; goes with shape")
    cd: Number | None = Field(default=None, gt=0)
    cr: Number | None = Field(default=None, ge=0)
    mission_years: Number | None = Field(default=None, ge=0)
    manoeuvrable: Switch | None = None


class Report(Section):
    title: Name = "Orbital decay under air drag"
    detailed_cases: Whole = Field(default=24, ge=1, le=200, description="With more cases the report gives summaries")
    chunk_cases: Whole = Field(default=1000, ge=1, description="Cases a job")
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


class Uncertainty(Section):
    """Each sigma is the standard deviation of a factor's natural logarithm."""

    samples: Whole = Field(default=500, ge=1, le=limits.SAMPLES)
    cd_sigma: Sigma = 0.1
    area_sigma: Sigma = 0.1
    mass_sigma: Sigma = 0.02
    density_sigma: Sigma = 0.15
    history_sigma: Sigma = Field(default=0.1, description="In place of those four, for drag fitted to a history")
    single_set_sigma: Sigma = Field(default=0.25, description="In place of those four, for drag from one element set")


class Rule(Section):
    name: Name
    limit_years: Number = Field(gt=0, le=limits.HORIZON_YEARS)
    clock: Annotated[Literal["mission_end", "manoeuvre_end", "epoch"], _LOWER] = "mission_end"
    percentile: Percentile = 50
    eccentric_percentile: Percentile | None = Field(default=None, description="In place of percentile when ε > 0.3")
    stepped_years: Whole = Field(default=1, ge=1, le=50, description="Spread the samples' starts over this many years")
    mission_multiple: Number | None = Field(
        default=None,
        gt=0,
        description="The limit is this times the mission (taken as a year at least), up to limit_years",
    )
    title: str = ""
    citation: str = "Defined in the configuration"
    confirmed: str = "Not checked against any text."


class Assessment(Section):
    scenario: Name | None = Field(
        default=None, description="For the report. By default the first in NRLMSIS, or the first"
    )
    margin: Number = Field(default=1.05, ge=1, le=10, description="A factor on the lifetime before it is judged")
    isp_s: Number = Field(
        default=220, gt=0, le=20_000, description="Specific impulse, for the disposal burn's propellant"
    )
    down_by: list[Moment] = Field(default=[], max_length=50, description="Dates for the chance of being down")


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
    parameter: Annotated[str, _LOWER] = Field(description="A key of the atmosphere, f107, ap or density_scale")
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

    reentry_altitude_km: Number = Field(default=120, ge=0, le=1000)
    horizon_years: Number = Field(default=200, gt=0, le=limits.HORIZON_YEARS)
    weather_file: str | None = Field(default=None, description="By default the packaged record")
    weather_as_of: Annotated[datetime | Literal["epoch"], _AS_OF] | None = Field(
        default=None, description="Hide observations from this date on, and all forecasts"
    )


def _real() -> list[Scenario]:
    return [Scenario.model_construct(name="real", atmosphere=Msis.model_construct(model="nrlmsise00"))]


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

    def scenario_named(self, name: str | None) -> Scenario:
        """With no name, the one that the assessment report is about."""
        name = name or self.assessment.scenario
        matching = (each for each in self.scenarios if (each.name == name if name else each.is_real))
        return next(matching, self.scenarios[0])
