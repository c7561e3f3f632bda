"""Against reference data that cannot be shipped."""

import numpy as np
import pytest
from conftest import CLAIMED_FROM_OREKIT, csv_rows, scenario

import orbitfall
from orbitfall.inputs import weather_files
from orbitfall.sun import weather

pytestmark = pytest.mark.reference


@pytest.mark.parametrize("method", ["averaged", "direct"])
def test_orekit_lifetimes(shared, method):
    path = shared / "reference/orekit.csv"
    for case, row in zip(orbitfall.read_cases(path), csv_rows(path), strict=True):
        (found,) = orbitfall.lifetime(case, scenario(forces=row["forces"], reentry_altitude_km=120), method=method)
        assert found.lifetime_days == pytest.approx(float(row["expected_days"]), rel=CLAIMED_FROM_OREKIT), case.name


def test_observed_decays(shared, write):
    """The default air must do as well as docs/accuracy.md says, and far better than NRLMSISE-00.

    The limits are that page's figures for 0.5 to 3 years ahead. Most of these 60 objects are in the correction's fit,
    so this guards the correction and does not measure it.
    """
    observed = {
        int(row["norad_id"]): float(row["days_from_later_set"])
        for row in csv_rows(shared / "decays/pairs_observed.csv")
    }

    def errors(path, config=None):
        return np.abs([row.lifetime_days / observed[row.norad_id] - 1 for row in orbitfall.lifetime(path, config)])

    pairs, uncorrected = (errors(shared / "decays/pairs.tle", config) for config in (None, scenario()))
    assert len(pairs) == 60
    assert np.median(pairs) <= 0.025
    assert np.mean(pairs <= 0.1) >= 0.84
    assert np.mean(pairs <= 0.2) >= 0.9
    assert np.median(pairs) < np.median(uncorrected) / 2
    lines = (shared / "decays/pairs.tle").read_text(encoding="utf-8").splitlines()
    assert np.median(errors(write("later.tle", "\n".join(line for k, line in enumerate(lines) if k % 6 >= 3)))) <= 0.13


def test_every_sample_format_loads_or_names_the_cause(shared):
    for path in sorted((shared / "formats").iterdir()):
        if "manoeuvres" in path.name:
            with pytest.raises(orbitfall.InputError, match="has manoeuvres"):
                orbitfall.read_cases(path)
        else:
            assert orbitfall.lifetime(path, {"horizon_years": 1}), path.name


def test_one_orbit_in_four_files(shared):
    names = ["omm_celestrak.json", "omm_spacetrack.json", "omm_spacetrack.kvn", "omm_spacetrack.xml"]
    assert len({orbitfall.lifetime(shared / "formats" / name)[0].lifetime_days for name in names}) == 1


def test_weather_files_agree_with_the_packaged_record(shared):
    for path in (shared / "space_weather").iterdir():
        if path.name.startswith("sunspots"):
            continue
        record = weather_files.read(path)
        assert np.array_equal(record.flux_sfu[:24000], weather.packaged().flux_sfu[:24000]), path.name
        assert len(record.forecast.day) > 100
