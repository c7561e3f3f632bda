"""A made-up sky with a known correction, and the element histories of objects that fall through it.

Each month of a decay is propagated in NRLMSISE-00, with the correction put on the drag by hand.
"""

import numpy as np

from orbitfall.atmosphere import models
from orbitfall.atmosphere.interface import Conditions
from orbitfall.common import clock
from orbitfall.inputs.case import ElementSet
from orbitfall.inputs.orbits import element_sets
from orbitfall.propagation import kernels
from orbitfall.propagation.elements import orbit_of, state_of
from orbitfall.propagation.records import FORCES, Problem
from orbitfall.sun import weather
from orbitfall.sun.drivers import Drivers

RECORD = weather.packaged()
DRIVERS = Drivers.of(RECORD.first_day, RECORD.cleaned)
FIRST_DAY, LAST_DAY, STEP_DAYS = 2900.0, 5500.0, 30.0  # the minimum of 2008 and the maximum of 2014
HEADER = "NORAD_CAT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,ARG_OF_PERICENTER,MEAN_ANOMALY,BSTAR"


def true_factor(day, height_km):
    """Thin at minimum, dense high up, and with a bump in 2012 that no flux explains."""
    flux_sfu = DRIVERS.mean_flux_sfu[int(day - DRIVERS.first_day)]
    bump = 0.15 * np.exp(-(((day - 4560) / 150) ** 2))
    return 1.1 * (flux_sfu / 120) ** 0.6 * np.exp((height_km - 500) / 900 + bump)


def mean_motion(axis_km, inclination_deg):
    """The one at which SGP4's mean semi-major axis is that."""
    rate = np.sqrt(398600.8 / axis_km**3) * 86400 / (2 * np.pi)
    for _ in range(2):
        record = element_sets.satellite(ElementSet(0, rate, 1e-4, inclination_deg, 0, 0, 0, 0))
        rate *= (record.a * record.radiusearthkm / axis_km) ** 1.5
    return rate


def history(number, day, height_km, ballistic_m2_kg, rng, burn=False, outlier=False):
    """Monthly OMM rows with 15 m of noise, and the day of re-entry or None."""
    air, rows = models.STANDARD.air(Conditions(DRIVERS)), []
    inclination_deg, node_deg = rng.uniform(40, 80), rng.uniform(0, 360)
    while day < LAST_DAY:
        seen_km = height_km + rng.normal(0, 0.015) + (rng.choice([-8, 8]) if outlier and len(rows) == 6 else 0)
        rate, epoch = mean_motion(6378.137 + seen_km, inclination_deg), clock.to_datetime(day).isoformat()
        rows.append(f"{number},{epoch},{rate:.8f},0.0001,{inclination_deg:.4f},{node_deg:.4f},0,0,0.0001")
        orbit = orbit_of(state_of(height_km, height_km, inclination_deg, node_deg, 0, 0))
        noisy_m2_kg, middle_km = ballistic_m2_kg * np.exp(rng.normal(0, 0.02)), height_km
        for _ in range(2):  # the first run finds the height at which the month feels the air
            drag = noisy_m2_kg * true_factor(day + STEP_DAYS / 2, middle_km + 8)
            decay = kernels.run_averaged(orbit, air, Problem(day, STEP_DAYS, 120, drag, 0, FORCES["zonal"]))
            middle_km = (height_km + decay.trajectory.mean_height_km[-1]) / 2
        if decay.reentered:
            return rows, day + decay.days
        normal = kernels.precess(orbit, STEP_DAYS).normal
        day, node_deg = day + STEP_DAYS, np.degrees(np.arctan2(normal[0], -normal[1])) % 360
        height_km = decay.trajectory.mean_height_km[-1] + (rng.choice([-12, 6]) if burn and len(rows) == 9 else 0)
    return rows, None


def write_sky(folder, count=70):
    """Sets, catalogue and spheres. A fifth of the objects burn, a fifth have a wrong set, three are spheres."""
    rng, sets, catalogue = np.random.default_rng(5), [HEADER], ["NORAD_CAT_ID,OBJECT_NAME,OBJECT_TYPE,DECAY_DATE"]
    for number in range(1, count + 1):
        height_km, day = rng.uniform(400, 700), FIRST_DAY + rng.uniform(0, 30) + (number % 2) * rng.uniform(0, 1500)
        ballistic_m2_kg = 0.012 * np.exp((height_km - 400) / 95 + rng.normal(0, 0.3))
        if is_sphere := number <= 3:
            height_km, ballistic_m2_kg = 430 + 10 * number, 2.2 * np.pi * 0.25**2 / 40
        rows, fell = history(number, day, height_km, ballistic_m2_kg, rng, number % 5 == 0, number % 5 == 4)
        sets += rows
        catalogue.append(
            f"{number},OBJECT {number},{'PAY' if is_sphere else 'DEB'},{clock.iso_date(fell) if fell else ''}"
        )
    spheres = ["name,norad_id,mass_kg,diameter_m", *(f"{name},{k},40,0.5" for k, name in enumerate("ABC", 1))]
    for name, lines in (("sets", sets), ("satcat", catalogue), ("spheres", spheres)):
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder
