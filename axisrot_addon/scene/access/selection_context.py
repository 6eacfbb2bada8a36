"""What the artist has selected, in the form in which the axis sources read it."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import bmesh
from bmesh.types import BMEdge
from bpy.types import Object, Scene

from ...core import AxisRotateError
from ...core.vectors import ZERO, Vector
from .hinges import HingeRef, selection_hinge
from .mesh import meshes
from .mesh.selection import is_quick_to_find
from .mesh.topology import faces_completed_by
from .mesh_selection import MeshSelection, read_selection
from .units import length_text
from .visible import VisibleScene


@dataclass(frozen=True)
class SelectionContext:
    """All that an axis source may read. It stands in for Blender's context.

    Attributes:
        scene: The current scene.
        active: The active object.
        objects: The objects in Edit Mode, or else the selected ones.
        visible_scene: The evaluated geometry, for sources that search it.
        local_axis: "X", "Y" or "Z", for sources that take one of an object's or a bone's axes.
        origin, direction: The typed axis of the Custom source, in world space.
        guess: Which of the proposed joints to take, counted from 1.
        for_redraw: Whether the axis is only for display, so that slow searches are left out.
    """

    scene: Scene
    active: Object | None
    objects: Sequence[Object]
    visible_scene: VisibleScene
    local_axis: str = "Z"
    origin: Vector = ZERO
    direction: Vector = (0.0, 0.0, 1.0)
    guess: int = 1
    for_redraw: bool = False

    @property
    def edited_meshes(self) -> list[Object]:
        """Each mesh in Edit Mode once, with the active one first."""
        objects = [obj for obj in (self.active, *self.objects) if obj and obj.type == "MESH"]
        return [obj for obj in meshes.unique_by_data(objects) if obj.mode == "EDIT"]

    @property
    def edit_mode_selections(self) -> list[MeshSelection]:
        """The selection in each of `edited_meshes`."""
        return [
            MeshSelection(obj, meshes.edit_bmesh(meshes.mesh_of(obj))) for obj in self.edited_meshes
        ]

    @property
    def has_quick_selection(self) -> bool:
        """Whether meshes are in Edit Mode, and their selections are small and quick to find."""
        edited = self.edited_meshes
        return bool(edited) and all(is_quick_to_find(meshes.mesh_of(obj)) for obj in edited)

    @property
    def object_pair(self) -> tuple[Object, Object]:
        """The two selected objects, with the active one last."""
        if len(self.objects) != 2:
            raise AxisRotateError(
                f"The axis needs 2 objects, and the selection has {len(self.objects)}. "
                "In Object Mode, click one and shift-click the other"
            )
        first, second = sorted(self.objects, key=lambda obj: obj == self.active)
        return first, second

    @property
    def hinge(self) -> HingeRef:
        """The one hinge that turns all of the selection."""
        hinge = selection_hinge(self.objects)
        if hinge is None:
            raise AxisRotateError(
                "The selection does not hang on one hinge. "
                "Select a hinge or one of its parts, or add a hinge first"
            )
        return hinge

    def reselect_hinge(self) -> None:
        """Select a `MeshSelection.deselected_hinge` and its faces again, and make it active.

        Nothing changes if the selection history already holds an edge.
        """
        selections = self.edit_mode_selections
        if any(selection.select_history(BMEdge) for selection in selections):
            return
        for selection in selections:
            edge = selection.deselected_hinge
            if edge is None:
                continue
            for face in faces_completed_by(edge):
                face.select = True
            selection.bm.select_history.add(edge)
            bmesh.update_edit_mesh(meshes.mesh_of(selection.obj), destructive=False)
            return

    def length_text(self, value: float) -> str:
        """Format a length in Blender units as text in the scene's unit."""
        return length_text(self.scene, value)

    @contextmanager
    def mesh_selections(self) -> Iterator[list[MeshSelection]]:
        """Yield the selection of each mesh in Edit Mode, or else that of the active mesh."""
        if self.active is None or self.active.type != "MESH":
            raise AxisRotateError(
                "This axis is read from a mesh, and the active object is none. "
                "Click a mesh, or store its axis first"
            )
        with ExitStack() as stack:
            objects = self.edited_meshes or [self.active]
            selections = [stack.enter_context(read_selection(obj)) for obj in objects]
            for selection in selections:
                is_large = len(selection.bm.verts) > meshes.SMALL_MESH_VERTICES
                selection.skip_seam_search = self.for_redraw and is_large
            yield selections
