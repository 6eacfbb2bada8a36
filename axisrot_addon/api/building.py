"""Build with a hinge."""

from collections.abc import Iterable

from bpy.types import Object

from ..core import Axis, Rotation
from ..scene.building import extrusion, hinges, mesh_copies, object_copies, origins
from ..scene.building.hinge_motion import Keys, Limits, checked_motion
from ..scene.building.rigs.bone_hinges import add_bone_hinge
from ..scene.building.spacing import plan_spacing
from ..scene.storage.tracking import axes_kept_in_place
from ._context import all_updated, context, issue_warnings, keying


def extrude(objects: Iterable[Object], turn: Rotation, segments: int = 8) -> None:
    """Sweep what is selected in meshes in Edit Mode, in steps. The end is left selected."""
    extrusion.extrude(all_updated(objects), turn, segments)


def copy_geometry(
    objects: Iterable[Object], turn: Rotation, count: int, spacing: str = "STEP"
) -> None:
    """Make `count` new copies of what is selected in meshes in Edit Mode.

    With "STEP" the turn lies between neighbors. With "TOTAL" it is shared among them, and a
    full turn puts no copy on the original.
    """
    places = plan_spacing(turn, count, spacing)
    mesh_copies.copy_geometry(all_updated(objects), places)
    issue_warnings(places.warnings)


def copy_objects(
    objects: Iterable[Object],
    turn: Rotation,
    count: int,
    spacing: str = "STEP",
    linked: bool = False,
) -> list[Object]:
    """Make and return `count` new copies of each object, spaced as by `copy_geometry`.

    `linked` copies share their original's data.
    """
    listed, places = all_updated(objects), plan_spacing(turn, count, spacing)
    copies = object_copies.copy_objects(listed, places, linked, context().view_layer, keying())
    issue_warnings(copies.warnings)
    return copies.objects


def add_hinge(
    objects: Iterable[Object],
    axis: Axis,
    limits: Limits | None = None,
    keys: Keys = (),
    endless: bool = False,
    use_bone: bool = False,
) -> Object:
    """Parent objects to a new empty whose Z rotation turns them around the axis, and return it.

    `limits` are the lowest and the highest angle, and `keys` are pairs of frame and angle. An
    `endless` hinge moves steadily from key to key, and goes on at that speed.

    With `use_bone`, the selected vertices of a mesh in Edit Mode are bound to a new bone instead,
    whose Y rotation turns them, and its armature is returned.
    """
    listed, motion = all_updated(objects), checked_motion(limits, keys, endless)
    add = add_bone_hinge if use_bone else hinges.add_hinge
    hinge = add(listed, axis, motion, context().scene, context().view_layer)
    issue_warnings(hinge.warnings)
    return hinge.obj


def set_origin(objects: Iterable[Object], axis: Axis, along: str = "Z") -> None:
    """Put objects' origins on the axis, with one local axis along it. Nothing moves."""
    listed = all_updated(objects)
    with axes_kept_in_place():
        messages = origins.set_origin(listed, axis, along, context().view_layer)
    issue_warnings(messages)
