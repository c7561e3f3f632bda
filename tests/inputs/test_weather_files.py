"""Space-weather files."""

import json
from datetime import date

import numpy as np
import pytest
import samples
from conftest import ROOT

from orbitfall import InputError
from orbitfall.inputs import weather_files
from orbitfall.sun.series import series

STORED = ROOT / "tests/release/ef19875/weather.json"


def day(*parts):
    return (date(*parts) - date(2000, 1, 1)).days


def forecast_of(text):
    """Day, flux and Ap of each row, with None for no Ap."""
    found = weather_files.parse(text, "w").forecast
    return [
        (d, flux, None if np.isnan(ap) else ap) for d, flux, ap in zip(found.day, found.f107, found.ap, strict=True)
    ]


def fit_section(*rows):
    lines = (
        f"{start} 2637 14{' 20' * 8} 160{'   7' * 8}{ap:4} 0.7 3 65 99 0 99 99 {flux} 99 99\n"
        for start, flux, ap in rows
    )
    return "BEGIN MONTHLY_FIT\n" + "".join(lines) + "END MONTHLY_FIT\n"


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


def test_weather_stored_in_format_1_opens_whole():
    assert weather_files.parse(STORED.read_text(encoding="utf-8"), "w").to_json() == STORED.read_text(encoding="utf-8")
    record = weather_files.read(STORED)
    drivers = series(record, "forecast", record.end_day, record.end_day + 99).drivers
    # Its last observed day, its two forecast days and its month. Drivers hold the flux of the day before.
    at = np.array([day(2026, 10, 21), day(2026, 10, 22), day(2026, 10, 23), day(2027, 1, 15)]) - record.first_day
    assert drivers.flux_sfu[at + 1].tolist() == [141.5, 142.5, 143.5, 120.5]
    assert drivers.ap[at[:3]].tolist() == [16, 17, 18]


def test_daily_rows_marked_prm_keep_their_days_and_ap():
    text = "DATE,AP_AVG,F10.7_OBS,F10.7_DATA_TYPE\n2026-10-29,8,120,OBS\n2026-10-30,9,121,PRD\n"
    text += "2026-10-31,20,170,PRM\n2026-11-01,21,171,PRM\n2026-12-01,,130,PRM\n2027-01-01,12,125,PRM\n"
    assert forecast_of(text) == [
        (day(2026, 10, 30), 121, 9),
        (day(2026, 10, 31), 170, 20),
        (day(2026, 11, 1), 171, 21),
        (day(2026, 12, 15), 130, None),
        (day(2027, 1, 15), 125, 12),
    ]


def test_a_month_that_follows_the_last_forecast_day_is_still_a_month():
    text = "DATE,AP_AVG,F10.7_OBS,F10.7_DATA_TYPE\n2026-10-31,9,121,PRD\n2026-11-01,,130,PRM\n"
    assert forecast_of(text)[-1] == (day(2026, 11, 15), 130, None)


def test_a_monthly_fit_goes_on_from_the_prediction():
    fit = fit_section(("2027 01 01", 90.5, 9), ("2027 02 01", 111.5, 11), ("2027 03 01", 105.5, 0))
    assert forecast_of(samples.weather_text() + fit)[-3:] == [
        (day(2027, 1, 15), 120.5, None),
        (day(2027, 2, 15), 111.5, 11),
        (day(2027, 3, 15), 105.5, None),
    ]


def test_a_monthly_row_that_lacks_fields_is_refused():
    with pytest.raises(InputError, match="w, line 24: has 31 fields"):
        forecast_of(samples.weather_text() + fit_section(("2027 02 01", 111.5, 11)).replace(" 99 99\n", "\n"))


@pytest.mark.parametrize(
    ("newer", "bounds", "band"),
    [({}, (100.5, 150.5), None), ({"low75_f10.7": 95, "high75_f10.7": 160}, (95, 160), 0.75)],
)
def test_noaas_bounds_keep_their_odds_when_stored(newer, bounds, band, write):
    imported = weather_files.parse(json.dumps([entry | newer for entry in samples.NOAA]), "w")
    record = weather_files.read(write("stored.json", imported.to_json()))
    assert (record.forecast.f107_low[0], record.forecast.f107_high[0]) == bounds
    assert (record.forecast_band, record.forecast_is_noaas) == (band, True)


def test_stored_weather_with_impossible_odds_is_refused():
    with pytest.raises(InputError, match="damaged"):
        weather_files.parse(json.dumps(json.loads(STORED.read_text(encoding="utf-8")) | {"forecast_band": 75}), "w")
