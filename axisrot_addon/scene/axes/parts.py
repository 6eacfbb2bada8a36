"""What hangs on what among the objects of a scene.

This gathers the triangles and the existing hierarchy. The guessing is in `geometry.parts`.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from bpy.types import Depsgraph, Object

from ...geometry.arrays import Floats, as_float64, box_diagonal, transform_points
from ...geometry.mesh_arrays import TriangleSoup
from ...geometry.parts import Box, part_tree, parts_around
from ..access import visible
from ..access.hinges import is_hinge_empty
from ..access.relations import child_of_constraint
from ..access.visible import VisibleScene

# What an object can be parented to: an object, and the name of one of its bones or "".
_Frame = tuple[Object, str]

_NO_SHAPE = TriangleSoup(np.empty((0, 3)), np.empty((0, 3), dtype=int))


class Assembly:
    """The objects with faces that are connected to some objects, as a tree.

    Attributes:
        base: The object that stays still in the model that was asked for, or None without faces.
        grounds: The floors and walls.
    """

    def __init__(
        self,
        base: Object | None,
        grounds: set[Object],
        carriers: Mapping[Object, Object],
        soups: Mapping[Object, TriangleSoup],
    ) -> None:
        self.base = base
        self.grounds = grounds
        self._carriers = carriers
        self._soups = soups
        self._carried: dict[Object, list[Object]] = defaultdict(list)
        for obj, carrier in carriers.items():
            self._carried[carrier].append(obj)

    @property
    def objects(self) -> list[Object]:
        """All objects that were read, which may be more than hang on the base."""
        return list(self._soups)

    def carrier(self, obj: Object) -> Object | None:
        """Return the object that `obj` hangs on, or None for a base or an object on its own."""
        return self._carriers.get(obj)

    def followers(self, obj: Object) -> list[Object]:
        """Return the object and all that hangs on it, each after its carrier."""
        found = [obj]
        for each in found:  # Child Of constraints can form a cycle, which leads back to `obj`.
            found += [other for other in self._carried.get(each, ()) if other != obj]
        return found

    def soup(self, obj: Object) -> TriangleSoup:
        """Return an object's own triangles in world space, which are none if it has no faces."""
        return self._soups.get(obj, _NO_SHAPE)


def assembly_around(
    objects: Iterable[Object],
    visible_scene: VisibleScene,
    base: Object | None = None,
    among: Collection[Object] | None = None,
) -> Assembly:
    """Find out what hangs on what around some objects. No mesh that is far from them is read.

    Args:
        objects: Where to start. These count even if they are hidden.
        visible_scene: The scene around them.
        base: The object that is to stay still, or None to guess.
        among: If given, no other objects than these, `objects` and `base` count.
    """
    starts = list(dict.fromkeys([*objects, *([base] if base else [])]))
    asked = set(starts)
    allowed = None if among is None else set(among)

    def counts(obj: Object) -> bool:
        is_allowed = allowed is None or obj in allowed
        return obj in asked or (is_allowed and visible_scene.is_visible(obj))

    depsgraph = visible_scene.depsgraph()
    corners = _box_corners(depsgraph, counts)
    parents, hinged = _existing_hierarchy(corners)
    panels: set[Object] = set()
    while True:  # The search goes on past what looked like a floor or a wall, and proves none.
        near, grounds = _objects_around(starts, corners, parents, panels)
        soups = _read_soups(depsgraph, near)
        parts = list(soups)
        index = {obj: number for number, obj in enumerate(parts)}
        tree = part_tree(
            list(soups.values()),
            base=index.get(base) if base else None,
            known={index[obj]: index[parents[obj]] for obj in parts if parents.get(obj) in index},
            hinged={index[obj] for obj in parts if obj in hinged},
            grounds={index[obj] for obj in parts if obj in grounds},
        )
        mistaken = {obj for obj in grounds if obj in index and index[obj] not in tree.grounds}
        if not mistaken or len(near) == len(corners):
            break
        panels |= mistaken

    carriers = {parts[part]: parts[carrier] for part, carrier in tree.carriers.items()}
    if base is None:
        roots = {_root(index[obj], tree.carriers) for obj in starts if obj in index}
        ranked = [root for root in (*tree.bases, *sorted(roots)) if root in roots]
        base = parts[ranked[0]] if ranked else None
    return Assembly(base, {parts[part] for part in tree.grounds}, carriers, soups)


def parts_of(objects: Iterable[Object], visible_scene: VisibleScene) -> list[Object]:
    """Return the objects, followed by all that is visible and hangs on them.

    Children without faces, such as lights, are among that. Empties are not.
    """
    given = list(objects)
    children: dict[Object, list[Object]] = defaultdict(list)
    view_layer = visible_scene.depsgraph().view_layer
    assert view_layer is not None
    for obj in view_layer.objects:
        parent = _frame_above((obj, ""))
        if parent:
            children[parent[0]].append(obj)

    def with_descendants(roots: list[Object]) -> list[Object]:
        family = list(dict.fromkeys(roots))
        seen = set(family)
        for member in family:
            new = [child for child in children[member] if child not in seen]
            seen.update(new)
            family += new
        shown = filter(visible_scene.is_visible, family)
        return list(dict.fromkeys([*roots, *(obj for obj in shown if obj.type != "EMPTY")]))

    starts = with_descendants(given)
    assembly = assembly_around(starts, visible_scene)
    found: dict[Object, None] = {}
    for obj in starts:
        if obj not in found:
            found.update(
                dict.fromkeys([obj] if obj in assembly.grounds else assembly.followers(obj))
            )
    return with_descendants([*given, *found])


