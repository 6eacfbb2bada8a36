"""How far objects, or part of a mesh, can turn before they touch something."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

import numpy as np
from bpy.types import Object, Scene

from ...core import Axis, AxisRotateError, Rotation
from ...core.checks import IdleError, finite_number
from ...core.notation import degrees
from ...core.rotation import check_rotation
from ...geometry.arrays import distances_to_axis
from ...geometry.contact import first_contact
from ...geometry.mesh_arrays import MeshInstance, TriangleSoup, as_primitives
from ..access import visible
from ..access.mesh import meshes
from ..access.placement import world_matrix
from ..access.relations import is_in_hierarchy
from ..access.units import length_text
from ..access.visible import VisibleScene


class Swing(NamedTuple):
    turn: Rotation
    obstacle: Object
    warnings: list[str]


class _Part(NamedTuple):
    owner: Object
    soup: TriangleSoup


def swing(
    objects: Sequence[Object],
    limit: Rotation,
    gap: float,
    free_hinge: bool,
    visible_scene: VisibleScene,
    progress: Callable[[float], None] = lambda share: None,
) -> Swing:
    """The turn up to the first contact. Of meshes in Edit Mode, the selection is what swings."""
    check_rotation(limit)
    depsgraph, is_visible = visible_scene.depsgraph(), visible_scene.is_visible
    if finite_number(gap, "gap") < 0:
        distance = length_text(cast(Scene, depsgraph.scene), gap)
        raise AxisRotateError(f"The gap is {distance}. Give a distance of zero or more")
    if limit.angle == 0:
        raise AxisRotateError(
            "The limit is 0°. Give the farthest angle, with the sign of the way to go"
        )

    edited = [obj for obj in meshes.unique_by_data(objects) if obj.mode == "EDIT"]
    chosen = set() if edited else set(objects)
    shown = visible.visible_instances(
        depsgraph, lambda obj: obj in chosen or (is_visible(obj) and obj.mode != "EDIT")
    )
    moving: list[_Part] = []
    fixed: list[_Part] = []
    for each in shown:
        if is_in_hierarchy(each.owner, chosen):
            moving.append(_Part(each.owner, each.soup))
        elif each.solid:
            fixed.append(_Part(each.owner, each.soup))
    for obj in edited:
        flap, rest = _split(obj, limit.axis)
        moving.append(flap)
        fixed.append(rest)
    moving, fixed = (
        [part for part in parts if len(part.soup.triangles)] for parts in (moving, fixed)
    )
    if not moving:
        raise AxisRotateError(
            "The selection has no geometry that could touch anything. Select a mesh"
        )

    contact = None
    if fixed:
        own, others = (
            TriangleSoup.joined([part.soup for part in parts]) for parts in (moving, fixed)
        )
        contact = first_contact(own, others, limit, gap, progress, free_hinge)
    if contact is None:
        raise IdleError(
            f"Nothing is hit within {degrees(limit.angle)}, so nothing moved. "
            "Raise the limit, or change its sign to go the other way"
        )
    obstacle = _owner(fixed, contact.obstacle)
    if contact.angle == 0:
        raise IdleError(
            f'The selection is up against "{obstacle.name}" already, so nothing moved. '
            f"Change the limit's sign to go the other way{', or narrow the gap' if gap else ''}"
        )
    warnings = []
    if contact.overlapped is not None:
        name = _owner(fixed, contact.overlapped).name
        warnings.append(f'The selection cuts into "{name}" from the start. That did not stop it')
    angle = contact.angle if limit.angle > 0 else -contact.angle
    return Swing(Rotation(limit.axis, angle, limit.hand), obstacle, warnings)


def _split(obj: Object, axis: Axis) -> tuple[_Part, _Part]:
    """What turns of an edited mesh, and what stays. Faces that stretch are in neither."""
    bm, shape = meshes.edit_bmesh(meshes.mesh_of(obj)), visible.base_mesh_arrays(obj)
    whole, selected = MeshInstance(shape, world_matrix(obj)).soup, shape.selected
    assert selected is not None
    radii = distances_to_axis(axis, whole.points)
    on_axis = radii <= 1e-5 * radii[selected].max(initial=0)
    moves, stays = (selected & ~on_axis)[shape.primitives], (~selected & ~on_axis)[shape.primitives]

    # A face stretches as a whole, even if one of its triangles does not.
    faces = np.append(
        shape.triangle_faces, np.arange(len(moves) - len(shape.triangles)) + len(bm.faces)
    )
    moves, stays = (np.isin(faces, faces[flags.any(axis=1)]) for flags in (moves, stays))
    turning = shape.primitives[moves & ~stays]
    bare = selected & ~on_axis
    bare[turning] = False
    edges = shape.edges[selected[shape.edges].all(axis=1) & bare[shape.edges].any(axis=1)]
    turning = as_primitives(turning, edges, np.flatnonzero(bare))
    flap = TriangleSoup(whole.points, turning).part(np.arange(len(turning)))
    return _Part(obj, flap), _Part(obj, TriangleSoup(whole.points, shape.primitives[~moves]))


def _owner(parts: Sequence[_Part], piece: int) -> Object:
    starts = np.cumsum([0, *(len(part.soup.triangles) for part in parts)])
    return parts[int(np.searchsorted(starts, piece, side="right")) - 1].owner
