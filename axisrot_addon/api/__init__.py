"""The functions that scripts call. None needs a selection or an active object unless it says so.

Bad input raises `AxisRotateError` and changes nothing. What falls short of the whole job is
issued as a Python warning, and the `rotate_*` functions also return those messages.
"""

from ..core import Axis, AxisRotateError, Motion, Rotation, explain
from ..core.typed import parse_angle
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
from .building import add_hinge, copy_geometry, copy_objects, extrude, set_origin
from .picking import Picker
from .sheets import bend, fold_net, mark_fold, marked_folds
from .stored_axes import remove_axis, save_axis, saved_axes, saved_axis, set_axis, stored_axis
from .turning import as_python, rotate_objects, rotate_selected, rotate_vertices

__all__ = [
    "Axis",
    "AxisRotateError",
    "Motion",
    "Picker",
    "Rotation",
    "add_hinge",
    "align_rotation",
    "as_python",
    "bend",
    "bone_axis",
    "border_axis",
    "circle_axis",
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
    "joint_axes",
    "mark_fold",
    "marked_folds",
    "normal_axis",
    "object_axis",
    "objects_axis",
    "parse_angle",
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
