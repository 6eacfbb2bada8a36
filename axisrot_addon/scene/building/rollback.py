"""Leaving nothing behind when building fails halfway."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import bmesh
import bpy
from bmesh.types import BMVert
from mathutils import Euler, Matrix, Quaternion, Vector

from ..access.mesh import meshes
from ..access.mesh.editing import set_selected
from ..access.selection_context import MeshSelection


class Rollback(ExitStack):
    """Its callbacks run only if the `with` block fails."""

    def __init__(self) -> None:
        super().__init__()
        self._blocks: list[Any] = []
        self.callback(bpy.data.batch_remove, self._blocks)

    def made(self, block: Any) -> Any:
        """Note a new data-block, and return it."""
        self._blocks.append(block)
        return block

    def insert_key(self, block: Any, path: str, **details: Any) -> None:
        """Set a key, and note the action if that makes one."""
        had_action = bool(block.animation_data and block.animation_data.action)
        block.keyframe_insert(path, **details)
        if not had_action:
            self.made(block.animation_data.action)

    def keep(self, owner: Any, *names: str) -> None:
        """Note properties that are about to change. They are set again in this order."""
        for name in reversed(names):
            value = getattr(owner, name)
            if isinstance(value, bpy.types.bpy_prop_array):
                value = value[:]
            copied = (
                value.copy() if isinstance(value, Matrix | Vector | Euler | Quaternion) else value
            )
            self.callback(setattr, owner, name, copied)

    def growing(self, part: MeshSelection) -> list[BMVert]:
        """Note a mesh's selection, and return a list in which to note its new vertices."""
        selected: list[Any] = [*part.verts, *part.edges, *part.faces]
        history, made = part.clicked(object), list[BMVert]()

        def take_back() -> None:
            for vert in made:
                part.bm.verts.remove(vert)
            set_selected((each for each in selected if each.is_valid), True)
            for element in history:
                part.bm.select_history.add(element)
            bmesh.update_edit_mesh(meshes.mesh_of(part.obj))

        self.callback(take_back)
        return made


@contextmanager
def all_or_nothing() -> Iterator[Rollback]:
    with Rollback() as rollback:
        yield rollback
        rollback.pop_all()
