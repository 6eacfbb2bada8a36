"""The closure equations of loops of joints, as products of exponentials, and their solution.

A joint's value is its turn in radians, or its slide as a length, from a reference pose. In the
shapes, n counts the joints and m the equations, and `...` stands for any number of poses.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Mask, as_float64, cross_rows, lengths, matvec, normalize

# Gaps are in radians, or shares of the loops' size. Single precision leaves nearly this much, so
# a smaller gap is not corrected. That lets a parallelogram through its flat pose despite rounding.
CLOSED = 1e-6

# A gap that no step can shrink, as from axes that are not quite parallel, is too small to see.
MAX_GAP = 1e-4

# Newton's method needs three or four steps from a good guess, and more beside a singular pose.
_MAX_STEPS = 25

# A step that leaves more than this share of the gap has found the least gap that there is.
_STALLED = 0.9

# Added to the normal equations, so that directions that only rounding constrains are left alone.
_MIN_DAMPING = 1e-7

# The joints that each cycle passes in order: an index, and 1, or -1 to pass it backward.
Cycle = Sequence[tuple[int, int]]

# Two joints' indices and a ratio: the first one's value is the ratio times the second one's.
Gear = tuple[int, int, float]


class Joint(NamedTuple):
    """A line in the reference pose, which a part turns around by the right hand, or slides along.

    Attributes:
        origin: A (3,) point on the line, near the parts.
        direction: Its (3,) unit direction.
    """

    origin: ArrayLike
    direction: ArrayLike
    slides: bool = False


class Loops:
    """Joints, cycles of them whose motions must multiply to the identity, and gears among them.

    Attributes:
        slides: (n,) which joints slide.
        units: (n,) the value of each joint that counts as much as a radian: 1, or the loops' size.
    """

    def __init__(
        self,
        joints: Sequence[Joint],
        cycles: Sequence[Cycle],
        gears: Sequence[Gear] = (),
    ) -> None:
        # Short cycles are padded with the sign 0, which moves nothing.
        table = np.zeros((len(cycles), max(map(len, cycles)), 2), dtype=int)
        for row, cycle in zip(table, cycles, strict=True):
            row[: len(cycle)] = cycle
        self._indices = table[..., 0]
        self._signs = table[..., 1]
        self.slides: Mask = np.array([joint.slides for joint in joints], dtype=bool)

        # Each cycle's gap is measured at the middle of its pins. A slide has only a direction.
        is_pin = ((self._signs != 0) & ~self.slides[self._indices])[..., None]
        origins = as_float64([joint.origin for joint in joints])[self._indices] * is_pin
        centers = origins.sum(axis=1) / np.maximum(is_pin.sum(axis=1), 1)
        origins = (origins - centers[:, None]) * is_pin
        size = float(lengths(origins).max()) or 1.0
        self.units: Floats = np.where(self.slides, size, 1.0)

        # Each place in a cycle has a twist: an angular and a linear velocity.
        directions = as_float64([joint.direction for joint in joints])[self._indices]
        self._angular = directions * is_pin
        self._linear = np.where(is_pin, cross_rows(origins / size, directions), directions)
        self._cross_matrices = cross_rows(np.eye(3), self._angular[..., None, :])
        self._cross_squares = self._cross_matrices @ self._cross_matrices
        self._is_pin = is_pin

        self._gear_rows = np.zeros((len(gears), len(joints)))
        for gear_row, (follower, leader, ratio) in zip(self._gear_rows, gears, strict=True):
            gear_row[[follower, leader]] = as_float64([1, -ratio]) / np.hypot(1, ratio)

    def residual(self, values: Floats) -> Floats:
        """Return the (..., m) gaps at (..., n) values, which are zero where all loops are closed.

        Each cycle has six: a rotation vector, and a translation as a share of the loops' size.
        """
        return self._residual(values, self._products(values))

    def jacobian(self, values: Floats) -> Floats:
        """Return the (..., m, n) derivatives of the residual. They are exact in a closed pose."""
        return self._jacobian(self._products(values)) / self.units

    def project(self, values: Floats, free_mask: Mask | None = None) -> Floats | None:
        """Return the closed (n,) values nearest to a guess, or None if none are found.

        Args:
            free_mask: (n,) which joints may change. Without it, all may.
        """
        closed, is_closed = self.project_all(as_float64(values)[None], free_mask)
        return closed[0] if is_closed[0] else None

    def project_all(self, guesses: Floats, free_mask: Mask | None = None) -> tuple[Floats, Mask]:
        """Close (k, n) poses at once, by Levenberg-Marquardt steps of the least norm.

        Returns:
            The (k, n) new values, and (k,) which of them are closed.
        """
        free = np.arange(len(self.units)) if free_mask is None else np.flatnonzero(free_mask)
        values = as_float64(guesses)
        gaps = np.full(len(values), np.inf)
        active = np.arange(len(values))
        for steps_left in reversed(range(_MAX_STEPS)):
            products = self._products(values[active])
            residuals = self._residual(values[active], products)
            new_gaps = lengths(residuals)
            goes_on = (new_gaps > CLOSED) & (new_gaps < _STALLED * gaps[active])
            gaps[active] = new_gaps
            active = active[goes_on]
            if not (len(active) and steps_left):
                break
            jacobians = self._jacobian(products[goes_on])[..., free]
            steps = _damped_steps(jacobians, residuals[goes_on])
            values[np.ix_(active, free)] += steps * self.units[free]
        return values, gaps <= MAX_GAP

    def _products(self, values: Floats) -> Floats:
        """Return the (..., cycles, places, 4, 4) products of each cycle's motions so far."""
        amounts = ((values / self.units)[..., self._indices] * self._signs)[..., None]
        sines = np.sin(amounts)
        versines = 1 - np.cos(amounts)
        motions = np.zeros((*amounts.shape[:-1], 4, 4))
        motions[...] = np.eye(4)
        motions[..., :3, :3] += sines[..., None] * self._cross_matrices  # Rodrigues' formula.
        motions[..., :3, :3] += versines[..., None] * self._cross_squares
        motions[..., :3, 3] = np.where(self._is_pin, sines, amounts) * self._linear
        motions[..., :3, 3] += versines * matvec(self._cross_matrices, self._linear)
        for place in range(1, motions.shape[-3]):
            motions[..., place, :, :] = motions[..., place - 1, :, :] @ motions[..., place, :, :]
        return motions

    def _residual(self, values: Floats, products: Floats) -> Floats:
        whole = products[..., -1, :, :]
        gaps = np.concatenate([rotation_vectors(whole[..., :3, :3]), whole[..., :3, 3]], axis=-1)
        flat = gaps.reshape(*values.shape[:-1], 6 * len(self._indices))
        return np.concatenate([flat, values @ self._gear_rows.T], axis=-1)

    def _jacobian(self, products: Floats) -> Floats:
        """Return the (..., m, n) derivatives by values in `units`: the joints' present twists."""
        rotations = products[..., :3, :3]
        levers = products[..., :3, 3] - products[..., -1:, :3, 3]
        angular = matvec(rotations, self._angular)
        linear = matvec(rotations, self._linear) + cross_rows(levers, angular)
        twists = np.concatenate([angular, linear], axis=-1) * self._signs[..., None]

        *poses, cycle_count, place_count, _ = twists.shape
        joint_count = len(self.units)
        blocks = np.zeros((*poses, cycle_count, joint_count, 6))
        cycles = np.arange(cycle_count)
        for place in range(place_count):
            blocks[..., cycles, self._indices[:, place], :] += twists[..., place, :]
        rows = np.swapaxes(blocks, -1, -2).reshape(*poses, 6 * cycle_count, joint_count)
        gear_rows = np.broadcast_to(self._gear_rows, (*poses, *self._gear_rows.shape))
        return np.concatenate([rows, gear_rows], axis=-2)


def rotation_vectors(rotations: Floats) -> Floats:
    """Return the (..., 3) axis times the angle of each (..., 3, 3) rotation."""
    sine_vectors = (rotations[..., [2, 0, 1], [1, 2, 0]] - rotations[..., [1, 2, 0], [2, 0, 1]]) / 2
    cosines = (np.trace(rotations, axis1=-2, axis2=-1) - 1) / 2
    sines = lengths(sine_vectors)
    # An exact half turn shows no axis here, and must not pass for no turn.
    axes = np.where(sines[..., None] > 0, normalize(sine_vectors), (1.0, 0.0, 0.0))
    return np.asarray(axes * np.arctan2(sines, cosines)[..., None])


def _damped_steps(jacobians: Floats, residuals: Floats) -> Floats:
    """Return (k, n) Gauss-Newton steps for (k, m, n) Jacobians, damped by the squared gaps."""
    transposed = np.swapaxes(jacobians, -1, -2)
    damping = lengths(residuals) ** 2 + _MIN_DAMPING
    normal = transposed @ jacobians + damping[:, None, None] * np.eye(jacobians.shape[-1])
    return np.asarray(-np.linalg.solve(normal, transposed @ residuals[..., None])[..., 0])
