"""Turning objects.

An object is *plain* if it and all its ancestors are placed by nothing but their channels and
their parents, so that we can compute where it will land. For the others, Blender must be asked.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import filterfalse
from typing import Any

import bpy
import numpy as np
from bpy.types import Object, ViewLayer
from mathutils import Matrix

from ....core import Rotation
from ....geometry.arrays import Floats, Ints, as_float64, is_singular, matvec, transform_points
from ....geometry.sampling import subsample
from ...access.bulk_properties import BulkProperties
from ...access.placement import has_plain_transform, is_alive, is_linked, world_matrix
from ...access.relations import (
    child_of_constraint,
    parent_inverse_property,
    shear_warnings,
    whole_objects,
)
from .channels import Channels
from .keying import AutoKeying
from .solver import PosedMovable, Solution

ParentMap = dict[Object, Object | None]  # Each object's parent. Parents come before children.

_SHEAR_REMEDY = "Apply the parent's scale first, or turn it with Add Hinge"
LINKED_OBJECT = "it is linked from a library. Make it local, or make an editable override"


class Objects(PosedMovable):
    """Whole objects. A shear that channels cannot hold goes into the parent inverse matrix.

    A net or a mesh with bone hinges is turned by its rig, which is then the owner.
    """

    def __init__(self, objects: Iterable[Object], view_layer: ViewLayer, keying: AutoKeying):
        self._given = list(objects)
        super().__init__(whole_objects(self._given), bpy.data.objects, view_layer, keying)
        # Those that were turned below a parent. Even with its parent inverse unchanged, a new
        # rotation can shear an object, if that matrix cancels an uneven scale.
        self._maybe_sheared: set[Object] = set()

    @property
    def warnings(self) -> list[str]:
        turned = self._maybe_sheared - self.stuck.keys()
        return super().warnings + shear_warnings(turned, _SHEAR_REMEDY)

    def center(self) -> Floats:
        sample = subsample(self._given)
        box_corners = [
            transform_points(world, as_float64(obj.bound_box))
            for obj, world in zip(sample, self._world_matrices(sample))
        ]
        return as_float64(np.mean(box_corners, axis=(0, 1)))

    def _set_channels(self, turn: Rotation) -> None:
        """Solve the plain objects all at once, and then the others in dependency order."""
        parent_of = _parent_map(self.owners)
        not_plain = set(filterfalse(has_plain_transform, parent_of))
        if not not_plain:
            self._turn_plain(self.owners, parent_of, turn)
            return
        not_plain |= _descendants(not_plain, parent_of)
        plain = [obj for obj in self.owners if obj not in not_plain]
        others = [obj for obj in self.owners if obj in not_plain]
        worlds = self._world_matrices(others)
        goals = self._goal_matrices(
            others, worlds, turn
        )  # Before a plain object can drag them along.
        if plain:
            self._turn_plain(plain, parent_of, turn)
            self.view_layer.update()
            worlds = self._world_matrices(others)
        self._solve_in_dependency_order(others, goals, worlds, turn)
        self._maybe_sheared |= not_plain.intersection(self.moved)

    def _turn_plain(self, objects: list[Object], parent_of: ParentMap, turn: Rotation) -> None:
        """Turn plain objects in one step, with no update of the scene."""
        if not objects:
            return
        channels = Channels(objects, self.collection)
        spaces = np.eye(4)[None]  # One row serves for all, as long as none has a parent.
        parents = map(parent_of.__getitem__, objects)  # Quicker than a comprehension.
        child_rows = [row for row, parent in enumerate(parents) if parent is not None]
        if child_rows:
            spaces = spaces.repeat(len(objects), axis=0)
            spaces[child_rows] = [_parent_space(objects[row]) for row in child_rows]
        _, matrices = self._angles_and_matrices(objects, turn)
        goals = matvec(matrices[:, :3, :3], channels.world_positions(spaces)) + matrices[:, :3, 3]
        all_rotate = np.array([True])
        solution = self._solve(objects, channels, (spaces, spaces), goals, turn, all_rotate)

        # An object whose ancestor turns is carried along, even if it is blocked itself.
        blocked = {objects[row]: cause for row, cause in solution.obstacles.items()}
        carried = _descendants(set(objects) - blocked.keys(), parent_of) if child_rows else set()
        self.stuck |= {obj: cause for obj, cause in blocked.items() if obj not in carried}
        unchanged = carried.union(blocked)
        rows = np.arange(len(objects))
        if unchanged:
            rows = rows[[obj not in unchanged for obj in objects]]
        self._write(objects, solution, rows)
        self.moved += map(objects.__getitem__, rows.tolist())
        self._maybe_sheared |= {objects[row] for row in child_rows} - unchanged

    def _obstacles(self, owners: Sequence[Object]) -> dict[int, str]:
        if not bpy.data.libraries:  # Saves asking each object.
            return {}
        return {row: LINKED_OBJECT for row, obj in enumerate(owners) if is_linked(obj)}

    def _write(self, owners: Sequence[Object], solution: Solution, rows: Ints) -> None:
        solution.channels.write(rows)
        for row in solution.shears.keys() & set(rows.tolist()):
            inverse_property = parent_inverse_property(owners[row])
            if inverse_property:
                struct, name = inverse_property
                matrix = as_float64(getattr(struct, name)) @ solution.shears[row]
                setattr(struct, name, Matrix(matrix.tolist()))

    def _save_state(self, owners: Sequence[Object]) -> Callable[[Ints], None]:
        channels = Channels(owners, self.collection)
        linked_rows = list(self._obstacles(owners))
        parent_inverses = {}
        for row, inverse_property in enumerate(map(parent_inverse_property, owners)):
            if inverse_property:
                struct, name = inverse_property
                parent_inverses[row] = (struct, name, getattr(struct, name).copy())

        def restore(rows: Ints) -> None:
            channels.restore(np.setdiff1d(rows, linked_rows))
            for row in parent_inverses.keys() & rows.tolist():
                struct, name, matrix = parent_inverses[row]
                if is_alive(struct) and getattr(struct, name) != matrix:
                    setattr(struct, name, matrix)

        return restore

    def _world_matrices(self, owners: Sequence[Object]) -> Floats:
        return BulkProperties(owners, self.collection).matrices("matrix_world")

    def _channel_spaces(self, owners: Sequence[Object], worlds: Floats) -> tuple[Floats, Floats]:
        spaces = np.tile(np.eye(4), (len(owners), 1, 1))
        for row, obj in enumerate(owners):
            if parent_inverse_property(obj):  # It has a parent, or a Child Of constraint.
                spaces[row] = _channel_space(obj, worlds[row])
        return spaces, spaces

    def _dependencies(self, owner: Object) -> list[Object]:
        """Return the object's parent, and the objects that its constraints and drivers target."""
        constraints: list[Any] = owner.constraints[:]
        if owner.pose:
            for bone in owner.pose.bones:
                constraints += bone.constraints[:]
        candidates: list[object] = [owner.parent]
        for constraint in constraints:
            # The Armature constraint has a list of targets. The others have one at most.
            for entry in getattr(constraint, "targets", [constraint]):
                candidates.append(getattr(entry, "target", None))
        animation = owner.animation_data
        for fcurve in animation.drivers if animation else ():
            driver: Any = fcurve.driver
            for variable in driver.variables:
                candidates += [target.id for target in variable.targets]
        return [candidate for candidate in candidates if isinstance(candidate, Object)]

    def _why_overridden(self, owner: Object) -> str:
        if not owner.visible_get(view_layer=self.view_layer):
            return "it is hidden, so Blender does not work out its constraints or parent. Show it"
        return "a constraint, driver or simulation overrides the move. Disable that first"


