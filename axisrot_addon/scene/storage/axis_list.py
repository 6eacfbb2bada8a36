"""The scene's list of named axes."""

from typing import Any

from bpy.types import Scene

from ...core import Axis, AxisRotateError
from ..access.scene_settings import settings_of
from .axis_record import check_writable, mark_for_undo


def save(scene: Scene, name: str, axis: Axis) -> None:
    """Add an axis to the list, or replace the one that has this name."""
    if not isinstance(name, str) or not name.strip() or "\0" in name:
        raise AxisRotateError(f'The name is {name!r}. Give some text, such as "Door"')
    check_writable(scene, axis)
    settings = settings_of(scene)
    names = [item.name for item in settings.saved]
    if name in names:
        settings.saved_index = names.index(name)
        item = settings.saved[settings.saved_index]
    else:
        settings.saved_index = len(names)
        item = settings.saved.add()
    item.name = name
    item.write(axis)


def unused_name(scene: Scene, base_name: str) -> str:
    """Return `base_name` if no saved axis has it, or else the first free one like "Door.001"."""
    taken = {item.name for item in settings_of(scene).saved}
    name = base_name
    number = 0
    while name in taken:
        number += 1
        name = f"{base_name}.{number:03}"
    return name


def index_of(scene: Scene, name: str) -> int:
    """Return the index of the saved axis with this name, or refuse an unknown name."""
    names = [item.name for item in settings_of(scene).saved]
    if name not in names:
        remedy = f"Use one of {', '.join(map(repr, names))}" if names else "Save one first"
        raise AxisRotateError(f"No axis is saved as {name!r}. {remedy}")
    return names.index(name)


def active_item(scene: Scene) -> Any:
    """Return the list's active `StoredAxis`, or None."""
    settings = settings_of(scene)
    in_range = 0 <= settings.saved_index < len(settings.saved)
    return settings.saved[settings.saved_index] if in_range else None


def remove(scene: Scene, index: int) -> None:
    """Remove a saved axis, and keep the active index within the list."""
    check_writable(scene)
    settings = settings_of(scene)
    settings.saved.remove(index)
    mark_for_undo()
    settings.saved_index = max(0, min(settings.saved_index, len(settings.saved) - 1))
