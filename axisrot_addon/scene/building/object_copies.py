"""Copies of objects, around an axis."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Object, ViewLayer

from ...core import AxisRotateError, Rotation
from ...geometry.arrays import Floats, doubles
from ..access.placement import check_reach, is_linked
from ..turning.posed.keying import AutoKeying, curves_of
from ..turning.posed.objects import Objects
from .pointers import references_of, repoint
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
    check_reach(spacing.step)
    blocks: set[Any] = set() if linked else {obj.data for obj in objects if obj.data}
    check_new_vertices(
        spacing.copies * sum(len(getattr(b, "vertices", ())) for b in blocks), "copies"
    )
    homes = {obj: collections_for(obj, keying.scene) for obj in objects}
    among = set(objects)
    references = {obj: list(references_of(obj, among)) for obj in objects}

    turns: dict[Object, Rotation] = {}
    for steps in range(1, spacing.copies + 1):
        turn, data = spacing.turn(steps), {block: block.copy() for block in blocks}
        twins: dict[Any, Any] = {obj: obj.copy() for obj in objects}
        for obj, twin in twins.items():
            if obj.data in data:
                twin.data = data[obj.data]
            repoint(twin, references[obj], twins)
            twin.lock_location = twin.lock_rotation = (False, False, False)
            twin.lock_rotation_w = False
            for collection in homes[obj]:
                collection.objects.link(twin)
            turns[twin] = turn

    placing = _EachItsOwnTurn(turns, view_layer, keying)
    placing.pose(spacing.step)
    shown = set(view_layer.objects)
    for twin, obj in zip(turns, list(objects) * spacing.copies):
        twin.lock_location, twin.lock_rotation = obj.lock_location, obj.lock_rotation
        twin.lock_rotation_w = obj.lock_rotation_w
        if twin in shown:
            twin.select_set(False, view_layer=view_layer)
    warnings = [
        f'The copies of "{obj.name}" share its animation, which will move them. Clear their keys'
        for obj in objects
        if any(curve.data_path.startswith(("location", "rotation")) for curve in curves_of(obj))
    ]
    return Copies(list(turns), spacing.warnings + placing.warnings + warnings)


def collections_for(obj: Object, scene: Any) -> list[Any]:
    """Where something new that belongs with an object goes."""
    own = [each for each in obj.users_collection if not (is_linked(each) or each.override_library)]
    return own or [scene.collection]


class _EachItsOwnTurn(Objects):
    """Places all copies in one go, since each update of the scene costs as much as all of them."""

    def __init__(self, turns: dict[Object, Rotation], view_layer: ViewLayer, keying: AutoKeying):
        super().__init__(turns, view_layer, keying)
        self._own = turns

    def _turns(self, owners: Sequence[Any], turn: Rotation) -> tuple[Floats, Floats]:
        turns = [self._own[owner] for owner in owners]
        return np.array([t.signed_angle for t in turns]), doubles([t.matrix4 for t in turns])
