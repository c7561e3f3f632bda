"""The coordinates and basis functions of the NRLMSIS expansion, shared by its builder and its reader.

    ln ρ = level(height, weather) + Σ shape[height, j, k] · term_j(weather, season) · basis_k(direction)

The functions of single points are plain Python that numba can compile.
"""

import math

import numpy as np

from orbitfall.common.constants import Array

HEIGHTS = 48
BASIS_SIZE = 48
ZONAL_POWERS, POWERS_BY_ORDER = 8, (7, 6, 5, 2)  # of `north` in the basis
LEVEL_NODES = (48, 32, 24)  # 81-day flux, daily flux, Ap

MEAN_FLUX_RANGE_SFU = (60.0, 300.0)
LOWEST_FLUX_RATIO = 0.52  # a day's flux over the 81-day mean
HIGHEST_FLUX_EXCESS_SFU = 240.0  # a day's flux less the 81-day mean
HIGHEST_AP = 300.0

# For each harmonic of the year, the powers of 81-day flux, daily excess and Ap that go with it. They were
# picked one by one for how much of the model's variance each explains.
_POWERS_BY_HARMONIC = (
    "000 100 001 101 200 010 300 110 002 003 210 102 020 201 103 011 400 004 111 120 202 301 310 211 104 030 012 203 "
    "220 021 500 401",
    "000 100 001 101 200 010 110 002 300 102 201 210 400 003 011 111 103 020 120 301 202 310 401 211",
    "000 100 001 101 200 010 110 002 102 201 300 301 210 400",
    "000 100 200 001 101 010",
    "000 100",
)
_POWERS = np.array([(m, *map(int, word)) for m, words in enumerate(_POWERS_BY_HARMONIC) for word in words.split()])
# A term is the product of four factors, one from each run of `fill_factors`.
FACTOR_RUNS = (0, 6, 10, 15, 24)
FACTORS_OF_TERM = FACTOR_RUNS[:4] + np.array(
    [(x, y, z, wave) for m, x, y, z in _POWERS for wave in ((2 * m - 1, 2 * m) if m else (0,))]
)
TERM_COUNT = len(FACTORS_OF_TERM)

CENTRE_KM, WIDTH_KM, FIRST_ARC, ARC_SPACING = 110.0, 30.0, -2.02, 0.155
AP_OFFSET = 8.0
LOG_LOWEST_RATIO = math.log(LOWEST_FLUX_RATIO)
LOG_MEAN_SPAN = math.log(MEAN_FLUX_RANGE_SFU[1] / MEAN_FLUX_RANGE_SFU[0])
LOG_AP_SPAN = math.log(1 + HIGHEST_AP / AP_OFFSET)


def node_height_km(index: float) -> float:
    """Nodes are 5 km apart at 110 km, where the profile bends most, and reach from 0 to 3,000 km."""
    return CENTRE_KM + WIDTH_KM * math.sinh(FIRST_ARC + ARC_SPACING * index)


NODE_HEIGHTS_KM = np.array([node_height_km(index) for index in range(HEIGHTS)])


def height_index(height_km: float) -> float:
    x = (height_km - CENTRE_KM) / WIDTH_KM
    return (math.log(x + math.sqrt(x * x + 1)) - FIRST_ARC) / ARC_SPACING


def weather_coordinates(flux_sfu: float, mean_flux_sfu: float, ap: float) -> tuple[float, float, float]:
    """The weather's place in the unit cube. Weather outside the expansion is held at its edge."""
    mean_sfu = min(max(mean_flux_sfu, MEAN_FLUX_RANGE_SFU[0]), MEAN_FLUX_RANGE_SFU[1])
    span = math.log(1 + HIGHEST_FLUX_EXCESS_SFU / mean_sfu) - LOG_LOWEST_RATIO
    return (
        math.log(mean_sfu / MEAN_FLUX_RANGE_SFU[0]) / LOG_MEAN_SPAN,
        min(max((math.log(flux_sfu / mean_sfu) - LOG_LOWEST_RATIO) / span, 0.0), 1.0),
        math.log(1 + min(ap, HIGHEST_AP) / AP_OFFSET) / LOG_AP_SPAN,
    )


