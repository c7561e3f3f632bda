"""Results from outside orbitfall, which the validation and the report compare it with."""

from datetime import datetime
from typing import NamedTuple

from orbitfall.atmosphere.models.exponential import Exponential
from orbitfall.atmosphere.models.nrlmsis import Nrlmsis
from orbitfall.inputs.case import Case
from orbitfall.inputs.settings.config import Scenario


class Ideal(NamedTuple):
    """The note's (2.4), integrated by heyoka 7.13.2 at machine precision from perigee to 120 km, with Cd 2.2."""

    name: str
    perigee_km: float
    apogee_km: float
    perigee_density_kg_m3: float
    scale_height_km: float
    area_to_mass_m2_kg: float
    days: float
    revolutions: float

    def case(self) -> Case:
        return Case(
            name=self.name,
            perigee_km=self.perigee_km,
            apogee_km=self.apogee_km,
            mass_kg=1,
            area_m2=self.area_to_mass_m2_kg,
        )

    def scenario(self) -> Scenario:
        air = Exponential(
            model="exponential",
            density_kg_m3=self.perigee_density_kg_m3,
            altitude_km=self.perigee_km,
            scale_height_km=self.scale_height_km,
        )
        return Scenario(name=self.name, atmosphere=air)


IDEAL = (
    Ideal("A1", 400, 400, 3.725e-12, 58.515, 0.01, 158.32678, 2494.491342),
    Ideal("A2", 250, 2000, 7.248e-11, 45.546, 0.01, 594.268376, 8496.932026),
    Ideal("A3", 200, 35786, 2.789e-10, 37.105, 0.02, 2343.372239, 12855.94836),
    Ideal("A4", 600, 600, 1.454e-13, 71.835, 0.01, 4947.626478, 74850.372157),
)


class Numerical(NamedTuple):
    """Orekit 13.1.9's numerical propagator, with J2 to J4 and NRLMSISE-00, down to 120 km geodetic."""

    case: Case
    scenario: Scenario
    days: float


def _orekit(
    name: str, date: str, elements: tuple[float, ...], area_to_mass: float, forces: str, days: float
) -> Numerical:
    keys = ("perigee_km", "apogee_km", "inclination_deg", "raan_deg", "argp_deg", "true_anomaly_deg")
    orbit: dict = dict(zip(keys, elements, strict=True))
    case = Case(
        name=name, epoch=datetime.fromisoformat(date), elements="osculating", mass_kg=1, area_m2=area_to_mass, **orbit
    )
    return Numerical(
        case, Scenario.model_validate({"name": name, "forces": forces, "atmosphere": Nrlmsis(model="nrlmsise00")}), days
    )


OREKIT = (
    _orekit("B02", "2001-06-01", (400, 400, 51.6, 120, 0, 45), 0.01, "zonal", 131.26761),
    _orekit("B03", "2013-03-01", (400, 400, 0.1, 0, 0, 0), 0.01, "zonal", 197.42081),
    _orekit("B05", "2022-03-21", (450, 450, 97.5, 90, 0, 0), 0.02, "zonal", 255.10004),
    _orekit("E1S", "2013-01-01", (250, 2000, 28.5, 45, 90, 0), 0.03, "full", 314.59121),
    _orekit("E2", "2007-01-01", (300, 800, 63.4, 150, 270, 0), 0.04, "zonal", 332.61401),
    _orekit("G1S", "2013-01-01", (175, 35786, 28.5, 0, 180, 0), 0.05, "full", 135.44456),
)


DEEP_MINIMUM = (datetime(2006, 6, 1), datetime(2010, 1, 1))  # launches into the solar minimum of 2008

# Each form over the exact integrals, by 30-digit quadrature, for the orbits in theory/errata.py.
ERRATA_KEYS = (
    "3.6_dx",
    "3.6_dy",
    "3.8_text",
    "3.8_right",
    "3.11_dy_text",
    "3.13_dx",
    "3.13_dy",
    "3.14_text",
    "3.14_completed",
)
ERRATA_RATIOS = (
    (1.4838, 1.4859, 1.42356, 2.84712, 1.00005, 1.00000, 1.00000, 1.00039, 1.00000),
    (0.969572, 0.977601, 0.516321, 1.03264, 1.05006, 1.00053, 0.998481, 1.24777, 0.999668),
    (0.99299, 0.999163, 0.504832, 1.00966, 1.19828, 1.00652, 0.983175, 4.76124, 0.994183),
    (0.998554, 1.0018, 0.500942, 1.00188, 7.1014, 1.46163, 0.562476, 277.875, 0.685776),
)
