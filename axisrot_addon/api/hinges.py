"""Add hinges, find them again, and turn, limit, move and remove them."""

from collections.abc import Iterable

from bpy.types import Object

from ..core import Axis, AxisRotateError, Rotation
from ..core.checks import finite_number
from ..scene.access import hinges
from ..scene.access.hinges import HingeRef, Limits
from ..scene.access.placement import check_float32_range, check_object, is_alive, is_linked
from ..scene.access.relations import rig_of_part
from ..scene.angles.hinge_range import find_range
from ..scene.axes.followers import check_turns_freely, leader_of
from ..scene.building.hinges import adding, whole_model
from ..scene.building.hinges.links.unlinking import unlink
from ..scene.building.hinges.loops.upkeep import change_limits
from ..scene.building.hinges.motion import Keys, checked_motion
from ..scene.building.hinges.moving import move_hinge
from ..scene.building.hinges.removing import remove_hinge
from ..scene.building.rigs.bone_hinges import add_bone_hinge
from ..scene.storage.hinge_axes import axes_left_behind
from ._context import all_updated, context, issue_warnings, visible_scene


class Hinge:
    """A hinge in the scene, which Blender holds as an empty or as a bone. `hinge_of` finds one.

    It keeps no values of its own, and two for the same hinge are equal. Once the hinge has been
    removed, or its bone renamed, using it raises `AxisRotateError`.

    Args:
        obj: The hinge's empty, or the armature object that has its bone.
        bone: The name of that bone, or "" for an empty.

    Raises:
        AxisRotateError: That object or bone is no hinge.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> hinge = api.Hinge(api.add_hinge([cube], api.Axis((0, 0, 1), (1, 1, 0))))
        >>> hinge.limits = (0, math.pi / 2)
        >>> hinge.angle = math.pi
        >>> round(math.degrees(hinge.angle)), round(cube.matrix_world.translation.x, 3)
        (90, 2.0)
    """

    __slots__ = ("_ref",)

    def __init__(self, obj: Object, bone: str = "") -> None:
        _check_bone(obj, bone)
        self._ref = HingeRef(obj, bone)
        if hinges.hinge_above(obj, bone) != self._ref:
            raise AxisRotateError(
                f'"{bone or obj.name}" is no hinge. Use hinge_of to find the one that it hangs on'
            )

    @property
    def obj(self) -> Object:
        """The hinge's empty, or the armature object that has its bone."""
        obj: Object = self._ref.owner.id_data
        return obj

    @property
    def bone(self) -> str:
        """The name of the hinge's bone, or "" if the hinge is an empty."""
        return self._ref.bone

    @property
    def axis(self) -> Axis:
        """Where the hinge is now, in world space. A growing angle turns by the right hand."""
        context().view_layer.update()
        return self._ref.read_axis()

    @property
    def angle(self) -> float:
        """The angle from the rest pose, in radians, with its whole turns.

        Setting it stops at the limits, and sets no key. It raises `AxisRotateError` if a driver
        turns the hinge, as in a net, or as when it has a `leader`.
        """
        if self._ref.driver is not None:
            context().view_layer.update()
        return self._ref.read_angle()

    @angle.setter
    def angle(self, angle: float) -> None:
        turn = Rotation(Axis((0, 0, 1)), finite_number(angle, "angle"))
        check_float32_range(turn)
        check_turns_freely(self._ref)
        if is_linked(self.obj):
            raise AxisRotateError(f'"{self.obj.name}" is linked from a library. Make it local')
        self._ref.write_angle(turn.angle)
        context().view_layer.update()

    @property
    def limits(self) -> Limits | None:
        """The lowest and the highest angle in radians, or None. Set None to take them off.

        They must include 0, and be less than a full turn apart, or else be -π and π. Setting
        them brings the angle within them, and drops its whole turns. Keys stay as they are, with
        a `UserWarning` if some are beyond the limits.
        """
        return self._ref.read_limits()

    @limits.setter
    def limits(self, limits: Limits | None) -> None:
        issue_warnings(change_limits(self._ref, limits, context().scene, context().view_layer))

    @property
    def leader(self) -> "Hinge | None":
        """The hinge that this one follows, after `link_hinges` or `close_loop`, or None."""
        leader = leader_of(self._ref)
        return None if leader is None else Hinge(leader.obj, leader.bone)

    def unlink(self) -> None:
        """Stop following the `leader`. The hinge stays at its angle, and can be turned again.

        Raises:
            AxisRotateError: The hinge has no leader, or comes from a library.

        Warns:
            UserWarning: The hinge was part of a loop, which is now open.

        Example:
            >>> cube, light = bpy.data.objects["Cube"], bpy.data.objects["Light"]
            >>> leader = api.Hinge(api.add_hinge([cube], api.Axis((0, 0, 1))))
            >>> follower = api.Hinge(api.add_hinge([light], api.Axis((0, 0, 1), (3, 0, 0))))
            >>> api.link_hinges(leader, follower)
            >>> follower.unlink()
            >>> print(follower.leader)
            None
        """
        issue_warnings(unlink(self._ref, context().scene, context().view_layer))

    def limit_by_contact(self, gap: float = 0.0, free_hinge: bool = True) -> Limits:
        """Set the limits to where the parts touch something, swinging both ways from the rest pose.

        A side that is blocked from the start, as for a shut door, gets the limit 0.

        Args:
            gap: The distance to leave at each contact, in world space.
            free_hinge: Whether to let contact close to the axis pass.

        Returns:
            The new limits, in radians.

        Raises:
            AxisRotateError: The parts hit nothing in a full turn, or cannot turn either way, or a
                driver turns the hinge.

        Warns:
            UserWarning: The parts cut into something at rest, or keys are beyond the limits.
        """
        found = find_range(self._ref, gap, free_hinge, visible_scene())
        warnings = change_limits(self._ref, found.limits, context().scene, context().view_layer)
        issue_warnings(found.warnings + warnings)
        return found.limits

    def move_to(self, axis: Axis) -> None:
        """Put the hinge on another axis. Its rest pose, angle, keys and limits stay as they are.

        So the parts of a hinge that is open move: they stand at that angle around the new axis.

        Args:
            axis: The new line of the hinge, in world space.

        Raises:
            AxisRotateError: The hinge or a part comes from a library or has a zero scale, or the
                hinge is a crease of a net.

        Warns:
            UserWarning: The move has a side effect, such as shear from a parent's scale.

        Example:
            >>> cube = bpy.data.objects["Cube"]
            >>> hinge = api.Hinge(api.add_hinge([cube], api.Axis((0, 0, 1), (1, 1, 0))))
            >>> hinge.move_to(api.Axis((0, 0, 1), (-1, 1, 0)))
            >>> hinge.axis.origin
            (-1.0, 1.0, 0.0)
        """
        with axes_left_behind(self._ref):
            warnings = move_hinge(self._ref, axis, context().scene, context().view_layer)
        issue_warnings(warnings)

    def remove(self) -> None:
        """Delete the hinge and its keys. Its parts stay where they are, on what it hung on.

        Removing a crease of a net removes the net's whole rig, and leaves the flat sheet.

        Raises:
            AxisRotateError: The hinge or a part comes from a library, or an object follows the
                hinge by a Child Of constraint.

        Warns:
            UserWarning: Something else used the hinge, other hinges followed it and are now free,
                or a part's animation has changed.

        Example:
            >>> cube = bpy.data.objects["Cube"]
            >>> api.Hinge(api.add_hinge([cube], api.Axis((0, 0, 1)))).remove()
            >>> print(cube.parent)
            None
        """
        with axes_left_behind(self._ref):
            warnings = remove_hinge(self._ref, context().scene, context().view_layer)
        issue_warnings(warnings)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Hinge) and self._ref == other._ref

    def __hash__(self) -> int:
        return hash(self._ref)

    def __repr__(self) -> str:
        if not is_alive(self._ref.obj):
            return "<removed Hinge>"
        bone = f", {self.bone!r}" if self.bone else ""
        return f"Hinge({self._ref.obj!r}{bone})"


