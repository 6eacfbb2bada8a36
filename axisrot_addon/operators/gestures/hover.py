"""What a click with the toolbar tool would take, and its highlight."""

from bpy.types import Event, Operator

from ...core import Axis
from ...geometry.picking.features import Feature, Picker
from ...scene.access.blender_types import Context
from ...scene.access.caches import until_changed
from ...scene.axes.picked import feature_axis
from ...scene.axes.scene_split import SceneSplit
from ..command import Status
from ..from_context import chosen_objects, why_nothing_turns
from .pointing import picker_in
from .step import Pointer, Sketch

_REACH = 6  # pixels. A click that is any farther from an edge is meant to select.
_VERTEX_REACH = 25


def hovered_axis(context: Context, event: Event) -> Axis | None:
    feature = _feature(context, Pointer.of(context, event))
    if feature is None:
        return None
    return SceneSplit(_picker(context).instances, chosen_objects(context)).opening(
        feature_axis(feature)
    )


def hover_sketch(context: Context) -> Sketch:
    """It is blank again whenever the scene changes."""
    return until_changed(("hover", context.area.as_pointer()), Sketch)


def _feature(context: Context, pointer: Pointer) -> Feature | None:
    by_vertex, by_edge, _ = context.tool_settings.mesh_select_mode
    is_editing = context.mode == "EDIT_MESH"
    if why_nothing_turns(context) or (is_editing and by_edge):
        return None
    picker = _picker(context)
    picker.set_view(pointer.view, pointer.xray)
    feature = picker.sharp(pointer.pixel, _REACH * pointer.scale)
    if feature and is_editing and by_vertex:
        reach = _VERTEX_REACH * pointer.scale
        return None if picker.point(pointer.pixel, reach, ("VERTEX",)) else feature
    return feature


def _picker(context: Context) -> Picker:
    return until_changed(("picker", context.area.as_pointer()), lambda: picker_in(context))


class AXISROT_OT_hover(Operator):
    """Highlight the edge that a click would take as the axis"""

    bl_idname = "axisrot.hover"
    bl_label = "Highlight Axis"
    bl_options = {"INTERNAL"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        """During playback every frame would have to be read anew."""
        return context.region_data is not None and not context.screen.is_animation_playing

    def invoke(self, context: Context, event: Event) -> Status:
        feature, sketch = _feature(context, Pointer.of(context, event)), hover_sketch(context)
        if feature or sketch.segments is not None:
            sketch.segments = feature.segments if feature else None
            context.area.tag_redraw()
        return {"PASS_THROUGH"}
