"""Axes that take some working out: borders, circles, meeting planes and pairs of objects."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from bmesh.types import BMEdge, BMFace
from bpy.types import Object

from ...core import Axis, AxisRotateError, Motion, Rotation
from ...geometry.arrays import Floats, affine, distances, doubles, lengths, placed
from ...geometry.dial import centered
from ...geometry.fitting import fit_round
from ..access.choice import MeshChoice
from ..access.mesh import meshes
from ..access.mesh.topology import ends_along, indices_of
from ..access.placement import invertible_world_matrix, world_matrix
from .anchored_axis import AnchoredAxis, anchored, unsigned


class Circle(NamedTuple):
    axis: Axis
    radius: float
    error: float  # the root mean square of how far the vertices are from round


class Poses(NamedTuple):
    turn: Rotation
    slide: float  # along the turn's axis


def border_of(faces: Sequence[BMFace]) -> list[tuple[BMFace, BMEdge, BMFace]]:
    """Each edge at which one of the faces meets another face, between the two."""
    chosen = set(faces)
    return [
        (face, edge, other)
        for face in faces
        for edge in face.edges
        for other in edge.link_faces
        if other not in chosen
    ]


def border_axis(parts: Sequence[MeshChoice]) -> Axis:
    """The straight line where the chosen faces meet the others. A positive angle lifts them."""
    runs, vertices, owners = [], [], []
    for part in parts:
        ends = [ends_along(face, edge) for face, edge, _ in border_of(part.faces)]
        verts, world = [vert for pair in ends for vert in pair], world_matrix(part.obj)
        run = placed(world, meshes.coordinates(verts)).reshape(-1, 2, 3)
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
    if distances(line, points).max() > 1e-4 * lengths(end - start):
        raise AxisRotateError(
            "The border of the selected faces is not one straight line. "
            "Select a flap that joins on one side only, or choose an edge as the axis"
        )
    ways = set(np.sign((edges[:, 1] - edges[:, 0]) @ line.direction).tolist()) - {0}
    direction = ways.pop() * (end - start) if len(ways) == 1 else unsigned(end - start)
    return AnchoredAxis(direction, (start + end) / 2, owners[0], sorted(set(vertices)))


def circle(points: Floats, owner: Object) -> Circle:
    fit = fit_round(points)
    return Circle(AnchoredAxis(unsigned(fit.direction), fit.center, owner), fit.radius, fit.error)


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
        doubles([first.direction, second.direction, direction]), doubles([*offsets, 0])
    )
    return AnchoredAxis(unsigned(direction), middle + shift, anchored(first).owner)


def objects_axis(start: Object, end: Object) -> Axis:
    first, second = world_matrix(start)[:3, 3], world_matrix(end)[:3, 3]
    if np.array_equal(first, second):
        raise AxisRotateError(
            f'"{start.name}" and "{end.name}" have their origins in the same place, so they '
            "make no line. Move one, or choose another"
        )
    return AnchoredAxis(second - first, first, end)


def poses(start: Object, end: Object) -> Poses:
    """The hinge and the angle that take one copy of an object to another."""
    before, after = _landmarks(start, end)
    here, there = before.mean(axis=0), after.mean(axis=0)
    # The rigid motion nearest to the truth, by Kabsch's method, and its best mirror image.
    left, _, right = np.linalg.svd((after - there).T @ (before - here))
    proper = np.sign(np.linalg.det(left @ right))
    best, mirrored = ((left * (1, 1, sign)) @ right for sign in (proper, -proper))
    size = lengths(before - here).max()
    tolerance = 1e-4 * size + 1e-6 * lengths([here, there]).max()

    def fits(linear: Floats) -> bool:
        return bool(lengths((before - here) @ linear.T - (after - there)).max() <= tolerance)

    names = f'"{start.name}" and "{end.name}"'
    if not fits(best):
        cause = "are mirror images" if fits(mirrored) else "differ in scale or shape"
        raise AxisRotateError(
            f"{names} {cause}, so no turn takes one to the other. Use a plain copy"
        )
    turn, slide = Rotation.from_motion(Motion.from_matrix(affine(best, there - best @ here)))
    if turn.angle < 1e-4:
        raise AxisRotateError(
            f"{names} face the same way, so there is no hinge. Turn one into its open pose"
        )
    hinge = AnchoredAxis(turn.axis.direction, centered(turn.axis, here).origin, start)
    return Poses(Rotation(hinge, turn.angle), slide if abs(slide) > tolerance / 10 else 0.0)


def _landmarks(*objects: Object) -> list[Floats]:
    """Matching world points: on the objects' own axes, or their vertices if a pose was applied."""
    corners = doubles([(0, 0, 0), *np.eye(3)])
    shapes = [corners, corners]
    if all(obj.type == "MESH" for obj in objects):
        first, second = (doubles(meshes.positions(meshes.mesh_of(obj))) for obj in objects)
        if len(first) == len(second) >= 3 and not np.array_equal(first, second):
            shapes = [first, second]
    return [placed(invertible_world_matrix(obj), shape) for obj, shape in zip(objects, shapes)]
