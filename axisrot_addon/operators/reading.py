"""Reading the context: what should turn, and what the axis may come from."""

from typing import Any

from bpy.types import Object, SpaceView3D

from ..scene.access.blender_types import Context
from ..scene.access.choice import Choice
from ..scene.access.mesh.meshes import mesh_of
from ..scene.access.visible import Surroundings
from ..scene.turning.kinds import selected_parts
from ..scene.turning.movable import Movable
from ..scene.turning.posed.keying import AutoKeying
from ..scene.turning.posed.objects import Objects

MODES = (
    "OBJECT",
    "POSE",
    "EDIT_MESH",
    "EDIT_CURVE",
    "EDIT_SURFACE",
    "EDIT_LATTICE",
    "EDIT_ARMATURE",
)


def chosen_objects(context: Context) -> list[Object]:
    """The selected objects or, in another mode, those in it, with the active one first."""
    if context.mode == "OBJECT":
        return list(context.selected_objects)
    active = [context.active_object] if context.active_object else []
    return list(dict.fromkeys([*active, *context.objects_in_mode]))


def choice_in(context: Context, **details: Any) -> Choice:
    objects, surroundings = chosen_objects(context), surroundings_in(context)
    return Choice(context.scene, context.active_object, objects, surroundings, **details)


def surroundings_in(context: Context) -> Surroundings:
    space = viewport_in(context)
    return Surroundings(
        context.evaluated_depsgraph_get, lambda obj: obj.visible_get(viewport=space)
    )


def viewport_in(context: Context) -> SpaceView3D | None:
    """The 3D Viewport that the context is in, if it is in one."""
    return context.space_data if context.area and context.area.type == "VIEW_3D" else None


def keying_in(context: Context) -> AutoKeying:
    return AutoKeying(context.scene, context.preferences.edit)


def movables_in(context: Context, detach: bool = False) -> list[Movable]:
    objects, keying = chosen_objects(context), keying_in(context)
    if context.mode == "OBJECT" and not detach:
        return [Objects(objects, context.view_layer, keying)]
    return selected_parts(objects, context.view_layer, keying, detach=detach)


def selected_count(context: Context, kind: str = "vert") -> int:
    """How many of the edited meshes' "vert", "edge" or "face" elements are selected."""
    counts: list[Any] = [
        getattr(mesh_of(obj), f"total_{kind}_sel") for obj in context.objects_in_mode_unique_data
    ]
    return int(sum(counts))


def why_nothing_turns(context: Context) -> str:
    """The reason, or nothing if something would turn. Takes no longer on a large mesh."""
    if context.mode not in MODES:
        return (
            "Nothing turns in this mode. Switch to Object Mode, or edit a mesh, curve or armature"
        )
    if context.mode == "OBJECT" and not context.selected_objects:
        return "No object is selected. Select what should turn"
    if context.mode == "EDIT_MESH" and not selected_count(context):
        return "No vertex is selected. Select what should turn"
    return ""


def why_no_mesh(context: Context, command: str, objects_too: bool = False) -> str:
    """As `why_nothing_turns`, for a command that cannot work on curves, lattices or bones."""
    if context.mode != "EDIT_MESH" and not (objects_too and context.mode == "OBJECT"):
        works_on = "objects and meshes" if objects_too else "meshes"
        remedy = "Switch to Object Mode" if objects_too else "Enter Edit Mode on a mesh"
        return f"{command} works only on {works_on}. {remedy}"
    return why_nothing_turns(context)
