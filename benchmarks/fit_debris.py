"""Fit the packaged table behind the collision estimates.

    python benchmarks/fit_debris.py FOLDER

FOLDER has population.csv.gz (heights, inclinations and status of the catalogued objects), model_densities.csv (objects
a cubic kilometre by height, from published figures) and flux_by_year.csv (the flux from each January's catalogue).
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from orbitfall.debris import population

INACTIVE_SNAPSHOT, ACTIVE_SNAPSHOT = "2025-01", "2026-08-active"
MODEL_CURVE = "iadcA_1cm"
KNOTS_KM = np.arange(200, 2001, 50)
AGES_YEARS = np.arange(1, 21)
SPLIT_KM = 625  # under it the Sun and fresh breakups change the flux within years
CREDIT = (
    "Catalogue: data from Space-Track.org (USSPACECOM), by way of ARCLab-MIT/operational_capacity and CelesTrak. "
    "Densities over 1 cm: fitted to figure 2 of the IADC's report of 2026."
)


def cells(objects):
    counts = population.binned(*objects[["perigee_km", "apogee_km", "inclination_deg"]].to_numpy().T)
    return counts.astype(np.float16)


def model_log_density(densities):
    """Return the least-squares broken line through the logarithm of the published curve."""
    basis = np.column_stack([np.interp(densities.height_km, KNOTS_KM, unit) for unit in np.eye(len(KNOTS_KM))])
    measured = np.log(densities[MODEL_CURVE].to_numpy())
    fitted = np.linalg.lstsq(basis, measured)[0]
    print(f"Densities over 1 cm: the fit is off by {np.std(basis @ fitted - measured):.1%} rms.")
    return fitted.round(3)


def ageing(by_year):
    """Return the 5th and 95th percentiles of later flux over earlier, as (percentile, band of height, age).

    The range is made to hold 1 and never to narrow with age. The ages run from the most negative, and skip 0.
    """
    flux = by_year[by_year.population == "debris_and_stages"].pivot(
        index="year", columns=["height_km", "inclination_deg"], values="flux_m2_yr"
    )
    is_low, bands = flux.columns.get_level_values("height_km") < SPLIT_KM, []
    for name, values in (("Under", flux.loc[:, is_low].to_numpy()), ("Over", flux.loc[:, ~is_low].to_numpy())):
        low, high = np.array([np.percentile(values[age:] / values[:-age], [5, 95]) for age in AGES_YEARS]).T
        low, high = np.minimum.accumulate(np.minimum(low, 1)), np.maximum.accumulate(np.maximum(high, 1))
        bands.append([np.append(1 / high[::-1], low), np.append(1 / low[::-1], high)])
        shown = ", ".join(f"{age} years {low[age - 1]:.2f} to {high[age - 1]:.2f}" for age in (1, 5, 10, 20))
        print(f"{name} {SPLIT_KM} km: {shown}")
    return np.round(bands, 3).swapaxes(0, 1)


def main(folder):
    objects = pd.read_csv(folder / "population.csv.gz")
    inactive = objects[(objects.snapshot == INACTIVE_SNAPSHOT) & ~objects.active]
    active = objects[objects.snapshot == ACTIVE_SNAPSHOT]
    low, high = ageing(pd.read_csv(folder / "flux_by_year.csv"))
    np.savez_compressed(
        population.PACKAGED,
        inactive=cells(inactive),
        active=cells(active),
        inactive_date=INACTIVE_SNAPSHOT,
        active_date=ACTIVE_SNAPSHOT.removesuffix("-active"),
        model_heights_km=KNOTS_KM,
        model_log_density_km3=model_log_density(pd.read_csv(folder / "model_densities.csv")),
        ageing_years=np.append(-AGES_YEARS[::-1], AGES_YEARS),
        ageing_split_km=SPLIT_KM,
        ageing_p05=low,
        ageing_p95=high,
        credit=CREDIT,
    )
    print(
        f"{len(inactive):,} inactive and {len(active):,} active objects, {population.PACKAGED.stat().st_size:,} bytes"
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
