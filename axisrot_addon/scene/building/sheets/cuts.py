"""Cutting a mesh along parallel planes, and welding cuts that a bend has brought together."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import pairwise
from typing import Any

import bmesh
import numpy as np
from bmesh.types import BMEdge, BMesh, BMFace, BMVert

from ....geometry.arrays import Floats, normalize
from ...access.mesh import meshes

_bmesh: Any = bmesh  # The stubs do not describe its operators' arguments and results.


def cut_along_planes(
    edges: list[BMEdge], faces: set[BMFace], plane: Floats, levels: Floats, tolerance: float
) -> list[BMVert]:
    """Cut edges along parallel planes, and their faces between those cuts. Return the new vertices.

    This sweeps from the lowest plane to the highest, and touches only what each one crosses.
    Blender's `bisect_plane` would go through the whole mesh for every plane.

    Args:
        edges: The edges to cut.
        faces: The faces that may be cut. Their new pieces are added.
        plane: (4,) coefficients. A local point's level is `plane @ (x, y, z, 1)`.
        levels: (n,) the levels to cut at, ascending.
        tolerance: A vertex whose level is this near a cut's counts as on the cut.
    """
    ends = [vert for edge in edges for vert in edge.verts]
    points = meshes.coordinates(ends)
    end_levels = points @ plane[:3] + plane[3]
    first_at_or_above = np.searchsorted(levels, end_levels - tolerance)
    first_above = np.searchsorted(levels, end_levels + tolerance, side="right")

    old_on_level: dict[int, dict[BMVert, None]] = defaultdict(dict)
    for end in np.flatnonzero(first_at_or_above < first_above).tolist():
        old_on_level[int(first_at_or_above[end])][ends[end]] = None

    # For each edge, the rows of its two ends, and the range of levels strictly between them.
    lower = 2 * np.arange(len(edges)) + end_levels.reshape(-1, 2).argmin(axis=1)
    upper = lower ^ 1
    first_cuts = first_above[lower]
    cut_stops = first_at_or_above[upper]
    last_verts = [ends[end] for end in lower.tolist()]  # Where the uncut rest of each edge starts.
    last_levels = end_levels[lower]
    rests = list(edges)

    new_verts = []
    for number, level in enumerate(levels.tolist()):
        crossing = np.flatnonzero((first_cuts <= number) & (number < cut_stops))
        low = lower[crossing]
        high = upper[crossing]
        shares = (level - end_levels[low]) / (end_levels[high] - end_levels[low])
        positions = points[low] + shares[:, None] * (points[high] - points[low])
        rest_shares = (level - last_levels[crossing]) / (end_levels[high] - last_levels[crossing])
        last_levels[crossing] = level

        on_level = []
        for row, end, share in zip(crossing.tolist(), high.tolist(), rest_shares.tolist()):
            new_edge, vert = _bmesh.utils.edge_split(rests[row], last_verts[row], share)
            if new_edge.other_vert(vert) is ends[end]:
                rests[row] = new_edge
            last_verts[row] = vert
            on_level.append(vert)
        meshes.set_coordinates(on_level, positions)  # Without the rounding of the cuts before.
        _connect(on_level, old_on_level[number], faces)
        new_verts += on_level
    return new_verts


def _connect(new_verts: list[BMVert], old_verts: dict[BMVert, None], faces: set[BMFace]) -> None:
    """Split faces between their vertices on one plane, and add the pieces to `faces`."""
    verts_of_face = defaultdict(list)
    for vert in (*new_verts, *old_verts):
        for face in vert.link_faces:
            verts_of_face[face].append(vert)

    for face, verts in verts_of_face.items():
        if len(verts) < 2 or face not in faces:
            continue
        if len(verts) == 2 and old_verts.keys().isdisjoint(verts):  # It enters and leaves once.
            faces.add(_bmesh.utils.face_split(face, *verts)[0])
            continue
        pieces = [face]
        for start, end in _chords(face, verts):
            for piece in pieces:
                if piece in start.link_faces and piece in end.link_faces:
                    pieces.append(_bmesh.utils.face_split(piece, start, end)[0])
                    break
        faces.update(pieces)


def _chords(face: BMFace, verts: list[BMVert]) -> list[tuple[BMVert, BMVert]]:
    """Return the stretches between vertices in a row that lie inside a face, even a concave one."""
    sides = {frozenset(edge.verts) for edge in face.edges}
    if len(verts) > 2:
        verts = [verts[index] for index in np.argsort(_places_on_line(verts))]
    face.normal_update()  # The test for the inside looks along it.
    return [
        (start, end)
        for start, end in pairwise(verts)
        if frozenset((start, end)) not in sides
        and _bmesh.geometry.intersect_face_point(face, (start.co + end.co) / 2)
    ]


def _places_on_line(verts: list[BMVert]) -> Floats:
    """Return (n,) distances along the straight line on which some vertices lie."""
    points = meshes.coordinates(verts)
    longest_side = points[:, np.ptp(points, axis=0).argmax()]
    direction = normalize(points[longest_side.argmax()] - points[longest_side.argmin()])
    return np.asarray(points @ direction)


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
    _bmesh.ops.remove_doubles(bm, verts=verts, dist=distance)
    # Dictionaries stand in for sets, whose order would differ from run to run.
    line = dict.fromkeys(vert for vert in verts if vert.is_valid)
    faces = dict.fromkeys(face for vert in line for face in vert.link_faces)
    collapsed = [face for face in faces if all(vert in line for vert in face.verts)]
    if not collapsed:
        return
    # A diagonal edge met each cut at another place along the line, so its vertices did not merge.
    # Deleting the faces between them leaves a slit, whose two sides are then stitched together.
    _bmesh.ops.delete(bm, geom=collapsed, context="FACES")
    remaining = [vert for vert in line if vert.is_valid]
    if remaining:
        remaining += _split_at_t_junctions(remaining, distance)
        _bmesh.ops.remove_doubles(bm, verts=remaining, dist=distance)


def _split_at_t_junctions(line: list[BMVert], distance: float) -> list[BMVert]:
    """Split each edge of a line wherever another of its vertices lies. Return the new vertices."""
    place_of = dict(zip(line, _places_on_line(line).tolist()))
    places = sorted(place_of.values())
    edges = dict.fromkeys(edge for vert in line for edge in vert.link_edges)
    new_verts = []
    for edge in edges:
        if not all(vert in place_of for vert in edge.verts):
            continue
        start, end = sorted(edge.verts, key=place_of.__getitem__)
        reached = place_of[start]
        first = bisect_right(places, reached + distance)
        stop = bisect_left(places, place_of[end] - distance)
        rest = edge
        for place in places[first:stop]:
            if place - reached <= distance:
                continue
            share = (place - reached) / (place_of[end] - reached)
            new_edge, start = _bmesh.utils.edge_split(rest, start, share)
            if end in new_edge.verts:
                rest = new_edge
            reached = place
            new_verts.append(start)
    return new_verts
