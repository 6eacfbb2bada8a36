"""The empties that we add: hinges, and the mounts that hold a hinge or a copy in place."""

from typing import Any

import bpy
from bpy.types import Object, Scene

from ..access.placement import is_linked
from .rollback import Rollback

_ALL, _BUT_Z = (True, True, True), (True, True, False)


def new_object(
    name: str, beside: Object, scene: Scene, rollback: Rollback, data: Any = None
) -> Any:
    """It goes in the collections of another object, but stays out of its simulation."""
    new = rollback.made(bpy.data.objects.new(name, data))
    worlds = [each.rigidbody_world for each in bpy.data.scenes if each.rigidbody_world]
    simulated = {group for world in worlds for group in (world.collection, world.constraints)}
    homes = [each for each in collections_of(beside) if each not in simulated]
    for collection in homes or [scene.collection]:
        collection.objects.link(new)
    return new


def collections_of(obj: Object) -> list[Any]:
    """Those that can take another object."""
    return [each for each in obj.users_collection if not (is_linked(each) or each.override_library)]


def lock(empty: Any, but_z_rotation: bool) -> None:
    empty.lock_location = empty.lock_scale = _ALL
    empty.lock_rotation = _BUT_Z if but_z_rotation else _ALL


def is_hinge(obj: Object) -> bool:
    return _is_locked(obj, _BUT_Z)


def with_mount(obj: Object) -> Object:
    """A hinge's mount, which stands for the hinge. Any other object is itself."""
    parent = obj.parent
    if parent and is_hinge(obj) and _is_locked(parent, _ALL) and len(parent.children) == 1:
        return parent
    return obj


def keep_limits_local(obj: Any, rollback: Rollback) -> None:
    """Call this before a hinge gets its first parent. Older files have such limits."""
    for limit in obj.constraints if is_hinge(obj) and obj.parent is None else ():
        if limit.type == "LIMIT_ROTATION":
            rollback.keep(limit, "owner_space")
            limit.owner_space = "LOCAL"


def _is_locked(obj: Any, rotation: tuple[bool, ...]) -> bool:
    locks = obj.lock_location[:], obj.lock_scale[:], obj.lock_rotation[:]
    return bool(obj.type == "EMPTY" and locks == (_ALL, _ALL, rotation))
