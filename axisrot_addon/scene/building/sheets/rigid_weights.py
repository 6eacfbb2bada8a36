"""Keeping a hinged panel rigid when it is cut.

A cut blends the weights of an edge's two ends. But a vertex on a crease belongs to the panels on
both sides, and is bound to only one, so a blend with it would kink the other panel as it folds.
"""

from collections.abc import Iterable
from typing import Any

from bmesh.types import BMesh, BMVert
from bpy.types import Object

from ....core import Axis
from ....geometry.arrays import as_float64, distances_to_axis, is_on_axis, transform_points
from ...access.mesh import meshes
from ...access.placement import world_matrix
from ...access.relations import rig_of_part


def unblend_cut_panels(obj: Object, bm: BMesh, new_verts: Iterable[BMVert], size: float) -> None:
    """Bind each new vertex that lies within one rigid panel to that panel's bone alone.

    Call it after the cuts, and before anything has moved. `size` is the mesh's, in world units.
    """
    rig: Any = rig_of_part(obj)
    layer: Any = bm.verts.layers.deform.active
    if rig is None or layer is None:
        return
    bones = {
        group.index: rig.data.bones[group.name]
        for group in obj.vertex_groups
        if group.name in rig.data.bones
    }

    # The deepest of a vertex's bones is its panel's. The others carry that panel.
    blended: dict[int, set[BMVert]] = {}
    for vert in new_verts:
        groups = [group for group, weight in vert[layer].items() if weight and group in bones]
        if len(groups) > 1:
            deepest = max(groups, key=lambda group: len(bones[group].parent_recursive))
            blended.setdefault(deepest, set()).add(vert)

    for group, verts in blended.items():
        bone = bones[group]
        ends = transform_points(world_matrix(rig), as_float64([bone.head_local, bone.tail_local]))
        axis = Axis.through(*ends)
        foreign = [vert for vert in _uncut_ends(verts) if not vert[layer].get(group)]
        points = transform_points(world_matrix(obj), meshes.coordinates(foreign))
        if not is_on_axis(distances_to_axis(axis, points), size).all():
            continue  # These faces stretch as the hinge turns, so the blend is right.
        for vert in verts:
            for other in bones.keys() & set(vert[layer].keys()):
                del vert[layer][other]
            vert[layer][group] = 1.0


def _uncut_ends(verts: set[BMVert]) -> set[BMVert]:
    """Return the neighbors of the new vertices, among which are the ends of the edges cut."""
    return {end for vert in verts for edge in vert.link_edges for end in edge.verts} - verts
