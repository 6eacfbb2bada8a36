"""The axis, its arrow and its arc, drawn over the viewport."""

import math
from typing import Any

import bpy
import numpy as np

from ..core import Axis
from ..core.rotation import HANDS
from ..core.vectors import frame
from ..geometry.arrays import as_float64
from ..operators.gestures.hover import hover_sketch
from ..operators.gestures.runner import current_sketch
from ..operators.gestures.step import Sketch, ui_scale, view_of
from ..operators.support.precision import intended_angle
from ..scene.access.blender_types import Context
from ..scene.access.scene_settings import settings_of
from ..scene.access.units import angle_text
from .creases import draw_creases
from .panel_axis import panel_axis
from .pen import Pen
from .tab import tab_name
from .tool import DIAL_RADIUS, dial_axis, is_active

_HALF_LENGTH = 170  # pixels
_HINT = math.radians(70)
_FINEST_TICKS = math.radians(0.99)

_handles: list[Any] = []


def _draw() -> None:
    context: Context = bpy.context
    overlays = context.space_data.overlay.show_overlays
    is_in_use = overlays and _is_in_use(context)
    sketch = current_sketch() or (_panel_sketch(context) if is_in_use else None)
    if sketch is not None:
        pen = Pen(view_of(context.region), ui_scale(context))
        if is_in_use:
            draw_creases(pen, context)
        draw_sketch(pen, sketch, context.preferences.themes[0], overlays)


def draw_sketch(pen: Pen, sketch: Sketch, theme: Any, overlays: bool = True) -> None:
    interface, highlight = theme.user_interface, theme.view_3d.editmesh_active[:3]
    with pen:
        # Pointing needs its highlight, even with the overlays off.
        if sketch.segments is not None:
            pen.segments(sketch.segments, highlight, width=9 if len(sketch.segments) == 1 else 4)
        if overlays and sketch.axis and pen.view.depths(sketch.axis.origin) > 0:
            _draw_axis(pen, sketch.axis, interface.gizmo_secondary[:3])
            _draw_arc(pen, sketch.axis, sketch, interface.gizmo_primary[:3])
        if sketch.reach:
            pen.ball(*sketch.reach, highlight)
        for point in sketch.points:
            pen.marker(point, highlight)


def _is_in_use(context: Context) -> bool:
    """Whether our tool is active or our panel shows."""
    sidebar = next(region for region in context.area.regions if region.type == "UI")
    panel_open = context.space_data.show_region_ui and sidebar.active_panel_category == tab_name()
    return bool(panel_open or is_active(context))


def _panel_sketch(context: Context) -> Sketch:
    """What the Rotate button would do."""
    has_tool = is_active(context)
    settings, (axis, spoke, _) = settings_of(context.scene), panel_axis(context)
    if has_tool and axis is None:
        axis = dial_axis(context)[0]
    angle = intended_angle(settings.angle) if math.isfinite(settings.angle) else 0.0
    segments = hover_sketch(context).segments if has_tool else None
    return Sketch(axis, spoke, settings.hand, angle, angle_text(context.scene, angle), segments)


def _draw_axis(pen: Pen, axis: Axis, color: Any) -> None:
    reach = _HALF_LENGTH * pen.unit(axis.origin) * as_float64(axis.direction)
    pen.arrow(as_float64([axis.origin - reach, axis.origin + reach]), color)


def _draw_arc(pen: Pen, axis: Axis, sketch: Sketch, color: Any) -> None:
    origin, radius = as_float64(axis.origin), DIAL_RADIUS * pen.unit(axis.origin)
    spoke = as_float64(frame(axis.direction)[0]) if sketch.spoke is None else sketch.spoke
    spokes = radius * as_float64([spoke, np.cross(axis.direction, spoke)])

    def around(angles: Any) -> Any:
        return origin + np.column_stack([np.cos(angles), np.sin(angles)]) @ spokes

    def arc(end: float) -> Any:
        start = end - max(-3 * math.tau, min(3 * math.tau, end))  # More turns look the same.
        return around(np.linspace(start, end, 2 + int(abs(end - start) * 12)))

    pen.line(arc(math.tau), color, width=1, alpha=0.4)
    if sketch.ticks >= _FINEST_TICKS:
        most = int(math.pi / sketch.ticks + 1e-6)
        middle = round(HANDS[sketch.hand] * (sketch.angle or 0) / sketch.ticks)
        rim = around(sketch.ticks * np.arange(middle - most, middle + most + 1)) - origin
        pen.segments(origin + np.stack([rim, 1.12 * rim], axis=1), color, width=1)
    points = arc(HANDS[sketch.hand] * (sketch.angle or _HINT))
    if sketch.angle:
        pen.fan(origin, points, color, alpha=0.25)
        pen.line(as_float64([points[0], origin, points[-1]]), color, width=1)
    pen.arrow(points, color)
    label = sketch.label if sketch.angle is not None else "+"
    pen.text(points[len(points) // 2], origin, label, color)


def register() -> None:
    _handles.append(bpy.types.SpaceView3D.draw_handler_add(_draw, (), "WINDOW", "POST_PIXEL"))


def unregister() -> None:
    bpy.types.SpaceView3D.draw_handler_remove(_handles.pop(), "WINDOW")
