"""What Mark Crease and Fold Net store on a mesh. See docs/file-format.md."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import bmesh
import numpy as np
from bpy.types import Attribute, Mesh, Object

from ....core import AxisRotateError
from ....core.checks import finite_number, whole_number
from ....geometry.arrays import Floats, Ints, Mask, as_float64
from ....geometry.tolerances import ANGLE_ROUNDING
from ..placement import is_linked
from . import meshes

# The names of the attributes.
ANGLE = "axisrot_fold_angle"
STEP = "axisrot_fold_step"
SPLIT = "axisrot_fold_split"
PANEL = "axisrot_fold_panel"

_DATA_TYPES = {ANGLE: "FLOAT", STEP: "INT", SPLIT: "INT", PANEL: "INT"}
_DOMAINS = {ANGLE: "EDGE", STEP: "EDGE", SPLIT: "EDGE", PANEL: "FACE"}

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
    if is_linked(meshes.mesh_of(obj)) or meshes.mesh_of(obj).override_library:
        raise AxisRotateError(f'The data of "{obj.name}" is linked from a library. Make it local')
    check_attribute_names(obj)


def check_attribute_names(obj: Object) -> None:
    """Refuse a mesh on which an attribute of another kind has one of our names."""
    for name in _DATA_TYPES:
        attribute = meshes.mesh_of(obj).attributes.get(name)
        if attribute and not _is_mark_attribute(attribute, name):
            raise AxisRotateError(f'"{obj.name}" has another attribute named {name}. Rename it')


def write_marks(obj: Object, edges: Sequence[int], angle: float, step: int) -> None:
    """Mark edges by index, in Object Mode or Edit Mode. An angle of zero removes the mark.

    Both sides of a crease that Fold Net has split get the mark, as a click selects only one.
    """
    mesh = meshes.mesh_of(obj)
    values = {ANGLE: angle, STEP: step if angle else 0}
    edges = [*edges, *_split_twins(mesh, edges)]
    if mesh.is_editmode:
        bm = meshes.edit_bmesh(mesh)
        for name, value in values.items():
            layers = getattr(bm.edges.layers, _DATA_TYPES[name].lower())
            layer = layers.get(name) or layers.new(name)
            for edge in meshes.elements(obj, bm.edges, edges, "edge"):
                edge[layer] = value
        bmesh.update_edit_mesh(mesh)
    else:
        for name, value in values.items():
            attribute = _ensure_attribute(mesh, name)
            for index in edges:
                attribute.data[index].value = value
        mesh.update()


def _split_twins(mesh: Mesh, edges: Sequence[int]) -> list[int]:
    """Return the edges that Fold Net has split, and that are in the place of a given such edge."""
    if SPLIT not in mesh.attributes:
        return []
    bm: Any = meshes.edit_bmesh(mesh) if mesh.is_editmode else meshes.bmesh_copy(mesh)
    layer = bm.edges.layers.int[SPLIT]
    places = {
        index: frozenset(vert.co[:] for vert in edge.verts)
        for index, edge in enumerate(bm.edges)
        if edge[layer]
    }
    if not mesh.is_editmode:
        bm.free()
    given_places = {places.get(index) for index in edges}
    return [index for index, place in places.items() if place in given_places]


def read_integers(mesh: Mesh, name: str) -> Ints:
    """Return one of our integer attributes in Object Mode, or zeros if the mesh lacks it."""
    attribute: Any = mesh.attributes.get(name)
    if attribute and _is_mark_attribute(attribute, name):
        return meshes.read_array(attribute.data, "value", dtype=np.intc)
    return np.zeros(len(mesh.edges if _DOMAINS[name] == "EDGE" else mesh.polygons), dtype=np.intc)


def write_integers(mesh: Mesh, name: str, values: Ints | Mask) -> None:
    """Set one of our integer attributes in Object Mode."""
    _ensure_attribute(mesh, name).data.foreach_set("value", values.astype(np.intc))


def _ensure_attribute(mesh: Any, name: str) -> Any:
    return mesh.attributes.get(name) or mesh.attributes.new(name, _DATA_TYPES[name], _DOMAINS[name])


def read_marks(mesh: Mesh) -> dict[int, FoldMark]:
    """Return the mark of each marked edge by the edge's index, in Object Mode or Edit Mode."""
    angle_attribute: Any = mesh.attributes.get(ANGLE)
    if not angle_attribute or not _is_mark_attribute(angle_attribute, ANGLE):
        return {}
    if mesh.is_editmode:
        return _read_edit_mode_marks(mesh)

    angles = meshes.read_array(angle_attribute.data, "value")
    steps = read_integers(mesh, STEP)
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
    return attribute.domain == _DOMAINS[name] and attribute.data_type == _DATA_TYPES[name]
