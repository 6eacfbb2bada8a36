"""The parts that were turned in this session, so that grabbing one again gives the same axis.

A door that stands open touches other things than it did when shut, and would get other guesses.
"""

from typing import NamedTuple

import numpy as np
from bpy.types import Object

from ....core import Axis
from ....geometry.arrays import Floats, as_float64, box_diagonal, is_singular, transform_points
from ...access import caches
from ...access.placement import world_matrix
from ..anchored_axis import AnchoredAxis
from .part import GrabbedPart, objects_by_uid

# A share of the part's diagonal. An object that has shifted by less has only been rounded.
_MAX_SHIFT = 1e-3


class _Turned(NamedTuple):
    """How a part stood after its turn. Objects are given by their `session_uid`."""

    root: int
    carrier: int | None
    axis: Axis  # in world space
    worlds: dict[int, Floats]  # the (4, 4) world matrix of each of the part's objects
    bounds: Floats  # (8, 3) the root's local box, which changes with its mesh and its origin


def remember_turn(part: GrabbedPart, axis: Axis) -> None:
    """Keep the world-space axis that a part has just been turned around."""
    turned = _Turned(
        part.root.session_uid,
        part.carrier.session_uid if part.carrier else None,
        Axis(axis.direction, axis.origin),
        {obj.session_uid: world_matrix(obj) for obj in part.objects},
        as_float64(part.root.bound_box),
    )
    handles = [uid for uid, earlier in caches.turned_parts.items() if earlier.root == turned.root]
    for uid in (turned.root, part.clicked.session_uid, *handles):
        caches.turned_parts[uid] = turned


def recall_turn(clicked: Object) -> tuple[GrabbedPart, Axis] | None:
    """Return the part that was last turned by this object, and its axis where that is now.

    The part has only the objects that are still in their places on it. There is none if its
    mesh or its origin has changed.
    """
    turned: _Turned | None = caches.turned_parts.get(clicked.session_uid)
    if turned is None:
        return None
    by_uid = objects_by_uid()
    root = by_uid.get(turned.root)
    if root is None or not np.array_equal(as_float64(root.bound_box), turned.bounds):
        return None
    world = world_matrix(root)
    old_world = turned.worlds[turned.root]
    if is_singular(world) or is_singular(old_world):
        return None
    motion = world @ np.linalg.inv(old_world)

    max_shift = _MAX_SHIFT * box_diagonal(transform_points(world, turned.bounds))
    objects = [root]
    for uid, old in turned.worlds.items():
        obj = by_uid.get(uid)
        if obj and obj != root and _shift(obj, motion @ old) <= max_shift:
            objects.append(obj)
    if clicked not in objects:
        return None

    sense = np.sign(np.linalg.det(motion))  # A mirrored door opens the other way around.
    direction = sense * motion[:3, :3] @ turned.axis.direction
    origin = transform_points(motion, as_float64(turned.axis.origin))
    carrier = None if turned.carrier is None else by_uid.get(turned.carrier)
    return GrabbedPart(tuple(objects), clicked, carrier), AnchoredAxis(direction, origin, root)


def _shift(obj: Object, expected_world: Floats) -> float:
    """Return how far an object's box is from where a (4, 4) world matrix would put it."""
    corners = as_float64(obj.bound_box)
    actual = transform_points(world_matrix(obj), corners)
    return float(np.abs(actual - transform_points(expected_world, corners)).max())
