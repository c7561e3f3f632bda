"""The fields of the page's form. A field's key is a column of a case table, or a key of the config."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from orbitfall.inputs.case import Case
from orbitfall.inputs.settings.config import Assessment, Physics, Uncertainty
from orbitfall.spacecraft import attitudes, flown, shapes

ORBIT_FILE, MESH_UNIT, SCENARIO = "orbit_file", "mesh_unit", "scenario"


class Field(NamedTuple):
    key: str
    label: str
    unit: str = ""
    blank: str = ""  # what an empty field stands for
    suggestions: tuple[str, ...] = ()  # any other text may be typed too
    choices: Mapping[str, str] = {}  # the only values that it takes, with their labels


class Preset(NamedTuple):
    label: str
    atmosphere: Mapping[str, Any]


DEFAULT_SCENARIO = "real"
# The browser can only name one of these, so it can name no file of densities or of a correction.
SCENARIOS = {
    DEFAULT_SCENARIO: Preset("Calibrated air, random solar futures", {"model": "calibrated"}),
    "weak cycles": Preset("Calibrated air, weak cycles", {"model": "calibrated", "solar": "low"}),
    "strong cycles": Preset("Calibrated air, strong cycles", {"model": "calibrated", "solar": "high"}),
    "forecast": Preset("Calibrated air, the weather file's forecast", {"model": "calibrated", "solar": "forecast"}),
    "rising CO2": Preset("Calibrated air, CO2 as in SSP2-4.5", {"model": "calibrated", "co2": "ssp2-4.5"}),
    "standard": Preset("NRLMSISE-00, random solar futures", {"model": "nrlmsise00"}),
    "cycle 23": Preset("NRLMSISE-00, cycle 23 as in OSCAR", {"model": "nrlmsise00", "solar": "ecss"}),
    "STELA flux": Preset("NRLMSISE-00, STELA's constant flux", {"model": "nrlmsise00", "solar": "cnes"}),
    "ECSS low": Preset("NRLMSISE-00, ECSS low activity", {"model": "nrlmsise00", "solar": {"f107": 65, "ap": 0}}),
    "ECSS moderate": Preset(
        "NRLMSISE-00, ECSS moderate activity", {"model": "nrlmsise00", "solar": {"f107": 140, "ap": 15}}
    ),
    "ECSS high": Preset("NRLMSISE-00, ECSS high activity", {"model": "nrlmsise00", "solar": {"f107": 250, "ap": 45}}),
    "us76": Preset("US Standard Atmosphere 1976", {"model": "us76"}),
}


class Setting(NamedTuple):
    section: str | None  # of the config
    flag: str | None  # of `orbitfall assess`


SETTINGS = {
    "samples": Setting("uncertainty", "samples"),
    "confidence": Setting("assessment", "confidence"),
    "margin": Setting("assessment", None),
    "thrust_n": Setting("assessment", "thrust"),
    "isp_s": Setting("assessment", "isp"),
    "horizon_years": Setting(None, None),
}

_ATTITUDES = (attitudes.TUMBLING, *(f"{way} {axis}" for way in ("ram", "nadir", "sun") for axis in attitudes.AXES))
_SHAPES = (*shapes.CUBESATS_M, *shapes.POCKETQUBES_M, "box 60 x 60 x 80 cm", "cylinder 1 x 2 m", "sphere 50 cm")
_DATE = "YYYY-MM-DD"

_FIELDS = (
    Field("name", "Name"),
    Field("perigee_km", "Perigee", "km"),
    Field("apogee_km", "Apogee", "km", "a circle"),
    Field("inclination_deg", "Inclination", "°", "sun-synchronous", ("sso",)),
    Field("ltan", "LTAN", "hh:mm"),
    Field("epoch", "Epoch", "UTC", _DATE),
    Field("ltdn", "LTDN", "hh:mm"),
    Field("raan_deg", "RAAN", "°", f"{Case.raan_deg:g}"),
    Field("argp_deg", "Argument of periapsis", "°", f"{Case.argp_deg:g}"),
    Field("true_anomaly_deg", "True anomaly", "°", f"{Case.true_anomaly_deg:g}"),
    Field("elements", "Elements", choices={"": "mean (assumed)", "mean": "mean", "osculating": "osculating"}),
    Field("mass_kg", "Mass", "kg"),
    Field("shape", "Shape", suggestions=_SHAPES),
    Field(MESH_UNIT, "Mesh unit", choices={"": "choose…", **{unit: unit for unit in shapes.UNITS_PER_M}}),
    Field("area_m2", "Mean area", "m²", "from the shape"),
    Field("attitude", "Attitude", blank=attitudes.TUMBLING, suggestions=_ATTITUDES),
    Field("panel_area_m2", "Panels, one face", "m²"),
    Field("placed_panels", "Placed panels", blank="as in 30 x 0 x 34 cm at 20, 0, 0 cm"),
    Field("flown_like", "Flown like", suggestions=flown.sizes()),
    Field("cd", "Drag coefficient", blank=f"{Case.cd:g}"),
    Field("cr", "Radiation coefficient", blank=f"{Case.cr:g}"),
    Field("mission_years", "Mission", "years", f"{Case.mission_years:g}"),
    Field("manoeuvrable", "Manoeuvrable", choices={"": "no (assumed)", "false": "no", "true": "yes, holds its orbit"}),
    Field("mission_end", "End of mission", "UTC", _DATE),
    Field("launch", "Launch", "UTC", _DATE),
    Field("disposal_area_m2", "Disposal area", "m²", "no sail"),
    Field("disposal_attitude", "Disposal attitude", blank=attitudes.TUMBLING, suggestions=_ATTITUDES),
    Field("thrust_n", "Thrust", "N"),
    Field("isp_s", "Specific impulse", "s", f"{Assessment.model_fields['isp_s'].default:g}"),
    Field(SCENARIO, "Atmosphere scenario", choices={name: each.label for name, each in SCENARIOS.items()}),
    Field("samples", "Samples", blank=f"{Uncertainty.model_fields['samples'].default:g}"),
    Field("confidence", "Confidence", "0 to 1", "the rule's own"),
    Field("margin", "Margin", "factor", f"{Assessment.model_fields['margin'].default:g}"),
    Field("horizon_years", "Horizon", "years", f"{Physics.model_fields['horizon_years'].default:g}"),
)
FIELDS = {field.key: field for field in _FIELDS}
MISSION_KEYS = ("mission_years", "mission_end", "launch", "manoeuvrable")

EXAMPLE = {
    "name": "Example 3U",
    "perigee_km": "500",
    "ltan": "10:30",
    "epoch": "2027-06-01",
    "mass_kg": "4",
    "shape": "3U",
    "mission_years": "2",
    "manoeuvrable": "false",
    SCENARIO: DEFAULT_SCENARIO,
}
