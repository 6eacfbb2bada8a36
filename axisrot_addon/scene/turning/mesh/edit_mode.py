"""Turning a mesh's vertices in Edit Mode.

There are two routes. The *bulk* route is one call to Blender, in single precision. The *exact*
route computes in double precision, and also handles symmetry, shape keys and custom normals.
"""

from collections.abc import Iterable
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
from ....geometry.sampling import subsample
from ...access.garbage_collection import collector_paused
from ...access.mesh import meshes
from ...access.mesh.element_refs import ElementRefs
from ...access.mesh.selection import selected_vertices
from ...access.placement import local_turn, world_matrix
from ...axes.anchored_axis import pinned_vertices
from ..movable import Movable, Preview
from . import normals, symmetry
from .object_mode import BULK_THRESHOLD, only_positions_turn
from .rigged import folded_warnings, watching_creases
from .shape_keys import turn_in_all_keys, turn_shape_layers

# Beyond this many vertices, new normals take too long for every pointer move of a preview.
_MAX_VERTICES_FOR_LIVE_NORMALS = 100_000

# With more of a mesh selected, copying all of it into arrays is quicker than asking each vertex.
_SNAPSHOT_SHARE = 1 / 8


class EditedVertices(Movable):
    """Every vertex of a mesh in Edit Mode, or those with the given indices."""

    def __init__(self, obj: Object, indices: Iterable[int] | None = None) -> None:
        self.obj = obj
        self.mesh = meshes.mesh_of(obj)
        self.mirror_axes: Mask = np.zeros(3, dtype=bool)
        self._given_verts = (
            None if indices is None else meshes.elements(obj, self.bm.verts, indices, "vertex")
        )
        self.count = len(self.bm.verts if self._given_verts is None else self._given_verts)
        # The positions of the `_mirror_groups`, if they were read while finding those.
        self._cached_positions: dict[symmetry.Signs, Floats] = {}
        self._normals_are_updated = False

    @property
    def bm(self) -> BMesh:
        """The BMesh, fetched anew, since other code may free Python's handle during a preview."""
        return meshes.edit_bmesh(self.mesh)

    def check(self, turn: Rotation) -> None:
        local_turn(self.obj, turn)  # Raises if the object cannot make the turn.

    @collector_paused()
    def turn(self, turn: Rotation) -> list[str]:
        warnings = folded_warnings(self.obj)
        with watching_creases(self.obj, warnings):
            self._move(turn)
        if self._is_mirrored and self.mesh.use_mirror_topology:
            warnings.append(
                f'"{self.obj.name}" was mirrored by position. Topology Mirror does not apply'
            )
        return warnings

    def _move(self, turn: Rotation) -> None:
        local = local_turn(self.obj, turn)
        self._normals_are_updated = False
        if self._can_move_in_bulk and only_positions_turn(self.mesh, local):
            self._turn_in_bulk(turn.axis, local)
        else:
            for signs, verts in self._mirror_groups.items():
                positions = self._cached_positions.pop(signs, None)
                if positions is None:
                    positions = meshes.coordinates(verts)
                self._turn_group(verts, positions, local.mirrored(signs))
        if not self._normals_are_updated:
            self._update_normals()
        # Faces need new triangles only if they may have changed shape.
        may_deform = self.count < len(self.bm.verts) or self._is_mirrored
        bmesh.update_edit_mesh(self.mesh, loop_triangles=may_deform, destructive=False)

    def expected_warnings(self, axis: Axis) -> list[str]:
        return folded_warnings(self.obj)

    def center(self) -> Floats:
        points = meshes.coordinates(subsample(self._vertices()))
        sources = points[symmetry.on_source_side(points, self.mirror_axes)]
        local_center = (sources if len(sources) else points).mean(axis=0)
        return transform_points(world_matrix(self.obj), local_center)

    def preview(self, axis: Axis) -> Preview:
        """Preview positions alone: shape keys and custom normals wait for the real turn."""
        groups = self._mirror_groups.items()
        start_positions = {signs: meshes.coordinates(verts) for signs, verts in groups}
        group_refs = {signs: ElementRefs(self.mesh, "verts", verts) for signs, verts in groups}
        world = world_matrix(self.obj)
        last_shown = Motion()

        def refresh_groups() -> None:
            """Find the vertices again, in case other code has freed Python's handles on them."""
            self._mirror_groups = {signs: refs.elements for signs, refs in group_refs.items()}

        @collector_paused()
        def show(turn: Rotation) -> None:
            nonlocal last_shown
            refresh_groups()
            if self._can_move_in_bulk:
                # Going on from the last turn saves writing the start positions back first.
                step = as_float64((turn @ last_shown.inverse()).matrix4)
                self._bulk_transform(np.linalg.inv(world) @ step @ world)
            else:
                local = LocalTurn.from_world(turn, world)
                for signs, verts in self._mirror_groups.items():
                    turned = self._turned_positions(start_positions[signs], local.mirrored(signs))
                    meshes.set_coordinates(verts, turned)
            last_shown = turn
            if self.count <= BULK_THRESHOLD or len(self.bm.verts) <= _MAX_VERTICES_FOR_LIVE_NORMALS:
                self._update_normals()
            bmesh.update_edit_mesh(self.mesh, loop_triangles=False, destructive=False)

        def restore() -> None:
            if self.mesh.is_editmode:
                refresh_groups()
                for signs, verts in self._mirror_groups.items():
                    meshes.set_coordinates(verts, start_positions[signs])
                self._update_normals()
                bmesh.update_edit_mesh(self.mesh, destructive=False)

        return Preview(show, restore)

    def _vertices(self) -> list[BMVert]:
        """Return the vertices that were asked to turn, without their mirror images."""
        return list(self.bm.verts) if self._given_verts is None else self._given_verts

    @property
    def _is_mirrored(self) -> bool:
        return bool(self.mirror_axes.any())

    @cached_property
    def _mirror_groups(self) -> dict[symmetry.Signs, list[BMVert]]:
        """All vertices that move, by the reflection of the turn that they make."""
        return {symmetry.UNMIRRORED: self._vertices()}

    def _update_normals(self) -> None:
        """Recalculate the normals: around the moved vertices if those are few, and else all."""
        if self.count > BULK_THRESHOLD:
            self.bm.normal_update()
            return
        moved = [vert for verts in self._mirror_groups.values() for vert in verts]
        faces = {face for vert in moved for face in vert.link_faces}
        for face in faces:
            face.normal_update()
        for vert in {vert for face in faces for vert in face.verts}.union(moved):
            vert.normal_update()

    # --- The bulk route ---

    @property
    def _can_move_in_bulk(self) -> bool:
        """Whether one `_bulk_transform` moves just the right vertices, and is worth it."""
        return self.count > BULK_THRESHOLD and self._given_verts is None and not self._is_mirrored

    def _turn_in_bulk(self, axis: Axis, local: LocalTurn) -> None:
        """Turn in single precision, but keep the vertices that define the axis where they are."""
        self.bm.verts.ensure_lookup_table()
        pinned = pinned_vertices(axis, self.bm.verts, local)
        self._bulk_transform(local.matrix4)
        for index, position in pinned:
            self.bm.verts[index].co = position

    def _bulk_transform(self, matrix: Floats) -> None:
        """Apply a (4, 4) matrix in local space."""
        self.bm.transform(Matrix(matrix.tolist()))

    # --- The exact route ---

    def _turned_positions(self, positions: Floats, local: LocalTurn) -> Floats:
        """Return where (n, 3) local positions go. Those on a mirror plane stay on it."""
        turned = local.turn_points(positions)
        if self._is_mirrored:
            np.copyto(
                turned, positions, where=symmetry.on_mirror_planes(positions, self.mirror_axes)
            )
        return turned

    def _turn_group(self, verts: list[BMVert], positions: Floats, local: LocalTurn) -> None:
        """Turn vertices from their (n, 3) local positions, with shape keys and custom normals.

        With the Basis key active, every key turns. With another, only that key does.
        """
        layers: list[Any] = self.bm.verts.layers.shape.values()
        active_key = self.obj.active_shape_key_index if layers else 0  # 0 is the Basis.
        if active_key:
            layers = layers[active_key : active_key + 1]
            turned = self._turned_positions(positions, local)
            meshes.set_coordinates(verts, turned)
        else:
            with normals.carry_along_in_bmesh(self.mesh, self.bm, verts, local):
                if layers and len(verts) > BULK_THRESHOLD:
                    verts, positions = self._turn_unconstrained_in_bulk(verts, positions, local)
                turned = self._turned_positions(positions, local)
                meshes.set_coordinates(verts, turned)
        # The active key's own layer turns too. On leaving Edit Mode, Blender would add any
        # difference between it and the vertices to the keys that are relative to it.
        if layers:
            mirror_plane_offsets = turned - local.turn_points(positions)
            turn_shape_layers(verts, layers, local, mirror_plane_offsets)

    def _turn_unconstrained_in_bulk(
        self, verts: list[BMVert], positions: Floats, local: LocalTurn
    ) -> tuple[list[BMVert], Floats]:
        """Turn the vertices that are off the axis and the mirror planes, in all keys at once.

        Returns:
            The other vertices and their positions, which are left for the exact route.
        """
        constrained = local.exactly_on_axis(positions)
        if self._is_mirrored:
            constrained |= symmetry.on_mirror_planes(positions, self.mirror_axes).any(axis=1)
        free = list(compress(verts, (~constrained).tolist())) if constrained.any() else verts
        turn_in_all_keys(self.bm, free, local)
        # That call has recalculated the normals, and without symmetry no vertex moves after it.
        self._normals_are_updated = not self._is_mirrored
        return [verts[row] for row in np.flatnonzero(constrained)], positions[constrained]


