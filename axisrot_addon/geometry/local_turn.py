"""A world-space rotation as one object's own coordinates see it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..core import Rotation
from ..core.quaternions import cos_sin
from .arrays import (
    Floats,
    Mask,
    affine,
    as_float64,
    dot_rows,
    lengths,
    normalize,
    orthonormal_basis,
    transform_points,
)


@dataclass(frozen=True)
class LocalTurn:
    """All in double precision. Under an uneven scale, `linear` shears."""

    linear: Floats
    origin: Floats
    direction: Floats
    noise: float  # how far the trip through world space may have moved the origin

    @classmethod
    def of(cls, turn: Rotation, world: Floats) -> Self:
        """The turn for an object with the given invertible world matrix."""
        forward, shift = world[:3, :3], world[:3, 3]
        back = np.linalg.inv(forward)
        linear = back @ as_float64(turn.matrix) @ forward
        origin = back @ (turn.axis.origin - shift)
        noise = 1e-13 * np.abs(back).max() * np.abs([*shift, *turn.axis.origin]).max()
        noise += 1e-13 * np.abs(origin).max()
        if 0 in cos_sin(turn.signed_angle) and np.abs(linear - linear.round()).max() < 1e-6:
            # A quarter turn about a local axis only swaps and shifts coordinates. Rid it of
            # the world matrix's rounding, so that four of them give back every bit.
            linear = linear.round()
            single = np.where(np.abs(origin) <= noise, 0.0, origin).astype(np.float32)
            origin = np.where(np.abs(origin - single) <= noise, single, origin)
        return cls(linear, origin, normalize(back @ turn.axis.direction), float(noise))

    @cached_property
    def matrix4(self) -> Floats:
        return affine(self.linear, self.origin - self.linear @ self.origin)

    @property
    def is_rigid(self) -> bool:
        return bool(np.abs(self.linear @ self.linear.T - np.eye(3)).max() < 1e-5)

    @cached_property
    def _square(self) -> Floats:
        """A direction that is square to the axis, and to nothing that a model is laid out by."""
        return as_float64((0.6, 0.8, 0)) @ orthonormal_basis(self.direction)

    def mirrored(self, signs: tuple[int, ...]) -> Self:
        """The mirror image of this turn, across each local axis whose sign is -1."""
        return replace(
            self,
            linear=self.linear * np.outer(signs, signs),
            origin=self.origin * signs,
            direction=self.direction * signs,
        )

    def offsets(self, points: Floats) -> Floats:
        """The shortest way from the axis to each point."""
        relative = points - self.origin
        return relative - dot_rows(relative, self.direction)[:, None] * self.direction

    def on_axis(self, points: Floats) -> Mask:
        """Which points are on the axis, as nearly as single precision can put them."""
        square = self._square
        most = 4e-7 * float(max(points.max(initial=0), -points.min(initial=0))) + self.noise
        found: Mask = np.abs(points @ square - self.origin @ square) <= most  # a first sieve
        if len(near := points[found]):
            found[found] = lengths(self.offsets(near)) <= 2e-7 * lengths(near) + self.noise
        return found

    def near_axis(self, points: Floats) -> Mask:
        """Which points are meant to be on the axis, though editing may leave them a bit off."""
        distances = lengths(self.offsets(points))
        return np.asarray(self.on_axis(points) | (distances <= 1e-5 * distances.max(initial=0)))

    def points(self, points: Floats) -> Floats:
        """Where points go. Those on the axis keep every bit."""
        turned, still = transform_points(self.matrix4, points), np.flatnonzero(self.on_axis(points))
        turned[still] = points[still]
        return turned

    def normals(self, normals: Floats) -> Floats:
        """Where normals point afterward, at the lengths that they had."""
        return normalize(normals @ np.linalg.inv(self.linear)) * lengths(normals)[:, None]
