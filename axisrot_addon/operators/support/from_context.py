"""Reading the context: what should turn, what the axis may come from, and why a poll fails.

Each `why_...` function returns a message for the artist, or "" if nothing is wrong. Panels call
them on every redraw, so they take no longer on a large mesh.
"""

from contextlib import AbstractContextManager, nullcontext
from typing import Any

from bpy.types import Object, SpaceView3D

from ...core import Axis, AxisRotateError
from ...geometry.picking.features import Picker
from ...scene.access.armatures import active_bone
from ...scene.access.blender_types import Context
from ...scene.access.hinges import HingeRef, hinge_of, selection_hinge
from ...scene.access.mesh.meshes import mesh_of
from ...scene.access.scene_settings import settings_of
from ...scene.access.selection_context import SelectionContext
from ...scene.access.visible import VisibleScene
from ...scene.axes.grabbing.part import GrabbedPart
from ...scene.axes.picked import build_picker
from ...scene.axes.steering import can_be_turned
from ...scene.turning.kinds import selected_movables
from ...scene.turning.movable import Movable, MovableGroup
from ...scene.turning.posed.bones import PoseBones
from ...scene.turning.posed.hinges import TurningHinge, bones_and_hinges, objects_and_hinges
from ...scene.turning.posed.keying import AutoKeying
from ...scene.turning.posed.objects import Objects
from ...scene.turning.tool_settings import with_tool_settings

