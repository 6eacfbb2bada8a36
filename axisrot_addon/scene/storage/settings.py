"""`Scene.axisrot`: the add-on's settings and stored axes. See docs/file-format.md."""

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    IntProperty,
    PointerProperty,
)
from bpy.types import PropertyGroup, Scene

from ..axes.sources import SOURCE_ITEMS
from . import properties, tracking
from .axis_record import StoredAxis


class Settings(PropertyGroup):
    """The stored axis, the list of saved axes, and the values of the panel's fields."""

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
    use_hinge: BoolProperty(
        name="Use Hinge",
        description="Turn a selection that has a hinge by that hinge, whatever axis is chosen",
        default=True,
        options=set(),
    )
    local_axis: properties.local_axis()
    flip: BoolProperty(name="Flip", description="Point the axis the other way", options=set())
    hand: properties.hand()
    angle: properties.angle()
    fold_angle: properties.fold_angle()
    swing_limit: properties.swing_limit()
    gap: properties.gap()
    free_hinge: properties.free_hinge(default=True)
    segments: properties.segments()
    count: properties.count()
    spacing: properties.spacing()
    linked: properties.linked()
    radius: properties.radius()
    k_factor: properties.k_factor()
    mark_angle: properties.mark_angle()
    step: properties.step()
    frames: properties.frames()


def register() -> None:
    bpy.utils.register_class(StoredAxis)
    bpy.utils.register_class(Settings)
    Scene.axisrot = PointerProperty(type=Settings)  # type: ignore[attr-defined,func-returns-value]
    tracking.register()


def unregister() -> None:
    tracking.unregister()
    del Scene.axisrot  # type: ignore[attr-defined]
    bpy.utils.unregister_class(Settings)
    bpy.utils.unregister_class(StoredAxis)
