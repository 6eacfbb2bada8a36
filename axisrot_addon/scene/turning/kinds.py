"""Choosing the `Movable` for what is selected inside an object, by the object's type and mode."""

from collections.abc import Sequence

from bpy.types import Object, Scene, ViewLayer

from ...core import AxisRotateError
from ..access.mesh.meshes import mesh_of, unique_by_data
from ..access.placement import is_linked
from .mesh.detached import DetachedVertices
from .mesh.edit_mode import SelectedVertices
from .movable import Movable
from .points.attributes import Points
from .points.curves import CurvePoints
from .points.edit_bones import EditBones
from .points.hair_and_grease_pencil import GreasePencilPoints, HairPoints, LegacyGreasePencilPoints
from .points.lattices import LatticePoints
from .posed.bones import PoseBones
from .posed.keying import AutoKeying

# What turns in Edit Mode, for each type of object other than a mesh.
_POINTS_BY_OBJECT_TYPE: dict[str, type[Points]] = {
    "CURVE": CurvePoints,
    "SURFACE": CurvePoints,
    "LATTICE": LatticePoints,
    "ARMATURE": EditBones,
    "CURVES": HairPoints,
    "GREASEPENCIL": GreasePencilPoints,
    "GPENCIL": LegacyGreasePencilPoints,
}
_NOTHING_SELECTED = "Nothing is selected. Select what should turn"


def selected_movables(
    objects: Sequence[Object],
    view_layer: ViewLayer,
    keying: AutoKeying,
    mirror: bool = True,
    detach: bool = False,
) -> list[Movable]:
    """Return a `Movable` for each object in which something is selected.

    Args:
        objects: Objects in Edit Mode or Pose Mode. Edited data that they share turns only once.
        mirror: Whether a mesh's symmetry options apply.
        detach: Whether to tear the selected faces loose first. Only meshes can do that.
    """
    if detach:
        return [DetachedVertices(obj, mirror) for obj in edited_meshes(objects, "Detach")]
    posed = [_pose_selection(obj, view_layer, keying) for obj in objects if obj.mode == "POSE"]
    not_posed = unique_by_data(obj for obj in objects if obj.mode != "POSE")
    edited = [_edit_mode_selection(obj, keying.scene, view_layer, mirror) for obj in not_posed]
    selections: list[PoseBones | SelectedVertices | Points] = [*posed, *edited]
    movables: list[Movable] = [selection for selection in selections if selection.count]
    if not movables:
        raise AxisRotateError(_NOTHING_SELECTED)
    return movables


def edited_meshes(objects: Sequence[Object], command: str) -> list[Object]:
    """Return one object for each mesh with a selection, for a command that needs edited meshes.

    Raises:
        AxisRotateError: An object is no mesh in Edit Mode, or nothing is selected in any.
    """
    for obj in objects:
        if (obj.type, obj.mode) != ("MESH", "EDIT"):
            raise AxisRotateError(
                f'{command} works only on meshes in Edit Mode, and "{obj.name}" is not one. '
                "Enter Edit Mode on a mesh"
            )
    edited = [obj for obj in unique_by_data(objects) if mesh_of(obj).total_vert_sel]
    if not edited:
        raise AxisRotateError(_NOTHING_SELECTED)
    return edited


def _pose_selection(obj: Object, view_layer: ViewLayer, keying: AutoKeying) -> PoseBones:
    bones = PoseBones(obj, view_layer, keying)
    if bones.count and is_linked(obj):
        raise AxisRotateError(
            f'"{obj.name}" is linked from a library, so its pose would be lost. '
            "Make it an editable library override"
        )
    return bones


def _edit_mode_selection(
    obj: Object, scene: Scene, view_layer: ViewLayer, mirror: bool
) -> SelectedVertices | Points:
    if not obj.mode.startswith("EDIT") or obj.type not in ("MESH", *_POINTS_BY_OBJECT_TYPE):
        raise AxisRotateError(
            f'Nothing in "{obj.name}" is being edited that can turn. '
            "Enter Edit Mode on a mesh, curve, surface, lattice, armature or drawing"
        )
    if obj.type == "MESH":
        return SelectedVertices(obj, mirror)
    return _POINTS_BY_OBJECT_TYPE[obj.type](obj, scene, view_layer)