class SelectedVertices(EditedVertices):
    """The selected vertices of a mesh in Edit Mode, and their mirror images if asked."""

    def __init__(self, obj: Object, mirror: bool = True) -> None:
        super().__init__(obj)
        self.count = self.mesh.total_vert_sel
        self.mirror_axes = symmetry.mirror_axes(self.mesh) & mirror

    @property
    def _can_move_in_bulk(self) -> bool:
        # Other code may have changed the selection during a preview.
        return super()._can_move_in_bulk and self.count == self.mesh.total_vert_sel

    def _vertices(self) -> list[BMVert]:
        return selected_vertices(self.mesh)

    @cached_property
    def _mirror_groups(self) -> dict[symmetry.Signs, list[BMVert]]:
        verts = self.bm.verts
        is_small_selection = self.count <= max(BULK_THRESHOLD, len(verts) * _SNAPSHOT_SHARE)
        if is_small_selection and not self._is_mirrored:
            return {symmetry.UNMIRRORED: self._vertices()}
        verts.ensure_lookup_table()
        snapshot = meshes.snapshot(self.bm)
        self._cached_positions = {}
        groups = {}
        for signs, indices in symmetry.mirror_groups(snapshot, self.mirror_axes).items():
            # `take` and `map` are quicker than indexing and a comprehension.
            self._cached_positions[signs] = as_float64(snapshot.points.take(indices, axis=0))
            groups[signs] = list(map(verts.__getitem__, indices.tolist()))
        return groups

    def _bulk_transform(self, matrix: Floats) -> None:
        self.bm.transform(Matrix(matrix.tolist()), filter={"SELECT"})
