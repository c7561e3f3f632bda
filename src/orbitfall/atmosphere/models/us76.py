"""The US Standard Atmosphere 1976."""

import functools
from typing import Literal

import numpy as np

from orbitfall.atmosphere import profile
from orbitfall.atmosphere.interface import StaticAtmosphere

# U.S. Standard Atmosphere, 1976 (NOAA, NASA, USAF). Height in km: density in kg/m³, as tabulated or as
# follows from the tabulated pressure, temperature and molecular weight.
_TABLE_KG_M3 = {
    86: 6.958e-06, 87: 5.825e-06, 88: 4.875e-06, 89: 4.081e-06, 90: 3.416e-06, 91: 2.860e-06,
    93: 1.999e-06, 95: 1.393e-06, 97: 9.685e-07, 99: 6.725e-07, 100: 5.604e-07, 101: 4.695e-07,
    103: 3.299e-07, 105: 2.325e-07, 107: 1.642e-07, 109: 1.161e-07, 110: 9.708e-08, 111: 8.111e-08,
    112: 6.838e-08, 113: 5.811e-08, 114: 4.976e-08, 115: 4.289e-08, 116: 3.721e-08, 117: 3.246e-08,
    118: 2.846e-08, 119: 2.509e-08, 120: 2.222e-08, 125: 1.291e-08, 130: 8.152e-09, 135: 5.466e-09,
    140: 3.831e-09, 145: 2.781e-09, 150: 2.076e-09, 160: 1.233e-09, 170: 7.814e-10, 180: 5.194e-10,
    190: 3.581e-10, 200: 2.541e-10, 210: 1.846e-10, 220: 1.367e-10, 230: 1.029e-10, 240: 7.859e-11,
    250: 6.073e-11, 260: 4.743e-11, 270: 3.737e-11, 280: 2.970e-11, 290: 2.377e-11, 300: 1.916e-11,
    310: 1.553e-11, 320: 1.265e-11, 330: 1.035e-11, 340: 8.505e-12, 350: 7.014e-12, 360: 5.804e-12,
    370: 4.820e-12, 380: 4.013e-12, 390: 3.350e-12, 400: 2.803e-12, 410: 2.350e-12, 420: 1.975e-12,
    430: 1.662e-12, 440: 1.402e-12, 450: 1.184e-12, 460: 1.002e-12, 470: 8.492e-13, 480: 7.208e-13,
    490: 6.128e-13, 500: 5.215e-13, 525: 3.510e-13, 550: 2.384e-13, 575: 1.637e-13, 600: 1.137e-13,
    625: 7.997e-14, 650: 5.713e-14, 675: 4.147e-14, 700: 3.070e-14, 725: 2.317e-14, 750: 1.788e-14,
    775: 1.409e-14, 800: 1.136e-14, 825: 9.341e-15, 850: 7.825e-15, 875: 6.663e-15, 900: 5.759e-15,
    925: 5.042e-15, 950: 4.451e-15, 975: 3.967e-15, 1000: 3.561e-15,
}  # fmt: skip

# Its layers under 86 km: base geopotential height in km, and the rise of temperature in K/km.
_LAPSE_RATES = ((0, -6.5), (11, 0.0), (20, 1.0), (32, 2.8), (47, 0.0), (51, -2.8), (71, -2.0))


def _lower_kg_m3(height_km: float) -> float:
    """The standard's hydrostatic layers."""
    gravity_over_gas_k_km, geopotential_km = 34.1632, 6356.766 * height_km / (6356.766 + height_km)
    density, temperature_k = 1.225, 288.15
    tops_km = [base for base, _ in _LAPSE_RATES[1:]] + [86]
    for (base_km, lapse), top_km in zip(_LAPSE_RATES, tops_km, strict=True):
        depth_km = max(min(geopotential_km, top_km) - base_km, 0)
        if lapse:
            density *= (1 + lapse * depth_km / temperature_k) ** (-1 - gravity_over_gas_k_km / lapse)
        else:
            density *= np.exp(-gravity_over_gas_k_km * depth_km / temperature_k)
        temperature_k += lapse * depth_km
    return density


@functools.cache
def _smoothed() -> profile.Profile:
    """Layers 1 km thick on a smooth curve through the table, so that the scale height has no large steps."""
    from scipy.interpolate import PchipInterpolator

    known = {height: _lower_kg_m3(height) for height in range(86)} | _TABLE_KG_M3
    heights_km = np.arange(1001.0)
    return profile.table(heights_km, np.exp(PchipInterpolator(list(known), np.log(list(known.values())))(heights_km)))


class Us76(StaticAtmosphere):
    model: Literal["us76"]

    def static_profile(self) -> profile.Profile:
        return _smoothed()
