"""A viewport's projection: from the world to pixels and back."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, Ints, as_float64, lengths, matvec, normalize

# The least divisor in the perspective divide, which keeps points at or behind the eye finite.
_MIN_W = 1e-12

# Two depths in normalized device coordinates through which a ray is drawn. The second stops
# short of the far plane at 1, which may be so distant that unprojecting it loses precision.
_NEAR_DEPTH = -1
_FARTHER_DEPTH = 0.9


class View:
    """A perspective or orthographic projection. Pixels count from the lower left.

    Attributes:
        matrix: (4, 4) matrix from world space to clip space, as in OpenGL.
        size: (2,) width and height of the viewport, in pixels.
    """

    def __init__(self, matrix: ArrayLike, size: ArrayLike) -> None:
        self.matrix = as_float64(matrix)
        self.size = as_float64(size)

    def same_as(self, other: "View | None") -> bool:
        """Tell whether another view has exactly this projection and size."""
        return (
            other is not None
            and np.array_equal(self.matrix, other.matrix)
            and np.array_equal(self.size, other.size)
        )

    def to_clip_space(self, points: ArrayLike) -> Floats:
        """Return the (..., 4) clip-space coordinates (x, y, z, w) of (..., 3) world points."""
        world = np.asarray(points)
        # One flat product is faster than a stack of small ones.
        clip: Floats = world.reshape(-1, 3) @ self.matrix[:, :3].T + self.matrix[:, 3]
        return clip.reshape(*world.shape[:-1], 4)

    def pixels(self, points: ArrayLike) -> Floats:
        """Project (..., 3) world points to (..., 2) pixels. Only those `depths` make sense."""
        return self.clip_to_pixels(self.to_clip_space(points))

    def clip_to_pixels(self, clip: Floats) -> Floats:
        """Convert (..., 4) clip-space coordinates to (..., 2) pixels."""
        device_coordinates = clip[..., :2] / np.maximum(clip[..., 3:], _MIN_W)
        return (device_coordinates + 1) * (self.size / 2)

    def depths(self, points: ArrayLike) -> Floats:
        """Return the (...) depths of (..., 3) world points beyond the near clipping plane.

        They are negative on the viewer's side, and proportional to the distance in the world.
        """
        clip = self.to_clip_space(points)
        return clip[..., 2] + clip[..., 3]

    def clip_segments(self, segments: Floats) -> tuple[Floats, Ints]:
        """Clip (n, 2, 3) world-space segments at the near plane.

        Returns:
            The (k, 2, 3) parts that are in front, and the (k,) rows that they come from.
        """
        depths = self.depths(segments)
        rows = np.flatnonzero((depths > 0).any(axis=1))
        segments = segments[rows]
        depths = depths[rows]

        # Slide each end that is behind the plane toward the other end, until it is on the plane.
        depth_differences = depths - depths[:, ::-1]
        fractions = np.zeros_like(depth_differences)
        np.divide(depths, depth_differences, out=fractions, where=depths < 0)
        to_other_end = segments[:, ::-1] - segments
        return segments + fractions[..., None] * to_other_end, rows

    def ray(self, pixels: ArrayLike) -> tuple[Floats, Floats]:
        """Return the world-space lines of sight through (..., 2) pixels.

        Returns:
            Their (..., 3) starts on the near plane, and their (..., 3) unit directions.
        """
        device_coordinates = as_float64(pixels) / self.size * 2 - 1
        xy_terms = matvec(self._inverse[:, :2], device_coordinates)

        def unproject(depth: float) -> Floats:
            homogeneous = xy_terms + self._inverse[:, 2:] @ (depth, 1)
            return homogeneous[..., :3] / homogeneous[..., 3:]

        starts = unproject(_NEAR_DEPTH)
        return starts, normalize(unproject(_FARTHER_DEPTH) - starts)

    def pixel_size(self, point: ArrayLike) -> float:
        """Return the width of one pixel in the world, at the depth of a (3,) point."""
        clip_width = 2 * abs(self.to_clip_space(point)[3])  # The view spans x from -w to w.
        clip_per_world_unit = lengths(self.matrix[0, :3])
        return float(clip_width / (clip_per_world_unit * self.size[0]))

    @cached_property
    def _inverse(self) -> Floats:
        """The (4, 4) matrix from clip space to world space."""
        return np.linalg.inv(self.matrix)