def _root(part: int, carriers: Mapping[int, int]) -> int:
    visited = set()
    while part in carriers and part not in visited:
        visited.add(part)
        part = carriers[part]
    return part


def _box_corners(depsgraph: Depsgraph, counts: Callable[[Object], bool]) -> dict[Object, Floats]:
    """Return the world-space corners of each object's bounding boxes, (8, 3) for each mesh."""
    owners = []
    boxes = []
    matrices = []
    instances: Any = depsgraph.object_instances
    for instance in instances:
        if instance.object.type != "MESH" or not instance.show_self:
            continue
        owner = (instance.parent if instance.is_instance else instance.object).original
        if counts(owner):
            owners.append(owner)
            boxes.append(as_float64(instance.object.bound_box))
            matrices.append(as_float64(instance.matrix_world))

    corners = defaultdict(list)
    for owner, box, matrix in zip(owners, boxes, matrices):
        if np.isfinite(box).all() and np.isfinite(matrix).all():
            corners[owner].append(transform_points(matrix, box))
    return {owner: np.concatenate(each) for owner, each in corners.items()}


def _objects_around(
    starts: Iterable[Object],
    corners: Mapping[Object, Floats],
    parents: Mapping[Object, Object],
    panels: set[Object],
) -> tuple[list[Object], set[Object]]:
    """Return the objects that their boxes or parents connect to `starts`, and the grounds."""
    objects = list(corners)
    index = {obj: number for number, obj in enumerate(objects)}
    relatives = defaultdict(list)
    for child, parent in parents.items():
        relatives[index[child]].append(index[parent])
        relatives[index[parent]].append(index[child])

    def box_of(part: int) -> Box:
        points = corners[objects[part]]
        sides = points[[4, 3, 1]] - points[0]  # Blender's order of a box's corners.
        longest_first = sides[np.argsort(-np.abs(sides).sum(axis=1))]
        return Box.along(np.linalg.qr(longest_first.T)[0].T, points)

    bounds = as_float64([(each.min(axis=0), each.max(axis=0)) for each in corners.values()])
    first = [index[obj] for obj in starts if obj in index]
    near, grounds = parts_around(
        first,
        bounds.reshape(-1, 2, 3),
        box_of,
        relatives.__getitem__,
        {index[obj] for obj in panels},
    )
    return [objects[part] for part in sorted(near)], {objects[part] for part in grounds}


def _read_soups(depsgraph: Depsgraph, objects: list[Object]) -> dict[Object, TriangleSoup]:
    """Return the world-space triangles of those objects that are drawn as solids with faces."""
    pieces = defaultdict(list)
    for instance in visible.visible_instances(depsgraph, set(objects).__contains__):
        if instance.solid and len(instance.shape.triangles):
            pieces[instance.owner].append(instance.soup)
    return {obj: TriangleSoup.joined(pieces[obj]) for obj in objects if obj in pieces}


def _existing_hierarchy(
    corners: Mapping[Object, Floats],
) -> tuple[dict[Object, Object], set[Object]]:
    """Return the carriers that parenting gives the objects with a shape, and those on hinges.

    A hinge or a bone is one rigid link, for which its largest object stands. So is an empty with
    only one such child. An empty with several only groups them, which tells nothing.
    """
    members: dict[_Frame, list[Object]] = defaultdict(list)
    for obj in corners:
        for depth, frame in enumerate(_frames_above(obj)):
            if not frame[1] and frame[0] in corners:
                break
            if depth == 0 or _is_joint(frame):
                members[frame].append(obj)
            if _is_joint(frame):
                break

    leaders = {(obj, ""): obj for obj in corners}
    for frame, objects in members.items():
        if _is_joint(frame) or len(objects) == 1:
            leaders[frame] = max(objects, key=lambda obj: box_diagonal(corners[obj]))

    parents = {}
    hinged = set()
    for obj in corners:
        is_grouped = False
        for frame in _frames_above(obj):
            if is_hinge_empty(frame[0]):
                hinged.add(obj)
            leader = leaders.get(frame, obj)
            # What lies beside a group, such as a floor beside a robot, does not carry each member.
            is_beside_group = is_grouped and leader != frame[0] and not _is_joint(frame)
            if leader != obj and not is_beside_group:
                parents[obj] = leader
                break
            is_grouped |= frame in members and frame not in leaders
    return parents, hinged


def _is_joint(frame: _Frame) -> bool:
    obj, bone = frame
    return bool(bone) or is_hinge_empty(obj)


def _frames_above(obj: Object) -> Iterator[_Frame]:
    """Yield the objects and bones that an object descends from, the nearest first."""
    visited = {(obj, "")}  # Child Of constraints can form a cycle.
    frame = _frame_above((obj, ""))
    while frame and frame not in visited:
        yield frame
        visited.add(frame)
        frame = _frame_above(frame)


def _frame_above(frame: _Frame) -> _Frame | None:
    obj, bone = frame
    if bone:
        pose_bone = obj.pose.bones.get(bone) if obj.pose else None
        return obj, pose_bone.parent.name if pose_bone and pose_bone.parent else ""
    if obj.parent:
        return obj.parent, obj.parent_bone if obj.parent_type == "BONE" else ""
    constraint = child_of_constraint(obj)
    return (constraint.target, constraint.subtarget) if constraint else None
