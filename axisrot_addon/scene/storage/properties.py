"""Declarations of the properties that the panel's settings and the operators share.

Each function returns a `bpy.props` definition, to be used as an annotation in a class.

None has a hard range, which Blender would enforce in silence. The numbers in enum items are
what a .blend file holds: never change one.
"""

import math
from typing import Any

import bpy

from ..axes.direct import LOCAL_AXES

_DISTANCE_FIELD = {"subtype": "DISTANCE", "soft_min": 0, "step": 1, "precision": 3}


def angle(
    name: str = "Angle", description: str = "How far to turn", degrees: float = 90, **details: Any
) -> Any:
    """Declare an angle. It holds radians, but its default is given in `degrees`."""
    display = {"subtype": "ANGLE", "step": 100, "precision": 3}
    return _declare("Float", name, description, default=math.radians(degrees), **display, **details)


def hand() -> Any:
    items = (
        ("RIGHT", "Right Hand", "Turn counterclockwise, seen from the arrow's tip", 0),
        ("LEFT", "Left Hand", "Turn clockwise, seen from the arrow's tip", 1),
    )
    return _declare("Enum", "Hand", "Which way a positive angle turns", items=items)


def local_axis(name: str = "Local Axis", description: str = "") -> Any:
    items = [
        (letter, letter, f"Use the local {letter} axis", number)
        for number, letter in enumerate(LOCAL_AXES)
    ]
    return _declare("Enum", name, description, items=items, default="Z")


def fold_angle() -> Any:
    description = "The angle between the faces, on the side of their normals. 180° is flat"
    return angle("Angle", description, soft_min=0, soft_max=math.tau)


def swing_limit() -> Any:
    return angle("Limit", "The farthest to turn. Its sign is the way to go", 180)


def gap() -> Any:
    return _declare(
        "Float", "Gap", "The distance to leave at the place of first contact", **_DISTANCE_FIELD
    )


def free_hinge(default: bool) -> Any:
    description = "Let contact close to the axis pass, as where a door's heel grazes its frame"
    return _declare("Bool", "Free Hinge", description, default=default)


def segments() -> Any:
    description = "The number of steps in the sweep"
    return _declare("Int", "Segments", description, default=8, soft_min=1, soft_max=256)


def count() -> Any:
    return _declare("Int", "Count", "The number of new copies", default=3, soft_min=1, soft_max=256)


def spacing() -> Any:
    items = (
        ("STEP", "Step", "Put the angle between each copy and the next", 0),
        ("TOTAL", "Total", "Share the angle among the copies", 1),
    )
    return _declare("Enum", "Spacing", "What the angle measures", items=items)


def linked() -> Any:
    return _declare("Bool", "Linked", "Let the copies share their original's data")


def frames() -> Any:
    return _declare("Int", "Frames", "How long the motion takes", default=24, soft_min=1)


def radius() -> Any:
    return _declare(
        "Float", "Radius", "The inside radius. Zero on a thin sheet is a crease", **_DISTANCE_FIELD
    )


def k_factor() -> Any:
    description = "How deep in the thickness the layer lies that keeps its length"
    return _declare("Float", "K-Factor", description, default=0.5, soft_min=0, soft_max=1)


def mark_angle() -> Any:
    description = "How far to fold toward the faces' normal. Zero takes the mark off"
    return angle("Crease Angle", description, soft_min=-math.pi, soft_max=math.pi)


def step() -> Any:
    description = "Creases of one step fold together, after those of lower steps"
    return _declare("Int", "Step", description, default=1, soft_min=1, soft_max=20)


def split_creases() -> Any:
    description = "Give each part its own vertices, so that an export is lit as in the viewport"
    return _declare("Bool", "Split Creases", description)


def use_tool_settings() -> Any:
    description = "Follow proportional editing, Auto Merge, mirror clipping and face attributes"
    return _declare("Bool", "Use Tool Settings", description, options={"SKIP_SAVE"})


def _declare(kind: str, name: str, description: str, **details: Any) -> Any:
    """Declare a "Float", "Int", "Bool" or "Enum" property, by default one that cannot be keyed."""
    declare = getattr(bpy.props, f"{kind}Property")
    details.setdefault("options", set())
    return declare(name=name, description=description, **details)
