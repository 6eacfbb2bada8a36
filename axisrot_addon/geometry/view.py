"""A viewport's projection: from the world to pixels and back."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, Ints, as_float64, lengths, matvec, normalize


class View:
    """`matrix` takes world space to clip space, as in OpenGL. Pixels count from the lower left."""

    def __init__(self, matrix: ArrayLike, size: ArrayLike) -> None:
        self.matrix, self.size = as_float64(matrix), as_float64(size)

    def same_as(self, other: "View | None") -> bool:
        return (
            other is not None
            and np.array_equal(self.matrix, other.matrix)
            and np.array_equal(self.size, other.size)
        )

    def clip(self, points: ArrayLike) -> Floats:
        rows = np.asarray(points)
        clip: Floats = rows.reshape(-1, 3) @ self.matrix[:, :3].T + self.matrix[:, 3]
        return clip.reshape(*rows.shape[:-1], 4)

    def pixels(self, points: ArrayLike) -> Floats:
        """Where points are seen. Meaningless for those that are not `in_front`."""
        return self.clip_to_pixels(self.clip(points))

    def clip_to_pixels(self, clip: Floats) -> Floats:
        return (clip[..., :2] / np.maximum(clip[..., 3:], 1e-12) + 1) * (self.size / 2)

    def in_front(self, points: ArrayLike) -> Floats:
        """Positive beyond the near clipping plane, and in step with the distance from it."""
        clip = self.clip(points)
        return clip[..., 2] + clip[..., 3]

    def cut(self, segments: Floats) -> tuple[Floats, Ints]:
        """The parts of segments that are in front, and the rows that have such a part."""
        depths = self.in_front(segments)
        kept = np.flatnonzero((depths > 0).any(axis=1))
        segments, depths = segments[kept], depths[kept]
        spans = depths - depths[:, ::-1]
        shares = np.divide(depths, spans, out=np.zeros_like(spans), where=depths < 0)
        return segments + shares[..., None] * (segments[:, ::-1] - segments), kept

    def ray(self, pixels: ArrayLike) -> tuple[Floats, Floats]:
        """The start, on the near plane, and the unit direction of each line of sight."""
        across = matvec(self._inverse[:, :2], as_float64(pixels) / self.size * 2 - 1)
        near, farther = (across + self._inverse[:, 2:] @ (depth, 1) for depth in (-1, 0.9))
        start = near[..., :3] / near[..., 3:]
        return start, normalize(farther[..., :3] / farther[..., 3:] - start)

    def pixel_size(self, point: ArrayLike) -> float:
        """The length in the world of one pixel, at the depth of a point."""
        return float(2 * abs(self.clip(point)[3]) / (lengths(self.matrix[0, :3]) * self.size[0]))

    @cached_property
    def _inverse(self) -> Floats:
        return np.linalg.inv(self.matrix)
