"""The axis that the artist has just pointed at, which the next button goes on around."""

from typing import NamedTuple

import numpy as np

from ...core import Axis
from ...geometry.arrays import Floats, is_singular, transform_points
from ...scene.access import caches
from ...scene.access.blender_types import Context
from ...scene.access.placement import world_matrix
from ...scene.axes.anchored_axis import AnchoredAxis, as_anchored
from .from_context import panel_flip
from .redo import AxisRequest, LastAxis, selection_fingerprint


class _Pointing(NamedTuple):
    """A pointed axis, and how things stood when it was last used."""

    axis: LastAxis
    owner_world: Floats | None  # the (4, 4) world matrix of the object that it was found on
    was_flipped: bool  # the panel's Flip
    # The selection's fingerprint before and after each turn, so that the axis outlasts an undo.
    selections: frozenset[str]


def remember_pointed_axis(context: Context, axis: Axis, selection_before: str = "") -> None:
    """Keep an axis for the present selection. Call this after the command has done its work.

    Args:
        selection_before: The `selection_fingerprint` from before that work.
    """
    selections = {selection_before, selection_fingerprint(context)}
    last = caches.pointed_axes.get(context.scene.session_uid)
    if last and selection_before in last.selections:
        selections |= last.selections
    owner = as_anchored(axis).owner
    caches.pointed_axes[context.scene.session_uid] = _Pointing(
        LastAxis.from_axis(axis, AxisRequest("CUSTOM", "Z", 1)),
        world_matrix(owner) if owner else None,
        panel_flip(context),
        frozenset(selections),
    )


def pointed_axis(context: Context) -> Axis | None:
    """Return the axis just pointed at, or None if there is none for the present selection.

    It follows the object that it was found on. The panel's Flip is applied already: switching
    that after the pointing reverses the axis.
    """
    pointing: _Pointing | None = caches.pointed_axes.get(context.scene.session_uid)
    if pointing is None or selection_fingerprint(context) not in pointing.selections:
        return None
    axis = pointing.axis.to_axis()
    if axis.owner and pointing.owner_world is not None:
        world = world_matrix(axis.owner)
        if is_singular(world) or is_singular(pointing.owner_world):
            return None
        if not np.array_equal(world, pointing.owner_world):
            motion = world @ np.linalg.inv(pointing.owner_world)
            direction = motion[:3, :3] @ axis.direction
            origin = transform_points(motion, np.array(axis.origin))
            axis = AnchoredAxis(direction, origin, axis.owner, axis.vertices)
    is_reversed = panel_flip(context) != pointing.was_flipped
    return axis.flipped() if is_reversed else axis
