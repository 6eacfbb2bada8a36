"""Pieces that several panels and menus draw."""

import textwrap
from typing import Any

from bmesh.types import BMEdge, BMFace, BMVert
from bpy.types import Panel, UILayout

from ..operators.reading import chosen_objects, selected_count
from ..scene.access.blender_types import Context, Drawn
from ..scene.access.mesh.meshes import edit_bmesh, mesh_of
from ..scene.access.scene_settings import settings_of
from ..scene.axes.sources import SOURCES

_OWN_ANGLES = {"fold": "fold_angle", "swing": "swing_limit"}
_ELEMENTS: dict[type, tuple[str, str, str]] = {
    BMVert: ("vert", "vertex", "vertices"),
    BMEdge: ("edge", "edge", "edges"),
    BMFace: ("face", "face", "faces"),
}


class SidebarPanel(Drawn, Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"


def button(layout: UILayout, context: Context, name: str, **look: Any) -> Any:
    """A button for one of our operators, filled in with what the panel shows."""
    settings = settings_of(context.scene)
    properties: Any = layout.operator(f"axisrot.{name}", **look)
    properties.source, properties.local_axis = settings.source, settings.local_axis
    properties.flip = settings.flips
    for shared in ("hand", "gap", "free_hinge", "segments", "count", "spacing", "linked"):
        if hasattr(properties, shared):
            setattr(properties, shared, getattr(settings, shared))
    if hasattr(properties, "angle"):
        properties.angle = getattr(settings, _OWN_ANGLES.get(name, "angle"))
    return properties


def note(layout: UILayout, context: Context, text: str) -> None:
    """A few lines of text, wrapped to the region's width."""
    width = context.region.width / context.preferences.system.ui_scale
    column = layout.column(align=True)
    column.scale_y = 0.8
    for count, line in enumerate(textwrap.wrap(text, max(12, int((width - 80) / 6.3)))):
        column.label(text=line, icon="BLANK1" if count else "INFO")


def why_no_axis(context: Context) -> str:
    """What the panel's source plainly lacks. Takes no longer on a large mesh."""
    settings, active = settings_of(context.scene), context.active_object
    needs = SOURCES[settings.source].needs
    if settings.source == "STORED" and not any(settings.axis.direction):
        return "The direction is zero. Type one such as 0, 0, 1"
    if settings.source == "OBJECT" and active is None:
        return "No object is active. Click one"
    if settings.source in ("OBJECTS", "POSES") and len(chosen_objects(context)) != 2:
        return "Select two objects for the axis"
    if needs and (active is None or active.type != "MESH"):
        return "This axis comes from a mesh. Click one, or store its axis first"
    if needs and context.mode == "EDIT_MESH":
        (kind, singular, plural), least = _ELEMENTS[needs[0]], needs[1]
        count = selected_count(context, kind)
        if count < least:
            return f"Select {f'{least} {plural}' if least > 1 else f'the {singular}'} for the axis"
        if count > least and settings.source in ("EDGE", "VERTICES") and _no_click(context, kind):
            return f"In {singular} select mode, shift-click the hinge"
    return ""


def _no_click(context: Context, kind: str) -> bool:
    """Whether no hinge can have been clicked, on or off."""
    if kind == "edge" and context.tool_settings.mesh_select_mode[:] == (False, True, False):
        return False
    histories: list[Any] = [edit_bmesh(mesh_of(o)).select_history for o in chosen_objects(context)]
    return not any(len(history) for history in histories)
