"""Bending a mesh object in Object Mode or Edit Mode, and finding the side that should bend."""

from collections.abc import Iterator
from contextlib import contextmanager

import bmesh
import numpy as np
from bmesh.types import BMesh
from bpy.types import Object

from ....core import Axis, AxisRotateError, Rotation
from ....core.rotation import check_rotation
from ....geometry.arrays import Floats, area_vectors, lengths, normalize, transform_points
from ....geometry.sheets.bend import running_direction
from ...access.mesh import meshes
from ...access.placement import local_turn, world_matrix
from ...turning.movable import Movable, Preview
from .bender import Bender, BendSettings
from .preview import start_preview
from .surroundings import check_at_rest


class Bending(Movable):
    """A mesh that a rotation bends, so that whatever can turn a `Movable` can also drive a bend.

    The rotation's axis is the line where the bend starts, and its angle is the bend angle.

    Attributes:
        allowance: After `turn`, the length of flat sheet that the arc has used up.
    """

    def __init__(self, obj: Object, settings: BendSettings) -> None:
        self._obj = obj
        self._mesh = meshes.mesh_of(obj)
        self._settings = settings
        self.allowance = 0.0

    def check(self, turn: Rotation) -> None:
        """Raise `AxisRotateError` if the mesh cannot be bent so."""
        with self._checked_bender(turn):
            pass

    def turn(self, turn: Rotation) -> list[str]:
        """Bend the mesh, and return any warnings.

        This checks all that `check` does. Calling that first would measure the mesh twice.
        """
        with self._checked_bender(turn) as (bender, bm):
            bender.apply()
            self.allowance = bender.bend.allowance
            if self._mesh.is_editmode:
                bmesh.update_edit_mesh(self._mesh)
            elif turn.angle:
                bm.to_mesh(self._mesh)
                self._mesh.update()
        return bender.warnings

    def center(self) -> Floats:
        """Return a world-space point far out on the side that bends."""
        toward = normalize(self._settings.toward)
        corners = transform_points(world_matrix(self._obj), np.array(self._obj.bound_box))
        extent = np.ptp(corners @ toward)
        return np.asarray(corners.mean(axis=0) + toward * extent)

    def preview(self, axis: Axis) -> Preview:
        """Start showing the bend on a stand-in, which leaves the mesh as it is."""
        with _open_bmesh(self._obj) as bm:
            flat = bm.copy()
        return start_preview(self._obj, flat, self._settings)

    @contextmanager
    def _checked_bender(self, turn: Rotation) -> Iterator[tuple[Bender, BMesh]]:
        """Check everything, and yield a bender that is ready to apply, with its BMesh."""
        check_rotation(turn)
        local_turn(self._obj, turn)  # Raises if the mesh may not be changed, as when it is linked.
        if self._mesh.is_editmode and self._obj.active_shape_key_index:
            raise AxisRotateError(
                f'A bend changes every shape key of "{self._obj.name}". Make the Basis active'
            )
        check_at_rest(self._obj)
        with _open_bmesh(self._obj) as bm:
            yield Bender(self._obj, bm, turn, self._settings), bm


def default_toward(obj: Object, axis: Axis, side: Floats | None = None) -> Floats:
    """Return the world-space direction in which a sheet runs on from a line, for `toward`.

    Args:
        obj: The mesh object.
        axis: The line where the bend starts.
        side: (3,) a world-space point on the side that should bend. With `None`, it is the
            centroid of the selected faces, or of all faces if none is selected.
    """
    check_at_rest(obj)
    with _open_bmesh(obj) as bm:
        corners, triangle_faces = meshes.triangles(bm)
        is_selected = np.array([face.select for face in triangle_faces], dtype=np.bool_)
    meshes.check_finite(obj, corners)
    triangles = transform_points(world_matrix(obj), corners).reshape(-1, 3, 3)
    if is_selected.any() and (side is None or obj.mode == "EDIT"):
        triangles = triangles[is_selected]
    areas = lengths(area_vectors(triangles))
    if not areas.any():
        raise AxisRotateError(f'"{obj.name}" has no face that shows which way it runs. Give Toward')
    if side is None:
        side = np.average(triangles.mean(axis=1), axis=0, weights=areas)
    return running_direction(axis, triangles, side)


@contextmanager
def _open_bmesh(obj: Object) -> Iterator[BMesh]:
    """Yield the BMesh being edited, or else a temporary copy in the shape of the Basis."""
    mesh = meshes.mesh_of(obj)
    if mesh.is_editmode:
        yield meshes.edit_bmesh(mesh)
        return
    bm = meshes.bmesh_copy(mesh)
    try:
        yield bm
    finally:
        bm.free()
