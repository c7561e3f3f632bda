"""A textbook's table of exponential layers."""

from typing import Literal

from orbitfall.atmosphere import profile
from orbitfall.atmosphere.interface import StaticAtmosphere

# D.A. Vallado, Fundamentals of Astrodynamics and Applications: the exponential atmospheric model.
# Base height in km, density there in kg/m³, scale height in km.
_LAYERS = (
    (0, 1.225e+00, 7.249), (25, 3.899e-02, 6.349), (30, 1.774e-02, 6.682), (40, 3.972e-03, 7.554),
    (50, 1.057e-03, 8.382), (60, 3.206e-04, 7.714), (70, 8.770e-05, 6.549), (80, 1.905e-05, 5.799),
    (90, 3.396e-06, 5.382), (100, 5.297e-07, 5.877), (110, 9.661e-08, 7.263), (120, 2.438e-08, 9.473),
    (130, 8.484e-09, 12.636), (140, 3.845e-09, 16.149), (150, 2.070e-09, 22.523), (180, 5.464e-10, 29.74),
    (200, 2.789e-10, 37.105), (250, 7.248e-11, 45.546), (300, 2.418e-11, 53.628), (350, 9.518e-12, 53.298),
    (400, 3.725e-12, 58.515), (450, 1.585e-12, 60.828), (500, 6.967e-13, 63.822), (600, 1.454e-13, 71.835),
    (700, 3.614e-14, 88.667), (800, 1.170e-14, 124.64), (900, 5.245e-15, 181.045), (1000, 3.019e-15, 268),
)  # fmt: skip
PROFILE = profile.stacked(*zip(*_LAYERS, strict=True))


class Piecewise(StaticAtmosphere):
    model: Literal["piecewise"]

    def static_profile(self) -> profile.Profile:
        return PROFILE


def unit_hint(altitude_km: float, density_kg_m3: float) -> str:
    """A hint if a density is about a thousandth of the Earth's at that height, as one in g/cm³ would be."""
    ratio = density_kg_m3 / PROFILE.density_kg_m3(altitude_km)
    if 2e-5 < ratio < 0.01:
        return (
            f"{density_kg_m3:g} kg/m³ at {altitude_km:g} km is {1 / ratio:.0f} times thinner than usual. "
            f"If it is in g/cm³, write {density_kg_m3 * 1e3:g}."
        )
    return ""
