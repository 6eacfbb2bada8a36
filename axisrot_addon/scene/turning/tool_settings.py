"""The options in Blender's header that change what a turn does.

Blender's own Rotate is the measure of these, so it is called for them.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import bmesh
import bpy
import numpy as np
from bpy.types import Mesh, Object, Scene, ViewLayer

from ...core import Axis, Rotation
from ...geometry.arrays import Floats, orthonormal_basis
from ..access.mesh import meshes
from ..access.placement import edits_basis_of_keys, local_turn
from ..axes.anchored_axis import pinned_vertices
from .mesh import normals
from .mesh.detached import DetachedVertices
from .movable import Movable, Preview, center_of, replay_preview

_transform: Any = bpy.ops.transform

_OBJECT_OPTIONS = {
    "use_proportional_edit_objects": "Proportional Editing",
    "use_transform_data_origin": "Affect Only Origins",
    "use_transform_pivot_point_align": "Affect Only Locations",
    "use_transform_skip_children": "Affect Only Parents",
}
_POSE_OPTIONS = {"use_mirror_x": "X-Axis Mirror", "use_auto_ik": "Auto IK"}
_MERGE = "Auto Merge"


def is_proportional(tools: Any, objects: Sequence[Object]) -> bool:
    edited = any(obj.mode.startswith("EDIT") and obj.type != "ARMATURE" for obj in objects)
    return bool(edited and tools.use_proportional_edit)


def with_tool_settings(
    parts: list[Movable],
    objects: Sequence[Object],
    scene: Scene,
    view_layer: ViewLayer,
    mirror: bool = True,
) -> list[Movable]:
    """The parts, which are those of the objects, as the options that are on would turn them."""
    tools = scene.tool_settings
    if all(obj.mode in ("OBJECT", "POSE") for obj in objects):
        options, reason = _posing_options(tools, objects), "to whole objects or posed bones"
        return [_Ignoring(parts, options, reason)] if options else parts
    if not (options := _editing_options(tools, objects)):
        return parts
    edited = {obj.data for obj in view_layer.objects if obj.mode == objects[0].mode}
    if edited != {obj.data for obj in objects}:
        return [_Ignoring(parts, options, "to only some of the objects being edited")]
    if any(isinstance(part, DetachedVertices) for part in parts):
        return [_Ignoring(parts, options, "with Detach")]
    kind = _Merging if options == [_MERGE] else _NativeRotate
    return [kind(parts, meshes.unique_by_data(objects), tools, mirror)]


def _posing_options(tools: Any, objects: Sequence[Object]) -> list[str]:
    poses = [obj.pose for obj in objects[:1] if obj.mode == "POSE"]
    owner, options = (poses[0], _POSE_OPTIONS) if poses else (tools, _OBJECT_OPTIONS)
    return [label for name, label in options.items() if getattr(owner, name)]


def _editing_options(tools: Any, objects: Sequence[Object]) -> list[str]:
    has_mesh = any(obj.type == "MESH" for obj in objects)
    modifiers: list[Any] = [each for obj in objects for each in obj.modifiers]
    options = {
        "Proportional Editing": is_proportional(tools, objects),
        "Clipping": any(m.type == "MIRROR" and m.use_clip and m.show_viewport for m in modifiers),
        "Correct Face Attributes": has_mesh and tools.use_transform_correct_face_attributes,
        _MERGE: has_mesh and tools.use_mesh_automerge,
    }
    return [label for label, is_on in options.items() if is_on]


class _Together(Movable):
    """Some parts as one, to turn them in another way."""

    def __init__(self, parts: list[Movable]) -> None:
        self._parts = parts

    def check(self, turn: Rotation) -> None:
        for part in self._parts:
            part.check(turn)

    def turn(self, turn: Rotation) -> list[str]:
        return [warning for part in self._parts for warning in part.turn(turn)]

    def expected_warnings(self, axis: Axis) -> list[str]:
        return [warning for part in self._parts for warning in part.expected_warnings(axis)]

    def preview(self, axis: Axis) -> Preview:
        return Preview.of_all([part.preview(axis) for part in self._parts])

    def center(self) -> Floats:
        return center_of(self._parts)


class _Ignoring(_Together):
    def __init__(self, parts: list[Movable], options: list[str], reason: str) -> None:
        super().__init__(parts)
        self._warnings = [f"{name} is on, but does not apply {reason}" for name in options]

    def turn(self, turn: Rotation) -> list[str]:
        return super().turn(turn) + self._warnings

    def expected_warnings(self, axis: Axis) -> list[str]:
        return super().expected_warnings(axis) + self._warnings


class _Merging(_Together):
    """Our own exact turn, and then Auto Merge."""

    def __init__(
        self, parts: list[Movable], objects: list[Object], tools: Any, mirror: bool
    ) -> None:
        super().__init__(parts)
        self._objects, self._tools, self._mirror = objects, tools, mirror

    def turn(self, turn: Rotation) -> list[str]:
        warnings = self._move(turn)
        if self._tools.use_mesh_automerge and self._objects[0].type == "MESH":
            with _set_to(self._tools, use_transform_correct_face_attributes=False):
                _transform.translate(mirror=self._mirror, snap=False, use_proportional_edit=False)
        return warnings

    def _move(self, turn: Rotation) -> list[str]:
        return super().turn(turn)


class _NativeRotate(_Merging):
    def check(self, turn: Rotation) -> None:
        super().check(turn)
        for obj in self._objects:  # Proportional editing reaches those with nothing selected.
            local_turn(obj, turn)

    def preview(self, axis: Axis) -> Preview:
        if self._objects[0].type != "MESH":
            return super().preview(axis)
        edited = map(meshes.mesh_of, self._objects)
        starts = {mesh: meshes.all_coordinates(meshes.edit_bmesh(mesh)) for mesh in edited}

        def show(turn: Rotation) -> None:
            with _set_to(self._tools, use_transform_correct_face_attributes=False):
                self._move(turn)

        def restore() -> None:
            for mesh, points in starts.items():
                _put_back(mesh, points)

        return replay_preview(show, restore)

    def _move(self, turn: Rotation) -> list[str]:
        hinges: dict[Any, Any] = {}
        for obj in (each for each in self._objects if each.type == "MESH"):
            verts = meshes.edit_bmesh(meshes.mesh_of(obj)).verts
            verts.ensure_lookup_table()
            hinges |= {
                verts[i]: co for i, co in pinned_vertices(turn.axis, verts, local_turn(obj, turn))
            }
        # Individual Origins would overrule the center that is given.
        with _set_to(self._tools, use_mesh_automerge=False, transform_pivot_point="CURSOR"):
            _rotate(turn, self._tools, self._mirror)
        for vert, position in hinges.items():
            vert.co = position
        return [
            f'The other shape keys or the custom normals of "{obj.name}" keep their directions, '
            "as in Blender's Rotate. To turn them too, turn off the transform options"
            for obj in self._objects
            if _leaves_some_behind(obj, turn)
        ]


def _rotate(turn: Rotation, tools: Any, mirror: bool) -> None:
    """Only with a constraint does Blender turn by the right hand in every release."""
    _transform.rotate(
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


def _leaves_some_behind(obj: Any, turn: Rotation) -> bool:
    if edits_basis_of_keys(obj):
        return True
    return bool(obj.type == "MESH" and normals.need_turning(obj.data, local_turn(obj, turn)))


def _put_back(mesh: Mesh, points: Floats) -> None:
    if not mesh.is_editmode:
        return
    bm = meshes.edit_bmesh(mesh)
    bm.verts.ensure_lookup_table()
    now = meshes.all_coordinates(bm)[: len(points)]
    moved = np.flatnonzero((now != points[: len(now)]).any(axis=1))
    meshes.set_coordinates(map(bm.verts.__getitem__, moved.tolist()), points[moved])
    bm.normal_update()
    bmesh.update_edit_mesh(mesh, destructive=False)


@contextmanager
def _set_to(tools: Any, **values: Any) -> Iterator[None]:
    before = {name: getattr(tools, name) for name in values}
    try:
        for name, value in values.items():
            setattr(tools, name, value)
        yield
    finally:
        for name, value in before.items():
            setattr(tools, name, value)
