"""Space-weather files."""

import pytest
import samples
from conftest import ROOT

from orbitfall import InputError
from orbitfall.inputs import weather_files


def test_both_celestrak_layouts_hold_one_record_after_the_packaged_days(write):
    from_csv, from_text = (
        weather_files.read(write(name, samples.WEATHER_FILES[name])) for name in ("weather.csv", "weather.txt")
    )
    assert from_csv.digest() == from_text.digest()
    assert (from_csv.flux_sfu[0], from_csv.flux_sfu[-1], from_csv.ap[-1], from_csv.forecast.f107[-1]) == (
        269.3,
        141.5,
        16,
        120.5,
    )


def test_a_cut_weather_file_is_refused(write):
    with pytest.raises(InputError, match="cut short"):
        weather_files.read(write("w.txt", samples.weather_text().split("END OBSERVED")[0]))


def test_weather_stored_in_format_1_still_opens():
    record = weather_files.read(ROOT / "tests/release/ef19875/weather.json")
    assert (record.flux_sfu[-1], record.ap[-1], len(record.forecast.day)) == (141.5, 16, 3)
