"""Add hinges."""

from collections.abc import Iterable

from bpy.types import Object

from ..core import Axis, AxisRotateError
from ..scene.access.hinges import Limits
from ..scene.building.hinges import adding
from ..scene.building.hinges.motion import Keys, checked_motion
from ..scene.building.rigs.bone_hinges import add_bone_hinge
from ._context import all_updated, context, issue_warnings


def add_hinge(
    objects: Iterable[Object],
    axis: Axis,
    limits: Limits | None = None,
    keys: Keys = (),
    endless: bool = False,
    use_bone: bool = False,
    split_creases: bool = False,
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
            turns them. Needs Edit Mode. A new armature becomes the mesh's parent, and the mesh's
            own transform is locked: move the armature.
        split_creases: With `use_bone`, whether to split the selected faces from the others, so
            that an export is lit and shaped as in the viewport. This adds vertices.

    Returns:
        The new empty or, with `use_bone`, the armature object.

    Raises:
        AxisRotateError: The limits or the keys break the rules above, or an object cannot be
            hinged, as when it is linked from a library. With `use_bone`, also if no vertex beside
            the axis is selected in Edit Mode, or those of several meshes are, or if the mesh is too
            small for a bone, is a library override, has a vertex that is not a number, or has
            selected vertices in a bone's locked vertex group. With `split_creases`, also if no
            whole face is selected, or `use_bone` is off.

    Warns:
        UserWarning: The hinge was made, but has a side effect, such as shear from a parent's scale,
            blended weights that were replaced, or shared data that was copied. Or a modifier, such
            as Mirror, will make an export differ from the viewport.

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
    scene = context().scene
    view_layer = context().view_layer
    if use_bone:
        hinge = add_bone_hinge(checked_objects, axis, motion, scene, view_layer, split_creases)
    elif split_creases:
        raise AxisRotateError("Only a hinge inside a mesh has a crease. Also give use_bone=True")
    else:
        hinge = adding.add_hinge(checked_objects, axis, motion, scene, view_layer)
    issue_warnings(hinge.warnings)
    return hinge.obj
