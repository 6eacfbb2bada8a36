"""Remembering what was worked out from the scene, until anything in the scene changes."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import bpy
from bpy.app.handlers import persistent

Result = TypeVar("Result")

_known: dict[Hashable, Any] = {}
_known_of_meshes: dict[Hashable, Any] = {}

_EVENTS = ("depsgraph_update_post", "frame_change_post", "undo_post", "redo_post", "load_pre")


def until_changed(key: Hashable, work: Callable[[], Result]) -> Result:
    """The key must hold whatever the work reads that Blender does not count as an update."""
    return _remembered(_known, key, work)


def until_edited(key: Hashable, work: Callable[[], Result]) -> Result:
    """As `until_changed`, for work that reads only a mesh's own data."""
    return _remembered(_known_of_meshes, key, work)


def _remembered(known: dict[Hashable, Any], key: Hashable, work: Callable[[], Result]) -> Result:
    if key not in known:
        known[key] = work()  # It may itself cause an update.
    result: Result = known[key]
    return result


@persistent  # type: ignore[untyped-decorator]
def _forget(_scene: object = None, depsgraph: Any = None) -> None:
    _known.clear()
    if depsgraph is None or depsgraph.id_type_updated("MESH"):
        _known_of_meshes.clear()


def register() -> None:
    for name in _EVENTS:
        getattr(bpy.app.handlers, name).append(_forget)


def unregister() -> None:
    for name in _EVENTS:
        getattr(bpy.app.handlers, name).remove(_forget)
    _forget()
