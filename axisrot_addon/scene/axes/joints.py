"""Proposing the selection's hinge, from its shape and that of what is near it.

This gathers the triangles from the scene. The guessing itself is in `geometry.joints`.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from bpy.types import Object
from mathutils import Vector

from ...core import AxisRotateError
from ...geometry.arrays import Floats, Mask, as_float64, bounding_box, box_diagonal, lengths
from ...geometry.joints import Neighbor, Proposal, proposals
from ...geometry.mesh_arrays import MeshInstance, TriangleSoup
from ...geometry.tolerances import SAME_PLACE
from ..access import visible
from ..access.mesh import meshes
from ..access.placement import world_matrix
from ..access.relations import effective_parent, is_in_hierarchy, whole_objects
from ..access.visible import VisibleScene
from .anchored_axis import AnchoredAxis, canonical_direction
from .parts import Assembly, assembly_around

# Neighbors are sought within this many of the part's diagonals from its center.
# The part itself fits within 0.5, and the rest allows for a gap.
_NEIGHBOR_RADIUS = 0.6

# What hangs on the part and is under this share of its size may be a handle or a latch.
_FITTING_SIZE = 0.5


def propose_joints(
    objects: Sequence[Object], visible_scene: VisibleScene, assembly: Assembly | None = None
) -> list[Proposal]:
    """Return one or more likely hinges, the best first. A positive angle opens the part.

    A caller that has the `assembly` around the objects can pass it, which saves finding it again.
    """
    meshes.check_finite_meshes(objects)
    part, neighbors, carriers = _part_and_neighbors(objects, visible_scene, assembly)
    guesses = proposals(part, neighbors, placed_origins(_pivots(objects), carriers))
    if not guesses:
        raise AxisRotateError(
            "Nothing tells where the selection hinges: it has no axle, handle or neighbor. "
            "Point at its hinge instead"
        )
    return [guess._replace(axis=opening_axis(guess, objects[0])) for guess in guesses]


def guess_text(guesses: Sequence[Proposal], index: int) -> str:
    """Describe one of the guesses to the artist, who counts from 1."""
    return f"Guess {index + 1} of {len(guesses)}: {guesses[index].reason}"


def _part_and_neighbors(
    objects: Sequence[Object], visible_scene: VisibleScene, assembly: Assembly | None
) -> tuple[TriangleSoup, list[Neighbor], set[Object]]:
    """Return the world-space triangles of the part and of the solids near it, and its carriers.

    The part is the objects with their descendants. Of meshes in Edit Mode it is the selected
    faces, and the other faces are neighbors.
    """
    depsgraph = visible_scene.depsgraph()
    is_visible = visible_scene.is_visible
    edited = [
        obj for obj in meshes.unique_by_data(objects) if obj.type == "MESH" and obj.mode == "EDIT"
    ]
    moving = set() if edited else _with_descendants(whole_objects(objects))

    pieces = [
        instance.soup
        for instance in visible.visible_instances(depsgraph, moving.__contains__)
        if instance.owner in objects or is_visible(instance.owner)
    ]
    neighbors = []
    for obj in edited:
        soup, is_selected = _edit_mode_triangles(obj)
        pieces.append(soup.subset(is_selected))
        if not is_selected.all():
            neighbors.append(Neighbor(soup.subset(~is_selected)))
    if not any(len(piece.triangles) for piece in pieces):
        raise AxisRotateError("The selection has no faces to go by. Select a mesh, or part of one")
    part = TriangleSoup.joined(pieces)

    def can_be_neighbor(obj: Object) -> bool:
        return obj not in edited and not is_in_hierarchy(obj, moving) and is_visible(obj)

    near = visible.visible_instances(depsgraph, can_be_neighbor, _search_sphere(part))
    solids = [instance for instance in near if instance.solid]
    owners = {instance.owner for instance in solids}
    carriers = owners & _parents(whole_objects(objects))
    if len(owners) + len(neighbors) == 1:  # Of two parts, the other is the carrier.
        carriers = owners
        neighbors = [neighbor._replace(is_parent=True) for neighbor in neighbors]
    elif owners and not edited:
        part_size = box_diagonal(part.points)
        assembly = assembly or assembly_around(filter(is_visible, moving), visible_scene)
        carriers = carriers or owners & _guessed_carriers(moving, assembly, part_size)
        if carriers:
            owners -= _next_links(moving, assembly, part_size) - carriers
    for instance in solids:
        if instance.owner in owners:
            neighbors.append(Neighbor(instance.soup, instance.owner in carriers))
    return part, neighbors, carriers


def _guessed_carriers(moving: set[Object], assembly: Assembly, part_size: float) -> set[Object]:
    """Return what the part hangs on. Of a gate, that is every post: contact cannot tell which."""
    carriers = {carrier for carrier in map(assembly.carrier, moving) if carrier} - moving
    bases = [obj for obj in assembly.objects if assembly.carrier(obj) is None]
    posts = {obj for obj in bases if box_diagonal(assembly.soup(obj).points) < part_size}
    return carriers | posts if carriers & posts else carriers


def _next_links(moving: set[Object], assembly: Assembly, part_size: float) -> set[Object]:
    """Return what hangs on the part, but for fittings such as a handle, which tell of its hinge."""
    links = set()
    for obj in assembly.objects:
        if obj not in moving and assembly.carrier(obj) in moving:
            branch = assembly.followers(obj)
            points = np.concatenate([assembly.soup(each).points for each in branch])
            if box_diagonal(points) >= _FITTING_SIZE * part_size:
                links.update(branch)
    return links


def _with_descendants(objects: Sequence[Object]) -> set[Object]:
    family = set(objects)
    for obj in objects:
        family.update(obj.children_recursive)
    return family


def _edit_mode_triangles(obj: Object) -> tuple[TriangleSoup, Mask]:
    """Return a mesh's n world-space triangles without modifiers, and (n,) which are selected."""
    shape = visible.base_mesh_arrays(obj)
    assert shape.selected is not None
    soup = MeshInstance(shape, world_matrix(obj)).soup
    return soup, np.all(shape.selected[soup.triangles], axis=1)


