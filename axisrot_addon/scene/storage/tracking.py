"""Keeping stored axes up with their objects. It runs after every update, so it does little."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

import bpy
import numpy as np
from bpy.app.handlers import persistent
from bpy.types import Depsgraph, Object

from ..access import caches
from .axis_record import FORMAT_VERSION, StoredAxis


@persistent  # type: ignore[untyped-decorator]
def track_owners(scene: Any, depsgraph: Depsgraph | None = None) -> None:
    """Update the stored axes whose owners have moved, gone out of use, or come back."""
    settings = scene.axisrot
    if not 0 < settings.version <= FORMAT_VERSION or scene.library or _is_rendering(depsgraph):
        return
    for axis in (settings.axis, *settings.saved):
        axis.follow_returned_owner()
    axes = _owned_axes(scene)
    current = [(owner, owner.users, owner.matrix_world) for _, owner in axes]
    previous = caches.axis_owners.get(scene.session_uid, [])
    if current == previous:
        return
    caches.axis_owners[scene.session_uid] = [
        (owner, users, matrix.copy()) for owner, users, matrix in current
    ]
    # Deleting or unlinking an object lowers its user count.
    current_users = [(owner, users) for owner, users, _ in current]
    previous_users = [(owner, users) for owner, users, _ in previous]
    if current_users != previous_users:
        _release_unused_owners({owner for _, owner in axes})
    for (axis, _), owner_state in zip(axes, current):
        if owner_state not in previous:
            axis.update_world_line()


@contextmanager
def axes_kept_in_place() -> Iterator[None]:
    """Keep stored axes where they are in the world, while a block changes their owners' matrices.

    This is for changes that move nothing visible, such as giving an object a new origin.
    """
    scenes = [scene for scene in bpy.data.scenes if not scene.library]
    lines = [(axis, axis.line()) for scene in scenes for axis, _ in _owned_axes(scene)]
    yield
    for axis, line in lines:
        if not np.array_equal(axis.line(), line):
            axis.set_line(line)


def _owned_axes(scene: Any) -> list[tuple[StoredAxis, Object]]:
    """Return (axis, owner) for each of a scene's stored axes that follows an object."""
    settings = scene.axisrot
    owned = []
    for axis in (settings.axis, *settings.saved):
        owner = axis.owner
        if owner:
            owned.append((axis, owner))
    return owned


def _release_unused_owners(owners: set[Object]) -> None:
    """Release each owner that has no users left but stored axes, in whichever scene."""
    all_owned = [pair for scene in bpy.data.scenes for pair in _owned_axes(scene)]
    for owner in owners:
        axes = [axis for axis, axis_owner in all_owned if axis_owner == owner]
        if owner.users <= len(axes):
            for axis in axes:
                axis.release_owner()


def _is_rendering(depsgraph: Depsgraph | None) -> bool:
    """Whether a render is running, during which a handler must not write to the scene."""
    return (
        threading.current_thread() is not threading.main_thread()
        or (depsgraph is not None and depsgraph.mode == "RENDER")
        or bool(cast(Any, bpy.app).is_job_running("RENDER"))
    )


_EVENTS = ("depsgraph_update_post", "frame_change_post")


def register() -> None:
    for event in _EVENTS:
        getattr(bpy.app.handlers, event).append(track_owners)


def unregister() -> None:
    for event in _EVENTS:
        getattr(bpy.app.handlers, event).remove(track_owners)
