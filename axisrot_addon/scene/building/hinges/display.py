"""How a hinge's empty is drawn, so that it can be seen and clicked."""

from collections.abc import Sequence

import numpy as np
from bpy.types import Object

from ....geometry.arrays import as_float64, box_diagonal, lengths, transform_points
from ...access.placement import world_matrix

MOUNT_SIZE = 1 / 8  # Of the arrow's length: small enough not to take the clicks meant for that.

# As shares of the parts' diagonal.
_OVERHANG = 0.25  # The arrow's head is a quarter of its length, and should be clear of the parts.
_MIN_LENGTH = 0.5  # For an arrow that starts at the parts' end, and points away from them.


def show_arrow(hinge: Object, mount: Object | None, parts: Sequence[Object] = ()) -> None:
    """Draw a hinge in front of everything, and long enough to stick out of some parts.

    By default these are all that hang on it.
    """
    hinge.show_in_front = True
    parts = parts or [obj for obj in hinge.children_recursive if obj.type != "EMPTY"]
    boxes = [transform_points(world_matrix(obj), as_float64(obj.bound_box)) for obj in parts]
    world = world_matrix(hinge)
    z_scale = float(lengths(world[:3, 2]))
    diagonal = box_diagonal(np.vstack(boxes)) if boxes else 0
    if diagonal > 0:
        heights = (np.vstack(boxes) - world[:3, 3]) @ world[:3, 2] / z_scale
        length = max(heights.max() + _OVERHANG * diagonal, _MIN_LENGTH * diagonal)
        hinge.empty_display_size = length / z_scale
    if mount is not None:
        mount.empty_display_size = hinge.empty_display_size * MOUNT_SIZE