def hinge_of(obj: Object, bone: str = "") -> Hinge | None:
    """Return the nearest hinge that an object or one of its bones is, or hangs on, or None.

    A mesh with bone hinges, or its armature, that hangs on no hinge gives one of its own: that of
    the active bone, or else the first.

    Args:
        obj: Any object.
        bone: The name of a bone of that armature, or of the one that holds this mesh's hinges.

    Raises:
        AxisRotateError: There is no such bone.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> print(api.hinge_of(cube))
        None
        >>> empty = api.add_hinge([cube], api.Axis((0, 0, 1), (1, 1, 0)))
        >>> api.hinge_of(cube).obj == empty
        True
    """
    check_object(obj)
    _check_bone(rig_of_part(obj) or obj, bone)
    found = hinges.hinge_of(obj, bone)
    return None if found is None else Hinge(found.obj, found.bone)


def _check_bone(obj: Object, bone: str) -> None:
    """Refuse anything but an object with "", or with the name of one of its bones."""
    check_object(obj)
    if not isinstance(bone, str):
        raise AxisRotateError(f"The bone is {bone!r}. Give its name")
    if bone and obj.pose is None:  # A new armature has none before it is evaluated.
        context().view_layer.update()
    if bone and (obj.pose is None or bone not in obj.pose.bones):
        raise AxisRotateError(f'"{obj.name}" has no bone "{bone}". Check the name')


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
    Use `hinge_of` to turn it, or to change it later.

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


def add_hinges(objects: Iterable[Object], base: Object | None = None) -> list[Hinge]:
    """Give each part of a model a hinge on the part that carries it. Nothing moves.

    Parts that touch hang on each other, from the base outward, and existing parents come first.
    Screws, handles and covers are parented to what they touch, and get no hinge. Hinges that are
    there already stay. A positive angle opens a door.

    The result is a proposal: mend a hinge with its `move_to` or its `remove`.

    Args:
        objects: The model's objects.
        base: The object that stays still, or None to have it guessed. It need not be among
            `objects`.

    Returns:
        The new hinges, each after the one that it hangs on.

    Raises:
        AxisRotateError: Fewer than two objects have visible faces, the base has none, or an object
            cannot be given a parent, as when it is linked from a library. Nothing is changed then.

    Warns:
        UserWarning: Some hinges are unsure, or objects got none because they are drawers, have no
            faces, or are far from all others. Each warning names them.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> _ = bpy.ops.mesh.primitive_cylinder_add(radius=0.8, depth=0.4, location=(0, 0, 1.2))
        >>> (hinge,) = api.add_hinges([cube, bpy.context.object], base=cube)
        >>> hinge.obj.parent.name, round(hinge.axis.direction[2], 3)
        ('Cube', 1.0)
    """
    checked_objects = all_updated(objects)
    if base is not None:
        check_object(base)
    scene = context().scene
    view_layer = context().view_layer
    model = whole_model.add_hinges(checked_objects, base, visible_scene(), scene, view_layer)
    issue_warnings(model.warnings)
    return [Hinge(empty) for empty in model.hinges]
