"""The axis that the panel's buttons would use, worked out no more often than it can change."""

from typing import NamedTuple

from ..core import Axis, AxisRotateError
from ..geometry.arrays import Floats
from ..geometry.dial import radial_direction
from ..operators.support.from_context import movables_in, selection_context, why_nothing_turns
from ..scene.access.blender_types import Context
from ..scene.access.caches import until_changed
from ..scene.access.mesh.meshes import SMALL_MESH_VERTICES
from ..scene.access.scene_settings import settings_of
from ..scene.access.selection_context import SelectionContext
from ..scene.axes.sources import SOURCES, is_quick
from ..scene.turning.movable import center_of

# The sources that search the whole scene, and not only the selection.
_SEARCHING_SOURCES = ("JOINT", "POSES")

# Limits on the work that is done during a redraw, so that the viewport does not stutter.
_MAX_OBJECTS = 200
_MAX_SEARCHED_VERTICES = 4 * SMALL_MESH_VERTICES
_INSTANCE_COST = 8  # Each instance also counts as this many vertices, even if it has none.


class PanelAxis(NamedTuple):
    """The axis, or why there is none. With neither, finding it would be too slow for a redraw."""

    axis: Axis | None = None
    spoke: Floats | None = None  # (3,) the direction from the axis toward the selection
    problem: str = ""  # the message with which a command would refuse


def panel_axis(context: Context) -> PanelAxis:
    """Return the axis that the panel's settings give for the selection. The result is cached."""
    settings = settings_of(context.scene)
    if settings.source in _SEARCHING_SOURCES and _is_scene_moving(context):
        return PanelAxis()
    # Editing the scene empties the cache. The key holds what can change without an edit.
    key = (
        "panel",
        settings.source,
        settings.local_axis,
        settings.is_flipped,
        settings.axis.line().tobytes(),
        context.view_layer.as_pointer(),
        context.mode,
        context.active_object,
        context.scene.cursor.matrix.copy().freeze(),
    )
    return until_changed(key, lambda: _find_axis(context))


def _find_axis(context: Context) -> PanelAxis:
    settings = settings_of(context.scene)
    selection = selection_context(context, local_axis=settings.local_axis, for_redraw=True)
    if settings.source in _SEARCHING_SOURCES:
        is_quick_enough = _is_scene_small(context)
    else:
        is_quick_enough = is_quick(settings.source, selection)
    if not is_quick_enough:
        return PanelAxis()
    try:
        axis = SOURCES[settings.source].find(selection).axis
    except AxisRotateError as error:
        return PanelAxis(problem=str(error))
    if settings.is_flipped:
        axis = axis.flipped()
    center = _selection_center(context, selection)
    spoke = None if center is None else radial_direction(axis, center)
    return PanelAxis(axis, spoke)


def _selection_center(context: Context, selection: SelectionContext) -> Floats | None:
    """Return the (3,) center of what would turn, in world space, if it is quick to find."""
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
