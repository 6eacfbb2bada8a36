"""Build around an axis: sweeps, copies, hinges and origins."""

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


def add_hinge(
    objects: Iterable[Object],
    axis: Axis,
    limits: Limits | None = None,
    keys: Keys = (),
    endless: bool = False,
    use_bone: bool = False,
) -> Object:
    """Parent objects to a new empty whose Z rotation turns them around an axis.

    The hinge starts at an angle of 0. It is plain Blender data, and works without the add-on.

    Args:
        objects: The objects to hinge. With `use_bone`, one mesh in Edit Mode.
        axis: The line of the hinge, in world space.
        limits: The lowest and the highest angle in radians, or None for no limits. They must
            include 0, and be less than a full turn apart, or else be -π and π.
        keys: Keyframes, as pairs of a frame and an angle in radians within the limits.
        endless: Whether the hinge moves steadily from key to key, and goes on at that speed. It
            then needs two keys or more, and no limits.
        use_bone: Whether to bind the selected vertices to a new bone instead, whose Y rotation
            turns them. Needs Edit Mode.

    Returns:
        The new empty or, with `use_bone`, the armature object.

    Raises:
        AxisRotateError: The limits or the keys break the rules above, or an object cannot be
            hinged, as when it is linked from a library. With `use_bone`, also if no vertex beside
            the axis is selected in Edit Mode, or those of several meshes are.

    Warns:
        UserWarning: The hinge was made, but has a side effect, such as shear from a parent's scale,
            or blended weights that were replaced.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> hinge = api.add_hinge([cube], api.Axis((0, 0, 1), (1, 1, 0)), limits=(0, math.pi / 2))
        >>> hinge.rotation_euler.z = math.pi / 2
        >>> bpy.context.view_layer.update()
        >>> round(cube.matrix_world.translation.x, 3)
        2.0
    """
    checked_objects = all_updated(objects)
    motion = checked_motion(limits, keys, endless)
    add = add_bone_hinge if use_bone else hinges.add_hinge
    hinge = add(checked_objects, axis, motion, context().scene, context().view_layer)
    issue_warnings(hinge.warnings)
    return hinge.obj


def set_origin(objects: Iterable[Object], axis: Axis, along: str = "Z") -> None:
    """Put the origins of objects on an axis, without moving their geometry. Needs Object Mode.

    Args:
        objects: Meshes, curves, surfaces, lattices or empties.
        axis: The line to put the origins on, in world space.
        along: The local axis that will point along it: "X", "Y" or "Z".

    Raises:
        AxisRotateError: An object is of another type, not in Object Mode, linked or animated, or a
            modifier or a constraint would make something move.

    Warns:
        UserWarning: Objects share their data, so only the first has its origin on the axis.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> api.set_origin([cube], api.Axis((0, 0, 1), (1, 1, 0)))
        >>> cube.location
        Vector((1.0, 1.0, 0.0))
    """
    checked_objects = all_updated(objects)
    with axes_kept_in_place():
        messages = origins.set_origin(checked_objects, axis, along, context().view_layer)
    issue_warnings(messages)
