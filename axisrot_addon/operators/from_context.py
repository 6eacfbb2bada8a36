"""Reading the context: what should turn, and what the axis may come from."""

from typing import Any

from bpy.types import Object, SpaceView3D

from ..scene.access.blender_types import Context
from ..scene.access.mesh.meshes import mesh_of
from ..scene.access.mesh.selection import some_selected
from ..scene.access.selection_context import SelectionContext
from ..scene.access.visible import VisibleScene
from ..scene.turning.kinds import selected_parts
from ..scene.turning.movable import Movable, subsample
from ..scene.turning.posed.keying import AutoKeying
from ..scene.turning.posed.objects import Objects
from ..scene.turning.tool_settings import with_tool_settings

MODES = (
    "OBJECT",
    "POSE",
    "EDIT_MESH",
    "EDIT_CURVE",
    "EDIT_SURFACE",
    "EDIT_LATTICE",
    "EDIT_ARMATURE",
    "EDIT_CURVES",
    "EDIT_GREASE_PENCIL",
    "EDIT_GPENCIL",
)


def chosen_objects(context: Context) -> list[Object]:
    """The selected objects or, in another mode, those in it, with the active one first."""
    if context.mode == "OBJECT":
        return list(context.selected_objects)
    active = [context.active_object] if context.active_object else []
    return list(dict.fromkeys([*active, *context.objects_in_mode]))


def selection_context(context: Context, **details: Any) -> SelectionContext:
    objects, visible_scene = chosen_objects(context), visible_scene_in(context)
    return SelectionContext(context.scene, context.active_object, objects, visible_scene, **details)


def visible_scene_in(context: Context) -> VisibleScene:
    space = viewport_in(context)
    return VisibleScene(
        context.evaluated_depsgraph_get, lambda obj: obj.visible_get(viewport=space)
    )


def viewport_in(context: Context) -> SpaceView3D | None:
    """The 3D Viewport that the context is in, if it is in one."""
    return context.space_data if context.area and context.area.type == "VIEW_3D" else None


def keying_in(context: Context) -> AutoKeying:
    return AutoKeying(context.scene, context.preferences.edit)


def movables_in(
    context: Context, detach: bool = False, use_tool_settings: bool = False
) -> list[Movable]:
    objects, keying = chosen_objects(context), keying_in(context)
    parts: list[Movable]
    if context.mode == "OBJECT" and not detach:
        parts = [Objects(objects, context.view_layer, keying)]
    else:
        parts = selected_parts(objects, context.view_layer, keying, detach=detach)
    if use_tool_settings:
        return with_tool_settings(parts, objects, context.scene, context.view_layer)
    return parts


def selected_count(context: Context, kind: str = "vert") -> int:
    """How many of the edited meshes' "vert", "edge" or "face" elements are selected."""
    counts: list[Any] = [
        getattr(mesh_of(obj), f"total_{kind}_sel") for obj in context.objects_in_mode_unique_data
    ]
    return int(sum(counts))


def selection_fingerprint(context: Context) -> str:
    """A short text that changes with the selection. Takes no longer on a large mesh."""
    bones = context.selected_pose_bones or context.selected_editable_bones or []
    objects = chosen_objects(context)
    facts: list[Any] = [context.mode, len(objects), len(bones)]
    facts += [each.name for each in (*subsample(objects), *subsample(bones))]
    for mesh in map(mesh_of, objects if context.mode == "EDIT_MESH" else ()):
        facts += [mesh.total_vert_sel, mesh.total_edge_sel, mesh.total_face_sel]
        facts += [vert.co.to_tuple() for vert in some_selected(mesh)]
    return str(hash(tuple(facts)))


def why_wrong_mode(context: Context) -> str:
    remedy = "Switch to Object Mode, or edit a mesh, curve or armature"
    return "" if context.mode in MODES else f"Nothing turns in this mode. {remedy}"


def why_nothing_turns(context: Context) -> str:
    """The reason, or nothing if something would turn. Takes no longer on a large mesh."""
    if context.mode == "OBJECT" and not context.selected_objects:
        return "No object is selected. Select what should turn"
    if context.mode == "EDIT_MESH" and not selected_count(context):
        return "No vertex is selected. Select what should turn"
    return why_wrong_mode(context)


def why_no_mesh(context: Context, command: str, objects_too: bool = False) -> str:
    """As `why_nothing_turns`, for a command that cannot work on curves, lattices or bones."""
    if context.mode != "EDIT_MESH" and not (objects_too and context.mode == "OBJECT"):
        works_on = "objects and meshes" if objects_too else "meshes"
        remedy = "Switch to Object Mode" if objects_too else "Enter Edit Mode on a mesh"
        return f"{command} works only on {works_on}. {remedy}"
    return why_nothing_turns(context)
