"""What `pip install .` would have to compile on each system: python benchmarks/wheels.py

It needs `pip install uv packaging` and the package index, and takes a minute or two. uv resolves for another system as
pip does there: it takes the newest version that fits, even one that comes only as source. `pip --platform` cannot show
this, since it passes over such versions and evaluates markers for the machine that it runs on.

The exit status is 1 if a system needs a compiler, although docs/install.md says that it does not.
"""

import functools
import os
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import NamedTuple

from packaging import tags
from packaging.utils import parse_wheel_filename

ROOT = Path(__file__).parents[1]
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
MACOS = (13, 14, 15)
PURE_PYTHON = {"connection-pool"}  # comes only as source, but has nothing to compile
SHOWN = ("numba", "pymsis")


class System(NamedTuple):
    target: str  # as uv names it
    platforms: list[str]  # of the wheels that it accepts


def linux(machine: str) -> System:
    """Return a Linux with glibc 2.28, such as Red Hat 8."""
    kinds = [*(f"manylinux_2_{minor}" for minor in range(5, 29)), "manylinux2014"]
    return System(f"{machine}-manylinux_2_28", [f"{kind}_{machine}" for kind in kinds])


def mac(version: int, machine: str) -> System:
    return System(
        f"{machine.replace('arm64', 'aarch64')}-apple-darwin", list(tags.mac_platforms((version, 0), machine))
    )


SYSTEMS = {
    "Linux, x86-64": linux("x86_64"),
    "Linux, ARM": linux("aarch64"),
    "Windows, x86-64": System("x86_64-pc-windows-msvc", ["win_amd64"]),
    **{f"macOS {version}, ARM": mac(version, "arm64") for version in MACOS},
    **{f"macOS {version}, Intel": mac(version, "x86_64") for version in MACOS},
}


def is_promised(name: str, python: str) -> bool:
    """Snakemake's `immutables` has no wheel for Python 3.14, and pymsis has none for macOS 13 on ARM."""
    return python != "3.14" and name != "macOS 13, ARM"


@functools.cache
def resolved(target: str, python: str, pinned: bool) -> list[dict]:
    """Return the packages that would be installed, each with its wheels, as a pylock.toml lists them."""
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "pyproject.toml", "--format", "pylock.toml"]
    command += ["--python", sys.executable, "--python-version", python, "--python-platform", target]
    command += ["--constraints", "requirements.txt"] if pinned else []
    # No marker tells one macOS from another. The newest accepts every wheel, and `to_compile` judges for the others.
    variables = os.environ | {"MACOSX_DEPLOYMENT_TARGET": f"{max(MACOS)}.0"}
    return tomllib.loads(subprocess.check_output(command, cwd=ROOT, env=variables, encoding="utf-8"))["packages"]


def to_compile(packages: list[dict], system: System, python: str) -> list[dict]:
    version, abi = tuple(map(int, python.split("."))), "cp" + python.replace(".", "")
    accepted = {*tags.cpython_tags(version, [abi], system.platforms), *tags.compatible_tags(version, abi, ["any"])}
    accepted |= {tags.Tag("py3", "none", platform) for platform in system.platforms}

    def fits(wheel: dict) -> bool:
        *_, its_tags = parse_wheel_filename(wheel.get("name") or wheel["url"].rpartition("/")[2])
        return bool(its_tags & accepted)

    return [each for each in packages if each["name"] not in PURE_PYTHON and not any(map(fits, each.get("wheels", ())))]


def listed(packages: list[dict]) -> str:
    return ", ".join(f"{each['name']} {each['version']}" for each in packages) or "nothing"


if __name__ == "__main__":
    print("| System | Python | Chosen | To compile | To compile with requirements.txt |\n|---|---|---|---|---|")
    broken = []
    for name, system in SYSTEMS.items():
        for python in PYTHONS:
            newest, pinned = resolved(system.target, python, False), resolved(system.target, python, True)
            lacking = [to_compile(packages, system, python) for packages in (newest, pinned)]
            chosen = [each for each in newest if each["name"] in SHOWN]
            print(f"| {name} | {python} | {' | '.join(map(listed, [chosen, *lacking]))} |")
            if any(lacking) and is_promised(name, python):
                broken.append(f"{name} with Python {python}")
    sys.exit(f"A compiler is needed on {'; '.join(broken)}." if broken else 0)