SUPPORTED_MODES = (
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

# Our own member of the context: the empty or the pose bone of a hinge that turns in place of the
# selection's own. A grabbed flap needs it, since no selected object can stand for its bone.
_GRABBED_HINGE = "axisrot_grabbed_hinge"


def as_selection(
    context: Context, part: GrabbedPart | None, hinge: HingeRef | None = None
) -> AbstractContextManager[object]:
    """Have the context give a grabbed part as its selection, within a `with` block.

    Nothing is selected in the scene, so there is nothing to take back. With None, the selection
    stays as it is. With `hinge`, that counts as the selection's hinge.
    """
    members: dict[str, Any] = {}
    if part is not None:
        members = {"selected_objects": list(part.objects), "active_object": part.root}
        hinge = hinge or part.hinge
    if hinge is not None:
        members[_GRABBED_HINGE] = hinge.owner
    if not members:
        return nullcontext()
    override: AbstractContextManager[object] = context.temp_override(**members)
    return override


def _grabbed_hinge(context: Context) -> HingeRef | None:
    owner = getattr(context, _GRABBED_HINGE, None)
    if owner is None:
        return None
    return HingeRef(owner) if isinstance(owner, Object) else HingeRef(owner.id_data, owner.name)


class _GrabbedContext(SelectionContext):
    """A selection context whose hinge is given, and not read from what is selected."""

    grabbed_hinge: HingeRef

    @property
    def hinge(self) -> HingeRef:
        return self.grabbed_hinge


def chosen_objects(context: Context) -> list[Object]:
    """Return the selected objects or, outside Object Mode, those in the mode, active one first."""
    if context.mode == "OBJECT":
        return list(context.selected_objects)
    active = [context.active_object] if context.active_object else []
    return list(dict.fromkeys([*active, *context.objects_in_mode]))  # each object once


def selection_context(context: Context, **fields: Any) -> SelectionContext:
    """Return what an axis source reads. `fields` are the optional ones of `SelectionContext`."""
    objects = chosen_objects(context)
    visible_scene = visible_scene_in(context)
    arguments = (context.scene, context.active_object, objects, visible_scene)
    grabbed_hinge = _grabbed_hinge(context)
    if grabbed_hinge is None:
        return SelectionContext(*arguments, **fields)
    selection = _GrabbedContext(*arguments, **fields)
    selection.grabbed_hinge = grabbed_hinge
    return selection


def selected_hinge(context: Context) -> HingeRef | None:
    """Return the hinge that turns all that is selected in Object Mode or Pose Mode, or None."""
    if context.mode not in ("OBJECT", "POSE"):
        return None
    return _grabbed_hinge(context) or selection_hinge(chosen_objects(context))


def free_hinge(context: Context) -> HingeRef | None:
    """Return the `selected_hinge`, unless a driver sets its angle or that of its first leader."""
    hinge = selected_hinge(context)
    return hinge if hinge is not None and can_be_turned(hinge) else None


def box_hinge(context: Context) -> HingeRef | None:
    """Return the hinge that the Hinge box shows: the selection's, or else the active object's."""
    hinge = selected_hinge(context)
    active = context.active_object
    if hinge is not None or active is None:
        return hinge
    bone = active_bone(active) if active.mode != "OBJECT" else None
    return hinge_of(active, bone.name if bone else "")


def panel_flip(context: Context) -> bool:
    """Tell whether the panel's Flip applies. The stored axis is flipped itself instead."""
    return bool(settings_of(context.scene).flip) and panel_source(context) != "STORED"


def panel_source(context: Context) -> str:
    """Return the source that the panel's turning buttons, the overlay and the dial use."""
    settings = settings_of(context.scene)
    return "HINGE" if settings.use_hinge and free_hinge(context) else str(settings.source)


def viewport_in(context: Context) -> SpaceView3D | None:
    """Return the 3D Viewport that the context is in, if it is in one."""
    return context.space_data if context.area and context.area.type == "VIEW_3D" else None


def visible_scene_in(context: Context) -> VisibleScene:
    """Return the objects that this viewport shows, which are fewer in local view."""
    viewport = viewport_in(context)
    return VisibleScene(
        context.evaluated_depsgraph_get, lambda obj: obj.visible_get(viewport=viewport)
    )


def picker_in(context: Context) -> Picker:
    """Return a picker, which finds what is under the pointer, for what this viewport shows."""
    return build_picker(context.evaluated_depsgraph_get(), visible_scene_in(context).is_visible)


def keying_in(context: Context) -> AutoKeying:
    return AutoKeying(context.scene, context.preferences.edit)


def movables_in(
    context: Context,
    detach: bool = False,
    use_tool_settings: bool = False,
    on_hinge: bool = False,
    axis: Axis | None = None,
) -> list[Movable]:
    """Return what should turn: the selected objects, or what is selected in the edited ones.

    Args:
        detach: Tear the selected faces loose, except on the axis.
        use_tool_settings: Follow proportional editing, Auto Merge and the like.
        on_hinge: Turn the selection's hinge instead of the selection.
        axis: The axis of the turn. If given, selected hinges that lie on it stop at their limits.
    """
    objects = chosen_objects(context)
    keying = keying_in(context)
    movables: list[Movable]
    view_layer = context.view_layer
    if context.mode != "OBJECT" or detach:
        movables = selected_movables(objects, view_layer, keying, detach=detach)
    elif axis is None or on_hinge:
        movables = [Objects(objects, view_layer, keying)]
    else:
        movables = objects_and_hinges(objects, axis, view_layer, keying)

    if on_hinge:
        hinge = hinge_to_turn(context)
        movables = [TurningHinge(hinge, MovableGroup(movables), view_layer, keying)]
    elif axis is not None and context.mode == "POSE":
        view_layer.update()
        rigs = [movable for movable in movables if isinstance(movable, PoseBones)]
        movables = [movable for rig in rigs for movable in bones_and_hinges(rig, axis)]
    if use_tool_settings:
        return with_tool_settings(movables, objects, context.scene, context.view_layer)
    return movables


def hinge_to_turn(context: Context) -> HingeRef:
    """Return the `selected_hinge`, and refuse if there is none."""
    if context.mode not in ("OBJECT", "POSE"):
        raise AxisRotateError(
            "A hinge does not turn in Edit Mode. Leave Edit Mode, or choose another axis"
        )
    return selection_context(context).hinge


def selected_count(context: Context, element: str = "vert") -> int:
    """Count the selected "vert", "edge" or "face" elements of the edited meshes."""
    edited = context.objects_in_mode_unique_data
    return sum(getattr(mesh_of(obj), f"total_{element}_sel") for obj in edited)


def why_wrong_mode(context: Context) -> str:
    if context.mode in SUPPORTED_MODES:
        return ""
    remedy = "Switch to Object Mode, or edit a mesh, curve or armature"
    return f"Nothing turns in this mode. {remedy}"


def can_grab(context: Context) -> bool:
    """Tell whether Point and Rotate starts by grabbing a part, for want of a selection."""
    return context.mode == "OBJECT" and not context.selected_objects


def why_nothing_turns(context: Context) -> str:
    """Return the message for an empty selection or a wrong mode."""
    if context.mode == "OBJECT" and not context.selected_objects:
        return "No object is selected. Select what should turn"
    if context.mode == "EDIT_MESH" and not selected_count(context):
        return "No vertex is selected. Select what should turn"
    return why_wrong_mode(context)


def why_no_mesh(context: Context, command: str, objects_too: bool = False) -> str:
    """Return `why_nothing_turns` for a command that needs a mesh's Edit Mode.

    With `objects_too`, Object Mode will do as well.
    """
    if context.mode == "EDIT_MESH" or (objects_too and context.mode == "OBJECT"):
        return why_nothing_turns(context)
    works_on = "objects and meshes" if objects_too else "meshes"
    remedy = "Switch to Object Mode" if objects_too else "Enter Edit Mode on a mesh"
    return f"{command} works only on {works_on}. {remedy}"


def why_no_sheet(context: Context) -> str:
    """Return the message for an active object that cannot be bent or folded."""
    obj = context.active_object
    if obj and obj.type == "MESH" and obj.mode in ("OBJECT", "EDIT"):
        return ""
    return "The active object is not a mesh in Object Mode or Edit Mode. Click the sheet"
