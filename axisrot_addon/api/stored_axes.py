"""Keep an axis in the scene. One that was read from an object follows that object."""

from typing import Any

from bpy.types import Scene

from ..core import Axis
from ..core.rotation import check_axis
from ..scene.access.scene_settings import settings_of
from ..scene.storage import axis_list
from ._context import context, updated


def set_axis(axis: Axis, scene: Scene | None = None) -> None:
    """Store an axis, and show it in the panel."""
    check_axis(axis)
    settings = _settings(scene)
    settings.axis.write(axis)
    settings.source = "STORED"


def stored_axis(scene: Scene | None = None) -> Axis:
    """The stored axis, where it is now."""
    return _read(_settings(scene).axis)


def save_axis(name: str, axis: Axis, scene: Scene | None = None) -> None:
    """Add an axis to the panel's list, or replace the one that has this name."""
    check_axis(axis)
    axis_list.save(scene or context().scene, name, axis)


def saved_axis(name: str, scene: Scene | None = None) -> Axis:
    """A saved axis, where it is now."""
    return _read(_settings(scene).saved[axis_list.index_of(scene or context().scene, name)])


def saved_axes(scene: Scene | None = None) -> list[str]:
    """The names of the saved axes."""
    return [item.name for item in _settings(scene).saved]


def remove_axis(name: str, scene: Scene | None = None) -> None:
    """Take a saved axis off the list."""
    target = scene or context().scene
    axis_list.remove(target, axis_list.index_of(target, name))


def _settings(scene: Scene | None) -> Any:
    return settings_of(scene or context().scene)


def _read(stored: Any) -> Axis:
    if stored.owner is not None:
        updated(stored.owner)
    axis: Axis = stored.read()
    return axis
