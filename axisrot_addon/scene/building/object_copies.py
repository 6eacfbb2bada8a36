"""Copying objects around an axis."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from bpy.types import ID, Object, Scene, ViewLayer
from mathutils import Matrix

from ...core import AxisRotateError, Rotation
from ...geometry.arrays import Floats, as_float64, is_singular
from ..access.animation import action_users, is_animated, replace_action
from ..access.armatures import is_hinge_rig
from ..access.hinges import HingeRef, is_hinge_empty
from ..access.placement import check_float32_range, has_plain_transform
from ..access.relations import (
    effective_parent,
    is_in_hierarchy,
    parent_inverse_property,
    whole_objects,
)
from ..turning.posed.keying import AutoKeying
from ..turning.posed.objects import Objects
from . import empties
from .pointers import find_pointers, repoint
from .rollback import Rollback, all_or_nothing
from .size_limits import check_new_vertices
from .spacing import Spacing


class Copies(NamedTuple):
    objects: list[Object]  # Slot by slot, each time in the order of the originals.
    warnings: list[str]


def copy_objects(
    objects: Sequence[Object],
    spacing: Spacing,
    linked: bool,
    view_layer: ViewLayer,
    keying: AutoKeying,
) -> Copies:
    """Put a deselected copy of the objects in each slot of `spacing`.

    The copies in one slot refer to each other wherever the originals do: as parents, as targets of
    constraints, and so on. If `linked`, they share the originals' data, such as meshes.

    A net or a mesh with bone hinges is copied with its rig, which is in the result only if it was
    given. Whatever is copied gets actions of its own.
    """
    if not objects:
        raise AxisRotateError("No object was given. Give those to copy")
    check_float32_range(spacing.step)
    given = list(dict.fromkeys(objects))
    originals = list(dict.fromkeys([*given, *whole_objects(given)]))
    data_to_copy: set[ID] = {
        obj.data for obj in originals if obj.data and not (linked and _can_share_data(obj))
    }
    vertex_count = sum(len(getattr(data, "vertices", ())) for data in data_to_copy)
    check_new_vertices(spacing.copies * vertex_count, "copies")

    with all_or_nothing() as rollback:
        duplicator = _Duplicator(originals, data_to_copy, keying.scene, rollback)
        rotations: dict[Object, Rotation] = {}
        given_copies = []
        first_slot = spacing.skipped + 1
        for slot in range(first_slot, first_slot + spacing.copies):
            rotation = spacing.rotation_by(slot)
            copies = duplicator.duplicate()
            rotations |= dict.fromkeys(copies, rotation)
            given_copies += copies[: len(given)]
        placer = _CopyPlacer(rotations, view_layer, keying, rollback)
        placer.pose(spacing.step)
        in_view_layer = set(view_layer.objects)
        for obj in in_view_layer.intersection([*rotations, *placer.mounts]):
            obj.select_set(False, view_layer=view_layer)
    warnings = spacing.warnings + placer.warnings + _shared_hinge_warnings(originals, spacing)
    return Copies(given_copies, warnings)


def _can_share_data(obj: Object) -> bool:
    """Tell whether linked copies may share an object's data.

    A rig's bones are not shared, since folding a copy again would change those of the original.
    """
    return not (obj.type == "ARMATURE" and is_hinge_rig(obj))


class _Duplicator:
    """Copies a group of objects many times, and searches them for pointers only once."""

    def __init__(
        self, objects: Sequence[Object], data_to_copy: set[ID], scene: Scene, rollback: Rollback
    ) -> None:
        self._objects = objects
        self._blocks = [*data_to_copy, *objects]
        self._rollback = rollback
        self._collections = {
            obj: empties.collections_of(obj) or [scene.collection] for obj in objects
        }
        # Shape keys are a data-block of their own, which Blender copies along with their owner.
        self._shape_key_owners: list[Any] = [
            data for data in data_to_copy if getattr(data, "shape_keys", None)
        ]
        originals = {*self._blocks, *(data.shape_keys for data in self._shape_key_owners)}
        self._pointers = {block: list(find_pointers(block, originals)) for block in originals}

    def duplicate(self) -> list[Object]:
        """Return one more copy of each object, in the place of its original."""
        copies: dict[ID, Any] = {block: self._local_copy(block) for block in self._blocks}
        for data in self._shape_key_owners:
            copies[data.shape_keys] = copies[data].shape_keys
        for original, copy in copies.items():
            repoint(copy, self._pointers[original], copies)
        self._copy_actions(copies.values())
        for obj in self._objects:
            copy = copies[obj]
            # Blender puts the copy of a rigid body in the simulation's collection by itself.
            # `users_collection` searches all collections, so it is read only if there are users.
            already_in = copy.users_collection if copy.users else ()
            for collection in set(self._collections[obj]).difference(already_in):
                collection.objects.link(copy)
        return [copies[obj] for obj in self._objects]

    def _copy_actions(self, blocks: Iterable[Any]) -> None:
        """Give copied data-blocks new actions. Those that shared an action share its copy."""
        copy_of = cache(self._local_copy)
        for block in blocks:
            users = action_users(block)
            if users and block.animation_data.use_tweak_mode:
                block.animation_data.use_tweak_mode = False  # It makes the action read-only.
            for user in users:
                if user.action:
                    replace_action(user, copy_of(user.action))

    def _local_copy(self, block: ID) -> ID:
        """Return a copy of a data-block that is no library override, even if the original is."""
        copy = self._rollback.add_block(block.copy())
        return copy.make_local(clear_liboverride=True) if copy.override_library else copy


class _CopyPlacer(Objects):
    """Turns objects as `Objects` does, but each by a rotation of its own.

    All copies are placed in one go, since each update of the scene costs as much as all of them.
    A copy that is animated, or is a hinge, must keep its channels. Its rotation goes into its
    parent inverse instead or, if it has no parent, into a new empty above it: a mount.
    """

    def __init__(
        self,
        rotations: dict[Object, Rotation],
        view_layer: ViewLayer,
        keying: AutoKeying,
        rollback: Rollback,
    ) -> None:
        super().__init__(rotations, view_layer, keying)
        self._copy_rotations = rotations
        self._rollback = rollback
        self._unturned_worlds: dict[Object, Floats] = {}
        self.mounts: list[Object] = []

    def _set_channels(self, turn: Rotation) -> None:
        """Turn the copies that keep their channels, and leave the rest to `Objects`."""
        copies = set(self.owners)
        roots = [obj for obj in self.owners if not is_in_hierarchy(effective_parent(obj), copies)]
        keep_channels = {obj for obj in roots if is_animated(obj) or is_hinge_empty(obj)}
        # A copy that may be moved along by another has its goal measured from where it is now.
        may_drift = [obj for obj in copies if keep_channels or not has_plain_transform(obj)]
        self._unturned_worlds = dict(zip(may_drift, self._world_matrices(may_drift)))
        for root in roots:
            if root in keep_channels:
                self._turn_keeping_channels(root)
        if keep_channels:
            self.view_layer.update()
            self.owners = [obj for obj in self.owners if not is_in_hierarchy(obj, keep_channels)]
        with _unlocked(self.owners):
            super()._set_channels(turn)

    def _turn_keeping_channels(self, copy: Object) -> None:
        """Turn a copy by its parent inverse, or by a new mount if it has none."""
        rotation_matrix = as_float64(self._copy_rotations[copy].matrix4)
        inverse_property = parent_inverse_property(copy)
        if not inverse_property:
            self._add_mount(copy, rotation_matrix)
            return
        owner, name = inverse_property
        spaces, _ = self._channel_spaces([copy], self._unturned_worlds[copy][None])
        channels_to_world = spaces[0]
        if is_singular(channels_to_world):
            self.stuck[copy] = "its parent has a zero scale. Give it another"
            return
        old_inverse = as_float64(getattr(owner, name))
        world_to_channels = np.linalg.inv(channels_to_world)
        new_inverse = old_inverse @ world_to_channels @ rotation_matrix @ channels_to_world
        setattr(owner, name, Matrix(new_inverse.tolist()))
        self._maybe_sheared.add(copy)

    def _add_mount(self, copy: Object, rotation_matrix: Floats) -> None:
        """Parent a copy to a new empty on the axis, which holds the (4, 4) rotation."""
        mount = empties.new_object(f"{copy.name} Mount", copy, self.keying.scene, self._rollback)
        pivot = Matrix.Translation(self._copy_rotations[copy].axis.origin)
        mount.matrix_basis = Matrix(rotation_matrix.tolist()) @ pivot
        empties.make_limits_local(copy, self._rollback)
        copy.parent = mount
        copy.matrix_parent_inverse = pivot.inverted()
        self.mounts.append(mount)

    def _goal_matrices(self, owners: Sequence[Any], worlds: Floats, turn: Rotation) -> Floats:
        """Return the (n, 4, 4) world matrices to reach, from where the copies first stood."""
        starts = [self._unturned_worlds.get(copy, world) for copy, world in zip(owners, worlds)]
        return super()._goal_matrices(owners, as_float64(starts), turn)

    def _angles_and_matrices(self, owners: Sequence[Any], turn: Rotation) -> tuple[Floats, Floats]:
        """Return the (n,) angles and (n, 4, 4) matrices of the copies' own rotations."""
        rotations = [self._copy_rotations[copy] for copy in owners]
        angles = np.array([rotation.signed_angle for rotation in rotations])
        matrices = as_float64([rotation.matrix4 for rotation in rotations])
        return angles, matrices


@contextmanager
def _unlocked(objects: Sequence[Object]) -> Iterator[None]:
    """Lift the objects' location and rotation locks for the length of the `with` block."""
    saved_locks = []
    for obj in objects:
        location = obj.lock_location[:]
        rotation = obj.lock_rotation[:]
        rotation_w = obj.lock_rotation_w
        if any(location) or any(rotation) or rotation_w:
            saved_locks.append((obj, location, rotation, rotation_w))
            obj.lock_location = (False, False, False)
            obj.lock_rotation = (False, False, False)
            obj.lock_rotation_w = False
    yield
    for obj, location, rotation, rotation_w in saved_locks:
        obj.lock_location = location
        obj.lock_rotation = rotation
        obj.lock_rotation_w = rotation_w


def _shared_hinge_warnings(objects: Sequence[Object], spacing: Spacing) -> list[str]:
    """Warn of each parent hinge that was not copied, unless the copies go around its own axis."""
    hinges = {obj.parent for obj in objects if obj.parent and is_hinge_empty(obj.parent)}
    return [
        f'The copies all swing on "{hinge.name}". Select it too, to give each its own'
        for hinge in hinges.difference(objects)
        if not HingeRef(hinge).lies_on(spacing.step.axis)
    ]
