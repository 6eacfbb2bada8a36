"""What stored axes have to do with hinges."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import bpy
import numpy as np
from bpy.types import Object, Scene

from ...core import Axis
from ...geometry.arrays import as_float64, box_diagonal, normalize, transform_points
from ..access.hinges import HingeRef, all_hinges, mount_or_self
from ..access.placement import world_matrix
from ..access.relations import is_in_hierarchy
from ..access.scene_settings import settings_of
from ..axes.anchored_axis import as_anchored

# A share of an object's diagonal. A frame's edge or a pin may be this far from the door itself.
_NEAR = 0.1


@contextmanager
def axes_left_behind(hinge: HingeRef) -> Iterator[None]:
    """Keep the stored axes that follow a hinge in place, while a block moves or removes it.

    Those that follow its parts go on doing so.
    """
    obj = hinge.owner.id_data
    owners = (obj, mount_or_self(obj))
    lines = []
    for scene in bpy.data.scenes:
        settings = settings_of(scene)
        axes = () if scene.library else (settings.axis, *settings.saved)
        lines += [(axis, axis.line()) for axis in axes if axis.owner in owners]
    yield
    for axis, line in lines:
        axis.set_line(line)


def is_left_over(axis: Axis, objects: Sequence[Object], scene: Scene) -> bool:
    """Tell whether a stored axis seems to be left over from other objects than these.

    It does if it has a hinge already, or was found on another object, which may have been deleted
    since, and passes none of these. An axis that was typed is never left over.
    """
    if any(hinge.lies_on(axis) for hinge in all_hinges(scene.objects)):
        return True
    owner = as_anchored(axis).owner
    was_typed = owner is None and "released" not in settings_of(scene).axis
    if was_typed or is_in_hierarchy(owner, set(objects)):
        return False
    return not any(_passes_near(axis, obj) for obj in objects)


def _passes_near(axis: Axis, obj: Object) -> bool:
    """Tell whether a line passes through or near an object's bounding box.

    By the separating axis theorem, it misses if the two are apart along some direction that is
    square to both the line and an edge of the box.
    """
    world = world_matrix(obj)
    corners = transform_points(world, as_float64(obj.bound_box)) - axis.origin
    directions = normalize(np.cross(world[:3, :3].T, axis.direction))
    offsets = corners @ directions.T  # (8, 3)
    clearance = np.maximum(offsets.min(axis=0), -offsets.max(axis=0)).max()
    return bool(clearance <= _NEAR * box_diagonal(corners))
