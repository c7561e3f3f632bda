"""Small projects for the tests that run the workflow."""

import functools
import io
import json
import shutil

import pypdf
from conftest import TEXTBOOK

from orbitfall.text.table import to_csv

NAMES = ['Ørsted "é" #1 $x^2$ a/b', "<script>alert(1)</script>", "_]) #panic() \\ *@x* `$(touch hit)`", "=1+1"]
CASES = [
    {"name": NAMES[0], "perigee_km": 300, "apogee_km": 300},
    {"name": NAMES[1], "perigee_km": 220, "apogee_km": 3000},
    {"name": NAMES[3], "perigee_km": 310, "apogee_km": 320},
]
SCENARIOS = [{"name": NAMES[2], "atmosphere": TEXTBOOK}, {"name": "standard", "atmosphere": {"model": "us76"}}]


def create(folder, cases=CASES, **settings):
    (folder / "config").mkdir(parents=True, exist_ok=True)
    rows = [{"mass_kg": 1, "area_m2": 0.05, "epoch": "2024-01-01", "inclination_deg": 50} | case for case in cases]
    (folder / "config" / "cases.csv").write_text(to_csv(list(rows[0]), rows), encoding="utf-8")
    configure(folder, **settings)
    return folder


def configure(folder, **settings):
    (folder / "config" / "config.yaml").write_text(json.dumps({"scenarios": SCENARIOS} | settings), encoding="utf-8")


def outputs(folder):
    """What a user keeps of a run."""
    files = (path for path in (folder / "reports").rglob("*") if path.is_file())
    return {
        str(path.relative_to(folder)): path.read_bytes() for path in files if not {"logs", "work"} & set(path.parts)
    }


def borrow_checks(built, folder):
    """Spare a new project the reference checks, which do not depend on its cases, by taking those of a built one."""
    shutil.copytree(built / ".snakemake", folder / ".snakemake")
    (folder / "reports/work").mkdir(parents=True)
    shutil.copy2(built / "reports/work/checks.json", folder / "reports/work")


@functools.cache
def _page_texts(pdf):
    return [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(pdf)).pages]


def pdf_text(path, pages=slice(None)):
    return " ".join(" ".join(_page_texts(path.read_bytes())[pages]).split())
