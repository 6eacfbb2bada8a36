"""Finding a mesh's elements again, after other code has freed the BMesh or left Edit Mode."""

from collections.abc import Sequence
from typing import Any

from bpy.types import Mesh

from ....core import AxisRotateError
from .meshes import edit_bmesh


class ElementRefs:
    """Some "verts", "edges" or "faces" of a mesh in Edit Mode."""

    def __init__(self, mesh: Mesh, kind: str, elements: Sequence[Any]) -> None:
        self._mesh, self._kind, self._elements = mesh, kind, list(elements)
        self._bm = edit_bmesh(mesh)
        sequence = getattr(self._bm, kind)
        sequence.index_update()
        self._indices, self._total = [each.index for each in elements], len(sequence)

    @property
    def elements(self) -> list[Any]:
        bm = edit_bmesh(self._mesh)
        sequence = getattr(bm, self._kind)
        if len(sequence) != self._total and not all(each.is_valid for each in self._elements):
            raise AxisRotateError(f'Other code has rebuilt "{self._mesh.name}" meanwhile. Undo')
        if bm is not self._bm and len(sequence) == self._total:
            sequence.ensure_lookup_table()
            self._bm, self._elements = bm, [sequence[index] for index in self._indices]
        return self._elements
