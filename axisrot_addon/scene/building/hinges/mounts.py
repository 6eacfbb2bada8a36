"""The mount: a second, locked empty that some hinges have as their parent.

It has two uses. Limit Rotation measures from a parent, so a hinge with limits must have one. And
under an uneven scale the mount cancels that scale, so that no step of the hierarchy has shear,
which exporters would lose.
"""

import math

from bpy.types import Object, Scene, ViewLayer

from ....geometry.arrays import is_stretched
from ....geometry.tolerances import ORTHONORMAL
from ...access.animation import is_animated
from ...access.hinges import lock_channels, mount_or_self
from .. import empties, parenting
from ..rollback import Rollback
from .display import MOUNT_SIZE


def new_mount(hinge_name: str, sibling: Object, scene: Scene, rollback: Rollback) -> Object:
    """Create a mount's empty, without a parent, in the collections of `sibling`."""
    mount = empties.new_object(f"{hinge_name} Mount", sibling, scene, rollback)
    mount.empty_display_type = "PLAIN_AXES"
    mount.empty_display_size = MOUNT_SIZE
    lock_channels(mount, free_z_rotation=False)
    return mount


def insert_mount(hinge: Object, scene: Scene, view_layer: ViewLayer, rollback: Rollback) -> None:
    """Put a new mount between a hinge and its parent. The hinge's channels stay as they are."""
    mount = new_mount(hinge.name, hinge, scene, rollback)
    mount.empty_display_size = hinge.empty_display_size * MOUNT_SIZE
    parenting.insert_parent(hinge, mount, view_layer, rollback)


def cancel_stretch(hinge: Object, scene: Scene, view_layer: ViewLayer, rollback: Rollback) -> None:
    """Give a hinge a mount if it hangs directly on an unevenly scaled parent."""
    if own_mount(hinge) is None and is_stretched(parenting.parent_matrix_of(hinge)):
        insert_mount(hinge, scene, view_layer, rollback)


def own_mount(hinge: Object) -> Object | None:
    """Return a hinge's mount, if it may be moved or deleted with the hinge.

    An artist's own locked empty may not. So it must have a mount's name or a mount's size, and
    neither animation nor constraints.
    """
    mount = mount_or_self(hinge)
    if mount == hinge or mount.constraints or is_animated(mount):
        return None
    size = hinge.empty_display_size * MOUNT_SIZE
    has_size = math.isclose(mount.empty_display_size, size, rel_tol=ORTHONORMAL)
    return mount if has_size or " Mount" in mount.name else None
