"""Copying the selected geometry of meshes in Edit Mode around an axis."""

from collections.abc import Sequence
from typing import Any

import bmesh
from bmesh.types import BMVert
from bpy.types import Object

from ..access.garbage_collection import collector_paused
from ..access.mesh import meshes
from ..access.mesh_selection import MeshSelection
from ..access.placement import local_turn
from ..turning.kinds import edited_meshes
from ..turning.mesh import normals
from ..turning.mesh.shape_keys import turn_in_all_keys
from .rollback import Rollback, all_or_nothing
from .size_limits import check_new_vertices
from .spacing import Spacing

_Geometry = list[Any]  # Vertices, edges and faces in one list, as `bmesh.ops` takes them.


@collector_paused()
def copy_geometry(objects: Sequence[Object], spacing: Spacing) -> None:
    """Add rotated copies of each mesh's selection to that mesh. The originals stay selected."""
    edited = edited_meshes(objects, "Copies")
    selected_count = sum(meshes.mesh_of(obj).total_vert_sel for obj in edited)
    check_new_vertices(selected_count * spacing.copies, "copies")
    for obj in edited:
        local_turn(obj, spacing.step)  # Raises for a mesh that cannot be changed.
    with all_or_nothing() as rollback:
        for obj in edited:
            _copy_selection(obj, spacing, rollback)


def _copy_selection(obj: Object, spacing: Spacing, rollback: Rollback) -> None:
    """Fill the slots of `spacing` with copies of one mesh's selection.

    Each duplication walks the whole mesh. To need few of them, this uses the double-and-add
    method: for each binary digit of the count, copy all there is so far, and for a 1 add one more.
    """
    mesh = meshes.mesh_of(obj)
    bm = meshes.edit_bmesh(mesh)
    selection = MeshSelection(obj, bm)
    original: _Geometry = [*selection.verts, *selection.edges, *selection.faces]
    new_verts = rollback.track_new_vertices(selection)

    def rotated_copy(geometry: _Geometry, steps: int) -> _Geometry:
        # A spin by no angle is `duplicate` without its costly maps from old elements to new.
        result = bmesh.ops.spin(bm, geom=geometry, axis=(0, 0, 1), steps=1, use_duplicate=True)
        copy: _Geometry = result["geom_last"]
        verts = [element for element in copy if type(element) is BMVert]
        new_verts.extend(verts)
        turn = local_turn(obj, spacing.rotation_by(steps))
        with normals.carry_along_in_bmesh(mesh, bm, verts, turn):
            turn_in_all_keys(bm, verts, turn)
        return copy

    # Duplicating hands these on to the copies, so they are restored afterward.
    active_face = bm.faces.active
    history = selection.select_history(object)

    # Doubling needs a row of slots without a gap, so the original is in it only if none is skipped.
    if spacing.skipped:
        first = rotated_copy(original, spacing.skipped + 1)
        final_length = spacing.copies
    else:
        first = original
        final_length = spacing.copies + 1
    row = list(first)
    length = 1
    for digit in f"{final_length:b}"[1:]:
        row += rotated_copy(row, length)
        length *= 2
        if digit == "1":
            row += rotated_copy(first, length)
            length += 1

    bm.faces.active = active_face
    bm.select_history.clear()
    for element in history:
        bm.select_history.add(element)
    bm.normal_update()
    bmesh.update_edit_mesh(mesh)
