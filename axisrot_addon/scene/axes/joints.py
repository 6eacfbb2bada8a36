"""Proposing the hinge of the selection, from its shape and that of what is near it."""

from collections.abc import Sequence

import numpy as np
from bpy.types import Object
from mathutils import Vector

from ...core import AxisRotateError
from ...geometry.arrays import Floats, as_float64, bounding_box, lengths
from ...geometry.joints import Neighbor, Proposal, proposals
from ...geometry.mesh_arrays import MeshInstance, TriangleSoup
from ..access import visible
from ..access.mesh import meshes
from ..access.placement import world_matrix
from ..access.relations import effective_parent, is_in_hierarchy
from ..access.visible import VisibleScene
from .anchored_axis import AnchoredAxis, canonical_direction

_EDITED = ("MESH", "EDIT")


def joints_of(objects: Sequence[Object], visible_scene: VisibleScene) -> list[Proposal]:
    """The likeliest first, pointing so that a positive angle opens. Never none."""
    part, neighbors = part_and_neighbors(objects, visible_scene)
    found = proposals(part, neighbors, _origins(objects))
    if not found:
        raise AxisRotateError(
            "Nothing tells where the selection hinges: it has no axle, handle or neighbor. "
            "Point at its hinge instead"
        )
    return [each._replace(axis=_opening(each, objects[0])) for each in found]


def guess_text(found: Sequence[Proposal], number: int) -> str:
    return f"Guess {number + 1} of {len(found)}: {found[number].reason}"


def part_and_neighbors(
    objects: Sequence[Object], visible_scene: VisibleScene
) -> tuple[TriangleSoup, list[Neighbor]]:
    """The objects with all that they carry or, of meshes in Edit Mode, the selected faces."""
    depsgraph, is_visible = visible_scene.depsgraph(), visible_scene.is_visible
    edited = [obj for obj in meshes.unique_by_data(objects) if (obj.type, obj.mode) == _EDITED]
    chosen = set() if edited else {*objects, *(c for o in objects for c in o.children_recursive)}
    moving = visible.visible_instances(depsgraph, chosen.__contains__)
    parts = [each.soup for each in moving if each.owner in objects or is_visible(each.owner)]
    neighbors = []
    for obj in edited:
        shape = visible.base_mesh_arrays(obj)
        assert shape.selected is not None
        whole = MeshInstance(shape, world_matrix(obj)).soup
        selected = np.all(shape.selected[whole.triangles], axis=1)
        parts.append(whole.part(selected))
        neighbors += [Neighbor(whole.part(~selected))] if not selected.all() else []
    if not any(len(each.triangles) for each in parts):
        raise AxisRotateError("The selection has no faces to go by. Select a mesh, or part of one")
    part = TriangleSoup.joined(parts)

    def is_neighbor(obj: Object) -> bool:
        return obj not in edited and not is_in_hierarchy(obj, chosen) and is_visible(obj)

    low, high = bounding_box(part.points)
    ball = Vector(((low + high) / 2).tolist()), 0.6 * float(lengths(high - low))
    above = {effective_parent(obj) for obj in objects}
    above |= {effective_parent(obj) for obj in above if obj and obj.type == "EMPTY"}
    near = visible.visible_instances(depsgraph, is_neighbor, ball)
    return part, neighbors + [Neighbor(n.soup, n.owner in above) for n in near if n.solid]


def _origins(objects: Sequence[Object]) -> Floats:
    """Those that someone may have put on the hinge. An import leaves all at the world's."""
    chosen = set(objects)
    roots = [
        o for o in objects if o.mode != "EDIT" and not is_in_hierarchy(effective_parent(o), chosen)
    ]
    pivots = [obj.parent for obj in roots if obj.parent and obj.parent.type == "EMPTY"]
    points = as_float64([world_matrix(obj)[:3, 3] for obj in (*roots, *pivots)]).reshape(-1, 3)
    return points[points.any(axis=1)]


def _opening(proposal: Proposal, owner: Object) -> AnchoredAxis:
    axis = proposal.axis
    direction = np.multiply(proposal.sign, axis.direction) + 0.0
    return AnchoredAxis(
        direction if proposal.sign else canonical_direction(axis.direction), axis.origin, owner
    )
