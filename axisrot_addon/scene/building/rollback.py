"""Undoing a half-finished build, so that a command that fails leaves nothing behind."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

import bmesh
import bpy
from bmesh.types import BMEdge, BMFace, BMVert
from bpy.types import ID, bpy_struct
from mathutils import Euler, Matrix, Quaternion, Vector

from ..access.mesh import meshes
from ..access.mesh.editing import set_selected
from ..access.mesh_selection import MeshSelection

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
        """Call a data-block's `keyframe_insert`, and log the action if that creates one."""
        had_action = bool(block.animation_data and block.animation_data.action)
        block.keyframe_insert(data_path, **options)
        if not had_action:
            self.add_block(block.animation_data.action)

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


@contextmanager
def all_or_nothing() -> Iterator[Rollback]:
    """Yield a `Rollback` whose changes are undone only if the `with` block raises."""
    with Rollback() as rollback:
        yield rollback
        rollback.pop_all()