def is_outside(flux_sfu: Array, mean_flux_sfu: Array, ap: Array) -> Array:
    """For each day, whether `weather_coordinates` holds its weather at an edge."""
    outside = (mean_flux_sfu < MEAN_FLUX_RANGE_SFU[0]) | (mean_flux_sfu > MEAN_FLUX_RANGE_SFU[1]) | (ap > HIGHEST_AP)
    too_low, too_high = flux_sfu < LOWEST_FLUX_RATIO * mean_flux_sfu, flux_sfu > mean_flux_sfu + HIGHEST_FLUX_EXCESS_SFU
    return outside | too_low | too_high


def weather_at(x: float, y: float, z: float) -> tuple[float, float, float]:
    """The inverse of `weather_coordinates`."""
    mean_sfu = MEAN_FLUX_RANGE_SFU[0] * math.exp(x * LOG_MEAN_SPAN)
    span = math.log(1 + HIGHEST_FLUX_EXCESS_SFU / mean_sfu) - LOG_LOWEST_RATIO
    return mean_sfu * math.exp(LOG_LOWEST_RATIO + y * span), mean_sfu, AP_OFFSET * math.expm1(z * LOG_AP_SPAN)


def _refining(given_nodes: int, wanted_nodes: int) -> Array:
    """Return the matrix that takes a polynomial's values at Chebyshev nodes to those on an even grid."""
    orders = np.arange(given_nodes)
    given, wanted = np.pi - np.pi * orders / orders[-1], np.arccos(np.linspace(-1, 1, wanted_nodes))
    return np.cos(np.outer(wanted, orders)) @ np.linalg.inv(np.cos(np.outer(given, orders)))


def refined(level: Array, out: "Array | None" = None) -> Array:
    """Return the level on the even, fine grid of `LEVEL_NODES`, from its values at Chebyshev nodes."""
    first, second, third = map(_refining, level.shape, LEVEL_NODES)
    out = np.empty((*LEVEL_NODES, level.shape[-1])) if out is None else out
    for plane, coarse in zip(out, np.tensordot(first, level, 1), strict=True):  # by planes, which fit in the cache
        plane[...] = np.tensordot(second, third @ coarse, 1)
    return out


def level_at(level: Array, coordinates: tuple[float, float, float]) -> Array:
    """By height node, at a place in the unit cube of weather."""
    for coordinate in coordinates:
        place = min(max(coordinate, 0), 1) * (len(level) - 1)
        k = min(int(place), len(level) - 2)
        level = (k + 1 - place) * level[k].astype(float) + (place - k) * level[k + 1]
    return level


def fill_factors(out: Array, coordinates: tuple[float, float, float], excess_sfu: float, day_of_year: float) -> None:
    """Powers of the 81-day flux, of a day's excess over it and of Ap, and harmonics of the year."""
    x, y, z = 2 * coordinates[0] - 1, 1 - 2 / (1 + math.exp(excess_sfu / 50)), 2 * coordinates[2] - 0.6
    c, s = math.cos(2 * math.pi * day_of_year / 365), math.sin(2 * math.pi * day_of_year / 365)
    c2, s2 = 2 * c * c - 1, 2 * c * s
    out[0], out[1], out[2], out[3], out[4], out[5] = 1.0, x, x**2, x**3, x**4, x**5
    out[6], out[7], out[8], out[9] = 1.0, y, y**2, y**3
    out[10], out[11], out[12], out[13], out[14] = 1.0, z, z**2, z**3, z**4
    out[15], out[16], out[17], out[18], out[19] = 1.0, c, s, c2, s2
    out[20], out[21], out[22], out[23] = c * c2 - s * s2, s * c2 + c * s2, 2 * c2 * c2 - 1, 2 * c2 * s2


def terms(flux_sfu: float, mean_flux_sfu: float, ap: float, day_of_year: float) -> Array:
    """For weather inside the expansion."""
    factors = np.empty(FACTOR_RUNS[-1])
    fill_factors(factors, weather_coordinates(flux_sfu, mean_flux_sfu, ap), flux_sfu - mean_flux_sfu, day_of_year)
    return factors[FACTORS_OF_TERM].prod(axis=1)


def fill_basis(out: Array, noon: float, dusk: float, north: float) -> None:
    """Polynomials in a unit vector that span the spherical harmonics to degree 7 and order 3, and two of 4."""
    power = 1.0
    for k in range(ZONAL_POWERS):
        out[k] = power
        power *= north
    cos, sin, at = noon, dusk, ZONAL_POWERS
    for count in POWERS_BY_ORDER:
        power = 1.0
        for _ in range(count):
            out[at], out[at + 1] = cos * power, sin * power
            power *= north
            at += 2
        cos, sin = cos * noon - sin * dusk, sin * noon + cos * dusk
