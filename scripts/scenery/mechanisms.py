"""A pair of gears and a piston engine, without hinges. Both face the front, toward -Y."""

import math
from collections.abc import Sequence
from typing import Any

import bmesh
from mathutils import Matrix

from . import props

STEEL = (0.6, 0.65, 0.7, 1.0)
MODULE = 0.1  # A gear's pitch diameter for each tooth, and the height of a tooth above that circle.
CRANK = 0.6
ROD = 1.8

_TOOTH = ((-0.33, -1.2), (-0.12, 1), (0.12, 1), (0.33, -1.2))  # In pitches, and in modules.


def gear(name: str, teeth: int, x: float, color: Sequence[float], phase: float = 0) -> Any:
    """A spur gear at `x`, with a tooth `phase` pitches from the X axis."""
    bm = bmesh.new()
    outline = []
    for tooth in range(teeth):
        for along, height in _TOOTH:
            angle = math.tau * (tooth + phase + along) / teeth
            radius = MODULE * (teeth / 2 + height)
            outline.append(bm.verts.new((radius * math.cos(angle), 0.1, radius * math.sin(angle))))
    extruded = bmesh.ops.extrude_face_region(bm, geom=[bm.faces.new(outline)])["geom"]
    front = [each for each in extruded if isinstance(each, bmesh.types.BMVert)]
    bmesh.ops.translate(bm, verts=front, vec=(0, -0.2, 0))
    _add_disk(bm, 0.18, 0.4, (0, 0, 0))
    return _in_scene(name, bm, color, x)


def engine() -> list[Any]:
    """A crank, a rod, a piston and its cylinder along X, with the piston at its far end."""
    bm = bmesh.new()
    _add_disk(bm, CRANK + 0.25, 0.15, (0, 0.15, 0))
    _add_disk(bm, 0.08, 0.3, (CRANK, 0, 0))
    crank = _in_scene("Crank", bm, props.WOOD, 0)

    bm = bmesh.new()
    bmesh.ops.create_cube(bm, size=1, matrix=Matrix.Diagonal((ROD - 0.25, 0.08, 0.14, 1)))
    for end in (-ROD / 2, ROD / 2):
        _add_disk(bm, 0.17, 0.12, (end, 0, 0))
    rod = _in_scene("Rod", bm, props.PALE_WOOD, CRANK + ROD / 2)

    piston = props.block("Piston", (0.6, 0.2, 0.6), (CRANK + ROD, 0.16, 0), props.BLUE)
    cylinder = props.block("Cylinder", (2, 0.1, 0.8), (ROD, 0.31, 0), STEEL)
    return [crank, rod, piston, cylinder]


def _add_disk(bm: Any, radius: float, depth: float, center: Sequence[float]) -> None:
    place = Matrix.Translation(center) @ Matrix.Rotation(math.pi / 2, 4, "X")
    bmesh.ops.create_cone(
        bm, cap_ends=True, segments=32, radius1=radius, radius2=radius, depth=depth, matrix=place
    )


def _in_scene(name: str, bm: Any, color: Sequence[float], x: float) -> Any:
    bmesh.ops.recalc_face_normals(bm, faces=bm.faces[:])
    obj = props.model(name, bm, color)
    obj.location.x = x
    props.context.scene.collection.objects.link(obj)
    return obj
