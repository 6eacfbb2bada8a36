"""Showing a bend while it is dragged.

Cuts cannot be taken back exactly. So a temporary stand-in object is bent, and the real mesh is
left alone and drawn as its bounding box meanwhile.
"""

from typing import Any

import bpy
from bmesh.types import BMesh
from bpy.types import Mesh, Object
from mathutils import Matrix

from ....core import Rotation
from ...access.placement import is_alive, world_matrix
from ...turning.movable import Preview
from ..empties import collections_of
from .bender import Bender, BendSettings


def start_preview(obj: Object, flat: BMesh, settings: BendSettings) -> Preview:
    """Put a stand-in in an object's place, until the preview is restored.

    Args:
        obj: The mesh object.
        flat: A copy of its mesh, for the preview to keep. Each angle is shown on a copy of this.
        settings: The bend.
    """
    display_type = obj.display_type
    mesh, stand_in = _add_stand_in(obj)
    obj.display_type = "BOUNDS"

    def show(turn: Rotation) -> None:
        bent = flat.copy()
        Bender(obj, bent, turn, settings).apply(check_result=False)
        bent.transform(Matrix(world_matrix(obj).tolist()))  # The stand-in has no transform.
        bent.to_mesh(mesh)
        bent.free()
        mesh.update()

    def restore() -> None:
        bpy.data.batch_remove(list(filter(is_alive, (stand_in, mesh))))
        if is_alive(obj):
            obj.display_type = display_type

    return Preview(show, restore)


def _add_stand_in(obj: Object) -> tuple[Mesh, Object]:
    """Add an empty mesh and its object, with another's materials and visible where that is."""
    mesh = bpy.data.meshes.new("Bend Preview")
    for slot in obj.material_slots:
        mesh.materials.append(slot.material)
    stand_in = bpy.data.objects.new(mesh.name, mesh)
    collections = collections_of(obj) or [obj.users_scene[0].collection]
    collections[0].objects.link(stand_in)
    _join_local_views(stand_in, obj)
    return mesh, stand_in


def _join_local_views(stand_in: Object, obj: Object) -> None:
    """Add the stand-in to every Local View that shows the object."""
    windows: Any = bpy.data.window_managers[0].windows
    for window in windows:
        for area in window.screen.areas:
            space = area.spaces.active
            if getattr(space, "local_view", None) and obj.visible_get(viewport=space):
                window.view_layer.update()  # The view layer must know the new object first.
                stand_in.local_view_set(space, True)
