"""A small made-up file of each format. The element sets are all of one orbit."""

import json
from datetime import date, timedelta

CASES = """\
name,epoch,perigee_km,apogee_km,inclination_deg,mass_kg,area_m2,manoeuvrable
Ørsted é,2021-03-25T06:30:00,410.5,1250.25,51.6,4.5,0.03,false
second,2019-11-17T00:00:00,380,380,97.4,1200,12.5,true
"""

CONFIG = """\
horizon_years: 30
scenarios:
  - name: thin é
    atmosphere:
      model: exponential
      density_kg_m3: 3.725e-12
      altitude_km: 400
      scale_height_km: 58.5
"""

DENSITY = "altitude_km,density_kg_m3\n120,2.2e-08\n250.5,6.1e-11\n400,2.8e-12\n1000,3.6e-15\n"

OMM = {
    "OBJECT_NAME": "TESTSAT 1",
    "OBJECT_ID": "2020-999A",
    "CENTER_NAME": "EARTH",
    "REF_FRAME": "TEME",
    "TIME_SYSTEM": "UTC",
    "MEAN_ELEMENT_THEORY": "SGP4",
    "EPOCH": "2021-03-25T06:00:00.000000",
    "MEAN_MOTION": "15.55000000",
    "ECCENTRICITY": "0.0012000",
    "INCLINATION": "51.6000",
    "RA_OF_ASC_NODE": "120.2500",
    "ARG_OF_PERICENTER": "80.5000",
    "MEAN_ANOMALY": "279.7500",
    "NORAD_CAT_ID": "90001",
    "BSTAR": "0.00025",
}

OPM = {
    "OBJECT_NAME": "TESTSAT 2",
    "CENTER_NAME": "EARTH",
    "REF_FRAME": "EME2000",
    "TIME_SYSTEM": "UTC",
    "EPOCH": "2021-03-25T06:00:00.25",
    "X": "6778.1370",
    "Y": "0.0",
    "Z": "0.0",
    "X_DOT": "0.0",
    "Y_DOT": "4.77",
    "Z_DOT": "6.02",
    "MASS": "100.0",
    "DRAG_AREA": "1.5",
    "DRAG_COEFF": "2.4",
}


def with_checksum(line):
    return line + str(sum(int(c) if c.isdigit() else c == "-" for c in line) % 10)


def tle(number="90001", day="21084.25000000", motion=15.55, bstar=" 25000-3", name="TESTSAT 1", launch="20999A"):
    first = with_checksum(f"1 {number}U {launch:8} {day}  .00010000  00000-0 {bstar} 0  999")
    second = with_checksum(f"2 {number}  51.6000 120.2500 0012000  80.5000 279.7500 {motion:11.8f} 1234")
    return f"{name}\n{first}\n{second}\n"


def kvn(fields, kind="OMM"):
    return f"CCSDS_{kind}_VERS = 2.0\nCOMMENT made up\n" + "".join(f"{k} = {v}\n" for k, v in fields.items())


def xml(fields, kind="omm"):
    body = "".join(f"  <{key}>{value}</{key}>\n" for key, value in fields.items())
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<{kind} version="2.0"><body>\n{body}</body></{kind}>\n'


def weather_days():
    """From the last days of the packaged record on: date, flux, Ap and kind."""
    return [(date(2026, 10, 10) + timedelta(k), 130.5 + k, 5 + k, "OBS" if k < 12 else "PRD") for k in range(14)]


def weather_csv():
    rows = "".join(f"{day},{ap},{flux},{flux - 1},{kind}\n" for day, flux, ap, kind in weather_days())
    return "DATE,AP_AVG,F10.7_OBS,F10.7_ADJ,F10.7_DATA_TYPE\n" + rows + "2027-01-01,,120.5,118.5,PRM\n"


def weather_text():
    def rows(wanted):
        return "".join(
            f"{day:%Y %m %d} 2634 15{' 20' * 8} 160{'   7' * 8}{ap:4} 0.7 3  65 {flux - 1}"
            f" {'0' if kind == 'OBS' else ' '} 107.6 116.4 {flux} 108.1 114.5\n"
            for day, flux, ap, kind in weather_days()
            if kind == wanted
        )

    monthly = f"2027 01 01 2637 14{' ' * 72}73 118.5   114.5 111.5 120.5 118.1 114.0\n"
    sections = {"OBSERVED": rows("OBS"), "DAILY_PREDICTED": rows("PRD"), "MONTHLY_PREDICTED": monthly}
    return "DATATYPE CssiSpaceWeather\n" + "".join(f"BEGIN {k}\n{v}END {k}\n" for k, v in sections.items())


MARSHALL = """\
    TIME         95.0%       50%      5.0%     95.0%       50%      5.0%
 2027.0003   JAN   150.5     120.5     100.5      21.5      16.5      11.5
 2027.5003   JUL   140.5     110.5      90.5      20.5      15.5      10.5
"""
NOAA = [
    {"time-tag": "2027-01", "predicted_f10.7": 120.5, "high_f10.7": 150.5, "low_f10.7": 100.5},
    {"time-tag": "2027-07", "predicted_f10.7": 110.5, "high_f10.7": 140.5, "low_f10.7": 90.5},
]

ELEMENT_SET_FILES = {
    "set.tle": tle(),
    "omm.kvn": kvn(OMM),
    "omm.xml": xml(OMM),
    "omm.json": json.dumps([OMM], indent=1),
    "omm.csv": ",".join(OMM) + "\n" + ",".join(OMM.values()) + "\n",
}
LINES = tle().splitlines()
ELEMENT_SET_FILES |= {
    "lines.json": json.dumps([{"tle0": f"0 {LINES[0]}", "tle1": LINES[1], "tle2": LINES[2]}], indent=1),
    "lines.csv": f"name,line1,line2\n{','.join(LINES)}\n",
}
OEM = """\
CCSDS_OEM_VERS = 2.0
META_START
OBJECT_NAME = TESTSAT 2
CENTER_NAME = EARTH
REF_FRAME = EME2000
TIME_SYSTEM = UTC
META_STOP
2021-03-25T05:59:00.25 6762.6 -286.0 -360.9 0.52 4.759 6.006
2021-03-25T06:00:00.25 6778.1370 0.0 0.0 0.0 4.77 6.02
"""
SEPARATION = """\
deployments:
- name: TESTSAT 3
  date: 2021-03-25T06:00:00.000Z
  r_ecef_m: [6778137.0, 0.0, 0.0]
  v_ecef_m_per_s: [0.0, 4275.7, 6020.0]
"""
CASE_FILES = (
    {"oem.kvn": OEM, "separation.yaml": SEPARATION}
    | {"cases.csv": CASES, "opm.kvn": kvn(OPM, "OPM"), "opm.xml": xml(OPM, "opm")}
    | ELEMENT_SET_FILES
)
WEATHER_FILES = {
    "weather.csv": weather_csv(),
    "weather.txt": weather_text(),
    "marshall.txt": MARSHALL,
    "noaa.json": json.dumps(NOAA, indent=1),
}
