"""Checked access to `Scene.axisrot`, which `storage.settings` declares."""

from typing import Any

from bpy.types import Scene

from ...core import AxisRotateError


def settings_of(scene: Any) -> Any:
    """Return `scene.axisrot`. Refuse if `scene` is no scene, or the add-on is not enabled."""
    if not isinstance(scene, Scene):
        raise AxisRotateError(f"Expected a scene, not {scene!r}. Give one from bpy.data.scenes")
    settings = getattr(scene, "axisrot", None)
    if settings is None:
        raise AxisRotateError("Axis Rotate is not enabled. Enable it, or call its register()")
    return settings
