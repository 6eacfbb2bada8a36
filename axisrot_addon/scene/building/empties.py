"""The empties that the add-on adds, and how to recognize them again.

A hinge is an empty whose channels are all locked but for its Z rotation. A mount is an empty that
holds a hinge or a copy in place, as its parent. A hinge's mount is locked completely.
"""

import bpy
from bpy.types import ID, Collection, Object, Scene

from ..access.placement import is_linked
from .rollback import Rollback

_ALL_LOCKED = (True, True, True)
_ONLY_Z_FREE = (True, True, False)


def new_object(
    name: str, sibling: Object, scene: Scene, rollback: Rollback, data: ID | None = None
) -> Object:
    """Create an object in the collections of `sibling`. Without `data`, it is an empty.

    It stays out of the collections of rigid body worlds, which would make it part of a simulation.
    """
    obj = rollback.add_block(bpy.data.objects.new(name, data))
    worlds = [other.rigidbody_world for other in bpy.data.scenes if other.rigidbody_world]
    simulated = {world.collection for world in worlds} | {world.constraints for world in worlds}
    collections = [
        collection for collection in collections_of(sibling) if collection not in simulated
    ]
    for collection in collections or [scene.collection]:
        collection.objects.link(obj)
    return obj


def collections_of(obj: Object) -> list[Collection]:
    """Return those of an object's collections that can take another object."""
    return [
        collection
        for collection in obj.users_collection
        if not (is_linked(collection) or collection.override_library)
    ]


def lock_channels(empty: Object, free_z_rotation: bool) -> None:
    """Lock an empty's location, scale and rotation. A hinge keeps its Z rotation free."""
    empty.lock_location = _ALL_LOCKED
    empty.lock_scale = _ALL_LOCKED
    empty.lock_rotation = _ONLY_Z_FREE if free_z_rotation else _ALL_LOCKED


def is_hinge(obj: Object) -> bool:
    return _is_locked_empty(obj, _ONLY_Z_FREE)


def mount_or_self(obj: Object) -> Object:
    """Return the mount of a hinge that has one, and otherwise the object itself."""
    parent = obj.parent
    if not parent or not is_hinge(obj):
        return obj
    is_mount = _is_locked_empty(parent, _ALL_LOCKED) and len(parent.children) == 1
    return parent if is_mount else obj


def make_limits_local(obj: Object, rollback: Rollback) -> None:
    """Switch the limits of a hinge without a parent to local space, before it gets a parent.

    Older files have such hinges with limits in world space, which a parent would break.
    """
    if not is_hinge(obj) or obj.parent is not None:
        return
    for constraint in obj.constraints:
        if constraint.type == "LIMIT_ROTATION":
            rollback.save_properties(constraint, "owner_space")
            constraint.owner_space = "LOCAL"


def _is_locked_empty(obj: Object, rotation_locks: tuple[bool, ...]) -> bool:
    """Tell whether this is an empty with locked location and scale, and these rotation locks."""
    locks = (obj.lock_location[:], obj.lock_scale[:], obj.lock_rotation[:])
    return obj.type == "EMPTY" and locks == (_ALL_LOCKED, _ALL_LOCKED, rotation_locks)
