"""`Scene.axisrot`: all that a .blend file holds for us. See docs/file-format.md."""

import math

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
    angle: FloatProperty(
        name="Angle",
        description="How far to turn",
        subtype="ANGLE",
        default=math.pi / 2,
        step=100,
        precision=3,
        options=set(),
    )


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
