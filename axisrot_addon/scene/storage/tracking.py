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
from .axis_record import FORMAT_VERSION


@persistent  # type: ignore[untyped-decorator]
def track_owners(scene: Any, depsgraph: Depsgraph | None = None) -> None:
    settings = scene.axisrot
    if not 0 < settings.version <= FORMAT_VERSION or scene.library or _is_rendering(depsgraph):
        return
    axes = _owned_axes(scene)
    state = [(owner, owner.users, owner.matrix_world) for _, owner in axes]
    if state == (seen := caches.axis_owners.get(scene.session_uid, [])):
        return
    caches.axis_owners[scene.session_uid] = [
        (owner, users, matrix.copy()) for owner, users, matrix in state
    ]
    if [each[:2] for each in state] != [each[:2] for each in seen]:
        _let_go_of_deleted({owner for _, owner in axes})
    for (axis, _), now in zip(axes, state):
        if now not in seen:
            axis.note_place()


@contextmanager
def axes_kept_in_place() -> Iterator[None]:
    """For a change to objects' matrices that moves nothing in the world."""
    scenes = [scene for scene in bpy.data.scenes if not scene.library]
    lines = [(axis, axis.line()) for scene in scenes for axis, _ in _owned_axes(scene)]
    yield
    for axis, line in lines:
        if not np.array_equal(axis.line(), line):
            axis.set_line(line)


def _owned_axes(scene: Any) -> list[tuple[Any, Object]]:
    settings = scene.axisrot
    return [(axis, owner) for axis in (settings.axis, *settings.saved) if (owner := axis.owner)]


def _let_go_of_deleted(owners: set[Object]) -> None:
    everywhere = [pair for each in bpy.data.scenes for pair in _owned_axes(each)]
    for owner in owners:
        holders = [axis for axis, other in everywhere if other == owner]
        if owner.users <= len(holders):
            _let_go(owner, holders)


def _let_go(owner: Object, holders: list[Any]) -> None:
    """Only our pointers have kept Blender from freeing a deleted object, and its name with it.

    A script may only have unlinked it, so it is left for Blender to drop when the file is saved.
    """
    for axis in holders:
        axis.owner = None
    if owner.library is None and owner.override_library is None:
        owner.name += " (deleted)"


def _is_rendering(depsgraph: Depsgraph | None) -> bool:
    return (
        threading.current_thread() is not threading.main_thread()
        or (depsgraph is not None and depsgraph.mode == "RENDER")
        or bool(cast(Any, bpy.app).is_job_running("RENDER"))
    )


_HANDLERS: list[tuple[Any, Any]] = [
    (bpy.app.handlers.depsgraph_update_post, track_owners),
    (bpy.app.handlers.frame_change_post, track_owners),
]


def register() -> None:
    for handlers, handler in _HANDLERS:
        handlers.append(handler)


def unregister() -> None:
    for handlers, handler in _HANDLERS:
        handlers.remove(handler)
