"""Keep axes in the scene: one stored axis for the panel, and a list of named ones.

They are saved with the .blend file. An axis that was read from an object follows that object.
All these functions need the add-on to be enabled.
"""

from typing import Any

from bpy.types import Scene

from ..core import Axis
from ..core.rotation import check_axis
from ..scene.access.scene_settings import settings_of
from ..scene.storage import axis_list
from ..scene.storage.axis_record import StoredAxis
from ._context import context, updated


def set_axis(axis: Axis, scene: Scene | None = None) -> None:
    """Make an axis the scene's stored axis, and switch the panel to it.

    Args:
        axis: The axis, in world space. If it was read from an object, it follows that object.
        scene: The scene that keeps it, or None for the current scene.

    Raises:
        AxisRotateError: The add-on is not enabled, the scene is linked from a library, or a newer
            release stored the scene's axes.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> api.set_axis(api.object_axis(cube))
        >>> cube.location.x = 3
        >>> api.stored_axis()
        Axis((0.0, 0.0, 1.0), (3.0, 0.0, 0.0))
    """
    check_axis(axis)
    settings = _settings(scene)
    settings.axis.write(axis)
    settings.source = "STORED"


def stored_axis(scene: Scene | None = None) -> Axis:
    """Return the scene's stored axis, which `set_axis` and the panel set.

    Args:
        scene: The scene that keeps it, or None for the current scene.

    Returns:
        The axis where it is now, in world space. Until one is stored, it is the world's Z axis.

    Raises:
        AxisRotateError: The add-on is not enabled, the stored direction is zero, or a newer release
            stored the scene's axes.
    """
    return _read(_settings(scene).axis)


def save_axis(name: str, axis: Axis, scene: Scene | None = None) -> None:
    """Add an axis to the scene's list of named axes, or replace the one that has this name.

    Args:
        name: The name to show in the panel. It must not be blank.
        axis: The axis, in world space. If it was read from an object, it follows that object.
        scene: The scene that keeps it, or None for the current scene.

    Raises:
        AxisRotateError: The name is blank, the add-on is not enabled, the scene is linked from a
            library, or a newer release stored the scene's axes.

    Example:
        >>> api.save_axis("Door", api.Axis((0, 0, 1), (2, 0, 0)))
        >>> api.saved_axes()
        ['Door']
        >>> api.saved_axis("Door")
        Axis((0.0, 0.0, 1.0), (2.0, 0.0, 0.0))
    """
    check_axis(axis)
    axis_list.save(scene or context().scene, name, axis)


def saved_axis(name: str, scene: Scene | None = None) -> Axis:
    """Return the axis that was saved under a name.

    Args:
        name: One of the names that `saved_axes` lists.
        scene: The scene that keeps it, or None for the current scene.

    Returns:
        The axis where it is now, in world space.

    Raises:
        AxisRotateError: No axis has this name, the add-on is not enabled, or a newer release stored
            the scene's axes.
    """
    index = axis_list.index_of(scene or context().scene, name)
    return _read(_settings(scene).saved[index])


def saved_axes(scene: Scene | None = None) -> list[str]:
    """List the names of the saved axes.

    Args:
        scene: The scene that keeps them, or None for the current scene.

    Returns:
        The names, in the order of the panel's list.

    Raises:
        AxisRotateError: The add-on is not enabled.
    """
    return [item.name for item in _settings(scene).saved]


def remove_axis(name: str, scene: Scene | None = None) -> None:
    """Remove an axis from the scene's list of named axes.

    Args:
        name: One of the names that `saved_axes` lists.
        scene: The scene that keeps it, or None for the current scene.

    Raises:
        AxisRotateError: No axis has this name, the add-on is not enabled, the scene is linked from
            a library, or a newer release stored the scene's axes.
    """
    target = scene or context().scene
    axis_list.remove(target, axis_list.index_of(target, name))


def _settings(scene: Scene | None) -> Any:
    """Return `Scene.axisrot` of a scene, or of the current one."""
    return settings_of(scene or context().scene)


def _read(stored: StoredAxis) -> Axis:
    """Return a stored axis where it is now, after updating the object that it follows."""
    if stored.owner is not None:
        updated(stored.owner)
    return stored.read()
