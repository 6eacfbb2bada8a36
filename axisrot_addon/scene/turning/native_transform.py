"""Turning in Edit Mode with the help of Blender's own transform operators.

They define what options such as Proportional Editing and Auto Merge do, so they are called
rather than imitated.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bmesh
import bpy
import numpy as np
from bmesh.types import BMVert
from bpy.types import Mesh, Object, ToolSettings

from ...core import Axis, Rotation
from ...geometry.arrays import Floats, orthonormal_basis
from ..access.mesh import meshes
from ..access.placement import is_basis_key_active, local_turn
from ..axes.anchored_axis import pinned_vertices
from .mesh import normals
from .movable import Movable, MovableGroup, Preview, replay_preview

_transform_operators: Any = bpy.ops.transform


class WithAutoMerge(MovableGroup):
    """Turns the movables, and then runs Auto Merge if it is on."""

    def __init__(
        self, movables: list[Movable], objects: list[Object], tools: ToolSettings, mirror: bool
    ) -> None:
        super().__init__(movables)
        self._objects = objects
        self._tools = tools
        self._mirror = mirror

    def turn(self, turn: Rotation) -> list[str]:
        warnings = self._move(turn)
        if self._tools.use_mesh_automerge and self._objects[0].type == "MESH":
            # Blender merges at the end of any transform, even of a move by zero.
            with _temporary_settings(self._tools, use_transform_correct_face_attributes=False):
                _transform_operators.translate(
                    mirror=self._mirror, snap=False, use_proportional_edit=False
                )
        return warnings

    def _move(self, turn: Rotation) -> list[str]:
        """Make the turn without merging, and return its warnings."""
        return super().turn(turn)


class NativeRotate(WithAutoMerge):
    """Turns the selection with Blender's Rotate, which obeys all the options."""

    def check(self, turn: Rotation) -> None:
        super().check(turn)
        # Proportional Editing also reaches objects in which nothing is selected.
        for obj in self._objects:
            local_turn(obj, turn)  # Raises if the object cannot make the turn.

    def preview(self, axis: Axis) -> Preview:
        if self._objects[0].type != "MESH":
            return super().preview(axis)
        start_positions = {
            mesh: meshes.all_coordinates(meshes.edit_bmesh(mesh))
            for mesh in map(meshes.mesh_of, self._objects)
        }

        def show(turn: Rotation) -> None:
            # Only positions are restored, so the UV maps must not change.
            with _temporary_settings(self._tools, use_transform_correct_face_attributes=False):
                self._move(turn)

        def restore() -> None:
            for mesh, positions in start_positions.items():
                _restore_positions(mesh, positions)

        return replay_preview(show, restore)

    def _move(self, turn: Rotation) -> list[str]:
        pinned = self._pinned_positions(turn)
        # As the pivot point, Individual Origins would overrule the center that is given.
        with _temporary_settings(
            self._tools, use_mesh_automerge=False, transform_pivot_point="CURSOR"
        ):
            _call_rotate(turn, self._tools, self._mirror)
        for vert, position in pinned.items():
            vert.co = position
        return [
            f'The other shape keys or the custom normals of "{obj.name}" keep their directions, '
            "as in Blender's Rotate. To turn them too, turn off the transform options"
            for obj in self._objects
            if _has_keys_or_normals_to_turn(obj, turn)
        ]

    def _pinned_positions(self, turn: Rotation) -> dict[BMVert, Any]:
        """Return the vertices that define the axis, with the positions that they must keep."""
        positions = {}
        for obj in self._objects:
            if obj.type == "MESH":
                verts = meshes.edit_bmesh(meshes.mesh_of(obj)).verts
                verts.ensure_lookup_table()
                for index, position in pinned_vertices(turn.axis, verts, local_turn(obj, turn)):
                    positions[verts[index]] = position
        return positions


def _call_rotate(turn: Rotation, tools: ToolSettings, mirror: bool) -> None:
    """Run Blender's Rotate around the Z axis of an orientation that lies along the turn's axis.

    Only with a constraint does Blender follow the right-hand rule in every release.
    """
    _transform_operators.rotate(
        value=turn.signed_angle,
        orient_axis="Z",
        orient_type="GLOBAL",
        orient_matrix_type="GLOBAL",
        orient_matrix=orthonormal_basis(turn.axis.direction).tolist(),
        constraint_axis=(False, False, True),
        center_override=turn.axis.origin,
        mirror=mirror,
        snap=False,
        use_proportional_edit=tools.use_proportional_edit,
        proportional_edit_falloff=tools.proportional_edit_falloff,
        proportional_size=tools.proportional_size,
        use_proportional_connected=tools.use_proportional_connected,
        use_proportional_projected=tools.use_proportional_projected,
    )


def _has_keys_or_normals_to_turn(obj: Object, turn: Rotation) -> bool:
    """Tell whether our own turn would rotate something that Blender's Rotate does not."""
    if is_basis_key_active(obj):
        return True
    if obj.type != "MESH":
        return False
    return normals.need_turning(meshes.mesh_of(obj), local_turn(obj, turn))


def _restore_positions(mesh: Mesh, positions: Floats) -> None:
    """Put back the vertices that have left their (n, 3) local positions.

    Other code may have left Edit Mode, or added or removed vertices, during the preview.
    """
    if not mesh.is_editmode:
        return
    bm = meshes.edit_bmesh(mesh)
    bm.verts.ensure_lookup_table()
    current = meshes.all_coordinates(bm)[: len(positions)]
    moved = np.flatnonzero((current != positions[: len(current)]).any(axis=1))
    moved_verts = map(bm.verts.__getitem__, moved.tolist())  # Quicker than a comprehension.
    meshes.set_coordinates(moved_verts, positions[moved])
    bm.normal_update()
    bmesh.update_edit_mesh(mesh, destructive=False)


@contextmanager
def _temporary_settings(tools: ToolSettings, **values: object) -> Iterator[None]:
    """Give some tool settings other values, until the `with` block ends."""
    old_values = {name: getattr(tools, name) for name in values}
    try:
        for name, value in values.items():
            setattr(tools, name, value)
        yield
    finally:
        for name, value in old_values.items():
            setattr(tools, name, value)
