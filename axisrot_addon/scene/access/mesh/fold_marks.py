"""The angles and steps that Mark Fold stores on edges. See docs/file-format.md."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import bmesh
import numpy as np
from bpy.types import Attribute, Mesh, Object

from ....core import AxisRotateError
from ....core.checks import finite_number, whole_number
from ....geometry.arrays import Floats, as_float64
from ....geometry.tolerances import ANGLE_ROUNDING
from ..placement import is_linked
from . import meshes

# The names of the two edge attributes.
ANGLE = "axisrot_fold_angle"
STEP = "axisrot_fold_step"

_DATA_TYPES = {ANGLE: "FLOAT", STEP: "INT"}

_MAX_STEP = 10_000  # Far more steps than any net is folded in.


class FoldMark(NamedTuple):
    """How one edge is to fold."""

    angle: float  # radians, toward the faces' normal
    step: int  # Lower steps fold first. It is 0 if none is stored.
    ends: Floats  # (2, 3) positions of the edge's vertices, in local space


def check_markable(obj: Object, angle: float, step: int) -> None:
    """Refuse values that are out of range, and a mesh that cannot store the marks."""
    whole_number(step, "step", 1, _MAX_STEP)
    if abs(finite_number(angle, "angle")) > math.tau + ANGLE_ROUNDING:
        raise AxisRotateError("A crease cannot fold by more than a full turn. Give a smaller angle")
    if is_linked(meshes.mesh_of(obj)):
        raise AxisRotateError(f'The data of "{obj.name}" is linked from a library. Make it local')
    for name in _DATA_TYPES:
        attribute = meshes.mesh_of(obj).attributes.get(name)
        if attribute and not _is_mark_attribute(attribute, name):
            raise AxisRotateError(f'"{obj.name}" has another attribute named {name}. Rename it')


def write_marks(obj: Object, edges: Sequence[int], angle: float, step: int) -> None:
    """Mark edges by index, in Object Mode or Edit Mode. An angle of zero removes the mark."""
    mesh = meshes.mesh_of(obj)
    values = {ANGLE: angle, STEP: step if angle else 0}
    if mesh.is_editmode:
        bm = meshes.edit_bmesh(mesh)
        for name, data_type in _DATA_TYPES.items():
            layers = getattr(bm.edges.layers, data_type.lower())
            layer = layers.get(name) or layers.new(name)
            for edge in meshes.elements(obj, bm.edges, edges, "edge"):
                edge[layer] = values[name]
        bmesh.update_edit_mesh(mesh)
    else:
        attributes: Any = mesh.attributes
        for name, data_type in _DATA_TYPES.items():
            attribute = attributes.get(name) or attributes.new(name, data_type, "EDGE")
            for index in edges:
                attribute.data[index].value = values[name]
        mesh.update()


def read_marks(mesh: Mesh) -> dict[int, FoldMark]:
    """Return the mark of each marked edge by the edge's index, in Object Mode or Edit Mode."""
    angle_attribute: Any = mesh.attributes.get(ANGLE)
    if not angle_attribute or not _is_mark_attribute(angle_attribute, ANGLE):
        return {}
    if mesh.is_editmode:
        return _read_edit_mode_marks(mesh)

    angles = meshes.read_array(angle_attribute.data, "value")
    steps = np.zeros(len(angles), dtype=np.intc)
    step_attribute: Any = mesh.attributes.get(STEP)
    if step_attribute and _is_mark_attribute(step_attribute, STEP):
        step_attribute.data.foreach_get("value", steps)
    marked = np.flatnonzero(angles)
    ends = as_float64(meshes.positions(mesh)[meshes.edge_vertices(mesh)[marked]])
    marks = map(FoldMark, angles[marked].tolist(), steps[marked].tolist(), ends)
    return dict(zip(marked.tolist(), marks))


def _read_edit_mode_marks(mesh: Mesh) -> dict[int, FoldMark]:
    edges: Any = meshes.edit_bmesh(mesh).edges
    angle_layer = edges.layers.float[ANGLE]
    step_layer = edges.layers.int.get(STEP)
    marks = {}
    for index, edge in enumerate(edges):
        if edge[angle_layer]:
            step = edge[step_layer] if step_layer else 0
            marks[index] = FoldMark(edge[angle_layer], step, meshes.coordinates(edge.verts))
    return marks


def _is_mark_attribute(attribute: Attribute, name: str) -> bool:
    """Whether an attribute has the domain and the type that our attribute `name` needs."""
    return attribute.domain == "EDGE" and attribute.data_type == _DATA_TYPES[name]
