"""Turning objects."""

from collections.abc import Callable, Iterable, Sequence
from itertools import filterfalse
from typing import Any

import bpy
import numpy as np
from bpy.types import Object, ViewLayer
from mathutils import Matrix

from ....core import Rotation
from ....geometry.arrays import Floats, Ints, as_float64, is_singular, matvec, transform_points
from ...access.bulk_properties import BulkProperties
from ...access.placement import has_plain_transform, is_alive, is_linked, world_matrix
from ...access.relations import child_of_constraint, parent_inverse_property, shear_warnings
from ..movable import subsample
from .channels import Channels
from .keying import AutoKeying
from .solver import PosedMovable, Solution

_NO_SHEAR = "Apply the parent's scale first, or turn it with Add Hinge"
_LINKED = "it is linked from a library. Make it local, or make an editable override"


class Objects(PosedMovable):
    def __init__(self, objects: Iterable[Object], view_layer: ViewLayer, keying: AutoKeying):
        super().__init__(objects, bpy.data.objects, view_layer, keying)
        self._sheared: set[Object] = set()

    @property
    def warnings(self) -> list[str]:
        return super().warnings + shear_warnings(self._sheared - self.stuck.keys(), _NO_SHEAR)

    def center(self) -> Floats:
        some = subsample(self.owners)
        boxes = map(
            transform_points, self._worlds(some), (as_float64(obj.bound_box) for obj in some)
        )
        return as_float64(np.mean(list(boxes), axis=(0, 1)))

    def _pose(self, turn: Rotation) -> None:
        """Objects in a plain hierarchy are solved all at once. The others need watching."""
        lineage = _parents_first(self.owners)
        if not (tangled := set(filterfalse(has_plain_transform, lineage))):
            self._turn_plain(self.owners, lineage, turn)
            return
        tangled |= _descendants(tangled, lineage)
        watched = [obj for obj in self.owners if obj in tangled]
        goals = self._goals(watched, worlds := self._worlds(watched), turn)
        if plain := [obj for obj in self.owners if obj not in tangled]:
            self._turn_plain(plain, lineage, turn)
            self.view_layer.update()
            worlds = self._worlds(watched)
        self._settle(watched, goals, worlds, turn)

    def _turn_plain(
        self, objects: list[Object], lineage: dict[Object, Object | None], turn: Rotation
    ) -> None:
        if not objects:
            return
        channels = Channels(objects, self.collection)
        spaces = np.eye(4)[None]
        parents = map(lineage.__getitem__, objects)
        if children := [row for row, parent in enumerate(parents) if parent is not None]:
            spaces = spaces.repeat(len(objects), axis=0)
            spaces[children] = [_parent_space(objects[row]) for row in children]
        here = matvec(spaces[:, :3, :3], channels.position) + spaces[:, :3, 3]
        matrices = self._turns(objects, turn)[1]
        goals = matvec(matrices[:, :3, :3], here) + matrices[:, :3, 3]
        solution = self._solve(objects, channels, (spaces, spaces), goals, turn, np.array([True]))

        blocked = {objects[row]: cause for row, cause in solution.obstacles.items()}
        carried = _descendants(set(objects) - blocked.keys(), lineage) if children else set()
        self.stuck |= {obj: cause for obj, cause in blocked.items() if obj not in carried}
        rows = np.arange(len(objects))
        if passive := carried.union(blocked):
            rows = rows[[obj not in passive for obj in objects]]
        self._write(objects, solution, rows)
        self.moved += map(objects.__getitem__, rows.tolist())

    def _obstacles(self, owners: Sequence[Any]) -> dict[int, str]:
        linked = (
            [row for row, obj in enumerate(owners) if is_linked(obj)] if bpy.data.libraries else []
        )
        return dict.fromkeys(linked, _LINKED)

    def _write(self, owners: Sequence[Any], solution: Solution, rows: Ints) -> None:
        solution.channels.write(rows)
        for row in solution.shears.keys() & set(rows.tolist()):
            if holder := parent_inverse_property(owners[row]):
                matrix = as_float64(getattr(*holder)) @ solution.shears[row]
                setattr(*holder, Matrix(matrix.tolist()))
                self._sheared.add(owners[row])

    def _remember(self, owners: Sequence[Any]) -> Callable[[Ints], None]:
        channels, linked = Channels(owners, self.collection), list(self._obstacles(owners))
        holders = enumerate(map(parent_inverse_property, owners))
        inverses = {row: (holder, getattr(*holder).copy()) for row, holder in holders if holder}

        def restore(rows: Ints) -> None:
            channels.restore(np.setdiff1d(rows, linked))
            for holder, matrix in map(inverses.__getitem__, inverses.keys() & rows.tolist()):
                if is_alive(holder[0]) and getattr(*holder) != matrix:
                    setattr(*holder, matrix)

        return restore

    def _worlds(self, owners: Sequence[Any]) -> Floats:
        return BulkProperties(owners, self.collection).matrices("matrix_world")

    def _spaces(self, owners: Sequence[Any], worlds: Floats) -> tuple[Floats, Floats]:
        spaces = np.tile(np.eye(4), (len(owners), 1, 1))
        for row, obj in enumerate(owners):
            if parent_inverse_property(obj):
                spaces[row] = _space_above(obj, worlds[row])
        return spaces, spaces

    def _dependencies(self, owner: Object) -> list[Object]:
        constraints: list[Any] = owner.constraints[:]
        if pose := owner.pose:
            constraints += [each for bone in pose.bones for each in bone.constraints]
        aims = [aim for each in constraints for aim in getattr(each, "targets", [each])]
        found = [owner.parent, *(getattr(aim, "target", None) for aim in aims)]
        for curve in animation.drivers if (animation := owner.animation_data) else ():
            driver: Any = curve.driver
            found += [target.id for variable in driver.variables for target in variable.targets]
        return [other for other in found if isinstance(other, Object)]

    def _overridden(self, owner: Object) -> str:
        if not owner.visible_get(view_layer=self.view_layer):
            return "it is hidden, so Blender does not work out its constraints or parent. Show it"
        return "a constraint, driver or simulation overrides the move. Disable that first"


def _parents_first(objects: Iterable[Object]) -> dict[Object, Object | None]:
    """The parent of each object and of each ancestor, with parents before their children."""
    lineage: dict[Object, Object | None] = {}
    for obj in objects:
        if (parent := obj.parent) is not None and parent not in lineage:
            ancestors = []
            link: Object | None = parent
            while link is not None and link not in lineage:
                ancestors.append(link)
                link = link.parent
            lineage.update((ancestor, ancestor.parent) for ancestor in reversed(ancestors))
        lineage[obj] = parent
    return lineage


def _descendants(ancestors: set[Object], lineage: dict[Object, Object | None]) -> set[Object]:
    found: set[Object] = set()
    for obj, parent in lineage.items():
        if parent in ancestors or parent in found:
            found.add(obj)
    return found


def _space_above(obj: Object, world: Floats) -> Floats:
    """The matrix that takes an object's channels to world space."""
    parent = obj.parent
    indirect = parent is not None and (obj.parent_type != "OBJECT" or parent.type == "CURVE")
    if (indirect or child_of_constraint(obj)) and not is_singular(
        basis := as_float64(obj.matrix_basis)
    ):
        return as_float64(world @ np.linalg.inv(basis))
    return _parent_space(obj)


def _parent_space(obj: Object) -> Floats:
    parent = obj.parent
    if parent is None:
        return np.eye(4)
    world = as_float64(parent.matrix_world) if parent.visible_get() else world_matrix(parent)
    return world @ as_float64(obj.matrix_parent_inverse)
