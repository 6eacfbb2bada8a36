"""The axis, its arrow and its arc, drawn over the viewport.

What to draw is described by a `Sketch`. It comes from the running gesture or, if there is none,
from the settings in the sidebar panel.
"""

import math
from typing import NamedTuple

import bpy
import numpy as np
from bpy.types import Theme

from ..core import Axis
from ..core.rotation import HANDS
from ..core.vectors import frame
from ..geometry.arrays import Floats, as_float64
from ..operators.gestures.hover import hover_sketch
from ..operators.gestures.runner import current_sketch
from ..operators.gestures.step import Sketch, ui_scale, view_of
from ..operators.support.precision import intended_angle
from ..scene.access.blender_types import Context
from ..scene.access.scene_settings import settings_of
from ..scene.access.units import angle_text
from ..scene.turning.posed.hinges import AT_LIMIT
from . import tool
from .creases import draw_creases
from .panel_axis import panel_axis, panel_limits
from .pen import Color, Pen
from .tab import tab_name

_AXIS_HALF_LENGTH = 170  # pixels
_AXIS_DASHES = 12  # of a guessed axis
_TINT_ALPHA = 0.22  # Front and back faces add up, and the shading must still show through.
_HINT_ANGLE = math.radians(70)  # Without an angle, an arc this long shows the positive direction.
_MAX_ARC_ANGLE = 3 * math.tau  # More turns look the same.
_ARC_POINTS_PER_RADIAN = 12
_MIN_TICK_ANGLE = math.radians(0.99)  # Ticks closer than 1° would merge into a band.
_TICK_OUTER_RADIUS = 1.12  # in radii of the dial
_LIMIT_RADII = (0.8, 1.25)  # where the bar at a limit starts and ends, in radii of the dial
_TICK_COUNT_ROUNDING = 1e-6  # A step that divides a half turn, but for rounding, counts as exact.

_draw_handlers: list[object] = []


class _Dial(NamedTuple):
    """The circle around the axis on which the angle is drawn, in world space."""

    center: Floats  # (3,)
    radii: Floats  # (2, 3) vectors from the center to the circle, at 0° and at 90°

    def points_at(self, angles: Floats) -> Floats:
        """Return the (n, 3) points of the circle at (n,) angles, in radians."""
        unit_circle = np.column_stack([np.cos(angles), np.sin(angles)])
        return as_float64(self.center + unit_circle @ self.radii)

    def arc_to(self, end: float, start: float = 0) -> Floats:
        """Return (n, 3) points from the angle `start` to `end`. Of many turns, only the last."""
        start = end - max(-_MAX_ARC_ANGLE, min(_MAX_ARC_ANGLE, end - start))
        count = 2 + int(abs(end - start) * _ARC_POINTS_PER_RADIAN)
        return self.points_at(np.linspace(start, end, count))


def _draw_viewport() -> None:
    """Draw the overlay. Blender calls this on each redraw of each 3D viewport."""
    context: Context = bpy.context
    show_overlays = context.space_data.overlay.show_overlays
    is_in_use = show_overlays and _is_panel_or_tool_open(context)
    sketch = current_sketch()
    if sketch is None and is_in_use:
        sketch = panel_sketch(context)
        if tool.is_active(context):
            sketch.segments = hover_sketch(context).segments
    if sketch is None:
        return
    pen = Pen(view_of(context.region), ui_scale(context))
    if is_in_use:
        draw_creases(pen, context)
    draw_sketch(pen, sketch, context.preferences.themes[0], show_overlays)


def draw_sketch(pen: Pen, sketch: Sketch, theme: Theme, overlays: bool = True) -> None:
    """Draw a sketch in the theme's colors.

    With `overlays` off, the axis and the dial are left out. The highlights stay, because an
    artist cannot point without them.
    """
    axis_color = theme.user_interface.gizmo_secondary[:3]
    dial_color = theme.user_interface.gizmo_primary[:3]
    highlight_color = theme.view_3d.editmesh_active[:3]
    with pen:
        if sketch.surface:
            pen.tint(sketch.surface, theme.view_3d.object_active[:3], _TINT_ALPHA)
        if sketch.segments is not None:
            # A single edge must show from under the axis, which is drawn along it.
            width = 9 if len(sketch.segments) == 1 else 4
            pen.segments(sketch.segments, highlight_color, width)
        if overlays and sketch.axis and pen.is_in_front(sketch.axis.origin):
            _draw_axis(pen, sketch.axis, axis_color, sketch.is_guess)
            _draw_dial(pen, sketch.axis, sketch, dial_color)
        if sketch.reach:
            center, radius = sketch.reach
            pen.sphere_outline(center, radius, highlight_color)
        for point in sketch.points:
            pen.marker(point, highlight_color)


