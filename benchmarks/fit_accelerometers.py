"""Yearly density over NRLMSISE-00's, from accelerometers: python benchmarks/fit_accelerometers.py DENSITIES_CSV

The file has points from TU Delft's thermosphere densities, with the columns date, seconds, satellite, altitude_km,
lat, lon and density_kg_m3. The table that this writes is in no fit: the report and the validation compare with it.
"""

import json
import sys

import numpy as np
import pandas as pd
import pymsis

from orbitfall.common import clock
from orbitfall.sun import weather
from orbitfall.sun.drivers import Drivers
from orbitfall.validation.accelerometers import TABLE

LEAST_POINTS = 20  # of one satellite in a year

points = pd.read_csv(sys.argv[1], parse_dates=["date"]).query("density_kg_m3 > 0")
points["day"] = (points["date"] - clock.ORIGIN).dt.days
record = weather.packaged()
_, *drivers = Drivers.of(record.first_day, record.cleaned)
flux_sfu, mean_flux_sfu, ap = (row[points["day"] - record.first_day] for row in drivers)
times = (points["date"] + pd.to_timedelta(points["seconds"], "s")).to_numpy()
places = (points[key].to_numpy() for key in ("lon", "lat", "altitude_km"))
points["model"] = pymsis.calculate(times, *places, flux_sfu, mean_flux_sfu, np.repeat(ap[:, None], 7, 1), version=0)[
    :, 0
]
rows = [
    {
        "year": int(year),
        "satellite": satellite,
        "points": len(group),
        "height_km": round(group["altitude_km"].mean()),
        "first_day": int(group["day"].min()),
        "last_day": int(group["day"].max()),
        "ratio": round(float((group["density_kg_m3"] / group["model"]).mean()), 3),
    }
    for (year, satellite), group in points.groupby([points["date"].dt.year, "satellite"])
    if len(group) >= LEAST_POINTS
]
TABLE.write_text("[\n" + ",\n".join(map(json.dumps, rows)) + "\n]\n", encoding="utf-8")
