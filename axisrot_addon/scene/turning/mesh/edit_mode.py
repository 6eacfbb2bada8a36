"""Turning a mesh's vertices in Edit Mode."""

from collections.abc import Iterable
from contextlib import nullcontext
from functools import cached_property
from itertools import compress
from typing import Any

import bmesh
import numpy as np
from bmesh.types import BMesh, BMVert
from bpy.types import Object
from mathutils import Matrix

from ....core import Axis, Motion, Rotation
from ....geometry.arrays import Floats, Mask, as_float64, transform_points
from ....geometry.local_turn import LocalTurn
from ...access.garbage_collection import collector_paused
from ...access.mesh import meshes
from ...access.mesh.element_refs import ElementRefs
from ...access.mesh.selection import selected_vertices
from ...access.placement import local_turn, world_matrix
from ...axes.anchored_axis import pinned_vertices
from ..movable import Movable, Preview, subsample
from . import normals, symmetry
from .object_mode import FEW
from .shape_keys import turn_in_all_keys, turn_shapes

# Beyond this many vertices, new normals take too long for every pointer move of a preview.
_LIVE_SHADING = 100_000


class EditedVertices(Movable):
    """Every vertex of a mesh in Edit Mode, or those with the given indices."""

    def __init__(self, obj: Object, indices: Iterable[int] | None = None) -> None:
        self.obj, self.mesh = obj, meshes.mesh_of(obj)
        self.mirror: Mask = np.zeros(3, dtype=bool)
        self._given = (
            None if indices is None else meshes.elements(obj, self.bm.verts, indices, "vertex")
        )
        self.count = len(self.bm.verts if self._given is None else self._given)
        self._read: dict[symmetry.Signs, Floats] = {}  # where `_groups` found its vertices

    @property
    def bm(self) -> BMesh:
        """Asked for anew, since other code may free Python's handle on it during a preview."""
        return meshes.edit_bmesh(self.mesh)

    def check(self, turn: Rotation) -> None:
        local_turn(self.obj, turn)

    @collector_paused()
    def turn(self, turn: Rotation) -> list[str]:
        local, self._has_normals = local_turn(self.obj, turn), False
        if self._in_bulk and not (self.mesh.shape_keys or normals.need_turning(self.mesh, local)):
            self.bm.verts.ensure_lookup_table()
            hinge = pinned_vertices(turn.axis, self.bm.verts, local)
            self._transform(local.matrix4)
            for index, position in hinge:
                self.bm.verts[index].co = position
        else:
            for signs, verts in self._groups.items():
                start = self._read.pop(signs) if signs in self._read else meshes.coordinates(verts)
                self._turn_group(verts, start, local.mirrored(signs))
        if not self._has_normals:
            self._update_normals()
        stretched = self.count < len(self.bm.verts) or bool(self.mirror.any())
        bmesh.update_edit_mesh(self.mesh, loop_triangles=stretched, destructive=False)
        if self.mirror.any() and self.mesh.use_mirror_topology:
            return [f'"{self.obj.name}" was mirrored by position. Topology Mirror does not apply']
        return []

    def center(self) -> Floats:
        points = meshes.coordinates(subsample(self._vertices()))
        leaders = points[symmetry.leading(points, self.mirror)]
        return transform_points(
            world_matrix(self.obj), (leaders if len(leaders) else points).mean(axis=0)
        )

    def preview(self, axis: Axis) -> Preview:
        """Moves positions alone: shape keys and custom normals wait for the real turn."""
        starts = {signs: meshes.coordinates(verts) for signs, verts in self._groups.items()}
        marks = {signs: ElementRefs(self.mesh, "verts", v) for signs, v in self._groups.items()}
        world, shown = world_matrix(self.obj), Motion()

        def find_again() -> None:
            self._groups = {signs: each.elements for signs, each in marks.items()}

        @collector_paused()
        def show(turn: Rotation) -> None:
            nonlocal shown
            find_again()
            if self._in_bulk:
                step = as_float64((turn @ shown.inverse()).matrix4)
                self._transform(np.linalg.inv(world) @ step @ world)
            else:
                local = LocalTurn.of(turn, world)
                for signs, verts in self._groups.items():
                    meshes.set_coordinates(
                        verts, self._turned(starts[signs], local.mirrored(signs))
                    )
            shown = turn
            if self.count <= FEW or len(self.bm.verts) <= _LIVE_SHADING:
                self._update_normals()
            bmesh.update_edit_mesh(self.mesh, loop_triangles=False, destructive=False)

        def restore() -> None:
            if self.mesh.is_editmode:
                find_again()
                for signs, verts in self._groups.items():
                    meshes.set_coordinates(verts, starts[signs])
                self._update_normals()
                bmesh.update_edit_mesh(self.mesh, destructive=False)

        return Preview(show, restore)

    def _vertices(self) -> list[BMVert]:
        return list(self.bm.verts) if self._given is None else self._given

    def _transform(self, matrix: Floats) -> None:
        self.bm.transform(Matrix(matrix.tolist()))

    @property
    def _in_bulk(self) -> bool:
        """Whether one `_transform` moves just the right vertices, and is worth it."""
        return self.count > FEW and self._given is None and not self.mirror.any()

    @cached_property
    def _groups(self) -> dict[symmetry.Signs, list[BMVert]]:
        return {symmetry.UNMIRRORED: self._vertices()}

    def _turned(self, points: Floats, local: LocalTurn) -> Floats:
        turned = local.points(points)
        if self.mirror.any():
            np.copyto(turned, points, where=symmetry.on_mirror_planes(points, self.mirror))
        return turned

    def _turn_group(self, verts: list[BMVert], start: Floats, local: LocalTurn) -> None:
        """With the Basis key active, every key turns. With another, only that key does."""
        layers: list[Any] = self.bm.verts.layers.shape.values()
        active = self.obj.active_shape_key_index if layers else 0
        with (
            nullcontext()
            if active
            else normals.following_in_bmesh(self.mesh, self.bm, verts, local)
        ):
            if layers and not active and len(verts) > FEW:
                verts, start = self._turn_most(verts, start, local)
            meshes.set_coordinates(verts, end := self._turned(start, local))
        # The active key's own layer turns too. On leaving Edit Mode, Blender would add any
        # difference between it and the vertices to the keys that are relative to it.
        if layers:
            turned = layers[active : active + 1] if active else layers
            turn_shapes(verts, turned, local, shift=end - local.points(start))

    def _turn_most(
        self, verts: list[BMVert], points: Floats, local: LocalTurn
    ) -> tuple[list[BMVert], Floats]:
        """Turn vertices in all keys at once. Returns those left for the exact route."""
        held = local.on_axis(points)
        if self.mirror.any():
            held |= symmetry.on_mirror_planes(points, self.mirror).any(axis=1)
        most = list(compress(verts, (~held).tolist())) if held.any() else verts
        turn_in_all_keys(self.bm, most, local)
        self._has_normals = not self.mirror.any()  # That call has worked them out.
        return [verts[row] for row in np.flatnonzero(held)], points[held]

    def _update_normals(self) -> None:
        if self.count > FEW:
            self.bm.normal_update()
            return
        moved = [vert for verts in self._groups.values() for vert in verts]
        faces = {face for vert in moved for face in vert.link_faces}
        for face in faces:
            face.normal_update()
        for vert in {vert for face in faces for vert in face.verts}.union(moved):
            vert.normal_update()


