"""`Scene.axisrot`: all that a .blend file holds for us. See docs/file-format.md."""

import math
from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    IntProperty,
    PointerProperty,
)
from bpy.types import PropertyGroup, Scene

from .axes import LOCAL_AXES
from .sources import SOURCE_ITEMS
from .stored import StoredAxis, track_owners

# The numbers in enum items are what a .blend file holds: never change one.
HAND_ITEMS = (
    ("RIGHT", "Right Hand", "Turn counterclockwise, seen from the arrow's tip", 0),
    ("LEFT", "Left Hand", "Turn clockwise, seen from the arrow's tip", 1),
)
LOCAL_AXIS_ITEMS = [(xyz, xyz, f"Use the local {xyz} axis", i) for i, xyz in enumerate(LOCAL_AXES)]


def angle_property(
    name: str = "Angle", description: str = "How far to turn", degrees: float = 90, **more: Any
) -> Any:
    """The panel and the operators declare their angles alike."""
    declare: Any = FloatProperty
    look = {"subtype": "ANGLE", "step": 100, "precision": 3, "options": set()}
    return declare(
        name=name, description=description, default=math.radians(degrees), **look, **more
    )


def fold_angle_property() -> Any:
    description = "The angle between the faces, on the side of their normals. 180° is flat"
    return angle_property("Angle", description, soft_min=0, soft_max=math.tau)


def swing_limit_property() -> Any:
    return angle_property("Limit", "The farthest to turn. Its sign is the way to go", 180)


def gap_property() -> Any:
    declare: Any = FloatProperty
    description = "The distance to leave at the place of first contact"
    look = {"subtype": "DISTANCE", "soft_min": 0, "step": 1, "precision": 3, "options": set()}
    return declare(name="Gap", description=description, **look)


class Settings(PropertyGroup):
    version: IntProperty(description="The format's version, or 0 before any axis is stored")
    axis: PointerProperty(type=StoredAxis)
    saved: CollectionProperty(type=StoredAxis)
    saved_index: IntProperty(name="Saved Axis", options=set())
    source: EnumProperty(
        name="Axis",
        description="Where to take the axis from",
        # In the panel, the stored axis is the one that can be typed.
        items=[item for item in SOURCE_ITEMS if item[0] != "CUSTOM"],
        default="EDGE",
        options=set(),
    )
    local_axis: EnumProperty(name="Local Axis", items=LOCAL_AXIS_ITEMS, default="Z", options=set())
    flip: BoolProperty(name="Flip", description="Point the axis the other way", options=set())
    hand: EnumProperty(name="Hand", items=HAND_ITEMS, options=set())
    angle: angle_property()
    fold_angle: fold_angle_property()
    swing_limit: swing_limit_property()
    gap: gap_property()


_HANDLERS = (bpy.app.handlers.depsgraph_update_post, bpy.app.handlers.frame_change_post)


def register() -> None:
    bpy.utils.register_class(StoredAxis)
    bpy.utils.register_class(Settings)
    Scene.axisrot = PointerProperty(type=Settings)  # type: ignore[attr-defined,func-returns-value]
    for handlers in _HANDLERS:
        handlers.append(track_owners)


def unregister() -> None:
    for handlers in _HANDLERS:
        handlers.remove(track_owners)
    del Scene.axisrot  # type: ignore[attr-defined]
    bpy.utils.unregister_class(Settings)
    bpy.utils.unregister_class(StoredAxis)
