"""Finding a mesh's elements again, after other code has freed the BMesh or left Edit Mode."""

from collections.abc import Sequence
from typing import Any

from bpy.types import Mesh

from ....core import AxisRotateError
from .meshes import edit_bmesh


class ElementRefs:
    """References to "verts", "edges" or "faces" in Edit Mode, which outlive their BMesh."""

    def __init__(self, mesh: Mesh, kind: str, elements: Sequence[Any]) -> None:
        self._mesh = mesh
        self._kind = kind
        self._elements = list(elements)
        self._bm = edit_bmesh(mesh)
        sequence = getattr(self._bm, kind)
        sequence.index_update()
        self._indices = [element.index for element in elements]
        self._original_count = len(sequence)

    @property
    def elements(self) -> list[Any]:
        """The elements in the mesh's current BMesh, found by index if that has been replaced.

        Raises:
            AxisRotateError: Some elements are gone, and the indices can no longer be trusted.
        """
        bm = edit_bmesh(self._mesh)
        sequence = getattr(bm, self._kind)
        indices_hold = len(sequence) == self._original_count
        if not indices_hold and not all(element.is_valid for element in self._elements):
            raise AxisRotateError(f'Other code has rebuilt "{self._mesh.name}" meanwhile. Undo')
        if bm is not self._bm and indices_hold:
            sequence.ensure_lookup_table()
            self._bm = bm
            self._elements = [sequence[index] for index in self._indices]
        return self._elements
