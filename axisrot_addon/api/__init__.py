"""Functions for scripts: find an axis, find an angle, build a rotation, apply it to something.

Points, directions and lengths are in world space, in Blender units. Angles are in radians.
A function works in any mode, and without a selection, unless its own help says otherwise.

Bad input raises `AxisRotateError` and changes nothing. If only part of the job can be done, the
function does that part and issues a `UserWarning`.

Each example starts from Blender's default scene, with `api`, `bpy` and `math` imported. The
default cube reaches from -1 to 1, and its face 0 is the top.

Example:
    >>> cube = bpy.data.objects["Cube"]
    >>> axis = api.Axis(direction=(0, 0, 1), origin=(2, 0, 0))
    >>> api.rotate_objects([cube], api.Rotation.from_degrees(axis, 180))
    []
    >>> round(cube.location.x, 3)
    4.0
"""

from ..core import Axis, AxisRotateError, Motion, Rotation, explain
from ..core.angle_parsing import parse_angle
from .angles import align_rotation, fold_angle, fold_rotation, swing_rotation
from .axes import (
    bone_axis,
    border_axis,
    circle_axis,
    cursor_axis,
    edge_axis,
    fit_circle,
    joint_axes,
    normal_axis,
    object_axis,
    objects_axis,
    planes_axis,
    poses_rotation,
    vertices_axis,
)
from .bending import bend
from .building import copy_geometry, copy_objects, extrude
from .hinges import Hinge, add_hinge, add_hinges, hinge_of
from .links import link_hinges
from .loops import close_loop
from .nets import fold_net, mark_fold, marked_folds
from .origins import set_origin
from .parts import part_of
from .picking import Picker
from .stored_axes import remove_axis, save_axis, saved_axes, saved_axis, set_axis, stored_axis
from .turning import as_python, rotate_objects, rotate_selected, rotate_vertices

__all__ = [
    "Axis",
    "AxisRotateError",
    "Hinge",
    "Motion",
    "Picker",
    "Rotation",
    "add_hinge",
    "add_hinges",
    "align_rotation",
    "as_python",
    "bend",
    "bone_axis",
    "border_axis",
    "circle_axis",
    "close_loop",
    "copy_geometry",
    "copy_objects",
    "cursor_axis",
    "edge_axis",
    "explain",
    "extrude",
    "fit_circle",
    "fold_angle",
    "fold_net",
    "fold_rotation",
    "hinge_of",
    "joint_axes",
    "link_hinges",
    "mark_fold",
    "marked_folds",
    "normal_axis",
    "object_axis",
    "objects_axis",
    "parse_angle",
    "part_of",
    "planes_axis",
    "poses_rotation",
    "remove_axis",
    "rotate_objects",
    "rotate_selected",
    "rotate_vertices",
    "save_axis",
    "saved_axes",
    "saved_axis",
    "set_axis",
    "set_origin",
    "stored_axis",
    "swing_rotation",
    "vertices_axis",
]
