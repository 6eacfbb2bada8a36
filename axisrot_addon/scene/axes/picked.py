"""The axis of an edge or a face that was picked in the view."""

from contextlib import suppress

import numpy as np

from ...core import Axis, AxisRotateError
from ...geometry.picking import Hit
from ..access.mesh import meshes
from . import direct
from .anchored_axis import AnchoredAxis, unsigned


def edge_axis(hit: Hit) -> Axis:
    """The axis of a picked edge. One of the mesh's own edges follows the rule for its sign."""
    vertices = hit.on.shape.edges[hit.element]
    start, end = hit.on.points(vertices)
    seen = AnchoredAxis(unsigned(end - start), (start + end) / 2, hit.on.owner, vertices.tolist())
    obj = hit.on.owner
    if hit.on.is_instance or obj.type != "MESH":
        return seen
    mesh = meshes.mesh_of(obj)
    edges = meshes.edit_bmesh(mesh).edges if mesh.is_editmode else mesh.edges
    if hit.element < len(edges):
        with suppress(AxisRotateError):  # Under modifiers, that index may be any other edge.
            own = direct.edge_axis(obj, hit.element)
            same_place = np.allclose(own.origin, seen.origin, rtol=1e-12, atol=1e-9)
            if same_place and set(own.vertices) == set(seen.vertices):
                return own
    return seen


def face_axis(hit: Hit) -> Axis:
    corners = hit.on.points(hit.on.shape.face_vertices(hit.element))
    outward = corners[::-1] if np.linalg.det(hit.on.matrix) < 0 else corners
    return direct.polygon_axis(hit.on.owner, np.eye(4), outward)
