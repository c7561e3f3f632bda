"""Fit the packaged table of emissions pathways: python benchmarks/fit_co2.py FACTORS_CSV

The file has M. Brown and others' density factors (doi:10.25500/edata.bham.00001197), with the columns scenario,
year, alt_km, f107 and factor. They depend on the pathway and year through one number, the strength of the cooling.
"""

import json
import sys

import numpy as np
import pandas as pd

from orbitfall.atmosphere import co2
from orbitfall.atmosphere.air import activity

factors = pd.read_csv(sys.argv[1])
factors["log"] = np.log(factors["factor"])
factors["cooling"] = -factors.groupby(["scenario", "year"])["log"].transform("mean")
x, cooling = factors["f107"].map(activity), factors["cooling"]
terms = np.column_stack([cooling, cooling**2, cooling * x, cooling**2 * x])
heights_km = sorted(set(factors["alt_km"]))
at_heights = [(factors["alt_km"] == height_km).to_numpy() for height_km in heights_km]
fitted = np.array([np.linalg.lstsq(terms[rows], factors["log"][rows])[0] for rows in at_heights])
misses = np.concatenate(
    [terms[rows] @ fit - factors["log"][rows] for rows, fit in zip(at_heights, fitted, strict=True)]
)
print(f"Error of ln(density): {misses.std():.3f} rms, {np.abs(misses).max():.3f} at most")

by_year = factors.groupby(["scenario", "year"])["cooling"].first()
content = {
    "credit": "Fitted to the WACCM-X density factors of M. Brown and others, doi:10.25500/edata.bham.00001197.",
    "heights_km": heights_km,
    "log_factor": fitted[:, :2].T.round(3).tolist(),
    "activity_slope": fitted[:, 2:].T.round(3).tolist(),
    "years": sorted(set(factors["year"])),
    "cooling": {co2.key_of(name): (by_year[name].round(3) + 0.0).tolist() for name in by_year.index.unique(0)},
}
co2.TABLE.write_text(
    "{\n" + ",\n".join(f'"{key}":{json.dumps(value)}' for key, value in content.items()) + "\n}\n", encoding="utf-8"
)
