"""Copies of objects, around an axis."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Object, ViewLayer
from mathutils import Matrix

from ...core import AxisRotateError, Rotation
from ...geometry.arrays import Floats, as_float64, is_singular
from ..access.animation import is_animated
from ..access.placement import check_float32_range, has_plain_transform
from ..access.relations import effective_parent, is_in_hierarchy, parent_inverse_property
from ..turning.posed.keying import AutoKeying
from ..turning.posed.objects import Objects
from . import empties
from .pointers import pointers_of, repoint
from .rollback import Rollback, all_or_nothing
from .size_limits import check_new_vertices
from .spacing import Spacing


class Copies(NamedTuple):
    objects: list[Object]  # step by step, each time in the order of the originals
    warnings: list[str]


def copy_objects(
    objects: Sequence[Object],
    spacing: Spacing,
    linked: bool,
    view_layer: ViewLayer,
    keying: AutoKeying,
) -> Copies:
    if not objects:
        raise AxisRotateError("No object was given. Give those to copy")
    check_float32_range(spacing.step)
    data: set[Any] = set() if linked else {obj.data for obj in objects if obj.data}
    vertices = sum(len(getattr(block, "vertices", ())) for block in data)
    check_new_vertices(spacing.copies * vertices, "copies")

    with all_or_nothing() as rollback:
        duplicate = _Duplicator(objects, data, keying.scene, rollback)
        steps = range(spacing.skipped + 1, spacing.skipped + spacing.copies + 1)
        turns = {twin: turn for turn in map(spacing.turn, steps) for twin in duplicate()}
        placing = _Placing(turns, view_layer, keying, rollback)
        placing.pose(spacing.step)
        shown = set(view_layer.objects)
        for twin in shown.intersection([*turns, *placing.mounts]):
            twin.select_set(False, view_layer=view_layer)
    return Copies(list(turns), spacing.warnings + placing.warnings + _left_hinges(objects, spacing))


class _Duplicator:
    """Each call makes one more set of copies, which point to each other."""

    def __init__(
        self, objects: Sequence[Object], data: set[Any], scene: Any, rollback: Rollback
    ) -> None:
        self._objects, self._blocks, self._rollback = objects, [*data, *objects], rollback
        self._homes = {obj: empties.collections_of(obj) or [scene.collection] for obj in objects}
        self._keyed = [block for block in data if getattr(block, "shape_keys", None)]
        among = {*self._blocks, *(block.shape_keys for block in self._keyed)}
        self._pointers = {block: list(pointers_of(block, among)) for block in among}

    def __call__(self) -> list[Object]:
        twins = {block: self._copy(block) for block in self._blocks}
        twins |= {block.shape_keys: twins[block].shape_keys for block in self._keyed}
        for block, twin in twins.items():
            repoint(twin, self._pointers[block], twins)
        for obj in self._objects:
            twin = twins[obj]
            # Blender puts the copy of a rigid body in the simulation's collection by itself.
            joined = twin.users_collection if twin.users else ()
            for collection in set(self._homes[obj]).difference(joined):
                collection.objects.link(twin)
        return [twins[obj] for obj in self._objects]

    def _copy(self, block: Any) -> Any:
        twin = self._rollback.made(block.copy())
        return twin.make_local(clear_liboverride=True) if twin.override_library else twin


class _Placing(Objects):
    """Places all copies in one go, since each update of the scene costs as much as all of them.

    A copy that is animated, or is a hinge, keeps its channels. The turn goes in above them.
    """

    def __init__(
        self,
        turns: dict[Object, Rotation],
        view_layer: ViewLayer,
        keying: AutoKeying,
        rollback: Rollback,
    ) -> None:
        super().__init__(turns, view_layer, keying)
        self._own, self._rollback = turns, rollback
        self.mounts: list[Object] = []

    def _pose(self, turn: Rotation) -> None:
        twins = set(self.owners)
        roots = [twin for twin in self.owners if not is_in_hierarchy(effective_parent(twin), twins)]
        moving = {twin for twin in roots if is_animated(twin) or empties.is_hinge(twin)}
        watched = [twin for twin in twins if moving or not has_plain_transform(twin)]
        self._starts = dict(zip(watched, self._worlds(watched)))
        for twin in (twin for twin in roots if twin in moving):
            self._turn_above_channels(twin)
        if moving:
            self.view_layer.update()
            self.owners = [twin for twin in self.owners if not is_in_hierarchy(twin, moving)]
        with _unlocked(self.owners):
            super()._pose(turn)

    def _turn_above_channels(self, twin: Any) -> None:
        turn = as_float64(self._own[twin].matrix4)
        if holder := parent_inverse_property(twin):
            if not is_singular(space := self._spaces([twin], self._starts[twin][None])[0][0]):
                inverse = as_float64(getattr(*holder)) @ np.linalg.inv(space) @ turn @ space
                setattr(*holder, Matrix(inverse.tolist()))
                self._sheared.add(twin)
                return
            self.stuck[twin] = "its parent has a zero scale. Give it another"
            return
        mount = empties.new_object(f"{twin.name} Mount", twin, self.keying.scene, self._rollback)
        pivot = Matrix.Translation(self._own[twin].axis.origin)
        mount.matrix_basis = Matrix(turn.tolist()) @ pivot
        empties.keep_limits_local(twin, self._rollback)
        twin.parent, twin.matrix_parent_inverse = mount, pivot.inverted()
        self.mounts.append(mount)

    def _goals(self, owners: Sequence[Any], worlds: Floats, turn: Rotation) -> Floats:
        starts = as_float64([self._starts.get(twin, now) for twin, now in zip(owners, worlds)])
        return super()._goals(owners, starts, turn)

    def _turns(self, owners: Sequence[Any], turn: Rotation) -> tuple[Floats, Floats]:
        turns = [self._own[owner] for owner in owners]
        return np.array([t.signed_angle for t in turns]), as_float64([t.matrix4 for t in turns])


@contextmanager
def _unlocked(objects: Sequence[Any]) -> Iterator[None]:
    locks = [(obj.lock_location[:], obj.lock_rotation[:], obj.lock_rotation_w) for obj in objects]
    locked = [(obj, old) for obj, old in zip(objects, locks) if any([*old[0], *old[1], old[2]])]
    for obj, _ in locked:
        obj.lock_location = obj.lock_rotation = (False, False, False)
        obj.lock_rotation_w = False
    yield
    for obj, old in locked:
        obj.lock_location, obj.lock_rotation, obj.lock_rotation_w = old


def _left_hinges(objects: Sequence[Object], spacing: Spacing) -> list[str]:
    """A warning for each hinge that copies will swing on, though it is not their axis."""
    hinges = {obj.parent for obj in objects if obj.parent and empties.is_hinge(obj.parent)}
    direction = spacing.step.axis.direction
    return [
        f'The copies all swing on "{hinge.name}". Select it too, to give each its own'
        for hinge in hinges.difference(objects)
        if np.abs(np.cross(as_float64(hinge.matrix_world)[:3, 2], direction)).max() > 1e-4
    ]
