"""Axes that take some working out: borders, circles, meeting planes and two origins."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from bmesh.types import BMEdge, BMFace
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
from ...geometry.fitting import fit_round
from ...geometry.welding import unique_points
from ..access.mesh import meshes
from ..access.mesh.coincident import CoincidentEdges
from ..access.mesh.topology import edge_in_winding_order, indices_of
from ..access.placement import world_matrix
from ..access.selection_context import MeshSelection
from .anchored_axis import AnchoredAxis, as_anchored, canonical_direction

Side = tuple[BMFace, BMEdge]


class Circle(NamedTuple):
    axis: Axis
    radius: float
    error: float  # the root mean square of how far the vertices are from round


def border_of(part: MeshSelection) -> list[tuple[Side, Side]]:
    """Wherever a chosen face meets another, each of the two with its own edge there.

    Seams count only where there is no true joint, for a flap may be folded flat onto its base.
    """
    chosen = set(part.faces)

    def across(seams: CoincidentEdges) -> list[tuple[Side, Side]]:
        own = ((face, edge) for face in part.faces for edge in face.edges)
        return [(a, b) for a in own for b in seams.sides_at(a[1]) if b[0] not in chosen]

    return across(CoincidentEdges()) or across(part.seams)


def border_axis(parts: Sequence[MeshSelection]) -> Axis:
    """The straight line where the chosen faces meet the others. A positive angle lifts them."""
    runs, vertices, owners = [], [], []
    for part in parts:
        ends = [edge_in_winding_order(*side) for side, _ in border_of(part)]
        verts, world = [vert for pair in ends for vert in pair], world_matrix(part.obj)
        run = transform_points(world, meshes.coordinates(verts)).reshape(-1, 2, 3)
        runs.append(run[:, ::-1] if np.linalg.det(world) < 0 else run)
        vertices += indices_of(part.bm, verts)
        owners += [part.obj] if ends else []
    if not owners:
        raise AxisRotateError(
            "The selected faces meet no unselected ones, so they have no border. "
            "Select only the flap"
        )
    edges = np.concatenate(runs)
    points = edges.reshape(-1, 3)
    start = points[lengths(points - points[0]).argmax()]
    end = points[lengths(points - start).argmax()]
    line = Axis.through(start, end)
    if distances_to_axis(line, points).max() > 1e-4 * lengths(end - start):
        raise AxisRotateError(
            "The border of the selected faces is not one straight line. "
            "Select a flap that joins on one side only, or choose an edge as the axis"
        )
    ways = set(np.sign((edges[:, 1] - edges[:, 0]) @ line.direction).tolist()) - {0}
    direction = ways.pop() * (end - start) if len(ways) == 1 else canonical_direction(end - start)
    return AnchoredAxis(direction, (start + end) / 2, owners[0], sorted(set(vertices)))


def circle(points: Floats, owner: Object) -> Circle:
    fit = fit_round(unique_points(points))
    return Circle(
        AnchoredAxis(canonical_direction(fit.direction), fit.center, owner), fit.radius, fit.error
    )


def distinct_planes(normals: Sequence[Axis]) -> list[Axis]:
    """One normal for each plane, through the mean of its faces' centers."""
    size = box_diagonal(as_float64([normal.origin for normal in normals]))
    groups: list[list[Axis]] = []
    for normal in normals:
        for group in groups:
            first = group[0]
            height = np.subtract(normal.origin, first.origin) @ first.direction
            if abs(height) < 1e-4 * size and np.dot(normal.direction, first.direction) > 1 - 1e-6:
                group.append(normal)
                break
        else:
            groups.append([normal])
    centers = (np.mean([normal.origin for normal in group], axis=0) for group in groups)
    return [
        AnchoredAxis(g[0].direction, at, as_anchored(g[0]).owner) for g, at in zip(groups, centers)
    ]


def planes_axis(first: Axis, second: Axis) -> Axis:
    """The line where two planes meet, each given as its normal."""
    direction = np.cross(first.direction, second.direction)
    if lengths(direction) < 1e-5:
        raise AxisRotateError(
            "The two faces are parallel, so their planes never meet. Select faces at an angle"
        )
    middle = np.add(first.origin, second.origin) / 2
    offsets = [(plane.origin - middle) @ plane.direction for plane in (first, second)]
    shift = np.linalg.solve(
        as_float64([first.direction, second.direction, direction]), as_float64([*offsets, 0])
    )
    return AnchoredAxis(canonical_direction(direction), middle + shift, as_anchored(first).owner)


def objects_axis(start: Object, end: Object) -> Axis:
    first, second = world_matrix(start)[:3, 3], world_matrix(end)[:3, 3]
    if np.array_equal(first, second):
        raise AxisRotateError(
            f'"{start.name}" and "{end.name}" have their origins in the same place, so they '
            "make no line. Move one, or choose another"
        )
    return AnchoredAxis(second - first, first, end)