def _parent_map(objects: Iterable[Object]) -> ParentMap:
    """Return the parent of each object and of each ancestor, with parents before children."""
    parent_of: ParentMap = {}
    for obj in objects:
        parent = obj.parent
        if parent is not None and parent not in parent_of:
            new_ancestors = []
            ancestor: Object | None = parent
            while ancestor is not None and ancestor not in parent_of:
                new_ancestors.append(ancestor)
                ancestor = ancestor.parent
            for ancestor in reversed(new_ancestors):
                parent_of[ancestor] = ancestor.parent
        parent_of[obj] = parent
    return parent_of


def _descendants(ancestors: set[Object], parent_of: ParentMap) -> set[Object]:
    """Return the objects of the map that are below any of the ancestors."""
    descendants: set[Object] = set()
    for obj, parent in parent_of.items():
        if parent in ancestors or parent in descendants:
            descendants.add(obj)
    return descendants


def _channel_space(obj: Object, world: Floats) -> Floats:
    """Return the (4, 4) matrix that takes an object's channels to world space.

    Below a bone, vertices, a curve or a Child Of constraint, the parent's matrix does not tell.
    There the space is what remains of the object's `world` matrix without its channels.
    """
    parent = obj.parent
    is_indirect = parent is not None and (obj.parent_type != "OBJECT" or parent.type == "CURVE")
    if is_indirect or child_of_constraint(obj):
        basis = as_float64(obj.matrix_basis)
        if not is_singular(basis):
            return as_float64(world @ np.linalg.inv(basis))
    return _parent_space(obj)


def _parent_space(obj: Object) -> Floats:
    """Return the parent's world matrix times the parent inverse, or the identity for a root."""
    parent = obj.parent
    if parent is None:
        return np.eye(4)
    # Blender may not have kept the matrix of a hidden object up to date.
    world = as_float64(parent.matrix_world) if parent.visible_get() else world_matrix(parent)
    return world @ as_float64(obj.matrix_parent_inverse)
