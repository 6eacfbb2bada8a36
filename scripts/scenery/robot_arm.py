"""A robot arm as an importer leaves it, for the manual's pictures."""

import math
from collections.abc import Sequence
from typing import Any

import bmesh
from mathutils import Matrix, Vector

from .props import context, model

_BLUE = (0.1, 0.3, 0.75, 1.0)
_PALE = (0.8, 0.8, 0.78, 1.0)
_STEEL = (0.3, 0.33, 0.38, 1.0)
_SEGMENTS = 32

# The (x, z) of the three axles that lie along Y. The turret turns around the world's Z.
SHOULDER = (0.0, 1.0)
ELBOW = (-0.5, 2.4)
WRIST = (0.9, 2.7)


def imported_arm() -> dict[str, Any]:
    """Add the arm's objects to the scene, and return them by name.

    They are triangulated, their vertices are split, none has a parent, and every origin is the
    world's. Screws and covers are objects of their own.
    """
    wrist_x, wrist_z = WRIST
    pieces = {
        "Base": (_STEEL, [_box((0, 0, 0.06), (1.7, 1.7, 0.12)), _upright(0, 0, 0.12, 0.35, 0.55)]),
        "Turret": (
            _PALE,
            [
                _upright(0, 0, 0.35, 0.55, 0.5),
                _box((0, 0.15, 0.77), (0.5, 0.24, 0.46)),
                _axle(SHOULDER, 0, 0.3, 0.3),
            ],
        ),
        "Upper Arm": (_BLUE, _bar(SHOULDER, ELBOW, -0.25, 0, 0.26)),
        "Forearm": (_PALE, _bar(ELBOW, WRIST, 0, 0.22, 0.2)),
        "Hand": (
            _BLUE,
            [
                _axle(WRIST, -0.18, 0, 0.17),
                _box((wrist_x + 0.25, -0.09, wrist_z), (0.5, 0.12, 0.2)),
                _box((wrist_x + 0.5, -0.09, wrist_z), (0.12, 0.17, 0.5)),
                _box((wrist_x + 0.72, -0.09, wrist_z + 0.2), (0.32, 0.12, 0.07)),
                _box((wrist_x + 0.72, -0.09, wrist_z - 0.2), (0.32, 0.12, 0.07)),
            ],
        ),
        "Elbow Cap": (_STEEL, [_axle(ELBOW, -0.29, -0.25, 0.1)]),
        "Shoulder Cap": (_STEEL, [_axle(SHOULDER, -0.29, -0.25, 0.1)]),
    }
    for number, (x, y) in enumerate(((-0.7, -0.7), (0.7, -0.7), (0.7, 0.7), (-0.7, 0.7)), start=1):
        pieces[f"Screw {number}"] = (_PALE, [_upright(x, y, 0.12, 0.2, 0.06, segments=6)])
    objects = {name: _imported(name, solids, color) for name, (color, solids) in pieces.items()}
    context.view_layer.update()
    return objects


def _imported(name: str, solids: Sequence[Any], color: Sequence[float]) -> Any:
    """Join some BMeshes into one object in the scene, with a vertex for each triangle's corner."""
    bm: Any = bmesh.new()
    for solid in solids:
        bmesh.ops.triangulate(solid, faces=solid.faces)
        for face in solid.faces:
            bm.faces.new([bm.verts.new(vert.co) for vert in face.verts])
        solid.free()
    obj = model(name, bm, color)
    context.scene.collection.objects.link(obj)
    return obj


def _box(center: Sequence[float], size: Sequence[float]) -> Any:
    bm = bmesh.new()
    bmesh.ops.create_cube(bm, size=1, matrix=Matrix.LocRotScale(center, None, size))
    return bm


def _cylinder(matrix: Matrix, length: float, radius: float, segments: int) -> Any:
    bm = bmesh.new()
    bmesh.ops.create_cone(
        bm,
        cap_ends=True,
        segments=segments,
        radius1=radius,
        radius2=radius,
        depth=length,
        matrix=matrix,
    )
    return bm


def _upright(
    x: float, y: float, bottom: float, top: float, radius: float, segments: int = _SEGMENTS
) -> Any:
    """Return a cylinder along Z."""
    middle = Matrix.Translation((x, y, (bottom + top) / 2))
    return _cylinder(middle, top - bottom, radius, segments)


def _axle(center: Sequence[float], front: float, back: float, radius: float) -> Any:
    """Return a cylinder along Y, around an (x, z) center."""
    x, z = center
    middle = Matrix.Translation((x, (front + back) / 2, z))
    return _cylinder(middle @ Matrix.Rotation(math.pi / 2, 4, "X"), back - front, radius, _SEGMENTS)


def _bar(
    start: Sequence[float], end: Sequence[float], front: float, back: float, radius: float
) -> list[Any]:
    """Return two hubs along Y around (x, z) centers, and a thinner beam between them."""
    along = Vector(end) - Vector(start)
    x, z = (Vector(start) + along / 2).to_tuple()
    beam = _box((0, 0, 0), (along.length, 0.7 * (back - front), 1.4 * radius))
    slope = Matrix.Rotation(-math.atan2(along.y, along.x), 4, "Y")
    beam.transform(Matrix.Translation((x, (front + back) / 2, z)) @ slope)
    return [_axle(start, front, back, radius), beam, _axle(end, front, back, radius)]
