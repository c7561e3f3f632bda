"""The expansion of NRLMSIS that grid.py describes: packaged, or else fitted once and kept in the cache."""

import functools
import importlib.util
from pathlib import Path

import numpy as np

from orbitfall.atmosphere import grid, profile
from orbitfall.atmosphere.air import aligned, aligned_zeros
from orbitfall.common import cache
from orbitfall.common.constants import Array
from orbitfall.common.files import digest_files, write_atomic

# Written by benchmarks/fit_expansion.py. The licence of NRLMSIS 2.1 keeps its fit out of the package.
PACKAGED = {"nrlmsise00": Path(__file__).with_name("nrlmsise00.npz")}


def _fitted(model: str) -> Path:
    def build(folder: Path) -> None:
        from orbitfall.atmosphere import expansion_fit

        write_atomic(folder / "expansion.npz", expansion_fit.fit(model))

    spec = importlib.util.find_spec("pymsis")
    assert spec and spec.origin
    library, ours = Path(spec.origin).parent, ("expansion_fit.py", "grid.py", "msis.py")
    inputs = [*map(Path(__file__).with_name, ours), *library.glob("*.py"), *library.glob("msis*f.*")]
    message = f"Fitting the {model} density expansion. That happens once, and takes a minute or two."
    return cache.ensure(f"{model}-{digest_files(inputs)[:16]}", build, message) / "expansion.npz"


@functools.cache
def load(model: str) -> tuple[Array, Array]:
    """The arrays `level` and `shape` of a model."""
    with np.load(PACKAGED.get(model) or _fitted(model)) as arrays:
        return grid.refined(arrays["level"], aligned_zeros(*grid.LEVEL_NODES, grid.HEIGHTS)), aligned(arrays["shape"])


def mean_profile(level: Array, coordinates: tuple[float, float, float]) -> profile.Profile:
    """The mean over globe and year in one weather."""
    from scipy.interpolate import PchipInterpolator

    heights_km = np.arange(0.0, grid.NODE_HEIGHTS_KM[-1], 5)
    log_density = PchipInterpolator(grid.NODE_HEIGHTS_KM, grid.level_at(level, coordinates))
    return profile.table(heights_km, np.exp(log_density(heights_km)))
