"""The edge that a click with the toolbar tool would take as the axis, and its highlight.

Selecting comes first. A plain click takes an edge only where it would select nothing new, and a
click with Ctrl takes any edge. Only Ctrl takes the axis off the selection's hinge.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from bpy.types import Event, Object, Operator

from ...core import Axis
from ...geometry.arrays import Floats, as_float64, lengths, transform_points
from ...geometry.mesh_arrays import MeshInstance
from ...geometry.picking.features import Feature, Picker
from ...geometry.picking.screen import nearest_on_segments
from ...scene.access.armatures import is_visible_in_pose
from ...scene.access.blender_types import Context
from ...scene.access.caches import Result, kept_while_reading, until_changed
from ...scene.axes.picked import feature_axis
from ...scene.axes.scene_split import SceneSplit
from ..support.from_context import chosen_objects, panel_source, picker_in, why_nothing_turns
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
    """Return this viewport's highlight, which is blank again whenever what it shows changes."""
    return _while_shown(context, "hover", Sketch)


def clicked_feature(context: Context, pointer: Pointer, any_edge: bool) -> Feature | None:
    """Return the sharp edge or rim under the pointer, or None if a click there is meant to select.

    With `any_edge`, no click near an edge is meant to select.
    """
    if not any_edge and (why_nothing_turns(context) or panel_source(context) == "HINGE"):
        return None
    picker = _cached_picker(context)
    picker.set_view(pointer.view, pointer.xray)
    feature = picker.sharp_feature(pointer.pixel, _EDGE_RADIUS * pointer.ui_scale)
    if feature is None or any_edge:
        return feature
    if context.mode == "EDIT_MESH":
        return None if _selects_element(context, pointer) else feature
    is_own_edge = feature.instance.owner.select_get()
    return feature if is_own_edge and not _selects_object(context, picker, pointer) else None


def _hovered_feature(context: Context, event: Event) -> Feature | None:
    return clicked_feature(context, Pointer.from_event(context, event), any_edge=event.ctrl)


def _selects_element(context: Context, pointer: Pointer) -> bool:
    """Tell whether a click near an edge in Edit Mode is on an edge, a vertex or a new face."""
    vertex_mode, edge_mode, face_mode = context.tool_settings.mesh_select_mode
    if edge_mode:
        return True
    picker = _while_shown(context, "edited", lambda: _edited_picker(_cached_picker(context)))
    picker.set_view(pointer.view, pointer.xray)
    vertex_radius = _VERTEX_RADIUS * pointer.ui_scale
    if vertex_mode and picker.snap_point(pointer.pixel, vertex_radius, ("VERTEX",)):
        return True
    surface = picker.face_at(pointer.pixel) if face_mode else None
    if surface is None:
        return False
    shape = surface.instance.shape
    return shape.selected is not None and not shape.selected[shape.triangles[surface.element]].all()


def _edited_picker(picker: Picker) -> Picker:
    """Return a picker for what Edit Mode can select: each edited mesh, or its cage."""
    edited: dict[Object, MeshInstance] = {}
    for instance in picker.instances:
        if instance.shape.selected is not None:
            kept = edited.setdefault(instance.owner, instance)
            if kept.solid and not instance.solid:
                edited[instance.owner] = instance
    return Picker([instance._replace(solid=True) for instance in edited.values()])


def _selects_object(context: Context, picker: Picker, pointer: Pointer) -> bool:
    """Tell whether a click is on an unselected object: its surface, its wires or its outline."""
    surface = picker.face_at(pointer.pixel)
    if surface is not None and _can_be_added(surface.instance.owner):
        return True

    reach = _EDGE_RADIUS * pointer.ui_scale
    sharp, smooth = picker.edges(pointer.pixel, reach)
    for edge in sharp + smooth:
        is_wire = not edge.instance.solid or not len(edge.instance.shape.triangles)
        if is_wire and _can_be_added(edge.instance.owner):
            return True

    outlines = _while_shown(context, "outlines", lambda: _unselected_outlines(context))
    in_front, _ = pointer.view.clip_segments(outlines)
    nearest = nearest_on_segments(pointer.view, in_front, pointer.pixel)
    return bool((lengths(pointer.view.pixels(nearest) - pointer.pixel) <= reach).any())


def _can_be_added(obj: Object) -> bool:
    """Tell whether an object is not selected, and could be."""
    return not obj.select_get() and not obj.hide_select


def _unselected_outlines(context: Context) -> Floats:
    """Return (n, 2, 3) world-space lines for the unselected objects that a picker does not see."""
    outlines = [
        transform_points(as_float64(obj.matrix_world), _outline(obj).reshape(-1, 3))
        for obj in context.visible_objects
        if obj.type not in ("MESH", "CURVE") and _can_be_added(obj)
    ]
    return np.concatenate([np.empty((0, 3)), *outlines]).reshape(-1, 2, 3)


def _outline(obj: Any) -> Floats:
    """Return (n, 2, 3) local lines: an armature's bones, an empty's axes, or else the origin."""
    if obj.type == "ARMATURE":
        bones = filter(is_visible_in_pose, obj.pose.bones)
        return as_float64([(bone.head, bone.tail) for bone in bones])
    if obj.type != "EMPTY":
        return np.zeros((1, 2, 3))
    tips = obj.empty_display_size * np.eye(3)
    if obj.empty_display_type == "SINGLE_ARROW":
        return as_float64([(np.zeros(3), tips[2])])
    return np.stack([-tips, tips], axis=1)


def _cached_picker(context: Context) -> Picker:
    def read_scene() -> Picker:
        with kept_while_reading(context.view_layer):  # A cage is read through a scratch mesh.
            return picker_in(context)

    return _while_shown(context, "picker", read_scene)


def _while_shown(context: Context, name: str, compute: Callable[[], Result]) -> Result:
    """Return the result of `compute`, remembered while this viewport shows the same things.

    Another view layer, or local view, shows other objects without any update of the scene.
    """
    viewport = context.area.as_pointer() if context.area else None
    shown = (context.view_layer.as_pointer(), context.mode, tuple(context.visible_objects))
    return until_changed((name, viewport, shown), compute)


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
