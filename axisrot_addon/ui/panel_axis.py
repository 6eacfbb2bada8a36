"""The axis that the panel's buttons would use, worked out no more often than it can change."""

from typing import Any, NamedTuple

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

_SEARCHES = ("JOINT", "POSES")
_FEW_OBJECTS = 200


class PanelAxis(NamedTuple):
    """With neither an axis nor a problem, finding the axis would be too slow for a redraw."""

    axis: Axis | None = None
    spoke: Floats | None = None  # from the axis toward the selection
    problem: str = ""


def panel_axis(context: Context) -> PanelAxis:
    settings, cursor = settings_of(context.scene), context.scene.cursor
    if settings.source in _SEARCHES and _is_busy(context):
        return PanelAxis()
    shown = (
        settings.source,
        settings.local_axis,
        settings.is_flipped,
        settings.axis.line().tobytes(),
    )
    place = context.view_layer.as_pointer(), context.mode, context.active_object
    key = "panel", *shown, *place, cursor.matrix.copy().freeze()
    return until_changed(key, lambda: _find(context, settings))


def _find(context: Context, settings: Any) -> PanelAxis:
    choice = selection_context(context, local_axis=settings.local_axis, for_redraw=True)
    is_search = settings.source in _SEARCHES
    if not (_is_light(context) if is_search else is_quick(settings.source, choice)):
        return PanelAxis()
    try:
        axis = SOURCES[settings.source].find(choice).axis
    except AxisRotateError as error:
        return PanelAxis(problem=str(error))
    axis, center = axis.flipped() if settings.is_flipped else axis, _center(context, choice)
    return PanelAxis(axis, None if center is None else radial_direction(axis, center))


def _center(context: Context, choice: SelectionContext) -> Floats | None:
    """That of the selection, where it is known at once."""
    is_known = choice.has_quick_selection or (
        context.mode == "OBJECT" and len(choice.objects) < _FEW_OBJECTS
    )
    return center_of(movables_in(context)) if is_known and not why_nothing_turns(context) else None


def _is_light(context: Context) -> bool:
    """Whether the scene is small enough to search while it is drawn."""
    if context.mode != "OBJECT" or len(context.view_layer.objects) > _FEW_OBJECTS:
        return False
    count = 0
    instances: Any = context.evaluated_depsgraph_get().object_instances
    for instance in instances:
        count += 8 + (len(instance.object.data.vertices) if instance.object.type == "MESH" else 0)
        if count > 4 * SMALL_MESH_VERTICES:
            return False
    return True


def _is_busy(context: Context) -> bool:
    """Whether the scene changes with every redraw."""
    running = context.window.modal_operators if context.window else ()
    moving = any(each.bl_idname.startswith(("TRANSFORM_OT", "AXISROT_OT")) for each in running)
    return moving or bool(context.screen and context.screen.is_animation_playing)
