"""Adding a hinge: an empty on the axis whose Z rotation is the angle. It works without the add-on.

All matrices are (4, 4). `parenting` explains the parent matrix, and `mounts` the mount.
"""

from collections.abc import Sequence
from itertools import compress
from typing import Any, NamedTuple, cast

import numpy as np
from bpy.types import Object, Scene, ViewLayer

from ....core import Axis
from ....core.rotation import check_axis
from ....geometry.arrays import Floats, as_float64, is_sheared, is_stretched
from ...access.hinges import EMPTY_CHANNEL, lock_channels, mount_or_self
from ...access.placement import world_matrix
from ...access.relations import shear_warnings, whole_objects
from ...turning.posed.solver import matrices_match
from .. import empties, parenting
from ..rollback import Rollback, all_or_nothing
from . import frames, mounts
from .display import show_arrow
from .motion import HingeMotion

_TRIAL_ANGLE = 1.0  # Radians: a wide swing, and no share of a turn that a constraint might snap to.


class NewHinge(NamedTuple):
    obj: Object  # The empty or, if the hinge is a bone, its armature.
    warnings: list[str]


def add_hinge(
    objects: Sequence[Object], axis: Axis, motion: HingeMotion, scene: Scene, view_layer: ViewLayer
) -> NewHinge:
    """Parent objects to a new hinge on a world-space axis. Nothing moves until the hinge turns.

    A net or a mesh with bone hinges hangs on the hinge by its rig.
    """
    check_axis(axis)
    leaves = whole_objects(objects)
    children = parenting.checked_hinge_children([mount_or_self(obj) for obj in leaves])

    with all_or_nothing() as rollback:
        hinge = insert_hinge(children, axis, scene, view_layer, rollback, bool(motion.limits))
        warnings = _constraint_warnings(hinge, leaves, view_layer)
        motion.apply_to(hinge, EMPTY_CHANNEL, rollback)
        view_layer.update()
        show_arrow(hinge, mounts.own_mount(hinge))
    return NewHinge(hinge, warnings + shear_warnings(children, "Apply the parent's scale first"))


def insert_hinge(
    children: Sequence[Object],
    axis: Axis,
    scene: Scene,
    view_layer: ViewLayer,
    rollback: Rollback,
    for_limits: bool = False,
) -> Object:
    """Put a new hinge between some objects and their common parent, and return its empty.

    Its world matrix is valid after the next update of the view layer. With `for_limits`, it is
    built so that Limit Rotation can read its angle.
    """
    first_child = children[0]  # All have the same parent, so this one stands for them.
    hinge: Any = _new_hinge(first_child, scene, rollback)
    euler_order, tilt = frames.aim_z_along(axis)
    frame = frames.frame_on(axis)
    parent_matrix = parenting.copy_parent(hinge, first_child, view_layer)
    if any(is_sheared(world_matrix(child)) for child in children):
        frame, hinge.scale = frames.match_stretch(frame, parent_matrix)
    hinge.rotation_mode = euler_order
    if first_child.parent is None and not (for_limits and frames.is_too_steep_for_limits(tilt)):
        hinge.location = axis.origin
        hinge.rotation_euler = (*tilt, 0)
    hinge_world = frame @ np.diag([*hinge.scale, 1])

    is_parent_stretched = is_stretched(parent_matrix)
    if is_parent_stretched or (for_limits and not parenting.has_object_parent(first_child)):
        mount = mounts.new_mount(f"{first_child.name} Hinge", first_child, scene, rollback)
        mount_world = frame
        if is_parent_stretched:
            mount_world = parenting.unstretched_frame(parent_matrix, axis.origin)
        parenting.copy_parent(mount, first_child, view_layer)
        parenting.set_world_matrix(mount, parent_matrix, mount_world)
        hinge.parent = mount
        hinge.parent_type = "OBJECT"
        parenting.set_world_matrix(hinge, mount_world, hinge_world)
    elif hinge.parent:
        parenting.set_world_matrix(hinge, parent_matrix, hinge_world)

    parent_to_hinge = np.linalg.inv(hinge_world) @ parent_matrix
    for child in children:
        parenting.reparent(child, hinge, parent_to_hinge, rollback)
    return cast(Object, hinge)


def _new_hinge(child: Object, scene: Scene, rollback: Rollback) -> Object:
    """Create a hinge's empty, named after its child."""
    hinge = empties.new_object(f"{child.name} Hinge", child, scene, rollback)
    hinge.empty_display_type = "SINGLE_ARROW"
    lock_channels(hinge, free_z_rotation=True)
    return hinge


def _constraint_warnings(hinge: Any, leaves: Sequence[Object], view_layer: ViewLayer) -> list[str]:
    """Warn of each leaf that its constraints keep from turning with a new hinge.

    That depends on their spaces, axes and targets, so the hinge is turned for a trial, and back.
    """
    constrained = [
        leaf
        for leaf in leaves
        if _constraint_names(leaf) and leaf.visible_get(view_layer=view_layer)
    ]
    if not constrained:
        return []

    def matrices_at(angle: float) -> tuple[Floats, Floats]:
        hinge.rotation_euler[EMPTY_CHANNEL] = angle
        view_layer.update()
        return world_matrix(hinge), as_float64([leaf.matrix_world for leaf in constrained])

    hinge_open, leaves_open = matrices_at(_TRIAL_ANGLE)
    hinge_shut, leaves_shut = matrices_at(0)
    follows = matrices_match(leaves_open, hinge_open @ np.linalg.inv(hinge_shut) @ leaves_shut)
    return [
        f'A constraint keeps "{leaf.name}" from turning with the hinge. '
        f"Disable or apply {_constraint_names(leaf)}"
        for leaf in compress(constrained, ~follows)
    ]


def _constraint_names(obj: Object) -> str:
    """Return the quoted names of the constraints that have an effect, or an empty string."""
    return ", ".join(
        f'"{each.name}"' for each in obj.constraints if each.enabled and each.influence
    )
