"""Drawing world-space lines, arrows and text over a viewport, at the interface's scale."""

from collections.abc import Sequence
from typing import Any, Self

import blf
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader
from numpy.typing import ArrayLike

from ..geometry.arrays import Floats, lengths, normalize
from ..geometry.view import View

Color = Sequence[float]

_SHADOW = (0.0, 0.0, 0.0)
_FONT = 0

# The stubs say that these return nothing.
_shader: Any = gpu.shader.from_builtin
_text_size: Any = blf.dimensions


class Pen:
    """Use it in a `with` block. Line width and point size vary by GPU, so it uses neither."""

    def __init__(self, view: View, scale: float) -> None:
        """`scale` is the interface's."""
        self.view, self._scale = view, scale

    def __enter__(self) -> Self:
        gpu.state.blend_set("ALPHA")
        gpu.state.depth_test_set("NONE")
        return self

    def __exit__(self, *_error: object) -> None:
        gpu.state.blend_set("NONE")

    def unit(self, point: ArrayLike) -> float:
        """The length in the world of one interface pixel, at a point."""
        return self.view.pixel_size(point) * self._scale

    def segments(self, segments: Floats, color: Color, width: float, alpha: float = 1) -> None:
        self._stroke(self.view.pixels(self.view.clip_segments(segments)[0]), (*color, alpha), width)

    def ball(self, center: Floats, radius: float, color: Color) -> None:
        """Its outline."""
        if self.view.depths(center) > 0:
            angles = np.linspace(0, 2 * np.pi, 65).repeat(2)[1:-1]
            ring = np.column_stack([np.cos(angles), np.sin(angles)]) / self.view.pixel_size(center)
            self._stroke(self.view.pixels(center) + radius * ring, (*color, 0.6), width=1)

    def line(self, points: Floats, color: Color, width: float, alpha: float = 1) -> None:
        self.segments(np.stack([points[:-1], points[1:]], axis=1), color, width, alpha)

    def arrow(self, points: Floats, color: Color) -> None:
        """A line with a dark edge, which reads on any background, and a head at its end."""
        self.line(points, _SHADOW, width=4.5, alpha=0.5)
        self.line(points, color, width=2.5)
        before, tip = self.view.pixels(points[-2:])
        if (self.view.depths(points[-2:]) > 0).all() and lengths(tip - before) > 1e-3:
            x, y = normalize(tip - before) * self._scale
            outline = np.array([(10, 0), (-6, 6.5), (-6, -6.5)]) @ [(x, y), (-y, x)]
            self._fill(tip + outline * 1.3, (*_SHADOW, 0.5))
            self._fill(tip + outline, (*color, 1))

    def fan(self, center: Floats, rim: Floats, color: Color, alpha: float) -> None:
        if (self.view.depths(rim) > 0).all():
            triangles = np.stack([np.broadcast_to(center, rim[1:].shape), rim[:-1], rim[1:]], 1)
            self._fill(self.view.pixels(triangles), (*color, alpha))

    def marker(self, point: Floats, color: Color) -> None:
        if self.view.depths(point) > 0:
            diamond = np.array([(1, 0), (0, 1), (-1, 0), (1, 0), (0, -1), (-1, 0)]) * self._scale
            self._fill(self.view.pixels(point) + 9 * diamond, (*_SHADOW, 0.7))
            self._fill(self.view.pixels(point) + 7 * diamond, (*color, 1))

    def text(self, point: Floats, away_from: Floats, text: str, color: Color) -> None:
        """A label beside a point, on the side that faces away from another."""
        blf.size(_FONT, 16 * self._scale)
        half, anchor = np.array(_text_size(_FONT, text)) / 2, self.view.pixels(point)
        outward = normalize(anchor - self.view.pixels(away_from))
        x, y = anchor + outward * (half + 12 * self._scale) - half
        blf.position(_FONT, round(x), round(y), 0)
        blf.color(_FONT, color[0], color[1], color[2], 1)
        blf.enable(_FONT, blf.SHADOW)
        blf.shadow(_FONT, 6, *_SHADOW, 0.8)
        blf.shadow_offset(_FONT, 0, 0)
        blf.draw(_FONT, text)
        blf.disable(_FONT, blf.SHADOW)
        gpu.state.blend_set("ALPHA")  # Drawing text turns blending off.

    def _stroke(self, ends: Floats, color: Color, width: float) -> None:
        shader = _shader("POLYLINE_UNIFORM_COLOR")
        shader.bind()
        shader.uniform_float("viewportSize", self.view.size.tolist())
        shader.uniform_float("lineWidth", width * self._scale)
        _draw(shader, "LINES", ends.reshape(-1, 2), color)

    def _fill(self, pixels: Floats, color: Color) -> None:
        _draw(_shader("UNIFORM_COLOR"), "TRIS", pixels.reshape(-1, 2), color)


def _draw(shader: Any, kind: str, pixels: Floats, color: Color) -> None:
    if len(pixels):
        positions = np.column_stack([pixels, np.zeros(len(pixels))]).tolist()
        batch = batch_for_shader(shader, kind, {"pos": positions})
        shader.bind()
        shader.uniform_float("color", color)
        batch.draw(shader)
