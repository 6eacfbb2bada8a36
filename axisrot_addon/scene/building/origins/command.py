"""Origin to Axis, from the checks to the warnings."""

from collections import defaultdict
from collections.abc import Sequence

import bpy
from bpy.types import ID, Object, Scene, ViewLayer

from ....core import Axis, AxisRotateError
from ....core.rotation import check_axis
from ...access.garbage_collection import collector_paused
from ...access.relations import effective_parent, shear_warnings
from ...axes.direct import local_axis_column
from ..rollback import all_or_nothing
from . import changeover, refusals, shading, trial
from .dependencies import Dependencies
from .spaces import OriginChanges, is_rigid, origin_change


@collector_paused()
def set_origin(
    objects: Sequence[Object],
    axis: Axis,
    along: str,
    nearest_sense: bool,
    scene: Scene,
    view_layer: ViewLayer,
) -> list[str]:
    """Put the objects' origins on a world-space axis, and return warnings.

    Objects that share data must all change alike, so only the first of them gets onto the axis.
    `along` names the local axis to lay along it. With `nearest_sense`, that local axis points
    against the axis if that is the smaller turn.
    """
    check_axis(axis)
    column = local_axis_column(along)
    if not objects:
        raise AxisRotateError("No object is given. Select those whose origins should move")
    first_users = {obj.data or obj: obj for obj in reversed(objects)}
    all_users = _objects_by_data()
    changes: OriginChanges = {}
    for data, first_user in first_users.items():
        for user in all_users[data]:
            refusals.check_changeable(user)
        new_to_old = origin_change(first_user, axis, column, nearest_sense)
        refusals.check_stays_flat(first_user, new_to_old)
        changes.update(dict.fromkeys(all_users[data], new_to_old))

    dependencies = Dependencies()
    refusals.check_dependents(changes, dependencies)
    try:
        with all_or_nothing() as rollback, trial.nothing_moves(changes, dependencies, scene):
            changeover.apply(changes, rollback)
    finally:
        view_layer.update()
    warnings = [
        f'"{obj.name}" shares its data with another, so its origin is not on the axis'
        for obj in objects
        if obj != first_users[obj.data or obj]
    ]
    restretched = {obj for obj, new_to_old in changes.items() if not is_rigid(new_to_old)}
    children = [obj for obj in bpy.data.objects if effective_parent(obj) in restretched]
    warnings += shear_warnings(children, "Undo, and apply the parent's scale first")
    warnings += refusals.dormant_warnings(changes, dependencies)
    return warnings + shading.texture_warnings(changes, dependencies)


def _objects_by_data() -> dict[ID, list[Object]]:
    """Group all objects of the file by their data. An empty stands for its own data."""
    groups: dict[ID, list[Object]] = defaultdict(list)
    for obj in bpy.data.objects:
        groups[obj.data or obj].append(obj)
    return groups
