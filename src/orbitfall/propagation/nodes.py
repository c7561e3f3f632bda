"""Quadrature nodes around an orbit, drawn towards the perigee where the air is."""

import math

import numpy as np

from orbitfall.jit import inner

FINEST = 96  # a rule takes every n-th of these angles
COS = np.cos(2 * np.pi * np.arange(FINEST) / FINEST)
SIN = np.sin(2 * np.pi * np.arange(FINEST) / FINEST)


@inner
def crowding(excursion_km: float, scale_height_km: float) -> float:
    """k² of the map tan(E/2) = k·tan(ψ/2), which keeps the peak equally wide in ψ for any aε/H."""
    return 1 / (1 + 0.5 * excursion_km / scale_height_km)


@inner
def anomaly(index: int, k2: float) -> tuple[float, float, float]:
    """cos E, sin E and dE/dψ at a node. The trapezoid rule in ψ converges geometrically."""
    near, far = 1 + COS[index], k2 * (1 - COS[index])
    slope = 2 * math.sqrt(k2) / (near + far)
    return (near - far) / (near + far), slope * SIN[index], slope
