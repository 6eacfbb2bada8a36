"""Adding the helper objects, such as hinges and mounts, beside the objects that they hold."""

from collections.abc import Iterable

import bpy
from bpy.types import ID, Collection, Object, Scene

from ...core import AxisRotateError
from ..access.hinges import is_hinge_empty
from ..access.placement import is_linked
from .rollback import Rollback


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


def check_local(objects: Iterable[Object]) -> None:
    """Refuse objects of a library, whose parents and constraints cannot be changed for good."""
    for obj in objects:
        if obj.library or obj.override_library:
            raise AxisRotateError(f'"{obj.name}" comes from a library. Make it local')


def collections_of(obj: Object) -> list[Collection]:
    """Return those of an object's collections that can take another object."""
    return [
        collection
        for collection in obj.users_collection
        if not (is_linked(collection) or collection.override_library)
    ]


def make_limits_local(obj: Object, rollback: Rollback) -> None:
    """Switch the limits of a hinge without a parent to local space, before it gets a parent.

    Older files have such hinges with limits in world space, which a parent would break.
    """
    if not is_hinge_empty(obj) or obj.parent is not None:
        return
    for constraint in obj.constraints:
        if constraint.type == "LIMIT_ROTATION":
            rollback.save_properties(constraint, "owner_space")
            constraint.owner_space = "LOCAL"
