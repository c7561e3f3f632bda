"""NRLMSIS through pymsis, with every index passed so that it downloads nothing."""

import contextlib
import functools
import threading

import numpy as np

from orbitfall.common.constants import Array, Values

# pymsis defaults to 2.1, whose licence forbids commercial use.
VERSIONS = {"nrlmsise00": "0", "nrlmsis21": "2.1"}
_ORIGIN = np.datetime64("2000-01-01T00:00:00", "s")
_UT_SAMPLES = 3  # three even times of day cancel the first two harmonics of longitude
_starting = threading.Lock()


@functools.cache
def _start(model: str) -> None:
    """Let a model read its parameters, if pymsis is installed in a folder whose name it cannot pass to Fortran.

    That is any name with letters beyond ASCII, as under the home folder of a user called Zoë.
    """
    from pymsis import msis

    folder = getattr(msis, "_MSIS_PARAMETER_PATH", "")
    if folder.isascii():
        return
    msis._MSIS_PARAMETER_PATH = "./"
    try:
        # NRLMSISE-00 is handed the folder too, but reads no file there.
        with contextlib.nullcontext() if model == "nrlmsise00" else contextlib.chdir(folder):
            msis.calculate(_ORIGIN, 0, 0, 400, 150, 150, [[4] * 7], version=VERSIONS[model])  # any point will do
    finally:
        msis._MSIS_PARAMETER_PATH = folder


def density_kg_m3(
    model: str,
    day: Values,
    solar_time_h: Values,
    latitude_deg: Values,
    height_km: Values,
    flux_sfu: Values,
    mean_flux_sfu: Values,
    ap: Values,
) -> Array:
    """Density at a mean solar time, averaged over the longitudes that pass under it during `day`."""
    import pymsis

    with _starting:
        _start(model)
    inputs = np.broadcast_arrays(day, solar_time_h, latitude_deg, height_km, flux_sfu, mean_flux_sfu, ap)
    days, solar_h, latitudes, heights, fluxes, means, aps = (np.repeat(x.ravel(), _UT_SAMPLES) for x in inputs)
    ut_h = np.tile((np.arange(_UT_SAMPLES) + 0.5) * 24 / _UT_SAMPLES, inputs[0].size)
    moments = _ORIGIN + (np.floor(days) * 86400 + ut_h * 3600).astype("timedelta64[s]")
    output = pymsis.calculate(
        moments,
        15 * (solar_h - ut_h) % 360,
        latitudes,
        np.maximum(heights, 0),
        fluxes,
        means,
        np.repeat(aps[:, None], 7, axis=1),
        version=VERSIONS[model],
    )
    return output[:, 0].astype(float).reshape(*inputs[0].shape, _UT_SAMPLES).mean(axis=-1)
