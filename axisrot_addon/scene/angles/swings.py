"""How far objects, or part of a mesh, can turn before they touch something."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, cast

import numpy as np
from bpy.types import Depsgraph, Object, Scene

from ...core import Axis, AxisRotateError, Rotation
from ...core.checks import finite_number
from ...core.notation import degrees
from ...core.rotation import check_rotation
from ...geometry.arrays import Floats, Ints, distances, doubles, placed
from ...geometry.contact import Soup, first_contact
from ...geometry.shape import Placed, as_pieces
from ..access import visible
from ..access.mesh import meshes
from ..access.mesh.selection import selected_vertices
from ..access.placement import world_matrix
from ..access.relations import is_carried
from ..access.units import length_text


class Swing(NamedTuple):
    turn: Rotation
    obstacle: Object
    warnings: list[str]


class NoWayError(AxisRotateError):
    """The input is sound, but there is no contact to swing to."""


class _Part(NamedTuple):
    owner: Object
    points: Floats
    pieces: Ints


def swing(
    objects: Sequence[Object],
    limit: Rotation,
    gap: float,
    depsgraph: Depsgraph,
    is_visible: Callable[[Object], bool],
    progress: Callable[[float], None] = lambda share: None,
) -> Swing:
    """The turn up to the first contact. Of meshes in Edit Mode, the selection is what swings."""
    check_rotation(limit)
    if finite_number(gap, "gap") < 0:
        distance = length_text(cast(Scene, depsgraph.scene), gap)
        raise AxisRotateError(f"The gap is {distance}. Give a distance of zero or more")
    if limit.angle == 0:
        raise AxisRotateError(
            "The limit is 0°. Give the farthest angle, with the sign of the way to go"
        )

    edited = [obj for obj in meshes.one_user_each(objects) if obj.mode == "EDIT"]
    chosen = set() if edited else set(objects)
    shown = visible.visible_shapes(
        depsgraph, lambda obj: obj in chosen or (is_visible(obj) and obj.mode != "EDIT")
    )
    moving: list[_Part] = []
    fixed: list[_Part] = []
    for each in shown:
        (moving if is_carried(each.owner, chosen) else fixed).append(_part(each))
    for obj in edited:
        flap, rest = _split(obj, limit.axis)
        moving.append(flap)
        fixed.append(rest)
    moving, fixed = ([part for part in parts if len(part.pieces)] for parts in (moving, fixed))
    if not moving:
        raise AxisRotateError(
            "The selection has no geometry that could touch anything. Select a mesh"
        )

    contact = first_contact(_soup(moving), _soup(fixed), limit, gap, progress) if fixed else None
    if contact is None:
        raise NoWayError(
            f"Nothing is hit within {degrees(limit.angle)}, so nothing moved. "
            "Raise the limit, or change its sign to go the other way"
        )
    obstacle = _owner(fixed, contact.obstacle)
    if contact.angle == 0:
        raise NoWayError(
            f'The selection is up against "{obstacle.name}" already, so nothing moved. '
            f"Change the limit's sign to go the other way{', or narrow the gap' if gap else ''}"
        )
    warnings = []
    if contact.overlapped is not None:
        name = _owner(fixed, contact.overlapped).name
        warnings.append(f'The selection cuts into "{name}" from the start. That did not stop it')
    angle = contact.angle if limit.angle > 0 else -contact.angle
    return Swing(Rotation(limit.axis, angle, limit.hand), obstacle, warnings)


def _part(each: Placed) -> _Part:
    return _Part(each.owner, placed(each.matrix, doubles(each.shape.points)), each.shape.pieces)


def _split(obj: Object, axis: Axis) -> tuple[_Part, _Part]:
    """What turns of an edited mesh, and what stays. Faces that stretch are in neither."""
    mesh = meshes.mesh_of(obj)
    bm = meshes.edit_bmesh(mesh)
    with meshes.scratch_mesh(bm) as scratch:
        shape = visible.shape_of(scratch, honor_hidden=True)
    whole = _part(Placed(shape, world_matrix(obj), obj))
    selected = np.zeros(len(whole.points), dtype=bool)
    bm.verts.index_update()
    selected[[vert.index for vert in selected_vertices(mesh)]] = True
    radii = distances(axis, whole.points)
    on_axis = radii <= 1e-5 * radii[selected].max(initial=0)
    moves, stays = (selected & ~on_axis)[whole.pieces], (~selected & ~on_axis)[whole.pieces]

    # A face stretches as a whole, even if one of its triangles does not.
    faces = np.append(
        shape.triangle_faces, np.arange(len(moves) - len(shape.triangles)) + len(bm.faces)
    )
    moves, stays = (np.isin(faces, faces[flags.any(axis=1)]) for flags in (moves, stays))
    turning = whole.pieces[moves & ~stays]
    bare = selected & ~on_axis
    bare[turning] = False
    edges = shape.edges[selected[shape.edges].all(axis=1) & bare[shape.edges].any(axis=1)]
    turning = as_pieces(turning, edges, np.flatnonzero(bare))
    used, pieces = np.unique(turning, return_inverse=True)
    flap = _Part(obj, whole.points[used], pieces.reshape(-1, 3))
    return flap, whole._replace(pieces=whole.pieces[~moves])


def _soup(parts: Sequence[_Part]) -> Soup:
    starts = _starts(len(part.points) for part in parts)
    pieces = [part.pieces + start for part, start in zip(parts, starts)]
    return Soup(np.concatenate([part.points for part in parts]), np.concatenate(pieces))


def _owner(parts: Sequence[_Part], piece: int) -> Object:
    starts = _starts(len(part.pieces) for part in parts)
    return parts[int(np.searchsorted(starts, piece, side="right")) - 1].owner


def _starts(counts: Iterable[int]) -> Ints:
    return np.cumsum([0, *counts])
