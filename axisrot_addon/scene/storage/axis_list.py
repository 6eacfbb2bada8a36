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
    settings.saved_index = names.index(name) if name in names else len(names)
    item = settings.saved[settings.saved_index] if name in names else settings.saved.add()
    item.name = name
    item.write(axis)


def unused_name(scene: Scene, wish: str) -> str:
    names = {item.name for item in settings_of(scene).saved}
    candidates = (f"{wish}.{number:03}" if number else wish for number in range(len(names) + 1))
    return next(name for name in candidates if name not in names)


def index_of(scene: Scene, name: str) -> int:
    names = [item.name for item in settings_of(scene).saved]
    if name not in names:
        remedy = f"Use one of {', '.join(map(repr, names))}" if names else "Save one first"
        raise AxisRotateError(f"No axis is saved as {name!r}. {remedy}")
    return names.index(name)


def highlighted(scene: Scene) -> Any:
    """The list's active item, or None."""
    settings = settings_of(scene)
    in_range = 0 <= settings.saved_index < len(settings.saved)
    return settings.saved[settings.saved_index] if in_range else None


def remove(scene: Scene, index: int) -> None:
    check_writable(scene)
    settings = settings_of(scene)
    settings.saved.remove(index)
    mark_for_undo()
    settings.saved_index = max(0, min(settings.saved_index, len(settings.saved) - 1))
