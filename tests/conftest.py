import csv
import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

import hypothesis
import pytest

from orbitfall.common.errors import Faults
from orbitfall.inputs.settings import config_file

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
hypothesis.settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]
DATA = Path(__file__).with_name("data")
CLAIMED_FROM_OREKIT = 0.004  # the README says that lifetimes are within 0.4% of Orekit's
TEXTBOOK = {"model": "exponential", "density_kg_m3": 3.725e-12, "altitude_km": 400, "scale_height_km": 58.515}


def scenario(atmosphere=None, forces=None, **settings):
    """A config with one scenario, by default in NRLMSISE-00."""
    one = {"name": "one", "forces": forces, "atmosphere": atmosphere or {"model": "nrlmsise00"}}
    return {"scenarios": [one]} | settings


def command(*arguments, cwd=None, status=0, module="orbitfall", **variables):
    """Run the product as a user does. Whatever happens, there is to be no traceback."""
    done = subprocess.run(
        [sys.executable, "-m", module, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | variables,
        capture_output=True,
        encoding="utf-8",
        timeout=500,
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def chromium():
    """Return the browser that ORBITFALL_CHROMIUM names, or else one on the PATH. Without one, the test skips."""
    found = map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])
    program = os.environ.get("ORBITFALL_CHROMIUM") or next(filter(None, found), None)
    return program or pytest.skip("Chromium is not installed")


def read_config(path):
    faults = Faults()
    config = config_file.read(path, faults)
    faults.raise_any()
    return config


def csv_rows(source):
    return list(csv.DictReader(io.StringIO(source.read_text(encoding="utf-8") if isinstance(source, Path) else source)))


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the reference data are not beside this checkout")
    return folder
