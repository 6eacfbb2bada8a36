"""A bend as something to turn, in Object Mode or Edit Mode, and its preview."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bmesh
import bpy
import numpy as np
from bmesh.types import BMesh
from bpy.types import Object
from mathutils import Matrix

from ....core import Axis, AxisRotateError, Rotation
from ....core.rotation import check_rotation
from ....geometry.arrays import Floats, area_vectors, lengths, transform_points
from ....geometry.sheets.bend import running_direction
from ...access.mesh import meshes
from ...access.placement import is_alive, local_turn, world_matrix
from ...turning.movable import Movable, Preview
from ..empties import collections_of
from .bender import Bender, BendSettings


class Bending(Movable):
    """After a turn, `allowance` is the flat length that the bend has used up."""

    def __init__(self, obj: Object, settings: BendSettings) -> None:
        self._obj, self._mesh, self._settings = obj, meshes.mesh_of(obj), settings
        self.allowance = 0.0

    def check(self, turn: Rotation) -> None:
        with self._bender(turn):
            pass

    def turn(self, turn: Rotation) -> list[str]:
        """It needs no `check` first, which would measure the whole mesh once more."""
        with self._bender(turn) as (bender, bm):
            bender.apply()
            self.allowance = bender.bend.allowance
            if self._mesh.is_editmode:
                bmesh.update_edit_mesh(self._mesh)
            elif turn.angle:
                bm.to_mesh(self._mesh)
                self._mesh.update()
        return bender.warnings

    def center(self) -> Floats:
        """A point far out on the side that bends."""
        world, toward = world_matrix(self._obj), self._settings.toward
        corners = transform_points(world, np.array(self._obj.bound_box))
        return np.asarray(
            corners.mean(axis=0) + toward / lengths(toward) * np.ptp(corners @ toward)
        )

    def preview(self, axis: Axis) -> Preview:
        """Cuts cannot be mended exactly, so a stand-in is bent, and the mesh is left alone."""
        obj, display = self._obj, self._obj.display_type
        with _whole(obj) as bm:
            flat = bm.copy()
        mesh, stand_in = _stand_in(obj)
        obj.display_type = "BOUNDS"

        def show(turn: Rotation) -> None:
            Bender(obj, trial := flat.copy(), turn, self._settings).apply(check_collisions=False)
            trial.transform(Matrix(world_matrix(obj).tolist()))
            trial.to_mesh(mesh)
            trial.free()
            mesh.update()

        def restore() -> None:
            bpy.data.batch_remove(list(filter(is_alive, (stand_in, mesh))))
            if is_alive(obj):
                obj.display_type = display

        return Preview(show, restore)

    @contextmanager
    def _bender(self, turn: Rotation) -> Iterator[tuple[Bender, BMesh]]:
        check_rotation(turn)
        local_turn(self._obj, turn)
        if self._mesh.is_editmode and self._obj.active_shape_key_index:
            raise AxisRotateError(
                f'A bend changes every shape key of "{self._obj.name}". Make the Basis active'
            )
        with _whole(self._obj) as bm:
            yield Bender(self._obj, bm, turn, self._settings), bm


def toward_side(obj: Object, axis: Axis, side: Floats | None = None) -> Floats:
    """The way in which a mesh runs on from a line, toward a point or else its selected faces."""
    with _whole(obj) as bm:
        local, faces = meshes.triangles(bm)
        chosen = np.array([face.select for face in faces], dtype=np.bool_)
    triangles = transform_points(world_matrix(obj), local).reshape(-1, 3, 3)
    if chosen.any() and (side is None or obj.mode == "EDIT"):
        triangles = triangles[chosen]
    if not (areas := lengths(area_vectors(triangles))).any():
        raise AxisRotateError(f'"{obj.name}" has no face that shows which way it runs. Give Toward')
    if side is None:
        side = np.average(triangles.mean(axis=1), axis=0, weights=areas)
    return running_direction(axis, triangles, side)


@contextmanager
def _whole(obj: Object) -> Iterator[BMesh]:
    """The mesh being edited, or else a copy in the shape of its Basis."""
    mesh = meshes.mesh_of(obj)
    if mesh.is_editmode:
        yield meshes.edit_bmesh(mesh)
        return
    bm = meshes.bmesh_copy(mesh)
    try:
        yield bm
    finally:
        bm.free()


def _stand_in(obj: Object) -> tuple[Any, Any]:
    """An empty mesh and its object, which show wherever and however another does."""
    mesh = bpy.data.meshes.new("Bend Preview")
    for slot in obj.material_slots:
        mesh.materials.append(slot.material)
    stand_in = bpy.data.objects.new(mesh.name, mesh)
    for collection in collections_of(obj)[:1] or [obj.users_scene[0].collection]:
        collection.objects.link(stand_in)
    windows: Any = bpy.data.window_managers[0].windows
    for window in windows:
        for space in (area.spaces.active for area in window.screen.areas):
            if getattr(space, "local_view", None) and obj.visible_get(viewport=space):
                window.view_layer.update()
                stand_in.local_view_set(space, True)
    return mesh, stand_in
