"""Axes that take some working out: borders, circles, meeting planes and two origins."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from bmesh.types import BMEdge, BMFace, BMVert
from bpy.types import Object

from ...core import Axis, AxisRotateError
from ...geometry.arrays import (
    Floats,
    as_float64,
    box_diagonal,
    distances_to_axis,
    lengths,
    transform_points,
)
from ...geometry.fitting import fit_center_line
from ...geometry.welding import unique_points
from ..access.mesh import meshes
from ..access.mesh.coincident import CoincidentEdges
from ..access.mesh.topology import edge_in_winding_order, indices_of
from ..access.mesh_selection import MeshSelection
from ..access.placement import world_matrix
from .anchored_axis import AnchoredAxis, as_anchored, canonical_direction

# How far a border may stray from a line, as a share of its length: above rounding, yet invisible.
_STRAIGHT_TOLERANCE = 1e-4

# The triangles of one flat face agree within these, in spite of their rounded coordinates.
_COPLANAR_DISTANCE = 1e-4  # A share of the diagonal of the box around the faces' centers.
_COPLANAR_COSINE = 1 - 1e-6  # Of the angle between two normals: 0.08°.

# The sine of the angle between two planes, below which rounding would decide where they meet.
_MIN_PLANE_SINE = 1e-5

FaceSide = tuple[BMFace, BMEdge]  # A face, and one of its own edges.


class Circle(NamedTuple):
    """The circle or cylinder that fits some vertices best, in world space.

    Attributes:
        axis: Its center line.
        radius: Its radius, in Blender units.
        error: The root mean square of the vertices' distances from it, in Blender units.
    """

    axis: Axis
    radius: float
    error: float


def border_of(selection: MeshSelection) -> list[tuple[FaceSide, FaceSide]]:
    """Return (selected side, unselected side) wherever a selected face meets an unselected one.

    The two usually share their edge. Separate edges that lie in one place, as in a mesh that an
    importer has split, count only if no edge is shared: a flap may be folded flat onto its base.
    """
    selected_faces = set(selection.faces)

    def find_border(coincident: CoincidentEdges) -> list[tuple[FaceSide, FaceSide]]:
        border = []
        for face in selection.faces:
            for edge in face.edges:
                for other_face, other_edge in coincident.sides_at(edge):
                    if other_face not in selected_faces:
                        border.append(((face, edge), (other_face, other_edge)))
        return border

    shared_edges_only = CoincidentEdges()
    return find_border(shared_edges_only) or find_border(selection.coincident_edges)


def border_axis(selections: Sequence[MeshSelection]) -> Axis:
    """Return the straight line where the selected faces meet the others.

    A positive angle lifts the selected faces toward their normals, if they agree on that.
    """
    segments = []
    vertices = []
    owners = []
    for selection in selections:
        verts = _border_edge_ends(selection)
        segments.append(_lifting_segments(selection.obj, verts))
        vertices += indices_of(selection.bm, verts)
        if verts:
            owners.append(selection.obj)
    if not owners:
        raise AxisRotateError(
            "The selected faces meet no unselected ones, so they have no border. "
            "Select only the flap"
        )

    edges = np.concatenate(segments)
    points = edges.reshape(-1, 3)
    # On a line, the point farthest from any other is one end, and farthest from that the other.
    start = points[lengths(points - points[0]).argmax()]
    end = points[lengths(points - start).argmax()]
    line = Axis.through(start, end)
    if distances_to_axis(line, points).max() > _STRAIGHT_TOLERANCE * lengths(end - start):
        raise AxisRotateError(
            "The border of the selected faces is not one straight line. "
            "Select a flap that joins on one side only, or choose an edge as the axis"
        )

    edge_vectors = edges[:, 1] - edges[:, 0]
    signs = set(np.sign(edge_vectors @ line.direction).tolist()) - {0}
    edges_agree = len(signs) == 1
    direction = signs.pop() * (end - start) if edges_agree else canonical_direction(end - start)
    return AnchoredAxis(direction, (start + end) / 2, owners[0], sorted(set(vertices)))


def _border_edge_ends(selection: MeshSelection) -> list[BMVert]:
    """Return two vertices for each edge of the border, in its selected face's winding order."""
    verts: list[BMVert] = []
    for (face, edge), _ in border_of(selection):
        verts += edge_in_winding_order(face, edge)
    return verts


def _lifting_segments(obj: Object, edge_ends: list[BMVert]) -> Floats:
    """Return (n, 2, 3) world-space edges, around each of which a positive angle lifts its face."""
    world = world_matrix(obj)
    segments = transform_points(world, meshes.coordinates(edge_ends)).reshape(-1, 2, 3)
    meshes.check_finite(obj, segments)
    # A mirrored object keeps its normals outward, but its faces wind the other way.
    is_mirrored = np.linalg.det(world) < 0
    return segments[:, ::-1] if is_mirrored else segments


def fit_circle(points: Floats, owner: Object) -> Circle:
    """Fit a circle or a cylinder to (n, 3) world-space points. Duplicate points count once."""
    fit = fit_center_line(unique_points(points))
    axis = AnchoredAxis(canonical_direction(fit.direction), fit.center, owner)
    return Circle(axis, fit.radius, fit.error)


def distinct_planes(normals: Sequence[Axis]) -> list[Axis]:
    """Merge the normals of coplanar faces into one each, through the mean of their centers."""
    size = box_diagonal(as_float64([normal.origin for normal in normals]))
    groups: list[list[Axis]] = []
    for normal in normals:
        for group in groups:
            if _is_coplanar(normal, group[0], size):
                group.append(normal)
                break
        else:
            groups.append([normal])

    planes: list[Axis] = []
    for group in groups:
        center = np.mean([normal.origin for normal in group], axis=0)
        planes.append(AnchoredAxis(group[0].direction, center, as_anchored(group[0]).owner))
    return planes


def _is_coplanar(normal: Axis, plane: Axis, size: float) -> bool:
    """Tell whether a face, given as its normal, lies in a plane and faces the same way."""
    distance = abs(np.subtract(normal.origin, plane.origin) @ plane.direction)
    return bool(
        distance < _COPLANAR_DISTANCE * size
        and np.dot(normal.direction, plane.direction) > _COPLANAR_COSINE
    )


def planes_axis(first: Axis, second: Axis) -> Axis:
    """Return the line where two planes meet, each given as a normal through one of its points.

    The line's origin is its point nearest to the middle between those two points.
    """
    direction = np.cross(first.direction, second.direction)
    if lengths(direction) < _MIN_PLANE_SINE:
        raise AxisRotateError(
            "The two faces are parallel, so their planes never meet. Select faces at an angle"
        )
    # Solve for the shift from the middle that reaches both planes, and is square to the line.
    middle = np.add(first.origin, second.origin) / 2
    distances = [(plane.origin - middle) @ plane.direction for plane in (first, second)]
    normals = as_float64([first.direction, second.direction, direction])
    shift = np.linalg.solve(normals, as_float64([*distances, 0]))
    return AnchoredAxis(canonical_direction(direction), middle + shift, as_anchored(first).owner)


def objects_axis(start: Object, end: Object) -> Axis:
    """Return the axis from one object's origin to another's."""
    start_origin = world_matrix(start)[:3, 3]
    end_origin = world_matrix(end)[:3, 3]
    if np.array_equal(start_origin, end_origin):
        raise AxisRotateError(
            f'"{start.name}" and "{end.name}" have their origins in the same place, so they '
            "make no line. Move one, or choose another"
        )
    return AnchoredAxis(end_origin - start_origin, start_origin, end)
