"""Adding a hinge: an empty on the axis whose Z rotation is the angle. It works without the add-on.

Some hinges get a second empty as their parent, the mount, which has two uses. Limit Rotation
measures from a parent, so a hinge with limits must have one. And under an uneven scale the mount
cancels that scale, so that no step of the hierarchy has shear, which exporters would lose.

All matrices are (4, 4). `parenting` explains the parent matrix.
"""

import math
from collections.abc import Sequence
from itertools import compress
from typing import Any, Literal, NamedTuple

import numpy as np
from bpy.types import Object, Scene, ViewLayer
from mathutils import Euler

from ....core import Axis
from ....core.rotation import check_axis
from ....geometry.arrays import Floats, affine, as_float64, is_sheared, is_stretched
from ...access.hinges import EMPTY_CHANNEL, lock_channels, mount_or_self
from ...access.placement import world_matrix
from ...access.relations import shear_warnings, whole_objects
from ...turning.posed.solver import matrices_match
from .. import empties, parenting
from ..rollback import Rollback, all_or_nothing
from .motion import HingeMotion

# As a share of the largest squared scale: less coupling between two axes is only rounding.
_PRINCIPAL_AXIS_TOLERANCE = 1e-5

# Radians, for the X and Y angles together. From a quarter turn on, the other set of Euler angles
# can be the smaller one. The margin keeps rounding from deciding.
_MAX_SAFE_TILT = math.pi / 2 - 1e-3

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
    first_child = children[0]  # All have the same parent, so this one stands for them.
    display_size = max(obj.dimensions.length for obj in objects) / 2 or 1

    with all_or_nothing() as rollback:
        hinge: Any = _new_hinge(first_child, display_size, scene, rollback)
        euler_order, tilt = _aim_z_along(axis)
        frame = affine(as_float64(Euler((*tilt, 0), euler_order).to_matrix()), axis.origin)
        parent_matrix = parenting.copy_parent(hinge, first_child, view_layer)
        if any(is_sheared(world_matrix(child)) for child in children):
            frame, hinge.scale = _match_stretch(frame, parent_matrix)
        hinge.rotation_mode = euler_order
        if first_child.parent is None and not (motion.limits and _is_too_steep_for_limits(tilt)):
            hinge.location = axis.origin
            hinge.rotation_euler = (*tilt, 0)
        hinge_world = frame @ np.diag([*hinge.scale, 1])

        is_parent_stretched = is_stretched(parent_matrix)
        if is_parent_stretched or (motion.limits and not _has_object_parent(first_child)):
            mount = _new_mount(first_child, display_size, scene, rollback)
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
        warnings = _constraint_warnings(hinge, leaves, view_layer)
        motion.apply_to(hinge, EMPTY_CHANNEL, rollback)
        view_layer.update()
    return NewHinge(hinge, warnings + shear_warnings(children, "Apply the parent's scale first"))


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


def _new_hinge(child: Object, display_size: float, scene: Scene, rollback: Rollback) -> Object:
    """Create a hinge's empty, named after its child and drawn as an arrow along its axis."""
    hinge = _new_empty(child, "Hinge", scene, rollback)
    hinge.empty_display_type = "SINGLE_ARROW"
    hinge.empty_display_size = display_size
    lock_channels(hinge, free_z_rotation=True)
    return hinge


def _new_mount(child: Object, hinge_size: float, scene: Scene, rollback: Rollback) -> Object:
    """Create a mount's empty, drawn much smaller than its hinge."""
    mount = _new_empty(child, "Hinge Mount", scene, rollback)
    mount.empty_display_type = "PLAIN_AXES"
    mount.empty_display_size = hinge_size / 8
    lock_channels(mount, free_z_rotation=False)
    return mount


def _new_empty(child: Object, suffix: str, scene: Scene, rollback: Rollback) -> Object:
    return empties.new_object(f"{child.name} {suffix}", child, scene, rollback)


def _aim_z_along(axis: Axis) -> tuple[Literal["ZYX", "ZXY"], tuple[float, float]]:
    """Return an Euler order that turns about Z first, and the tilt that then aims Z along the axis.

    The tilt is the X and the Y angle. The order is chosen to keep the middle angle within 45°,
    far from gimbal lock. Adding 0.0 turns a negative zero into a plain one.
    """
    x, y, z = axis.direction
    if abs(x) <= abs(y):
        return "ZYX", (math.atan2(-y, z) + 0.0, math.asin(x))
    return "ZXY", (math.asin(-y) + 0.0, math.atan2(x, z))


def _is_too_steep_for_limits(tilt: tuple[float, float]) -> bool:
    """Tell whether Limit Rotation could misread the angle, with this tilt in the same channels.

    Of a matrix's two sets of Euler angles it reads the smaller, which a steep tilt can change.
    """
    return sum(map(abs, tilt)) > _MAX_SAFE_TILT


def _match_stretch(frame: Floats, parent_matrix: Floats) -> tuple[Floats, Floats]:
    """Return a frame and a (3,) scale with which a hinge hands its parent's stretch on.

    Children that the stretch shears then have no shear relative to the hinge. The frame is spun
    about its Z until X and Y are principal directions of the stretch. That works only if Z is one
    already. If not, the frame is returned as it is, with a scale of 1.
    """
    parent_in_frame = frame[:3, :3].T @ parent_matrix[:3, :3]
    # The eigenvectors of this are the principal directions, and its eigenvalues the squared scales.
    squared_stretch = parent_in_frame @ parent_in_frame.T
    z_coupling = np.abs(squared_stretch[:2, 2]).max()
    if z_coupling > _PRINCIPAL_AXIS_TOLERANCE * squared_stretch.max():
        return frame, np.ones(3)
    squared_scales, directions = np.linalg.eigh(squared_stretch[:2, :2])
    cos, sin = directions[:, 0]
    spin = affine(as_float64([(cos, -sin, 0), (sin, cos, 0), (0, 0, 1)]), 0)
    return frame @ spin, np.sqrt([*squared_scales, squared_stretch[2, 2]])


def _has_object_parent(obj: Object) -> bool:
    """Tell whether an object's parent is a whole object, rather than a bone or vertices."""
    return obj.parent is not None and obj.parent_type == "OBJECT"
