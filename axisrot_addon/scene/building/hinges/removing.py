"""Removing a hinge, while its parts stay where they are, on whatever the hinge hung on."""

from collections.abc import Sequence
from typing import Any

import bpy
from bpy.types import Object, Scene, ViewLayer

from ....core import AxisRotateError
from ...access.animation import action_users
from ...access.hinges import HingeRef, is_hinge_empty
from ...access.relations import child_of_constraint, shear_warnings
from .. import empties, parenting
from ..rigs.editing import remove_bone_hinge
from ..rollback import all_or_nothing
from . import mounts
from .limits import prepare_for_limits
from .links.unlinking import release_followers
from .loops.upkeep import open_loops_of
from .moving import followers_of
from .unparenting import clear_parent


def remove_hinge(hinge: HingeRef, scene: Scene, view_layer: ViewLayer) -> list[str]:
    """Delete a hinge with its mount and its action, and return warnings."""
    view_layer.update()
    hinge.read_axis()  # Raises if the hinge is gone, or has a zero scale.
    with all_or_nothing() as rollback:
        warnings = open_loops_of(hinge, scene, view_layer, rollback)
        warnings += release_followers(hinge, rollback)
        return warnings + _remove(hinge, scene, view_layer)


def _remove(hinge: HingeRef, scene: Scene, view_layer: ViewLayer) -> list[str]:
    if hinge.bone:
        return remove_bone_hinge(hinge, view_layer)

    empty = hinge.obj
    mount = mounts.own_mount(empty)
    doomed = [empty] if mount is None else [empty, mount]
    topmost = doomed[-1]
    children = list(empty.children)
    empties.check_local([*doomed, *children])
    _check_no_followers(empty)

    warnings = []
    with all_or_nothing() as rollback:
        for child in children:
            if topmost.parent is None:
                warnings += clear_parent(child, rollback)
            else:
                parenting.hand_over(child, topmost, rollback)
        view_layer.update()
        for lower in filter(is_hinge_empty, children):
            if HingeRef(lower).limit_constraint is not None:
                prepare_for_limits(lower, scene, view_layer, rollback)
            mounts.cancel_stretch(lower, scene, view_layer, rollback)
    warnings += _broken_link_warnings(doomed)
    _delete_with_actions(doomed)
    view_layer.update()
    return warnings + shear_warnings(children, "Remove hinges at an angle of 0° to avoid that")


def _check_no_followers(empty: Object) -> None:
    followers = followers_of(empty)
    if followers:
        raise AxisRotateError(
            f'"{followers[0].name}" follows "{empty.name}" by a Child Of constraint, and would '
            "jump without it. Apply that constraint first"
        )


def _broken_link_warnings(doomed: Sequence[Object]) -> list[str]:
    """Warn of the constraints, modifiers and drivers that end with a hinge and its mount."""
    hinge = doomed[0]
    data: Any = bpy.data  # The stubs take the optional arguments of `user_map` for required.
    users = set().union(*data.user_map(subset=doomed).values()) - set(doomed)
    names = sorted(f'"{user.name}"' for user in users if isinstance(user, Object))
    warnings = []
    if names:
        warnings.append(
            f'A constraint, modifier or driver of {", ".join(names)} used "{hinge.name}". '
            "Give it another target"
        )
    constraint = child_of_constraint(hinge)
    if constraint:
        warnings.append(f'The parts no longer follow "{constraint.target.name}". Parent them to it')
    return warnings


def _delete_with_actions(objects: Sequence[Object]) -> None:
    """Delete objects, and those of their actions that nothing else uses."""
    actions = {user.action for obj in objects for user in action_users(obj) if user.action}
    for obj in objects:
        bpy.data.objects.remove(obj)
    for action in actions:
        if not action.users:
            bpy.data.actions.remove(action)
