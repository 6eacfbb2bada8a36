"""Cutting a mesh along parallel planes, and closing up cuts that have come to meet."""

from itertools import compress
from typing import Any

import bmesh
import numpy as np
from bmesh.types import BMEdge, BMesh, BMFace, BMVert
from mathutils.geometry import intersect_point_line

from ....geometry.arrays import Floats, lengths
from ...access.mesh import meshes

_ops: Any = bmesh.ops


def cut_across(
    bm: BMesh, elements: list[Any], plane: Floats, levels: Floats, near: Floats, tolerance: float
) -> list[BMFace]:
    """Cut faces and wire edges, and return the faces that they then are.

    A point's level is `plane @ (x, y, z, 1)`, and the `levels` to cut at ascend. The elements
    are `near` the given point.
    """
    normal, size = plane[:3] / lengths(plane[:3]), float(lengths(plane[:3]))
    low, high = _spans(elements, plane)
    is_waiting = (high > levels[0] + tolerance) & (low < levels[-1] - tolerance)
    waiting, done = list(compress(elements, is_waiting)), list(compress(elements, ~is_waiting))
    for level in levels.tolist():
        low, high = _spans(waiting, plane)
        is_passed, is_ahead = high <= level + tolerance, low >= level - tolerance
        done += compress(waiting, is_passed)
        crossing = list(compress(waiting, ~is_passed & ~is_ahead))
        waiting = list(compress(waiting, ~is_passed & is_ahead))
        if crossing:
            spot = near + normal * (level - plane @ (*near, 1)) / size
            where = {"plane_co": spot, "plane_no": normal, "dist": tolerance / size}
            pieces = _ops.bisect_plane(bm, geom=_with_parts(crossing), **where)["geom"]
            waiting += filter(_stands_alone, pieces)
    return [each for each in done + waiting if isinstance(each, BMFace)]


def close_up(bm: BMesh, verts: list[BMVert], reach: float) -> None:
    """Merge vertices that lie on one line, and dissolve the faces that have shrunk to it.

    Where that would pinch the surface, as beside a hole, those faces stay, without area.
    """
    bm.verts.index_update()
    trial = bm.copy()
    trial.verts.ensure_lookup_table()
    _merge(trial, [trial.verts[vert.index] for vert in verts], reach)
    is_sound = _flaws(trial) == _flaws(bm)
    trial.free()
    if is_sound:
        _merge(bm, verts, reach)


def _flaws(bm: BMesh) -> tuple[bool, int]:
    """Whether a mesh is open, and how many of its edges have over two faces."""
    counts = [len(edge.link_faces) for edge in bm.edges if not edge.is_manifold]
    return any(count < 2 for count in counts), sum(count > 2 for count in counts)


def _merge(bm: BMesh, verts: list[BMVert], reach: float) -> None:
    _ops.remove_doubles(bm, verts=verts, dist=reach)
    line = {vert for vert in verts if vert.is_valid}
    faces = {face for vert in line for face in vert.link_faces if line.issuperset(face.verts)}
    if not faces:
        return
    # A diagonal was cut at a different place along the line each time.
    _ops.delete(bm, geom=list(faces), context="FACES")
    line = {vert for vert in line if vert.is_valid}
    spots = [vert.co.copy() for vert in line]
    waiting = list({e for vert in line for e in vert.link_edges if line.issuperset(e.verts)})
    for edge in waiting:
        start, end = edge.verts
        for spot in spots:
            point, share = intersect_point_line(spot, start.co, end.co)
            if (point - spot).length < reach < min(share, 1 - share) * edge.calc_length():
                rest, vert = bmesh.utils.edge_split(edge, start, share)
                waiting += [edge, rest]
                line.add(vert)
                break
    _ops.remove_doubles(bm, verts=list(line), dist=reach)


def _spans(elements: list[Any], plane: Floats) -> tuple[Floats, Floats]:
    """The lowest and the highest level of each."""
    levels = meshes.coordinates(v for each in elements for v in each.verts) @ plane[:3] + plane[3]
    starts = np.cumsum([0, *(len(each.verts) for each in elements)])[:-1]
    return np.minimum.reduceat(levels, starts), np.maximum.reduceat(levels, starts)


def _with_parts(elements: list[Any]) -> list[Any]:
    edges = dict.fromkeys(edge for each in elements for edge in getattr(each, "edges", [each]))
    return list(dict.fromkeys([*(vert for e in edges for vert in e.verts), *edges, *elements]))


def _stands_alone(element: Any) -> bool:
    return isinstance(element, BMFace) or (isinstance(element, BMEdge) and element.is_wire)
