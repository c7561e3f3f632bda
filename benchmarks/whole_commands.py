"""The CPU time of whole commands on one core: python benchmarks/whole_commands.py [--against PYTHON] [TASK...]

--against names the Python of another installation of orbitfall. The two then take turns at each task, with ours first
and last, so that a drift of the machine's speed cancels. The times are means.
"""

import argparse
import os
import subprocess
import tempfile
from pathlib import Path
from statistics import mean

import scale
from measure import ORBITFALL, cost_of, print_hardware, print_head, print_row

MOST_TURNS, ENOUGH_S = 6, 40  # of the other installation, at one task
LOW = "--perigee=530 --inclination=97.5 --mass=4 --shape=3U --epoch=2027-06-01 --cores=1"
TRANSFER = "--perigee=170 --apogee=35786 --inclination=27 --argp=178 --raan=40 --mass=2000 --area=25 --epoch=2027-06-01"
TASKS = {
    "first": ("The first `lifetime` after installing", f"lifetime {LOW}"),
    "lifetime": ("A later `lifetime`", f"lifetime {LOW}"),
    "low": ("`assess`, 530 km, 500 samples", f"assess {LOW}"),
    "held": ("The same, holding its orbit for 3 years", f"assess {LOW} --mission-years=3 --manoeuvrable"),
    "workflow": ("The worked assessment's workflow", "run config/examples/cubesat.yaml -- --cores=1 assessment"),
    "catalogue": ("2,000 made-up objects, `lifetimes`", "run catalogue.yaml -- --cores=1 lifetimes"),
    "transfer": ("`assess`, a resonant transfer orbit, 500 samples", f"assess {TRANSFER} --cores=1"),
}


def cpu_s(program: list[str], task: str) -> float:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([*program, "init", folder], check=True, stdout=subprocess.DEVNULL)
        (folder / "catalogue.csv").write_text("\n".join(scale.made_up(2000)), encoding="utf-8")
        (folder / "catalogue.yaml").write_text("cases: catalogue.csv\nhorizon_years: 25\n", encoding="utf-8")
        cache = {"ORBITFALL_CACHE": str(folder / "cache")} if task == "first" else {}
        return cost_of([*program, *TASKS[task][1].split()], folder, os.environ | cache).cpu_s


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("tasks", nargs="*", help=f"Any of {', '.join(TASKS)}. By default all")
    parser.add_argument("--against", metavar="PYTHON")
    given = parser.parse_args()
    other = [given.against, "-m", "orbitfall"] if given.against else None
    print_hardware()
    for program in filter(None, (ORBITFALL, other)):  # fills the caches
        cost_of(
            [*program, "assess", *LOW.split(), "--perigee=300", "--samples=2", "--mission-years=1", "--manoeuvrable"]
        )
    print_head("Task", "CPU time", *(("The other installation", "Ratio") if other else ()))
    for task in given.tasks or TASKS:
        ours, theirs = [cpu_s(ORBITFALL, task)], []
        while other and len(theirs) < MOST_TURNS and sum(theirs) < ENOUGH_S:
            theirs.append(cpu_s(other, task))
            ours.append(cpu_s(ORBITFALL, task))
        comparison = (f"{mean(theirs):.1f} s", f"{mean(ours) / mean(theirs):.2f}") if other else ()
        print_row(TASKS[task][0], f"{mean(ours):.1f} s", *comparison)
