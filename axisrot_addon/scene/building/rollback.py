"""Undoing a half-finished build, so that a command that fails leaves nothing behind."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

import bmesh
import bpy
from bmesh.types import BMEdge, BMFace, BMVert
from bpy.types import ID, Mesh, bpy_struct
from mathutils import Euler, Matrix, Quaternion, Vector

from ...core import AxisRotateError
from ..access.animation import action_users, fcurves_of, is_locked, replace_action
from ..access.mesh import meshes
from ..access.mesh.editing import set_selected
from ..access.mesh_selection import MeshSelection
from ..access.placement import is_linked

Block = TypeVar("Block", bound=ID)


class Rollback(ExitStack):
    """A log of changes, which are undone in reverse order when its `with` block ends.

    Use it directly for a trial run. Use `all_or_nothing` to keep the changes on success.
    """

    def __init__(self) -> None:
        super().__init__()
        self._new_blocks: list[ID] = []
        self.callback(bpy.data.batch_remove, self._new_blocks)

    def add_block(self, block: Block) -> Block:
        """Log a new data-block for removal, and return it."""
        self._new_blocks.append(block)
        return block

    def insert_key(self, block: Any, data_path: str, **options: Any) -> None:
        """Call a data-block's `keyframe_insert`, and log the action or F-curves that it creates.

        An action that has other users is copied first. A key on an existing F-curve is not undone.
        """
        if block.animation_data is None:
            self.callback(block.animation_data_clear)
        elif block.animation_data.action:
            self._unshare_action(block)
            self.callback(_remove_other_fcurves, block, fcurves_of(block))
        had_action = bool(block.animation_data and block.animation_data.action)
        block.keyframe_insert(data_path, **options)
        # Since Blender 4.4 an object may be given the action of its data, instead of a new one.
        if not had_action and not is_shared(block.animation_data.action):
            self.add_block(block.animation_data.action)

    def _unshare_action(self, block: Any) -> None:
        """Give a data-block a copy of its action, if that has other users or is from a library."""
        animation = block.animation_data
        action = animation.action
        if not (is_shared(action) or is_linked(action)):
            return
        if animation.use_tweak_mode:
            raise AxisRotateError(
                f'An NLA strip of "{block.name}" is being tweaked, and would get the keys. '
                "Leave Tweak Mode"
            )
        slot = getattr(animation, "action_slot", None)  # Slots came with Blender 4.4.
        self.save_properties(animation, "action", *(["action_slot"] if slot else []))
        animation.action = self.add_block(action.copy())
        if slot:
            animation.action_slot = animation.action.slots[slot.identifier]

    def remove_fcurves(self, block: Any, path_prefix: str) -> None:
        """Remove the drivers and the F-curves of a data-block, in NLA strips too, by their paths.

        An action that others use is copied first. Only that is logged, so check all else first.
        """
        check_unlocked(block, curves_of(block, path_prefix))
        if block.animation_data is None:
            return
        users = [user for user in action_users(block) if user.action]
        for action in dict.fromkeys(user.action for user in users):
            own_users = [user for user in users if user.action == action]
            if not any(_played_curves(user, path_prefix) for user in own_users):
                continue
            if is_linked(action) or action.users - action.use_fake_user > len(own_users):
                if block.animation_data.use_tweak_mode:
                    raise AxisRotateError(
                        f'An NLA strip of "{block.name}" is being tweaked. Leave Tweak Mode'
                    )
                copy = self.add_block(action.copy())
                for user in own_users:
                    self.callback(replace_action, user, action)
                    replace_action(user, copy)
        for user in users:
            for curve in _played_curves(user, path_prefix):
                _curve_collection(user).remove(curve)
        drivers = block.animation_data.drivers
        for curve in list(drivers):
            if curve.data_path.startswith(path_prefix):
                drivers.remove(curve)

    def unshare_data(self, obj: Any) -> None:
        """Give an object in Object Mode a copy of its data, so that other users keep theirs."""
        self.save_properties(obj, "data")
        obj.data = self.add_block(obj.data.copy())

    def save_mesh(self, mesh: Mesh) -> None:
        """Log the elements of a mesh in Object Mode, with their attributes, shapes and weights."""
        self.callback(meshes.bmesh_copy(mesh).to_mesh, mesh)

    def save_properties(self, owner: bpy_struct, *names: str) -> None:
        """Log properties that are about to change. They are restored in the given order."""
        for name in reversed(names):
            value = getattr(owner, name)
            # Arrays and mathutils values are views of the property, and would change with it.
            if isinstance(value, bpy.types.bpy_prop_array):
                value = value[:]
            elif isinstance(value, Matrix | Vector | Euler | Quaternion):
                value = value.copy()
            self.callback(setattr, owner, name, value)

    def track_new_vertices(self, selection: MeshSelection) -> list[BMVert]:
        """Log a mesh's selection, and return a list for the caller to add new vertices to.

        Undoing removes those vertices, and with them all new edges and faces.
        """
        selected: list[BMVert | BMEdge | BMFace] = [
            *selection.verts,
            *selection.edges,
            *selection.faces,
        ]
        history = selection.select_history(object)
        new_verts: list[BMVert] = []

        def undo() -> None:
            for vert in new_verts:
                selection.bm.verts.remove(vert)
            set_selected((element for element in selected if element.is_valid), True)
            for element in history:
                selection.bm.select_history.add(element)
            bmesh.update_edit_mesh(meshes.mesh_of(selection.obj))

        self.callback(undo)
        return new_verts


def is_shared(block: ID) -> bool:
    """Tell whether a data-block has more than one real user."""
    return block.users - block.use_fake_user > 1


def curves_of(block: Any, path_prefix: str = "") -> list[Any]:
    """Return a data-block's drivers and F-curves, in NLA strips too, whose paths start so."""
    drivers = block.animation_data.drivers if block.animation_data else []
    curves = [curve for curve in drivers if curve.data_path.startswith(path_prefix)]
    for user in action_users(block):
        curves += _played_curves(user, path_prefix)
    return curves


def check_unlocked(block: Any, curves: list[Any]) -> None:
    """Raise if one of a data-block's F-curves, which are about to be removed, is locked."""
    for curve in filter(is_locked, curves):
        raise AxisRotateError(
            f'The F-curve of {curve.data_path} on "{block.name}" is locked. Unlock it'
        )


def _curve_collection(action_user: Any) -> Any:
    """Return the F-curves that an `AnimData` or an `NlaStrip` plays, or () if there are none."""
    action = action_user.action
    if action is None or not hasattr(action_user, "action_slot"):  # Slots came with Blender 4.4.
        return action.fcurves if action else ()
    if not (action_user.action_slot and action.layers and action.layers[0].strips):
        return ()
    # An action has one layer, with one strip.
    channelbag = action.layers[0].strips[0].channelbag(action_user.action_slot)
    return channelbag.fcurves if channelbag else ()


def _played_curves(action_user: Any, path_prefix: str) -> list[Any]:
    curves = _curve_collection(action_user)
    return [curve for curve in curves if curve.data_path.startswith(path_prefix)]


def _remove_other_fcurves(block: Any, kept: list[Any]) -> None:
    """Remove the F-curves that a data-block plays from its action, except for some."""
    for curve in fcurves_of(block):
        if curve not in kept:
            _curve_collection(block.animation_data).remove(curve)


@contextmanager
def all_or_nothing() -> Iterator[Rollback]:
    """Yield a `Rollback` whose changes are undone only if the `with` block raises."""
    with Rollback() as rollback:
        yield rollback
        rollback.pop_all()