def _is_panel_or_tool_open(context: Context) -> bool:
    sidebar = next(region for region in context.area.regions if region.type == "UI")
    is_our_tab = sidebar.active_panel_category == tab_name()
    return bool((context.space_data.show_region_ui and is_our_tab) or tool.is_active(context))


def panel_sketch(context: Context) -> Sketch:
    """Return a sketch of what the Rotate button would do."""
    settings = settings_of(context.scene)
    axis, spoke, _ = panel_axis(context)
    angle = intended_angle(settings.angle) if math.isfinite(settings.angle) else 0.0
    limits = panel_limits(context, axis) if axis else None
    reached = angle if limits is None else min(max(angle, limits[0]), limits[1])
    label = angle_text(context.scene, reached)
    if abs(reached - angle) > AT_LIMIT:
        label = f"{label} to the limit" if abs(reached) > AT_LIMIT else "At the limit"
    return Sketch(axis, spoke, settings.hand, reached, label, limits=limits)


def _draw_axis(pen: Pen, axis: Axis, color: Color, is_dashed: bool) -> None:
    half = _AXIS_HALF_LENGTH * pen.pixel_size(axis.origin) * as_float64(axis.direction)
    piece_count = 2 * _AXIS_DASHES - 1 if is_dashed else 1  # dashes, and the gaps between them
    dashes = np.linspace(axis.origin - half, axis.origin + half, piece_count + 1).reshape(-1, 2, 3)
    pen.outlined_segments(dashes[:-1], color)
    pen.arrow(dashes[-1], color)


def _draw_dial(pen: Pen, axis: Axis, sketch: Sketch, color: Color) -> None:
    """Draw a circle around the axis, its ticks and limits, and the angle as a labeled arc."""
    radius = tool.DIAL_RADIUS * pen.pixel_size(axis.origin)
    spoke = as_float64(frame(axis.direction)[0]) if sketch.spoke is None else sketch.spoke
    radii = radius * as_float64([spoke, np.cross(axis.direction, spoke)])
    dial = _Dial(as_float64(axis.origin), radii)
    sign = HANDS[sketch.hand]

    pen.polyline(dial.arc_to(math.tau), color, width=1, alpha=0.4)
    if sketch.ticks >= _MIN_TICK_ANGLE:
        ticks = _tick_segments(dial, sketch.ticks, sign * (sketch.angle or 0))
        pen.segments(ticks, color, width=1)

    if sketch.limits is not None:
        _draw_limits(pen, dial, sign * as_float64(sketch.limits), color)

    arc = dial.arc_to(sign * (sketch.angle or _hint_angle(sketch)))
    if sketch.angle:
        pen.triangle_fan(dial.center, arc, color, alpha=0.25)
        pen.polyline(as_float64([arc[0], dial.center, arc[-1]]), color, width=1)
    pen.arrow(arc, color)
    pen.text(arc[len(arc) // 2], dial.center, sketch.label or "+", color)


def _hint_angle(sketch: Sketch) -> float:
    """Return the length of the arc that shows the positive direction, which stops at a limit."""
    return _HINT_ANGLE if sketch.limits is None else min(_HINT_ANGLE, sketch.limits[1])


def _draw_limits(pen: Pen, dial: _Dial, limits: Floats, color: Color) -> None:
    """Draw a band between two right-handed angles, and a bar across the dial at each."""
    pen.polyline(dial.arc_to(limits[1], start=limits[0]), color, width=12, alpha=0.3)
    offsets = dial.points_at(limits) - dial.center
    bars = dial.center + np.stack([radius * offsets for radius in _LIMIT_RADII], axis=1)
    pen.segments(bars, color, width=4)


def _tick_segments(dial: _Dial, step: float, angle: float) -> Floats:
    """Return (n, 2, 3) ticks at the multiples of `step` within half a turn of `angle`.

    They follow the angle because a step that does not divide a full turn has its multiples in
    other places on each turn.
    """
    per_half_turn = int(math.pi / step + _TICK_COUNT_ROUNDING)
    nearest = round(angle / step)
    multiples = np.arange(nearest - per_half_turn, nearest + per_half_turn + 1)
    offsets = dial.points_at(step * multiples) - dial.center
    return dial.center + np.stack([offsets, _TICK_OUTER_RADIUS * offsets], axis=1)


def register() -> None:
    handler = bpy.types.SpaceView3D.draw_handler_add(_draw_viewport, (), "WINDOW", "POST_PIXEL")
    _draw_handlers.append(handler)


def unregister() -> None:
    bpy.types.SpaceView3D.draw_handler_remove(_draw_handlers.pop(), "WINDOW")
