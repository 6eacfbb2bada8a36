"""Reading the selected elements of one mesh, in Edit Mode or outside it."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from bmesh.types import BMEdge, BMesh, BMFace, BMVert
from bpy.types import Object

from ...geometry.arrays import Floats, Ints, transform_points
from .mesh import meshes
from .mesh.coincident import CoincidentEdges
from .mesh.selection import selected_vertices
from .mesh.submesh import Submesh
from .mesh.topology import faces_completed_by
from .placement import world_matrix

Indices = Iterable[int] | None  # None stands for the selection.

_ELEMENT_NOUNS = {"verts": "vertex", "faces": "face"}  # for messages

# Python builds a vertex of a submesh about this many times as slowly as Blender copies one.
_SUBMESH_VERTEX_COST = 50

# Looking at what is linked to a vertex costs about as much as asking this many elements in turn.
_NEIGHBOR_SEARCH_COST = 10


@dataclass
class MeshSelection:
    """The selected elements of one mesh. Each list is found on first use, and then kept.

    Attributes:
        obj: The mesh object.
        bm: Its BMesh in Edit Mode, and otherwise a copy that is only to be read.
        skip_seam_search: Leave `coincident_edges` empty, to save a search of the whole mesh.
    """

    obj: Object
    bm: BMesh
    skip_seam_search: bool = False

    @cached_property
    def verts(self) -> list[BMVert]:
        if self.bm.is_wrapped:  # It is Edit Mode's own BMesh, which has a faster search.
            return selected_vertices(meshes.mesh_of(self.obj))
        return [vert for vert in self.bm.verts if vert.select]

    @cached_property
    def edges(self) -> list[BMEdge]:
        linked_edges = (edge for vert in self.verts for edge in vert.link_edges)
        return self._find_selected(self.bm.edges, linked_edges)

    @cached_property
    def faces(self) -> list[BMFace]:
        linked_faces = (face for vert in self.verts for face in vert.link_faces)
        return self._find_selected(self.bm.faces, linked_faces)

    def _find_selected(self, all_elements: Any, at_selected_vertices: Iterator[Any]) -> list[Any]:
        """Return the selected edges or faces, from whichever source is less work to search."""
        is_sparse = len(self.verts) * _NEIGHBOR_SEARCH_COST < len(self.bm.verts)
        candidates = dict.fromkeys(at_selected_vertices) if is_sparse else all_elements
        return [element for element in candidates if element.select]

    @property
    def world_points(self) -> Floats:
        """The (n, 3) positions of the selected vertices, in world space."""
        points = meshes.coordinates(self.verts)
        meshes.check_finite(self.obj, points)
        return transform_points(world_matrix(self.obj), points)

    @cached_property
    def deselected_hinge(self) -> BMEdge | None:
        """The one edge that is missing from otherwise selected faces, if there is just one.

        That is what a shift-click on the hinge leaves: Blender deselects an edge that was
        selected, with its faces, and only a second click would make it active.
        """
        unselected = {edge for vert in self.verts for edge in vert.link_edges if not edge.select}
        missing = [edge for edge in unselected if faces_completed_by(edge)]
        return missing[0] if len(missing) == 1 else None

    @cached_property
    def coincident_edges(self) -> CoincidentEdges:
        """Where the mesh is split along the selected edges, or those of the selected faces."""
        edges = chain(self.edges, (edge for face in self.faces for edge in face.edges))
        if self.skip_seam_search:
            return CoincidentEdges()
        return CoincidentEdges.in_mesh(self.bm, edges)

    def elements(self, kind: str, indices: Ints) -> list[Any]:
        """Return "verts" or "faces" by their indices in the mesh: each once, in index order."""
        return meshes.elements(self.obj, getattr(self.bm, kind), indices, _ELEMENT_NOUNS[kind])

    def select_history(self, kind: type) -> list[Any]:
        """Return the `BMVert`s, `BMEdge`s or `BMFace`s of the selection history, oldest first."""
        history: Any = self.bm.select_history
        return _selected_of_type(list(history), kind)


class _SubmeshSelection(MeshSelection):
    """A small selection in a large mesh outside Edit Mode, of which `bm` holds only a part."""

    def __init__(self, obj: Object, submesh: Submesh) -> None:
        super().__init__(obj, submesh.bm)
        self._submesh = submesh

    def elements(self, kind: str, indices: Ints) -> list[Any]:
        by_index = self._submesh.elements[kind]
        return list(filter(None, map(by_index.get, np.unique(indices).tolist())))

    def select_history(self, kind: type) -> list[Any]:
        selected: list[Any]
        if kind is BMVert:
            selected = self.verts
        elif kind is BMEdge:
            selected = self.edges
        else:
            selected = self.faces
        # The history is slow to read, and matters only if there are several to put in order.
        history = self._submesh.history() if len(selected) > 1 else selected
        return _selected_of_type(history, kind)


@contextmanager
def read_selection(
    obj: Object, vertices: Indices = None, faces: Indices = None
) -> Iterator[MeshSelection]:
    """Yield a mesh's selection, or the given vertices or faces in its place.

    Outside Edit Mode the elements belong to a temporary copy: read them inside the `with` block.
    """
    mesh = meshes.mesh_of(obj)
    bm = meshes.edit_bmesh(mesh) if mesh.is_editmode else None

    overrides: dict[str, Ints] = {}
    if vertices is not None:
        count = len(mesh.vertices) if bm is None else len(bm.verts)
        overrides["verts"] = meshes.checked_indices(vertices, count, "vertex", obj)
    if faces is not None:
        count = len(mesh.polygons) if bm is None else len(bm.faces)
        overrides["faces"] = meshes.checked_indices(faces, count, "face", obj)

    with ExitStack() as cleanup:
        if bm is None:
            selection = _copy_selection(obj, overrides)
            cleanup.callback(selection.bm.free)
        else:
            selection = MeshSelection(obj, bm)
        for kind, indices in overrides.items():
            # This fills the cached property `verts` or `faces`, so that it never searches.
            setattr(selection, kind, selection.elements(kind, indices))
        yield selection


def _copy_selection(obj: Object, overrides: dict[str, Ints]) -> MeshSelection:
    """Copy a mesh outside Edit Mode to a new BMesh: only the needed part, if that is faster.

    `overrides` holds the indices of "verts" and "faces" that are needed beside the selection.
    """
    mesh = meshes.mesh_of(obj)
    vertex_count = len(mesh.vertices)
    selected = np.flatnonzero(meshes.read_flags(mesh, ".select_vert"))
    needed_count = len(selected) + sum(map(len, overrides.values()))
    is_large = vertex_count > meshes.SMALL_MESH_VERTICES
    if is_large and needed_count <= vertex_count // _SUBMESH_VERTEX_COST:
        face_vertices = [mesh.polygons[index].vertices[:] for index in overrides.get("faces", ())]
        needed = np.concatenate([selected, overrides.get("verts", selected), *face_vertices])
        return _SubmeshSelection(obj, Submesh(obj, needed))
    return MeshSelection(obj, meshes.bmesh_copy(mesh, obj.active_shape_key_index or 0))


def _selected_of_type(elements: Iterable[Any], kind: type) -> list[Any]:
    return [element for element in elements if element.select and isinstance(element, kind)]
