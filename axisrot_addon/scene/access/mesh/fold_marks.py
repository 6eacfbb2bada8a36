"""The angles and steps that Mark Fold stores on edges. See docs/file-format.md."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import bmesh
import numpy as np
from bpy.types import Mesh, Object

from ....core import AxisRotateError
from ....core.checks import finite_number, whole_number
from ....geometry.arrays import Floats, as_float64
from ..placement import is_linked
from . import meshes

ANGLE, STEP = "axisrot_fold_angle", "axisrot_fold_step"

_MOST_STEPS = 10_000
_TYPES = {ANGLE: "FLOAT", STEP: "INT"}


class Mark(NamedTuple):
    angle: float
    step: int
    ends: Floats  # in the mesh's own space


def check_markable(obj: Object, angle: float, step: int) -> None:
    whole_number(step, "step", 1, _MOST_STEPS)
    if abs(finite_number(angle, "angle")) > math.tau + 1e-6:
        raise AxisRotateError("A crease cannot fold by more than a full turn. Give a smaller angle")
    if is_linked(meshes.mesh_of(obj)):
        raise AxisRotateError(f'The data of "{obj.name}" is linked from a library. Make it local')
    for name, kind in _TYPES.items():
        found = meshes.mesh_of(obj).attributes.get(name)
        if found and (found.domain, found.data_type) != ("EDGE", kind):
            raise AxisRotateError(f'"{obj.name}" has another attribute named {name}. Rename it')


def write_marks(obj: Object, edges: Sequence[int], angle: float, step: int) -> None:
    """In either mode. An angle of zero is no mark."""
    mesh, values = meshes.mesh_of(obj), {ANGLE: angle, STEP: step if angle else 0}
    for name, kind in _TYPES.items():
        if not mesh.is_editmode:
            attribute: Any = mesh.attributes.get(name) or mesh.attributes.new(name, kind, "EDGE")  # type: ignore[arg-type]
            for index in edges:
                attribute.data[index].value = values[name]
            continue
        bm = meshes.edit_bmesh(mesh)
        layers = getattr(bm.edges.layers, kind.lower())
        layer = layers.get(name) or layers.new(name)
        for edge in meshes.elements(obj, bm.edges, edges, "edge"):
            edge[layer] = values[name]
    bmesh.update_edit_mesh(mesh) if mesh.is_editmode else mesh.update()


def read_marks(mesh: Mesh) -> dict[int, Mark]:
    """By the edge's index, in either mode."""
    angles: Any = mesh.attributes.get(ANGLE)
    if not angles or (angles.domain, angles.data_type) != ("EDGE", "FLOAT"):
        return {}
    if mesh.is_editmode:
        edges: Any = meshes.edit_bmesh(mesh).edges
        angle, step = edges.layers.float[ANGLE], edges.layers.int.get(STEP)
        return {
            index: Mark(edge[angle], edge[step] if step else 0, meshes.coordinates(edge.verts))
            for index, edge in enumerate(edges)
            if edge[angle]
        }
    values = meshes.read_array(angles.data, "value")
    rows, steps = np.flatnonzero(values), np.zeros(len(values), dtype=np.int32)
    stored: Any = mesh.attributes.get(STEP)
    if stored and (stored.domain, stored.data_type) == ("EDGE", "INT"):
        stored.data.foreach_get("value", steps)
    ends = as_float64(meshes.positions(mesh)[meshes.edge_vertices(mesh)[rows]])
    return dict(zip(rows.tolist(), map(Mark, values[rows].tolist(), steps[rows].tolist(), ends)))
