"""Uses every public name, argument and flag of release ef19875, and prints what it gets as JSON."""

import csv
import dataclasses
import json
import shlex
import subprocess
import sys
import tempfile
from datetime import datetime
from pathlib import Path

from orbitfall import Case, InputError, Lifetime, Verdict, assess, lifetime, read_cases, write_cases

HERE = Path(__file__).parent
CONFIG = HERE / "config.yaml"
ORBIT = "--name=flags --perigee=350 --apogee=420 --inclination=51 --raan=1 --argp=2 --true-anomaly=3 --elements=mean"
CRAFT = "--epoch=2013-01-01 --mass=4 --cd=2.2 --cr=1.1 --mission-years=1 --manoeuvrable --strict --cores=1"


def command(line, *paths):
    words = [sys.executable, "-m", "orbitfall", *shlex.split(line), *paths]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


found = {}
case = Case(
    name="made", perigee_km=380, apogee_km=390, mass_kg=4, area_m2=0.03, cd=2.2, cr=1.3, epoch=datetime(2012, 1, 1),
    inclination_deg=51.6, raan_deg=5, argp_deg=6, true_anomaly_deg=7, elements="mean", mission_years=1,
    manoeuvrable=False, observed_reentry=datetime(2013, 1, 1), norad_id=90002,
)  # fmt: skip
with tempfile.TemporaryDirectory() as folder:
    write_cases(cases=[case, *read_cases(path=HERE / "cases.csv", config=CONFIG)], path=Path(folder, "cases.csv"))
    cases = read_cases(Path(folder, "cases.csv"))
    command("init", folder)
    command("weather import", HERE / "weather.json", "--output", Path(folder, "first.json"))
    command("weather import", Path(folder, "first.json"), "-o", Path(folder, "second.json"))
    found["weather"] = [json.loads(Path(folder, "second.json").read_text())]

lifetimes = lifetime(cases=cases, config=CONFIG, cores=2) + lifetime(case, CONFIG, scenario="real", method="direct")
verdicts = assess(cases=case, config=CONFIG, scenario="note", remedies=True, cores=1)
assert all(isinstance(row, Lifetime) for row in lifetimes) and all(isinstance(row, Verdict) for row in verdicts)
found["lifetime"], found["assess"] = ([dataclasses.asdict(row) for row in rows] for rows in (lifetimes, verdicts))
try:
    lifetime(dataclasses.replace(case, mass_kg=-1), {"spacecraft": {"area_m2": 1}})
except InputError as error:
    found["refusal"] = [{"is_value_error": isinstance(error, ValueError), "faults": len(error.faults)}]

flags = f"{ORBIT} {CRAFT} --scenario=note"
found["lifetime flags"] = json.loads(
    command(f"lifetime {flags} --area=0.03 --method=direct --format=json --config", CONFIG)
)
table = command(
    f"assess {flags} --shape=3U --panel-area=0.01 --require=us25 --samples=4 --no-remedies --format=csv --config",
    CONFIG,
)
found["assess flags"] = [{key: row[key] for key in list(row)[:5]} for row in csv.DictReader(table.splitlines())]
print(json.dumps(found, indent=1))
