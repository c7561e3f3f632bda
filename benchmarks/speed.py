"""orbitfall beside its peers, in CPU time on one core: python benchmarks/speed.py PEERS_PYTHON"""

import json
import os
import statistics
import subprocess
import sys
import tracemalloc
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from measure import ORBITFALL, cost_of, print_hardware, print_head, print_row, warm_cpu_s

from orbitfall import Case
from orbitfall.atmosphere import models
from orbitfall.common.decay import Decay
from orbitfall.inputs.settings.config import Physics, Scenario, Uncertainty
from orbitfall.prediction import propagate
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.sampling.ensemble import Ensemble
from orbitfall.prediction.start import prepare
from orbitfall.validation import references

B02 = references.OREKIT[0]
SPAN_DAYS = 25 * 365.25
LONG = Case(
    name="650 km",
    epoch=datetime(1995, 1, 1),
    perigee_km=650,
    inclination_deg=51.6,
    elements="osculating",
    mass_kg=100,
    area_m2=1,
)


def peer(name: str, case: dict[str, Any]) -> dict[str, float]:
    command = [sys.argv[1], str(Path(__file__).with_name("peers") / f"run_{name}.py"), json.dumps(case)]
    return dict(
        json.loads(
            subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout.splitlines()[-1]
        )
    )


def ours(case: Case, environment: Environment, method: str) -> tuple[Decay, float]:
    """From the case record to the result, conversions included."""

    def run() -> Decay:
        return propagate.by_method(prepare(case, environment), environment, method)

    return run(), warm_cpu_s(run, 20 if method == "averaged" else 1)


def compare(task: str, name: str, theirs: dict[str, float], our_s: float, accuracy: str) -> None:
    ratio = theirs["cpu_s"] / our_s
    print_row(
        task,
        name,
        f"{theirs['cpu_s']:.2f} s",
        f"{1e3 * our_s:,.{1 if our_s < 0.1 else 0}f} ms",
        f"{ratio:,.{1 if ratio < 10 else 0}f}×",
        accuracy,
    )


def against_peers() -> None:
    print_head("Task", "Peer", "Peer's time", "Our time", "Faster by", "Accuracy")
    a4 = references.IDEAL[3]
    heyoka = peer("heyoka", a4._asdict())
    for method in ("averaged", "direct"):
        decay, cpu_s = ours(a4.case(), Environment(a4.scenario(), Physics()), method)
        compare(
            f"A4, {method}",
            "heyoka",
            heyoka,
            cpu_s,
            f"lifetime {decay.days / heyoka['days'] - 1:+.0e} from the peer's",
        )

    zonal = Environment(B02.scenario, Physics(horizon_years=25, reentry_altitude_km=120))
    decay, cpu_s = ours(B02.case, zonal, "direct")
    for name, runner in (("Orekit numerical", "orekit"), ("satkit", "satkit")):
        theirs = peer(runner, B02.case.to_json())
        compare(
            "B02, direct",
            name,
            theirs,
            cpu_s,
            f"lifetime {decay.days / theirs['days'] - 1:+.2%} from the peer's",
        )

    dsst = peer("orekit", LONG.to_json() | {"span_days": SPAN_DAYS})
    decay, cpu_s = ours(LONG, zonal, "averaged")
    direct = propagate.by_method(prepare(LONG, zonal), zonal, "direct")
    averaged_km, direct_km = (each.trajectory.mean_height_km[-1] for each in (decay, direct))
    ends = f"ends at {averaged_km:.1f} km; direct {direct_km:.1f}, DSST {dsst['height_km']:.1f}"
    compare("25 years from 650 km, averaged", "Orekit DSST", dsst, cpu_s, ends)

    hindcast = Environment(B02.scenario, Physics(horizon_years=25, weather_as_of="epoch"))  # so that futures are drawn
    ensemble, start = Ensemble(hindcast, Uncertainty(), seed=1), prepare(LONG, hindcast)
    compare("500 samples of that", "one DSST run", dsst, warm_cpu_s(lambda: ensemble.years(start, SPAN_DAYS), 1), "")

    print_head("Samples of that case", "Peak memory allocated")
    for count in (50, 500):
        tracemalloc.start()
        Ensemble(hindcast, Uncertainty(samples=count), seed=1).years(start, SPAN_DAYS)
        print_row(count, f"{tracemalloc.get_traced_memory()[1] / 2**20:.2f} MiB")
        tracemalloc.stop()


def cost_of_the_correction() -> None:
    """In many short runs by turns, as the machine's speed drifts by more than the difference."""
    print_head("From 650 km, full forces", "NRLMSISE-00", "Calibrated", "Ratio")
    for method, years in (("averaged", 25), ("direct", 0.25)):
        physics = Physics(horizon_years=years)
        both = [Environment(Scenario(name="x", atmosphere=air), physics) for air in (models.STANDARD, models.DEFAULT)]
        cases = [replace(LONG, epoch=datetime(year, 1, 1)) for year in range(1975, 2000)]
        times_s = [[ours(case, environment, method)[1] for environment in both] for case in cases]
        standard_ms, calibrated_ms = (1e3 * statistics.mean(each) for each in zip(*times_s, strict=True))
        print_row(
            f"{years:g} years, {method}",
            f"{standard_ms:,.1f} ms",
            f"{calibrated_ms:,.1f} ms",
            f"{calibrated_ms / standard_ms:.2f}",
        )


def start_up() -> None:
    commands = {
        "Importing numba, pandas and scipy.special": [sys.executable, "-c", "import numba, pandas, scipy.special"],
        "`orbitfall lifetime`, one case": [
            *ORBITFALL,
            "lifetime",
            "--perigee=500",
            "--inclination=97.4",
            "--mass=4",
            "--area=0.03",
        ],
        "`orbitfall --help`": [*ORBITFALL, "--help"],
    }
    rounds = [[cost_of(command).cpu_s for command in commands.values()] for _ in range(9)]
    least_s = [min(times_s) for times_s in zip(*rounds, strict=True)]
    print_head("Start-up", "Time", "Over the imports")
    for name, cpu_s in zip(commands, least_s, strict=True):
        print_row(name, f"{cpu_s:.2f} s", f"{cpu_s / least_s[0]:.2f}")


if __name__ == "__main__":
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})  # the peers inherit it
    print_hardware()
    against_peers()
    cost_of_the_correction()
    start_up()
