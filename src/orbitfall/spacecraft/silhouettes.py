"""What a body shows from a direction: by closed forms for a sphere, a cylinder or a box, and otherwise by rays."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from orbitfall.common.constants import Array
from orbitfall.common.errors import InputError
from orbitfall.spacecraft import directions as spread
from orbitfall.spacecraft.shapes import Solid

_PILOT_DIRECTIONS, _PILOT_RAYS = 64, 16
_MOST_LEAVES_A_RAY = 1000  # at which a mean area takes about a minute
_AMPLE_FILL = 0.25  # a body that fills less of its box's area than this gets more rays
_MOST_RAY_FACTOR = 48
_LEAST_FILL = 1e-4  # of its box's area. Under it too few rays hit for an area within 1%


class Views(NamedTuple):
    """What is seen from each of several directions."""

    area_m2: Array  # projected
    normal_m2: Array  # the integral of the unit normal over that area, which re-emitted molecules push against


class Silhouette(Protocol):
    def views(self, directions: Array, rays: int) -> Views:
        """Return the views from some unit vectors. Where rays are cast, each view gets `rays` of them or more."""


class Convex(NamedTuple):
    solid: Solid

    def views(self, directions: Array, rays: int) -> Views:
        sizes_m = self.solid.sizes_m
        if self.solid.kind == "box":
            faces_m2 = directions * math.prod(sizes_m) / sizes_m
            return Views(np.abs(faces_m2).sum(axis=1), faces_m2)
        disc_m2 = math.pi * sizes_m[0] ** 2 / 4
        if self.solid.kind == "sphere":
            return Views(np.full(len(directions), disc_m2), 2 / 3 * disc_m2 * directions)
        side_m2 = math.prod(sizes_m)
        area_m2 = side_m2 * np.hypot(*directions[:, :2].T) + disc_m2 * np.abs(directions[:, 2])
        return Views(area_m2, directions * [math.pi / 4 * side_m2, math.pi / 4 * side_m2, disc_m2])


class Faceted:
    """A body of triangles, whose parts may hide each other."""

    def __init__(self, triangles_m: Array, lids_m: Array) -> None:
        from orbitfall.spacecraft import rays  # which loads LLVM

        self._project, self._look, self._tree = rays.project, rays.look, rays.tree_of(triangles_m, lids_m)
        self.corners_m = self._tree.boxes[1]  # the lowest and the highest
        pilot = spread.hemisphere(_PILOT_DIRECTIONS)
        if self._cast(pilot, _PILOT_RAYS)[1] > _MOST_LEAVES_A_RAY * _PILOT_RAYS * _PILOT_DIRECTIONS:
            raise InputError(
                "has so many long triangles across each other that measuring it would take minutes. Export it more "
                "coarsely, or with a limit on the length of an edge."
            )
        box_m2 = Solid("box", tuple(np.ptp(self.corners_m, axis=0))).surface_m2 / 4
        fill = self._cast(pilot, _PILOT_RAYS)[0].area_m2.mean() / box_m2
        if fill < 1 / _MOST_RAY_FACTOR:
            fill = self._cast(pilot, int(1 / _LEAST_FILL))[0].area_m2.mean() / box_m2
        if fill < _LEAST_FILL:
            raise InputError(
                f"fills under {_LEAST_FILL:.2%} of the box around it, which is too little to measure. Remove any stray "
                "part that lies far from the craft, and give long wires as panel_area_m2."
            )
        self._ray_factor = min(math.ceil(_AMPLE_FILL / fill), _MOST_RAY_FACTOR)

    def _cast(self, directions: Array, rays: int) -> tuple[Views, int]:
        sums = np.zeros((len(directions), 4))
        work = self._project(self._tree, np.array(directions, float, order="C"), rays, sums)
        return Views(sums[:, 0], sums[:, 1:]), work

    def views(self, directions: Array, rays: int) -> Views:
        return self._cast(directions, rays * self._ray_factor)[0]

    def seen(self, points_m: Array, direction: Array) -> Array:
        """Return the depth and the normal of what lies on the line of sight through each point, or NaN if nothing."""
        found = np.full((len(points_m), 4), np.nan)
        x, y, z = map(float, direction)
        self._look(self._tree, np.array(points_m, float, order="C"), (x, y, z), found)
        return found
