"""Extrude and copy around an axis."""

from collections.abc import Iterable

from bpy.types import Object

from ..core import Rotation
from ..scene.building import extrusion, mesh_copies, object_copies
from ..scene.building.spacing import plan_spacing
from ._context import all_updated, context, issue_warnings, keying


def extrude(objects: Iterable[Object], turn: Rotation, segments: int = 8) -> None:
    """Sweep the selected faces, edges or vertices around an axis. Needs Edit Mode.

    The meshes are changed in place, and the end of the sweep is left selected.

    Args:
        objects: Mesh objects in Edit Mode.
        turn: The whole sweep, in world space. Its angle is within ±2π radians, and not zero.
        segments: The number of steps, from 1 to 10,000. Each must be less than a half turn.

    Raises:
        AxisRotateError: An object is no mesh in Edit Mode, nothing beside the axis is selected, an
            argument is out of range, a full turn would run back into the mesh, or the result would
            have too many vertices.

    Example:
        >>> _ = bpy.ops.mesh.primitive_plane_add(enter_editmode=True)
        >>> plane = bpy.context.object
        >>> turn = api.Rotation.from_degrees(api.Axis((0, 1, 0), (3, 0, 0)), 90)
        >>> api.extrude([plane], turn, segments=4)
        >>> _ = bpy.ops.object.mode_set(mode="OBJECT")
        >>> len(plane.data.vertices)
        20
    """
    extrusion.extrude(all_updated(objects), turn, segments)


def copy_geometry(
    objects: Iterable[Object], turn: Rotation, count: int, spacing: str = "STEP"
) -> None:
    """Copy the selected geometry around an axis, within its mesh. Needs Edit Mode.

    The originals stay selected.

    Args:
        objects: Mesh objects in Edit Mode.
        turn: The rotation that spaces the copies, in world space.
        count: The number of new copies, from 1 to 10,000.
        spacing: With "STEP", `turn` leads from each copy to the next. With "TOTAL" it is shared
            among them, and a full turn puts no copy on the original.

    Raises:
        AxisRotateError: An object is no mesh in Edit Mode, nothing is selected, an argument is out
            of range, every copy would lie on the original, or there would be too many vertices.

    Warns:
        UserWarning: Some copies lie on each other, or the last was left out because it would lie
            on the original.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> _ = bpy.ops.object.mode_set(mode="EDIT")
        >>> turn = api.Rotation.from_degrees(api.Axis((0, 0, 1), (4, 0, 0)), 90)
        >>> api.copy_geometry([cube], turn, count=3)
        >>> _ = bpy.ops.object.mode_set(mode="OBJECT")
        >>> len(cube.data.vertices)
        32
    """
    plan = plan_spacing(turn, count, spacing)
    mesh_copies.copy_geometry(all_updated(objects), plan)
    issue_warnings(plan.warnings)


def copy_objects(
    objects: Iterable[Object],
    turn: Rotation,
    count: int,
    spacing: str = "STEP",
    linked: bool = False,
) -> list[Object]:
    """Make copies of objects around an axis.

    Copies get actions of their own. A net or a mesh with bone hinges gets its own armature too,
    as the copy's `parent`, even with `linked`.

    Args:
        objects: The objects to copy, of any type.
        turn: The rotation that spaces the copies, in world space.
        count: The number of new copies of each object, from 1 to 10,000.
        spacing: With "STEP", `turn` leads from each copy to the next. With "TOTAL" it is shared
            among them, and a full turn puts no copy on the original.
        linked: Whether the copies share their original's data, such as its mesh.

    Returns:
        The new objects: those of the first step in the order of `objects`, then the next step's.

    Raises:
        AxisRotateError: No object is given, an argument is out of range, every copy would lie on
            the original, or there would be too many vertices.

    Warns:
        UserWarning: Some copies lie on each other, the last was left out, a copy could not be put
            in its place, or the copies all hang on their original's hinge.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> turn = api.Rotation.from_degrees(api.Axis((0, 0, 1), (4, 0, 0)), 360)
        >>> [round(copy.location.x) for copy in api.copy_objects([cube], turn, 3, spacing="TOTAL")]
        [4, 8, 4]
    """
    originals = all_updated(objects)
    plan = plan_spacing(turn, count, spacing)
    copies = object_copies.copy_objects(originals, plan, linked, context().view_layer, keying())
    issue_warnings(copies.warnings)
    return copies.objects
