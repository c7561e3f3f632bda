"""Cast parallel rays at triangles. A ray counts once, whatever lies behind its first hit and whichever way that faces.

The triangles lie in a balanced tree of boxes, so the cost of a ray grows only with the logarithm of their number.
"""

import math
from typing import NamedTuple

import numpy as np

from orbitfall.common.constants import Array, Vector
from orbitfall.compiled.jit import entry, inner

_MOST_IN_LEAF = 6
_SLACK = 1e-9  # of a triangle's or the body's size, so that no ray slips between two neighbours
_GOLDEN = (math.sqrt(5) - 1) / 2
_SHIFT_STEPS = (math.sqrt(19) % 1, math.sqrt(23) % 1)  # move the lattice of rays from one direction to the next
_DEEPEST = 64


class Tree(NamedTuple):
    """Node 1 is the root, and the children of node k are 2k and 2k + 1. The second half of the nodes are leaves."""

    boxes: Array  # for each node, its lowest and its highest corner
    triangles: Array  # in the order of the leaves, each as one corner and the two edges from it
    is_lid: Array  # a lid stops no ray, but gives its normal to a ray that goes on to hit the body


def tree_of(triangles: Array, lids: Array) -> Tree:
    """Build the tree by halving each node's triangles along the axis in which their centres spread most."""
    everything = np.concatenate([triangles, lids]) if len(lids) else triangles
    leaves = 2 ** max(math.ceil(math.log2(len(everything) / _MOST_IN_LEAF)), 0)
    # Some triangles are doubled to fill the leaves evenly.
    order = np.linspace(0, len(everything) - 1, leaves * math.ceil(len(everything) / leaves)).round().astype(int)
    centres = everything.mean(axis=1).T.astype(np.float32)
    for nodes in (2**level for level in range(leaves.bit_length() - 1)):
        grouped = centres.take(order, axis=1).reshape(3, nodes, -1)
        along = grouped[np.ptp(grouped, axis=2).argmax(axis=0), np.arange(nodes)]
        halved = np.argpartition(along, along.shape[1] // 2, axis=1)
        order = np.take_along_axis(order.reshape(nodes, -1), halved, axis=1).ravel()
    ordered, boxes = everything[order], np.zeros((2 * leaves, 2, 3))
    corners = ordered.reshape(leaves, -1, 3)
    boxes[leaves:, 0], boxes[leaves:, 1] = corners.min(axis=1), corners.max(axis=1)
    for nodes in (leaves >> level for level in range(1, leaves.bit_length())):
        children = boxes[2 * nodes : 4 * nodes].reshape(nodes, 4, 3)
        boxes[nodes : 2 * nodes, 0], boxes[nodes : 2 * nodes, 1] = children.min(axis=1), children.max(axis=1)
    boxes += _SLACK * np.ptp(boxes[1], axis=0).max() * np.array([[-1], [1]])
    ordered[:, 1:] -= ordered[:, :1]
    return Tree(boxes, ordered, order >= len(triangles))


@inner
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inner
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inner
def _row(triangles: Array, index: int, row: int) -> Vector:
    return triangles[index, row, 0], triangles[index, row, 1], triangles[index, row, 2]


@inner
def _distance_to_box(boxes: Array, node: int, origin: Vector, inverse: Vector) -> float:
    """Return where a line enters a node's box, or infinity if it misses. `inverse` is 1 over the line's direction."""
    enters, leaves = -math.inf, math.inf
    for axis in range(3):
        low = (boxes[node, 0, axis] - origin[axis]) * inverse[axis]
        high = (boxes[node, 1, axis] - origin[axis]) * inverse[axis]
        enters, leaves = max(enters, min(low, high)), min(leaves, max(low, high))
    return enters if enters <= leaves else math.inf


@inner
def _distance_to_triangle(triangles: Array, index: int, origin: Vector, heading: Vector) -> float:
    """Return where a line meets a triangle, or infinity if it misses, by the method of Möller and Trumbore."""
    corner, first, second = _row(triangles, index, 0), _row(triangles, index, 1), _row(triangles, index, 2)
    offset = origin[0] - corner[0], origin[1] - corner[1], origin[2] - corner[2]
    across = _cross(heading, second)
    determinant = _dot(first, across)
    if determinant**2 <= _SLACK**2 * _dot(first, first) * _dot(second, second):  # it is seen edge-on
        return math.inf
    turned = _cross(offset, first)
    u, v = _dot(offset, across) / determinant, _dot(heading, turned) / determinant
    return _dot(second, turned) / determinant if min(u, v, 1 - u - v) >= -_SLACK else math.inf


@inner
def _first_hit(tree: Tree, origin: Vector, towards: Vector, pending: Array) -> tuple[int, float, int]:
    """Follow the line through `origin` that comes from the direction `towards`.

    Return the first triangle on it or -1, that triangle's distance beyond `origin`, and the number of leaves searched.
    `pending` is room for the nodes that are still to be searched, each with the distance to its box.
    """
    heading = -towards[0], -towards[1], -towards[2]
    inverse = 1 / (heading[0] or 1e-30), 1 / (heading[1] or 1e-30), 1 / (heading[2] or 1e-30)
    leaves = len(tree.boxes) // 2
    in_leaf = len(tree.triangles) // leaves
    first, first_distance, body_distance, searched = -1, math.inf, math.inf, 0
    pending[0, 0], pending[0, 1], count = 1, -math.inf, 1
    while count:
        count -= 1
        node = int(pending[count, 0])
        if pending[count, 1] > body_distance:  # a nearer hit has been found since this node was put aside
            continue
        if node >= leaves:
            searched += 1
            for index in range((node - leaves) * in_leaf, (node - leaves + 1) * in_leaf):
                distance = _distance_to_triangle(tree.triangles, index, origin, heading)
                if distance < first_distance:
                    first, first_distance = index, distance
                if distance < body_distance and not tree.is_lid[index]:
                    body_distance = distance
            continue
        left = _distance_to_box(tree.boxes, 2 * node, origin, inverse)
        right = _distance_to_box(tree.boxes, 2 * node + 1, origin, inverse)
        nearer = 2 * node + int(right < left)
        if max(left, right) < body_distance:
            pending[count, 0], pending[count, 1], count = nearer ^ 1, max(left, right), count + 1
        if min(left, right) < body_distance:
            pending[count, 0], pending[count, 1], count = nearer, min(left, right), count + 1
    return (first if body_distance < math.inf else -1), first_distance, searched


@inner
def _normal(tree: Tree, index: int, towards: Vector) -> Vector:
    """Return the unit normal on the side of a triangle that is seen from `towards`."""
    normal = _cross(_row(tree.triangles, index, 1), _row(tree.triangles, index, 2))
    scale = math.copysign(1 / math.sqrt(_dot(normal, normal)), _dot(normal, towards))
    return scale * normal[0], scale * normal[1], scale * normal[2]


@entry
def _project(
    tree: Tree, directions: Array, rays: int, sums: Array, pending: Array, point: Array, shadows: Array
) -> int:
    """Do the work of `project`. The last three arguments are room to work in."""
    low, high = tree.boxes[1, 0], tree.boxes[1, 1]
    work = 0
    for row in range(len(directions)):
        towards = directions[row, 0], directions[row, 1], directions[row, 2]
        for axis in range(3):
            a, b = (axis + 1) % 3, (axis + 2) % 3
            shadows[axis] = (high[a] - low[a]) * (high[b] - low[b]) * abs(towards[axis])
        for axis in range(3):
            a, b = (axis + 1) % 3, (axis + 2) % 3
            count = math.ceil(rays * shadows[axis] / (shadows[0] + shadows[1] + shadows[2]))
            point[axis] = high[axis] if towards[axis] > 0 else low[axis]
            shift_a, shift_b = (0.5 + row * _SHIFT_STEPS[0]) % 1, (0.5 + row * _SHIFT_STEPS[1]) % 1
            for ray in range(count):
                point[a] = low[a] + (high[a] - low[a]) * (ray + shift_a) / count
                point[b] = low[b] + (high[b] - low[b]) * ((ray * _GOLDEN + shift_b) % 1)
                index, _, searched = _first_hit(tree, (point[0], point[1], point[2]), towards, pending)
                work += searched
                if index >= 0:
                    normal, share = _normal(tree, index, towards), shadows[axis] / count
                    sums[row, 0] += share
                    for k in range(3):
                        sums[row, k + 1] += share * normal[k]
    return work


@entry
def _look(tree: Tree, origins: Array, towards: Vector, seen: Array, pending: Array) -> None:
    for row in range(len(origins)):
        index, distance, _ = _first_hit(tree, (origins[row, 0], origins[row, 1], origins[row, 2]), towards, pending)
        if index >= 0:
            seen[row, 0] = distance
            seen[row, 1], seen[row, 2], seen[row, 3] = _normal(tree, index, towards)


def project(tree: Tree, directions: Array, rays: int, sums: Array) -> int:
    """Add to each row of `sums` the area that is seen from a direction, and the integral of the normal over that area.

    The rays pass through the three faces of the root's box that are seen, on a Fibonacci lattice in each. Return the
    number of leaves searched, which measures the work.
    """
    return _project(tree, directions, rays, sums, np.empty((_DEEPEST, 2)), np.empty(3), np.empty(3))


def look(tree: Tree, origins: Array, towards: Vector, seen: Array) -> None:
    """Write into each row of `seen` the distance and the normal of what a ray hits. A miss leaves its row as it is."""
    _look(tree, origins, towards, seen, np.empty((_DEEPEST, 2)))


def rehearse() -> None:
    """Call each kernel of this module once, so that it is compiled with all the others."""
    tree = tree_of(np.eye(3)[None], np.zeros((0, 3, 3)))
    project(tree, np.eye(3), 1, np.zeros((3, 4)))
    look(tree, np.eye(3), (1.0, 0.0, 0.0), np.zeros((3, 4)))
