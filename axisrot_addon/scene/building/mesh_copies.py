"""Copies of the selected geometry, around an axis."""

from collections.abc import Sequence
from typing import Any

import bmesh
from bmesh.types import BMVert
from bpy.types import Object

from ..access.garbage_collection import collector_paused
from ..access.mesh import meshes
from ..access.placement import local_turn
from ..access.selection_context import MeshSelection
from ..turning.kinds import edited_meshes
from ..turning.mesh import normals
from ..turning.mesh.shape_keys import turn_in_all_keys
from .rollback import Rollback, all_or_nothing
from .size_limits import check_new_vertices
from .spacing import Spacing


@collector_paused()
def copy_geometry(objects: Sequence[Object], spacing: Spacing) -> None:
    """The originals stay selected."""
    edited = edited_meshes(objects, "Copies")
    selected = sum(meshes.mesh_of(obj).total_vert_sel for obj in edited)
    check_new_vertices(selected * spacing.copies, "copies")
    for obj in edited:
        local_turn(obj, spacing.step)  # Refuses a mesh that cannot be changed.
    with all_or_nothing() as rollback:
        for obj in edited:
            _multiply(obj, spacing, rollback)


def _multiply(obj: Object, spacing: Spacing, rollback: Rollback) -> None:
    """Each duplication walks the whole mesh, so double what there is rather than add one by one."""
    mesh = meshes.mesh_of(obj)
    part = MeshSelection(obj, bm := meshes.edit_bmesh(mesh))
    original: list[Any] = [*part.verts, *part.edges, *part.faces]
    made = rollback.growing(part)

    def copy_of(elements: list[Any], steps: int) -> list[Any]:
        # A spin by nothing is `duplicate` without its costly maps from old elements to new.
        spun = bmesh.ops.spin(bm, geom=elements, axis=(0, 0, 1), steps=1, use_duplicate=True)
        copy: list[Any] = spun["geom_last"]
        verts = [element for element in copy if type(element) is BMVert]
        made.extend(verts)
        local = local_turn(obj, spacing.turn(steps))
        with normals.following_in_bmesh(mesh, bm, verts, local):
            turn_in_all_keys(bm, verts, local)
        return copy

    active, history = bm.faces.active, part.clicked(object)
    first = copy_of(original, spacing.skipped + 1) if spacing.skipped else original
    everything, count = list(first), 1
    for digit in f"{spacing.copies + (first is original):b}"[1:]:
        everything += copy_of(everything, count)
        count *= 2
        if digit == "1":
            everything += copy_of(first, count)
            count += 1
    bm.faces.active = active
    bm.select_history.clear()
    for element in history:
        bm.select_history.add(element)
    bm.normal_update()
    bmesh.update_edit_mesh(mesh)
