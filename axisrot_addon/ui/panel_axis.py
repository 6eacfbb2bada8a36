"""The axis that the panel's buttons would use, worked out no more often than it can change."""

import math
from collections.abc import Hashable
from typing import NamedTuple

from ..core import Axis, AxisRotateError
from ..core.rotation import HANDS
from ..geometry.arrays import Floats
from ..geometry.dial import radial_direction
from ..operators.support.from_context import (
    free_hinge,
    movables_in,
    panel_flip,
    panel_source,
    selected_hinge,
    selection_context,
    viewport_in,
    why_nothing_turns,
)
from ..operators.support.pointed import pointed_axis
from ..scene.access.blender_types import Context
from ..scene.access.caches import until_changed
from ..scene.access.hinges import HingeRef, Limits
from ..scene.access.mesh.meshes import SMALL_MESH_VERTICES
from ..scene.access.scene_settings import settings_of
from ..scene.axes.carried import carried_center
from ..scene.axes.sources import SOURCES, is_quick
from ..scene.turning.movable import center_of
from ..scene.turning.posed.hinges import hinge_sense, is_own_axis, room_to_turn

# The sources that search the whole scene, and not only the selection.
_SEARCHING_SOURCES = ("JOINT", "POSES")

# Limits on the work that is done during a redraw, so that the viewport does not stutter.
_MAX_OBJECTS = 200
_MAX_SEARCHED_VERTICES = 4 * SMALL_MESH_VERTICES
_INSTANCE_COST = 8  # Each instance also counts as this many vertices, even if it has none.


class PanelAxis(NamedTuple):
    """The axis, or why there is none. With neither, finding it would be too slow for a redraw."""

    axis: Axis | None = None
    spoke: Floats | None = None  # (3,) the direction from the axis toward the part
    problem: str = ""  # the message with which a command would refuse


def panel_axis(context: Context) -> PanelAxis:
    """Return the axis that the Rotate button would use: the source's, or the one just pointed at.

    The result is cached.
    """
    found = _source_axis(context)
    pointed = pointed_axis(context) if found.problem else None
    if pointed is None:
        return found
    key = ("pointed", pointed.direction, pointed.origin, *_context_key(context))
    return until_changed(key, lambda: _with_spoke(context, pointed))


def axis_properties(context: Context, axis: Axis) -> dict[str, object]:
    """Return the values of an operator's properties that name `axis`, which is the `panel_axis`."""
    settings = settings_of(context.scene)
    if _source_axis(context).axis is not None:
        source = panel_source(context)
        return {"source": source, "local_axis": settings.local_axis, "flip": panel_flip(context)}
    hinge = _turned_hinge(context, axis)
    if hinge is not None:
        return {"source": "HINGE", "flip": hinge_sense(hinge, axis) < 0}
    return {"source": "CUSTOM", "origin": axis.origin, "direction": axis.direction, "flip": False}


def panel_limits(context: Context, axis: Axis) -> Limits | None:
    """Return the lowest and the highest Angle that can turn around `axis`, the `panel_axis`.

    They are in radians, from the present pose and by the panel's hand. None means no limits.
    """
    hinge = _turned_hinge(context, axis)
    if hinge is None:
        return None
    sign = HANDS[settings_of(context.scene).hand]
    lowest, highest = sorted(sign * angle for angle in room_to_turn(hinge, axis))
    return (lowest, highest) if math.isfinite(highest - lowest) else None


def _turned_hinge(context: Context, axis: Axis) -> HingeRef | None:
    """Return the hinge that the Rotate button would turn around the `panel_axis`, if any."""
    hinge = free_hinge(context)
    if hinge is None or not is_own_axis(hinge, axis):
        return None
    is_pointed = bool(_source_axis(context).problem)
    is_selected = context.mode == "POSE" if hinge.bone else hinge.obj.select_get()
    return hinge if panel_source(context) == "HINGE" or is_pointed or is_selected else None


def _source_axis(context: Context) -> PanelAxis:
    """Return what the panel's source finds for the selection."""
    settings = settings_of(context.scene)
    source = panel_source(context)
    if source in _SEARCHING_SOURCES and _is_scene_moving(context):
        return PanelAxis()
    stored = settings.axis.line().tobytes()
    key = ("panel", source, settings.local_axis, panel_flip(context), stored)
    return until_changed((*key, *_context_key(context)), lambda: _find_axis(context, source))


def _context_key(context: Context) -> tuple[Hashable, ...]:
    """Return what can change without an edit of the scene, which would empty the cache."""
    viewport = viewport_in(context)
    return (
        context.view_layer.as_pointer(),
        viewport.as_pointer() if viewport and viewport.local_view else None,
        context.mode,
        context.active_object,
        selected_hinge(context),
        context.scene.cursor.matrix.copy().freeze(),
    )


def _find_axis(context: Context, source: str) -> PanelAxis:
    settings = settings_of(context.scene)
    selection = selection_context(context, local_axis=settings.local_axis, for_redraw=True)
    if source in _SEARCHING_SOURCES:
        is_quick_enough = _is_scene_small(context)
    else:
        is_quick_enough = is_quick(source, selection)
    if not is_quick_enough:
        return PanelAxis()
    try:
        axis = SOURCES[source].find(selection).axis
    except AxisRotateError as error:
        return PanelAxis(problem=str(error))
    return _with_spoke(context, axis.flipped() if panel_flip(context) else axis)


def _with_spoke(context: Context, axis: Axis) -> PanelAxis:
    """Return an axis with the direction toward what would turn around it, if that is known."""
    hinge = free_hinge(context)
    center = carried_center(hinge) if hinge and is_own_axis(hinge, axis) else None
    if center is None:
        center = _selection_center(context)
    return PanelAxis(axis, None if center is None else radial_direction(axis, center))


def _selection_center(context: Context) -> Floats | None:
    """Return the (3,) center of what would turn, in world space, if it is quick to find."""
    selection = selection_context(context, for_redraw=True)
    is_quick_enough = selection.has_quick_selection or (
        context.mode == "OBJECT" and len(selection.objects) < _MAX_OBJECTS
    )
    if not is_quick_enough or why_nothing_turns(context):
        return None
    return center_of(movables_in(context))


def _is_scene_small(context: Context) -> bool:
    """Return whether the scene is small enough to search during a redraw."""
    if context.mode != "OBJECT" or len(context.view_layer.objects) > _MAX_OBJECTS:
        return False
    cost = 0
    for instance in context.evaluated_depsgraph_get().object_instances:
        cost += _INSTANCE_COST
        if instance.object.type == "MESH":
            cost += len(instance.object.data.vertices)
        if cost > _MAX_SEARCHED_VERTICES:
            return False
    return True


def _is_scene_moving(context: Context) -> bool:
    """Return whether the scene changes with every redraw: in a transform, or during playback."""
    running = context.window.modal_operators if context.window else ()
    if any(operator.bl_idname.startswith(("TRANSFORM_OT", "AXISROT_OT")) for operator in running):
        return True
    return bool(context.screen and context.screen.is_animation_playing)
