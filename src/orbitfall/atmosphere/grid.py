"""The coordinates and basis functions of the NRLMSIS expansion, shared by its builder and its reader.

    ln ρ = level(height, weather) + Σ shape[j, height and k] · term_j(weather, season) · basis_k(direction)

The functions are plain Python that numba can compile.
"""

import math

import numpy as np

from orbitfall.constants import Array

HEIGHTS = 48
BASIS_SIZE = 48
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
TERM_COUNT = len(_POWERS) + int(np.count_nonzero(_POWERS[:, 0]))  # a multiple of 4, for lookup.py

_CENTRE_KM, _WIDTH_KM, _FIRST, _SPACING = 110.0, 30.0, -2.02, 0.155
_AP_OFFSET = 8.0
_LOG_LOWEST_RATIO = math.log(LOWEST_FLUX_RATIO)
_LOG_MEAN_SPAN = math.log(MEAN_FLUX_RANGE_SFU[1] / MEAN_FLUX_RANGE_SFU[0])
_LOG_AP_SPAN = math.log(1 + HIGHEST_AP / _AP_OFFSET)


def node_height_km(index: float) -> float:
    """Nodes are 5 km apart at 110 km, where the profile bends most, and reach from 0 to 3,000 km."""
    return _CENTRE_KM + _WIDTH_KM * math.sinh(_FIRST + _SPACING * index)


def height_index(height_km: float) -> float:
    x = (height_km - _CENTRE_KM) / _WIDTH_KM
    return (math.log(x + math.sqrt(x * x + 1)) - _FIRST) / _SPACING


def weather_coordinates(flux_sfu: float, mean_flux_sfu: float, ap: float) -> tuple[float, float, float]:
    """The weather's place in the unit cube. Weather outside the expansion is held at its edge."""
    mean_sfu = min(max(mean_flux_sfu, MEAN_FLUX_RANGE_SFU[0]), MEAN_FLUX_RANGE_SFU[1])
    span = math.log(1 + HIGHEST_FLUX_EXCESS_SFU / mean_sfu) - _LOG_LOWEST_RATIO
    return (
        math.log(mean_sfu / MEAN_FLUX_RANGE_SFU[0]) / _LOG_MEAN_SPAN,
        min(max((math.log(flux_sfu / mean_sfu) - _LOG_LOWEST_RATIO) / span, 0.0), 1.0),
        math.log(1 + min(ap, HIGHEST_AP) / _AP_OFFSET) / _LOG_AP_SPAN,
    )


def is_outside(flux_sfu: Array, mean_flux_sfu: Array, ap: Array) -> Array:
    """For each day, whether `weather_coordinates` holds its weather at an edge."""
    outside = (mean_flux_sfu < MEAN_FLUX_RANGE_SFU[0]) | (mean_flux_sfu > MEAN_FLUX_RANGE_SFU[1]) | (ap > HIGHEST_AP)
    too_low, too_high = flux_sfu < LOWEST_FLUX_RATIO * mean_flux_sfu, flux_sfu > mean_flux_sfu + HIGHEST_FLUX_EXCESS_SFU
    return outside | too_low | too_high


def weather_at(x: float, y: float, z: float) -> tuple[float, float, float]:
    """The inverse of `weather_coordinates`."""
    mean_sfu = MEAN_FLUX_RANGE_SFU[0] * math.exp(x * _LOG_MEAN_SPAN)
    span = math.log(1 + HIGHEST_FLUX_EXCESS_SFU / mean_sfu) - _LOG_LOWEST_RATIO
    return mean_sfu * math.exp(_LOG_LOWEST_RATIO + y * span), mean_sfu, _AP_OFFSET * math.expm1(z * _LOG_AP_SPAN)


def fill_terms(out: Array, flux_sfu: float, mean_flux_sfu: float, ap: float, day_of_year: float) -> None:
    """Products of powers of the weather and harmonics of the year."""
    x = 2 * math.log(mean_flux_sfu / MEAN_FLUX_RANGE_SFU[0]) / _LOG_MEAN_SPAN - 1
    y = math.tanh((flux_sfu - mean_flux_sfu) / 100)
    z = 2 * math.log(1 + ap / _AP_OFFSET) / _LOG_AP_SPAN - 0.6
    xs, ys, zs = (1.0, x, x**2, x**3, x**4, x**5), (1.0, y, y**2, y**3), (1.0, z, z**2, z**3, z**4)
    c, s = math.cos(2 * math.pi * day_of_year / 365), math.sin(2 * math.pi * day_of_year / 365)
    cosines = (1.0, c, 2 * c * c - 1, c * (4 * c * c - 3), 1 - 8 * c * c * s * s)
    sines = (0.0, s, 2 * c * s, s * (3 - 4 * s * s), 4 * c * s * (2 * c * c - 1))
    at = 0
    for row in range(len(_POWERS)):
        harmonic, product = _POWERS[row, 0], xs[_POWERS[row, 1]] * ys[_POWERS[row, 2]] * zs[_POWERS[row, 3]]
        out[at] = product * cosines[harmonic]
        if harmonic:
            out[at + 1] = product * sines[harmonic]
        at += 2 if harmonic else 1


def fill_basis(out: Array, noon: float, dusk: float, north: float) -> None:
    """Polynomials in a unit vector that span the spherical harmonics to degree 7 and order 3, and two of 4."""
    power = 1.0
    for k in range(8):
        out[k] = power
        power *= north
    cos, sin, at = noon, dusk, 8
    for count in (7, 6, 5, 2):
        power = 1.0
        for _ in range(count):
            out[at], out[at + 1] = cos * power, sin * power
            power *= north
            at += 2
        cos, sin = cos * noon - sin * dusk, sin * noon + cos * dusk