def _search_sphere(part: TriangleSoup) -> tuple[Vector, float]:
    """Return the center and the radius of the sphere that a neighbor must reach into."""
    low, high = bounding_box(part.points)
    center = Vector(((low + high) / 2).tolist())
    return center, _NEIGHBOR_RADIUS * float(lengths(high - low))


def _parents(objects: Sequence[Object]) -> set[Object | None]:
    """Return the objects' parents. An empty has no shape, so its own parent counts too."""
    parents = {effective_parent(obj) for obj in objects}
    empties = [parent for parent in parents if parent and parent.type == "EMPTY"]
    return parents | {effective_parent(empty) for empty in empties}


def placed_origins(objects: Iterable[Object], carriers: Iterable[Object]) -> Floats:
    """Return those (n, 3) world-space origins of objects that an artist may have put on a hinge.

    An import leaves all origins in one place. So one that is at the world's origin tells nothing,
    and neither does one that a carrier shares.
    """
    shared = [np.zeros(3), *(world_matrix(obj)[:3, 3] for obj in carriers)]
    origins = [world_matrix(obj)[:3, 3] for obj in objects]
    own = [
        origin
        for origin in origins
        if not any(np.allclose(origin, other, rtol=SAME_PLACE, atol=0) for other in shared)
    ]
    return as_float64(own).reshape(-1, 3)


def _pivots(objects: Sequence[Object]) -> list[Object]:
    """Return the topmost of the objects, and the empties that those are parented to."""
    wholes = whole_objects(obj for obj in objects if obj.mode != "EDIT")
    selected = {*objects, *wholes}
    roots = [obj for obj in wholes if not is_in_hierarchy(effective_parent(obj), selected)]
    pivots = [obj.parent for obj in roots if obj.parent and obj.parent.type == "EMPTY"]
    return roots + pivots


def opening_axis(proposal: Proposal, owner: Object | None = None) -> AnchoredAxis:
    """Return a proposal's axis, pointing so that a positive angle opens, if that is known."""
    axis = proposal.axis
    if not proposal.sign:
        return AnchoredAxis(canonical_direction(axis.direction), axis.origin, owner)
    direction = np.multiply(proposal.sign, axis.direction) + 0.0  # Adding zero clears a -0.0.
    return AnchoredAxis(direction, axis.origin, owner)
