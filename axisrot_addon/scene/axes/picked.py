"""The axis of what was picked in the view."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from bpy.types import Depsgraph, Object

from ...core import Axis, AxisRotateError
from ...geometry.arrays import Floats, area_vectors, lengths
from ...geometry.picking.features import Feature, Picker
from ...geometry.picking.sight import Hit
from ..access import visible
from ..access.mesh import meshes
from . import direct
from .anchored_axis import AnchoredAxis, unsigned


def picker_of(depsgraph: Depsgraph, wanted: Callable[[Object], bool]) -> Picker:
    return Picker(list(visible.with_cages(visible.visible_shapes(depsgraph, wanted))))


def feature_axis(feature: Feature) -> Axis:
    """One of the mesh's own edges follows the rule for its sign."""
    on, direction = feature.on, np.array(unsigned(feature.direction))
    if feature.edges is None:
        return AnchoredAxis(direction, feature.origin, on.owner)
    vertices = on.shape.edges[feature.edges[0]]
    if not on.is_instance and on.owner.type == "MESH":
        mesh = meshes.mesh_of(on.owner)
        edges = meshes.edit_bmesh(mesh).edges if mesh.is_editmode else mesh.edges
        with suppress(AxisRotateError):  # Under modifiers, an index may be any other edge.
            first, second = feature.edges.tolist()
            own = direct.edge_axis(on.owner, first, [second] if second < len(edges) else [])
            if np.allclose(own.origin, on.points(vertices).mean(axis=0), rtol=1e-12, atol=1e-9):
                direction *= np.sign(direction @ own.direction) or 1
    return AnchoredAxis(direction + 0.0, feature.origin, on.owner, vertices.tolist())


def face_axis(picker: Picker, hit: Hit) -> tuple[Axis, Floats]:
    """The normal of a face, and its outline. A triangle counts with those that lie flat with it."""
    corners = hit.on.points(hit.on.shape.face_vertices(hit.element))
    outward = corners[::-1] if np.linalg.det(hit.on.matrix) < 0 else corners
    axis = direct.polygon_axis(hit.on.owner, np.eye(4), outward)
    if len(corners) > 3:
        return axis, np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
    triangles, outline = picker.flat(hit)
    center = np.average(triangles.mean(axis=1), 0, lengths(area_vectors(triangles)))
    return AnchoredAxis(axis.direction, center, hit.on.owner), outline
