"""Drawing world-space lines, arrows and text over a viewport, at the interface's scale."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, Self
from weakref import WeakKeyDictionary

import blf
import gpu
import numpy as np
from gpu.types import GPUBatch, GPUShader
from gpu_extras.batch import batch_for_shader
from mathutils import Matrix
from numpy.typing import ArrayLike

from ..geometry.arrays import Floats, lengths, normalize
from ..geometry.view import View
from ..operators.gestures.step import Surface

Color = Sequence[float]  # RGB for the public methods of `Pen`, and RGBA for the private ones

_BLACK = (0.0, 0.0, 0.0)
_DEFAULT_FONT = 0
_CIRCLE_SEGMENTS = 64

# Sizes in pixels, at an interface scale of 1.
_FONT_SIZE = 16
_LABEL_MARGIN = 12
_ARROWHEAD = np.array([(10, 0), (-6, 6.5), (-6, -6.5)])  # a triangle that points along +X
_DIAMOND = np.array([(1, 0), (0, 1), (-1, 0), (1, 0), (0, -1), (-1, 0)])  # two triangles
_MIN_ARROW_LENGTH = 1e-3  # An arrow that is seen end on has no direction for its head.

# The stubs say that these return nothing.
_builtin_shader: Callable[..., Any] = gpu.shader.from_builtin
_text_size: Callable[..., Any] = blf.dimensions
_matrices: Any = gpu.matrix

# A part may have a million triangles, so they stay on the graphics card while it is in use.
_batches: WeakKeyDictionary[Surface, GPUBatch] = WeakKeyDictionary()


class Pen:
    """Projects shapes from world space into a viewport's pixels, and draws them on top.

    Use it in a `with` block, which sets up the GPU's state. Points have the shape (3,), and
    widths are in pixels. The GPU's own line width and point size vary by driver, so lines are
    drawn with Blender's polyline shader, and markers as triangles.
    """

    def __init__(self, view: View, ui_scale: float) -> None:
        self._view = view
        self._ui_scale = ui_scale

    def __enter__(self) -> Self:
        gpu.state.blend_set("ALPHA")
        gpu.state.depth_test_set("NONE")
        return self

    def __exit__(self, *_error: object) -> None:
        gpu.state.blend_set("NONE")

    def pixel_size(self, point: ArrayLike) -> float:
        """Return the length in world space of one interface pixel, at the depth of a point."""
        return self._view.pixel_size(point) * self._ui_scale

    def is_in_front(self, points: ArrayLike) -> bool:
        """Return whether one point, or all of (n, 3), lie in front of the viewer."""
        return bool(np.all(self._view.depths(points) > 0))

    def segments(self, segments: Floats, color: Color, width: float, alpha: float = 1) -> None:
        """Draw (n, 2, 3) line segments, without what lies behind the viewer."""
        clipped = self._view.clip_segments(segments)[0]
        self._draw_lines(self._view.pixels(clipped), (*color, alpha), width)

    def polyline(self, points: Floats, color: Color, width: float, alpha: float = 1) -> None:
        """Draw a line through (n, 3) points."""
        self.segments(np.stack([points[:-1], points[1:]], axis=1), color, width, alpha)

    def sphere_outline(self, center: Floats, radius: float, color: Color) -> None:
        """Draw a circle that faces the viewer. Its radius is in world space."""
        if not self.is_in_front(center):
            return
        # Each inner angle ends one segment and starts the next.
        angles = np.linspace(0, 2 * np.pi, _CIRCLE_SEGMENTS + 1).repeat(2)[1:-1]
        circle = np.column_stack([np.cos(angles), np.sin(angles)])
        offsets = radius * (circle / self._view.pixel_size(center))
        self._draw_lines(self._view.pixels(center) + offsets, (*color, 0.6), width=1)

    def outlined_segments(self, segments: Floats, color: Color) -> None:
        """Draw (n, 2, 3) line segments with a dark outline, so that they show on any background."""
        self.segments(segments, _BLACK, width=4.5, alpha=0.5)
        self.segments(segments, color, width=2.5)

    def tint(self, surface: Surface, color: Color, alpha: float) -> None:
        """Lay a color over some faces, also where they are hidden."""
        shader = _builtin_shader("UNIFORM_COLOR")
        if surface not in _batches:
            points: Any = np.ascontiguousarray(surface.faces.points, dtype=np.float32)
            triangles: Any = np.ascontiguousarray(surface.faces.triangles, dtype=np.intc)
            _batches[surface] = batch_for_shader(shader, "TRIS", {"pos": points}, indices=triangles)
        with _matrices.push_pop(), _matrices.push_pop_projection():
            _matrices.load_identity()
            _matrices.load_projection_matrix(Matrix(self._view.matrix.tolist()))
            shader.bind()
            shader.uniform_float("color", (*color, alpha))
            _batches[surface].draw(shader)

    def arrow(self, points: Floats, color: Color) -> None:
        """Draw an outlined line through (n, 3) points, with a head at the last."""
        self.outlined_segments(np.stack([points[:-1], points[1:]], axis=1), color)
        previous, tip = self._view.pixels(points[-2:])
        if self.is_in_front(points[-2:]) and lengths(tip - previous) > _MIN_ARROW_LENGTH:
            x, y = normalize(tip - previous) * self._ui_scale
            head = _ARROWHEAD @ [(x, y), (-y, x)]  # turned to point along the last segment
            self._draw_triangles(tip + head * 1.3, (*_BLACK, 0.5))
            self._draw_triangles(tip + head, (*color, 1))

    def triangle_fan(self, center: Floats, rim: Floats, color: Color, alpha: float) -> None:
        """Fill the area between a point and a line through (n, 3) points."""
        if self.is_in_front(rim):
            centers = np.broadcast_to(center, rim[1:].shape)
            triangles = np.stack([centers, rim[:-1], rim[1:]], axis=1)
            self._draw_triangles(self._view.pixels(triangles), (*color, alpha))

    def marker(self, point: Floats, color: Color) -> None:
        """Mark a point with a small diamond that has a dark outline."""
        if self.is_in_front(point):
            center = self._view.pixels(point)
            diamond = _DIAMOND * self._ui_scale
            self._draw_triangles(center + 9 * diamond, (*_BLACK, 0.7))
            self._draw_triangles(center + 7 * diamond, (*color, 1))

    def text(self, point: Floats, away_from: Floats, text: str, color: Color) -> None:
        """Write a label beside a point, on the side that faces away from another.

        If the two points are the same, the label is centered on them.
        """
        blf.size(_DEFAULT_FONT, _FONT_SIZE * self._ui_scale)
        half_size = np.array(_text_size(_DEFAULT_FONT, text)) / 2
        anchor = self._view.pixels(point)
        outward = normalize(anchor - self._view.pixels(away_from))
        center = anchor + outward * (half_size + _LABEL_MARGIN * self._ui_scale)
        left, bottom = center - half_size
        blf.position(_DEFAULT_FONT, round(left), round(bottom), 0)
        blf.color(_DEFAULT_FONT, color[0], color[1], color[2], 1)
        blf.enable(_DEFAULT_FONT, blf.SHADOW)
        blf.shadow(_DEFAULT_FONT, 6, *_BLACK, 0.8)  # Level 6 is an outline.
        blf.shadow_offset(_DEFAULT_FONT, 0, 0)
        blf.draw(_DEFAULT_FONT, text)
        blf.disable(_DEFAULT_FONT, blf.SHADOW)
        gpu.state.blend_set("ALPHA")  # Drawing text turns blending off.

    def _draw_lines(self, pixels: Floats, color: Color, width: float) -> None:
        """Draw a line between each pair of (..., 2) pixels."""
        shader = _builtin_shader("POLYLINE_UNIFORM_COLOR")
        shader.bind()
        shader.uniform_float("viewportSize", self._view.size.tolist())
        shader.uniform_float("lineWidth", width * self._ui_scale)
        _draw_batch(shader, "LINES", pixels.reshape(-1, 2), color)

    def _draw_triangles(self, pixels: Floats, color: Color) -> None:
        """Fill a triangle between each three of (..., 2) pixels."""
        _draw_batch(_builtin_shader("UNIFORM_COLOR"), "TRIS", pixels.reshape(-1, 2), color)


def _draw_batch(
    shader: GPUShader, primitive: Literal["LINES", "TRIS"], pixels: Floats, color: Color
) -> None:
    if len(pixels) == 0:
        return
    positions = np.column_stack([pixels, np.zeros(len(pixels))]).tolist()
    batch = batch_for_shader(shader, primitive, {"pos": positions})
    shader.bind()
    shader.uniform_float("color", color)
    batch.draw(shader)
