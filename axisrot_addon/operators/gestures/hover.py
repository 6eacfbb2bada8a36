"""The edge that a click with the toolbar tool would take as the axis, and its highlight."""

from bpy.types import Event, Operator

from ...core import Axis
from ...geometry.picking.features import Feature, Picker
from ...scene.access.blender_types import Context
from ...scene.access.caches import until_changed
from ...scene.axes.picked import feature_axis
from ...scene.axes.scene_split import SceneSplit
from ..support.from_context import chosen_objects, picker_in, why_nothing_turns
from ..support.reports import Status
from .step import Pointer, Sketch

# In pixels. A click that is farther from an edge, or nearer to a vertex, is meant to select.
_EDGE_RADIUS = 6
_VERTEX_RADIUS = 25


def hovered_axis(context: Context, event: Event) -> Axis | None:
    """Return the axis under the pointer, directed so that a positive angle opens the selection."""
    feature = _hovered_feature(context, event)
    if feature is None:
        return None
    scene_split = SceneSplit(_cached_picker(context).instances, chosen_objects(context))
    return scene_split.orient_to_open(feature_axis(feature))


def hover_sketch(context: Context) -> Sketch:
    """Return this viewport's highlight, which is blank again whenever the scene changes."""
    return until_changed(("hover", context.area.as_pointer()), Sketch)


def _hovered_feature(context: Context, event: Event) -> Feature | None:
    """Return the sharp edge or rim under the pointer, unless a click there is meant to select."""
    pointer = Pointer.from_event(context, event)
    vertex_mode, edge_mode, _face_mode = context.tool_settings.mesh_select_mode
    is_editing = context.mode == "EDIT_MESH"
    if why_nothing_turns(context) or (is_editing and edge_mode):
        return None
    picker = _cached_picker(context)
    picker.set_view(pointer.view, pointer.xray)
    feature = picker.sharp_feature(pointer.pixel, _EDGE_RADIUS * pointer.ui_scale)
    if feature and is_editing and vertex_mode:
        vertex = picker.snap_point(pointer.pixel, _VERTEX_RADIUS * pointer.ui_scale, ("VERTEX",))
        if vertex:
            return None
    return feature


def _cached_picker(context: Context) -> Picker:
    return until_changed(("picker", context.area.as_pointer()), lambda: picker_in(context))


class AXISROT_OT_hover(Operator):
    """Highlight the edge that a click would take as the axis"""

    bl_idname = "axisrot.hover"
    bl_label = "Highlight Axis"
    bl_options = {"INTERNAL"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        # During playback, the scene would have to be read anew on every frame.
        return context.region_data is not None and not context.screen.is_animation_playing

    def invoke(self, context: Context, event: Event) -> Status:
        feature = _hovered_feature(context, event)
        sketch = hover_sketch(context)
        if feature or sketch.segments is not None:
            sketch.segments = feature.segments if feature else None
            context.area.tag_redraw()
        return {"PASS_THROUGH"}
