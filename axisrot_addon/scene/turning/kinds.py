"""The table of what can be turned inside an object, by its type and mode."""

from collections.abc import Callable, Sequence
from typing import Any

from bpy.types import Object, ViewLayer

from ...core import AxisRotateError
from ..access.mesh.meshes import mesh_of, unique_by_data
from .mesh.detached import DetachedVertices
from .mesh.edit_mode import SelectedVertices
from .movable import Movable
from .points.curves import CurvePoints
from .points.edit_bones import EditBones
from .points.lattices import LatticePoints
from .points.strands import HairPoints, LegacyPencilPoints, PencilPoints
from .posed.bones import PoseBones
from .posed.keying import AutoKeying

_EDITED: dict[str, Callable[[Object], Any]] = {
    "CURVE": CurvePoints,
    "SURFACE": CurvePoints,
    "LATTICE": LatticePoints,
    "ARMATURE": EditBones,
    "CURVES": HairPoints,
    "GREASEPENCIL": PencilPoints,
    "GPENCIL": LegacyPencilPoints,
}
_NOTHING = "Nothing is selected. Select what should turn"


def selected_parts(
    objects: Sequence[Object],
    view_layer: ViewLayer,
    keying: AutoKeying,
    mirror: bool = True,
    detach: bool = False,
) -> list[Movable]:
    """What is selected in each of the objects, which are in Edit Mode or Pose Mode."""
    if detach:
        return [DetachedVertices(obj, mirror) for obj in edited_meshes(objects, "Detach")]
    parts: list[Any] = [PoseBones(obj, view_layer, keying) for obj in objects if obj.mode == "POSE"]
    for obj in unique_by_data(obj for obj in objects if obj.mode != "POSE"):
        if not obj.mode.startswith("EDIT") or obj.type not in ("MESH", *_EDITED):
            raise AxisRotateError(
                f'Nothing in "{obj.name}" is being edited that can turn. '
                "Enter Edit Mode on a mesh, curve, surface, lattice, armature or drawing"
            )
        parts.append(
            SelectedVertices(obj, mirror) if obj.type == "MESH" else _EDITED[obj.type](obj)
        )
    if not any(part.count for part in parts):
        raise AxisRotateError(_NOTHING)
    return [part for part in parts if part.count]


def edited_meshes(objects: Sequence[Object], command: str) -> list[Object]:
    """Each mesh in which something is selected, for a command that works on nothing else."""
    for obj in objects:
        if (obj.type, obj.mode) != ("MESH", "EDIT"):
            raise AxisRotateError(
                f'{command} works only on meshes in Edit Mode, and "{obj.name}" is not one. '
                "Enter Edit Mode on a mesh"
            )
    edited = [obj for obj in unique_by_data(objects) if mesh_of(obj).total_vert_sel]
    if not edited:
        raise AxisRotateError(_NOTHING)
    return edited
