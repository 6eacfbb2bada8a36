"""Cutting a mesh along parallel planes, and welding cuts that a bend has brought together."""

from itertools import compress
from typing import Any

import bmesh
import numpy as np
from bmesh.types import BMEdge, BMesh, BMFace, BMVert
from mathutils.geometry import intersect_point_line

from ....geometry.arrays import Floats, lengths
from ...access.mesh import meshes

_bmesh_ops: Any = bmesh.ops  # The stubs do not describe these operators' arguments and results.

FaceOrWire = BMFace | BMEdge


def cut_along_planes(
    bm: BMesh,
    elements: list[FaceOrWire],
    plane: Floats,
    levels: Floats,
    nearby_point: Floats,
    tolerance: float,
) -> list[BMFace]:
    """Cut faces and wire edges along parallel planes.

    This sweeps from the lowest plane to the highest, and bisects only what each one crosses.

    Args:
        bm: The mesh, which is changed.
        elements: The faces and wire edges to cut.
        plane: (4,) coefficients. A local point's level is `plane @ (x, y, z, 1)`.
        levels: (n,) the levels to cut at, ascending.
        nearby_point: (3,) a local point near the elements. Blender takes each plane as a point
            and a normal in single precision, so that point must not be far away.
        tolerance: A vertex whose level is this near a cut's counts as on the cut.

    Returns:
        The faces that the given faces have become, whether cut or not.
    """
    levels_per_unit = float(lengths(plane[:3]))
    normal = plane[:3] / lengths(plane[:3])
    low, high = _level_ranges(elements, plane)
    in_range = (high > levels[0] + tolerance) & (low < levels[-1] - tolerance)
    pending = list(compress(elements, in_range))
    finished = list(compress(elements, ~in_range))

    for level in levels.tolist():
        low, high = _level_ranges(pending, plane)
        is_below = high <= level + tolerance
        is_above = low >= level - tolerance
        finished += compress(pending, is_below)
        crossing = list(compress(pending, ~is_below & ~is_above))
        pending = list(compress(pending, ~is_below & is_above))
        if not crossing:
            continue
        levels_away = level - plane @ (*nearby_point, 1)
        result = _bmesh_ops.bisect_plane(
            bm,
            geom=_with_edges_and_vertices(crossing),
            plane_co=nearby_point + normal * levels_away / levels_per_unit,
            plane_no=normal,
            dist=tolerance / levels_per_unit,
        )
        pending += filter(_is_face_or_wire, result["geom"])
    return [element for element in finished + pending if isinstance(element, BMFace)]


def _level_ranges(elements: list[FaceOrWire], plane: Floats) -> tuple[Floats, Floats]:
    """Return (n,) the lowest level of each element's vertices, and (n,) the highest."""
    points = meshes.coordinates(vert for element in elements for vert in element.verts)
    levels = points @ plane[:3] + plane[3]
    vertex_counts = [len(element.verts) for element in elements]
    starts = np.cumsum([0, *vertex_counts])[:-1]
    return np.minimum.reduceat(levels, starts), np.maximum.reduceat(levels, starts)


def _with_edges_and_vertices(elements: list[FaceOrWire]) -> list[BMVert | BMEdge | BMFace]:
    """Return the elements with their vertices and edges, each once, as `bisect_plane` needs."""
    edges: list[BMEdge] = []
    for element in elements:
        edges += element.edges if isinstance(element, BMFace) else [element]
    unique_edges = dict.fromkeys(edges)
    verts = [vert for edge in unique_edges for vert in edge.verts]
    return list(dict.fromkeys([*verts, *unique_edges, *elements]))


def _is_face_or_wire(element: object) -> bool:
    return isinstance(element, BMFace) or (isinstance(element, BMEdge) and element.is_wire)


def weld_collapsed_line(bm: BMesh, verts: list[BMVert], distance: float) -> None:
    """Merge vertices that have come to lie on one line, and remove the faces between them.

    This is tried on a copy first. If it would open the surface or pinch it, as beside a hole,
    the mesh is left alone, and those faces stay without area.

    Args:
        bm: The mesh, which is changed.
        verts: The vertices on the line.
        distance: Vertices this near each other are merged, in local space.
    """
    bm.verts.index_update()
    trial = bm.copy()
    trial.verts.ensure_lookup_table()
    _weld(trial, [trial.verts[vert.index] for vert in verts], distance)
    is_harmless = _manifold_defects(trial) == _manifold_defects(bm)
    trial.free()
    if is_harmless:
        _weld(bm, verts, distance)


def _manifold_defects(bm: BMesh) -> tuple[bool, int]:
    """Return whether a mesh is open, and how many of its edges have more than two faces."""
    face_counts = [len(edge.link_faces) for edge in bm.edges if not edge.is_manifold]
    is_open = any(count < 2 for count in face_counts)
    return is_open, sum(count > 2 for count in face_counts)


def _weld(bm: BMesh, verts: list[BMVert], distance: float) -> None:
    """Do as `weld_collapsed_line`, whatever that does to the surface."""
    _bmesh_ops.remove_doubles(bm, verts=verts, dist=distance)
    line = {vert for vert in verts if vert.is_valid}
    collapsed = {face for vert in line for face in vert.link_faces if line.issuperset(face.verts)}
    if not collapsed:
        return
    # A diagonal edge met each cut at another place along the line, so its vertices did not merge.
    # Deleting the faces between them leaves a slit, whose two sides are then stitched together.
    _bmesh_ops.delete(bm, geom=list(collapsed), context="FACES")
    line = {vert for vert in line if vert.is_valid}
    _split_at_t_junctions(line, distance)
    _bmesh_ops.remove_doubles(bm, verts=list(line), dist=distance)


def _split_at_t_junctions(line: set[BMVert], distance: float) -> None:
    """Split each edge of a line wherever another of its vertices lies, and add the new vertices."""
    positions = [vert.co.copy() for vert in line]
    edges = {edge for vert in line for edge in vert.link_edges if line.issuperset(edge.verts)}
    queue = list(edges)
    for edge in queue:  # The queue grows: both halves of a split edge are looked at again.
        start, end = edge.verts
        for position in positions:
            closest, factor = intersect_point_line(position, start.co, end.co)
            is_on_line = (closest - position).length < distance
            if is_on_line and min(factor, 1 - factor) * edge.calc_length() > distance:
                new_edge, new_vert = bmesh.utils.edge_split(edge, start, factor)
                queue += [edge, new_edge]
                line.add(new_vert)
                break
