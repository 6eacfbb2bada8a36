"""The frame of a hinge: a (4, 4) world matrix. An empty's has its Z on the axis."""

import math
from typing import Literal

import numpy as np
from mathutils import Euler

from ....core import Axis
from ....geometry.arrays import Floats, affine, as_float64
from ...access.hinges import HingeRef

EulerOrder = Literal["ZYX", "ZXY"]
Tilt = tuple[float, float]  # The X and the Y angle, in radians.

# As a share of the largest squared scale: less coupling between two axes is only rounding.
_PRINCIPAL_AXIS_TOLERANCE = 1e-5

# Radians, for the X and Y angles together. From a quarter turn on, the other set of Euler angles
# can be the smaller one. The margin keeps rounding from deciding.
_MAX_SAFE_TILT = math.pi / 2 - 1e-3


def frame_on(axis: Axis) -> Floats:
    """Return the rigid frame at an axis's origin that has the tilt of `aim_z_along`."""
    euler_order, tilt = aim_z_along(axis)
    return affine(as_float64(Euler((*tilt, 0), euler_order).to_matrix()), axis.origin)


def at_rest(hinge: HingeRef, matrix: Floats, angle: float) -> Floats:
    """Return a hinge's world matrix or basis with its turn by `angle` radians taken back."""
    scale = np.diag([*own_scale(hinge), 1])
    euler_angles = -angle * np.eye(3)[hinge.channel]
    turn_back = affine(as_float64(Euler(euler_angles.tolist()).to_matrix()), 0)
    return as_float64(matrix @ np.linalg.inv(scale) @ turn_back @ scale)


def own_scale(hinge: HingeRef) -> Floats:
    """Return the (3,) scale of a hinge's empty or bone, which is applied before its turn."""
    scale = as_float64(hinge.owner.scale)
    return scale if hinge.bone else scale * as_float64(hinge.obj.delta_scale)


def rest_matrix(hinge: HingeRef) -> Floats:
    """Return the world matrix that a hinge's empty or bone would have at an angle of 0."""
    return at_rest(hinge, hinge.world_matrix(), hinge.read_angle())


def aim_z_along(axis: Axis) -> tuple[EulerOrder, Tilt]:
    """Return an Euler order that turns about Z first, and the tilt that then aims Z along the axis.

    The tilt is the X and the Y angle. The order is chosen to keep the middle angle within 45°,
    far from gimbal lock. Adding 0.0 turns a negative zero into a plain one.
    """
    x, y, z = axis.direction
    if abs(x) <= abs(y):
        return "ZYX", (math.atan2(-y, z) + 0.0, math.asin(x))
    return "ZXY", (math.asin(-y) + 0.0, math.atan2(x, z))


def is_too_steep_for_limits(tilt: Tilt) -> bool:
    """Tell whether Limit Rotation could misread the angle, with this tilt in the same channels.

    Of a matrix's two sets of Euler angles it reads the smaller, which a steep tilt can change.
    """
    return sum(map(abs, tilt)) > _MAX_SAFE_TILT


def match_stretch(frame: Floats, parent_matrix: Floats) -> tuple[Floats, Floats]:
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
