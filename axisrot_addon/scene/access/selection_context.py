"""What the artist has chosen, in the form in which the axis sources read it."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import bmesh
import numpy as np
from bmesh.types import BMEdge, BMesh, BMFace, BMVert
from bpy.types import Object, Scene

from ...core import AxisRotateError
from ...core.vectors import ZERO, Vector
from ...geometry.arrays import Floats, Ints, transform_points
from .mesh import meshes
from .mesh.coincident import CoincidentEdges
from .mesh.selection import is_found_at_once, selected_vertices
from .mesh.submesh import Submesh
from .mesh.topology import faces_completed_by
from .placement import world_matrix
from .units import length_text
from .visible import VisibleScene

Indices = Iterable[int] | None

_NOUNS = {"verts": "vertex", "faces": "face"}
_EXCERPT_SHARE = 50  # Python builds a vertex about so many times as slowly as Blender copies one.


@dataclass
class MeshSelection:
    """What is selected in one mesh."""

    obj: Object
    bm: BMesh
    skip_seam_search: bool = False  # so that a search of the whole mesh is left out

    @cached_property
    def verts(self) -> list[BMVert]:
        if self.bm.is_wrapped:
            return selected_vertices(meshes.mesh_of(self.obj))
        return [vert for vert in self.bm.verts if vert.select]

    @cached_property
    def edges(self) -> list[BMEdge]:
        return self._selected(self.bm.edges, (e for vert in self.verts for e in vert.link_edges))

    @cached_property
    def faces(self) -> list[BMFace]:
        return self._selected(self.bm.faces, (f for vert in self.verts for f in vert.link_faces))

    def _selected(self, everything: Any, at_selected_vertices: Iterator[Any]) -> list[Any]:
        """Looks through whichever is less work."""
        few = len(self.verts) * 10 < len(self.bm.verts)
        candidates = dict.fromkeys(at_selected_vertices) if few else everything
        return [element for element in candidates if element.select]

    @property
    def points(self) -> Floats:
        return transform_points(world_matrix(self.obj), meshes.coordinates(self.verts))

    @cached_property
    def deselected_hinge(self) -> BMEdge | None:
        """The one edge that is missing from otherwise selected faces, if there is just one.

        That is what a shift-click on the hinge leaves: Blender deselects an edge that was
        selected, with its faces, and only a second click would make it active.
        """
        around = {edge for vert in self.verts for edge in vert.link_edges if not edge.select}
        gaps = [edge for edge in around if faces_completed_by(edge)]
        return gaps[0] if len(gaps) == 1 else None

    @cached_property
    def seams(self) -> CoincidentEdges:
        """Those at the chosen faces and edges."""
        edges = chain(self.edges, (edge for face in self.faces for edge in face.edges))
        return (
            CoincidentEdges() if self.skip_seam_search else CoincidentEdges.in_mesh(self.bm, edges)
        )

    def elements(self, kind: str, indices: Ints) -> list[Any]:
        """Some "verts" or "faces", by their indices in the mesh: each once, in order."""
        return meshes.elements(self.obj, getattr(self.bm, kind), indices, _NOUNS[kind])

    def clicked(self, kind: type) -> list[Any]:
        """The elements of one kind that were clicked and are still selected, the last one last."""
        history: Any = self.bm.select_history
        return [each for each in list(history) if each.select and isinstance(each, kind)]


class _Excerpted(MeshSelection):
    def __init__(self, obj: Object, excerpt: Submesh) -> None:
        super().__init__(obj, excerpt.bm)
        self._excerpt = excerpt

    def elements(self, kind: str, indices: Ints) -> list[Any]:
        return list(
            filter(None, map(self._excerpt.elements[kind].get, np.unique(indices).tolist()))
        )

    def clicked(self, kind: type) -> list[Any]:
        """Clicks are slow to read, and matter only among several."""
        selected: Any = (
            self.verts if kind is BMVert else self.edges if kind is BMEdge else self.faces
        )
        history = self._excerpt.history() if len(selected) > 1 else selected
        return [each for each in history if each.select and isinstance(each, kind)]


@contextmanager
def read_selection(
    obj: Object, vertices: Indices = None, faces: Indices = None
) -> Iterator[MeshSelection]:
    """A mesh's selection, or the given vertices or faces in its place.

    Outside Edit Mode this is a copy of as much as is needed, only to be read.
    """
    mesh = meshes.mesh_of(obj)
    bm = meshes.edit_bmesh(mesh) if mesh.is_editmode else None
    whole: Any = (mesh.vertices, mesh.polygons) if bm is None else (bm.verts, bm.faces)
    given = {
        kind: meshes.checked_indices(indices, len(items), noun, obj)
        for (kind, noun), indices, items in zip(_NOUNS.items(), (vertices, faces), whole)
        if indices is not None
    }
    with ExitStack() as stack:
        part = _copied(obj, given) if bm is None else MeshSelection(obj, bm)
        if bm is None:
            stack.callback(part.bm.free)
        for kind, indices in given.items():
            setattr(part, kind, part.elements(kind, indices))
        yield part


def _copied(obj: Object, given: dict[str, Ints]) -> MeshSelection:
    mesh = meshes.mesh_of(obj)
    few = (
        len(mesh.vertices) // _EXCERPT_SHARE
        if len(mesh.vertices) > meshes.SMALL_MESH_VERTICES
        else -1
    )
    selected = np.flatnonzero(meshes.read_flags(mesh, ".select_vert"))
    if len(selected) + sum(map(len, given.values())) <= few:
        corners = [mesh.polygons[index].vertices[:] for index in given.get("faces", ())]
        wanted = np.concatenate([selected, given.get("verts", selected), *corners])
        return _Excerpted(obj, Submesh(obj, wanted))
    return MeshSelection(obj, meshes.bmesh_copy(mesh, obj.active_shape_key_index or 0))


@dataclass(frozen=True)
class SelectionContext:
    scene: Scene
    active: Object | None
    objects: Sequence[Object]  # those being edited or else those selected
    visible_scene: VisibleScene
    local_axis: str = "Z"
    origin: Vector = ZERO
    direction: Vector = (0.0, 0.0, 1.0)
    guess: int = 1  # which of the proposed joints to take
    for_redraw: bool = False

    @property
    def edited_meshes(self) -> list[Object]:
        """Each mesh in Edit Mode once, with the active one first."""
        objects = [obj for obj in (self.active, *self.objects) if obj and obj.type == "MESH"]
        return [obj for obj in meshes.unique_by_data(objects) if obj.mode == "EDIT"]

    @property
    def edit_mode_selections(self) -> list[MeshSelection]:
        return [MeshSelection(o, meshes.edit_bmesh(meshes.mesh_of(o))) for o in self.edited_meshes]

    @property
    def is_small(self) -> bool:
        """Whether meshes are being edited, and what is selected in them is found at once."""
        edited = self.edited_meshes
        return bool(edited) and all(is_found_at_once(meshes.mesh_of(obj)) for obj in edited)

    @property
    def pair(self) -> tuple[Object, Object]:
        """The two selected objects, with the active one last."""
        if len(self.objects) != 2:
            raise AxisRotateError(
                f"The axis needs 2 objects, and the selection has {len(self.objects)}. "
                "In Object Mode, click one and shift-click the other"
            )
        first, second = sorted(self.objects, key=lambda obj: obj == self.active)
        return first, second

    def reselect_hinge(self) -> None:
        """If the hinge was `deselected_hinge`, make it active, with its faces selected again."""
        parts = self.edit_mode_selections
        if any(part.clicked(BMEdge) for part in parts):
            return
        for part in parts:
            if edge := part.deselected_hinge:
                for face in faces_completed_by(edge):
                    face.select = True
                part.bm.select_history.add(edge)
                bmesh.update_edit_mesh(meshes.mesh_of(part.obj), destructive=False)
                return

    def length(self, value: float) -> str:
        return length_text(self.scene, value)

    @contextmanager
    def mesh_selections(self) -> Iterator[list[MeshSelection]]:
        """The meshes being edited, or else the active mesh as Edit Mode left it."""
        if self.active is None or self.active.type != "MESH":
            raise AxisRotateError(
                "This axis is read from a mesh, and the active object is none. "
                "Click a mesh, or store its axis first"
            )
        with ExitStack() as stack:
            objects = self.edited_meshes or [self.active]
            parts = [stack.enter_context(read_selection(obj)) for obj in objects]
            for part in parts:
                part.skip_seam_search = (
                    self.for_redraw and len(part.bm.verts) > meshes.SMALL_MESH_VERTICES
                )
            yield parts