class SelectedVertices(EditedVertices):
    """The selected vertices of a mesh in Edit Mode, and their mirror partners if asked."""

    def __init__(self, obj: Object, mirror: bool = True) -> None:
        super().__init__(obj)
        self.count = self.mesh.total_vert_sel
        self.mirror = symmetry.mirror_axes(self.mesh) & mirror

    @property
    def _in_bulk(self) -> bool:
        """Other code may have changed the selection during a preview."""
        return super()._in_bulk and self.count == self.mesh.total_vert_sel

    def _vertices(self) -> list[BMVert]:
        return selected_vertices(self.mesh)

    @cached_property
    def _groups(self) -> dict[symmetry.Signs, list[BMVert]]:
        verts = self.bm.verts
        if not self.mirror.any() and self.count <= max(FEW, len(verts) / 8):
            return {symmetry.UNMIRRORED: self._vertices()}
        verts.ensure_lookup_table()
        groups = symmetry.mirror_groups(whole := meshes.snapshot(self.bm), self.mirror)
        self._read = {
            signs: as_float64(whole.points.take(at, axis=0)) for signs, at in groups.items()
        }
        return {signs: list(map(verts.__getitem__, at.tolist())) for signs, at in groups.items()}

    def _transform(self, matrix: Floats) -> None:
        self.bm.transform(Matrix(matrix.tolist()), filter={"SELECT"})
