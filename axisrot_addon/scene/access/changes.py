"""Remembering what was worked out from the scene, until anything in the scene changes."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import bpy
from bpy.app.handlers import persistent

Result = TypeVar("Result")

_known: dict[Hashable, Any] = {}

_EVENTS = ("depsgraph_update_post", "frame_change_post", "undo_post", "redo_post", "load_pre")


def until_changed(key: Hashable, work: Callable[[], Result]) -> Result:
    """The key must hold whatever the work reads that Blender does not count as an update."""
    if key not in _known:
        result = work()  # It may itself cause an update.
        _known[key] = result
    known: Result = _known[key]
    return known


@persistent  # type: ignore[untyped-decorator]
def _forget(*_handler_arguments: object) -> None:
    _known.clear()


def register() -> None:
    for name in _EVENTS:
        getattr(bpy.app.handlers, name).append(_forget)


def unregister() -> None:
    for name in _EVENTS:
        getattr(bpy.app.handlers, name).remove(_forget)
    _forget()
