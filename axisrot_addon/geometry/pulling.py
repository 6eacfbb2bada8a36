"""Pulling a point of a linkage along its path with the pointer.

A point on a piston or a coupler does not circle any one axis. It has a path, along which one angle
drives it. Pulling finds the angle that brings the point nearest to the pointer on the screen, by a
compass search: try a step each way, take one that comes nearer, and otherwise halve the step.
"""

import math
from collections.abc import Callable

from .arrays import Floats, lengths
from .dial import clamp
from .view import View

Path = Callable[[float], Floats]  # From an angle in radians to a (3,) point in world space.

# Steps of the search, in radians.
_FIRST_STEP = 0.01  # Long enough to get out of a dead center, where the point hardly moves.
_FINEST_STEP = 1e-4  # Finer than the hundredth of a degree that a drag is rounded to.
_LONGEST_STEP = 0.2  # Short enough not to skip a stroke of an ordinary linkage.

_LONGEST_STRIDE = 10  # Pixels. Steps grow only below this, so that the point keeps to its path.
_MAX_STEPS = 200  # They bound the time of one move, and reach across any screen.


class Pull:
    """A point that the pointer holds, and the angle that takes it where the pointer wants it.

    The pointer need not be on the point: its moves count, and not its place.
    """

    def __init__(self, path: Path, limits: tuple[float, float]) -> None:
        """`limits` are the lowest and the highest angle, in radians. They may be infinite."""
        self.path = path
        self._limits = limits
        self._view: View | None = None
        self._angle = 0.0  # What `drag` returned last.
        self._goal: Floats | None = None  # (2,) where the point should be, in pixels.
        # The way that the angle went last. At a dead center both ways are as good, and going on
        # lets a piston that is pumped to and fro turn its crank all the way around.
        self._heading = 1.0
        self._heading_since = 0.0  # The angle at which that was last noted.

    def drag(self, view: View, angle: float, move: Floats) -> float:
        """Return the angle after a (2,) move of the pointer in pixels, given the one before it."""
        if self._goal is None or angle != self._angle or not view.same_as(self._view):
            self._goal = view.pixels(self.path(angle))  # Take hold of the point where it is.
            self._view = view
        self._goal = self._goal + move
        self._angle = self._nearest_angle(view, angle, self._goal) if move.any() else angle

        travel = self._angle - self._heading_since
        if abs(travel) > _FIRST_STEP:  # Less may be only the search settling.
            self._heading = math.copysign(1, travel)
            self._heading_since = self._angle
        return self._angle

    def _nearest_angle(self, view: View, angle: float, goal: Floats) -> float:
        """Follow the path from an angle for as long as it comes nearer to a (2,) pixel."""
        pixel = view.pixels(self.path(angle))
        step = _FIRST_STEP
        for _ in range(_MAX_STEPS):
            for way in (self._heading, -self._heading):
                next_angle = clamp(angle + way * step, self._limits)
                next_pixel = view.pixels(self.path(next_angle))
                if lengths(next_pixel - goal) < lengths(pixel - goal):
                    if lengths(next_pixel - pixel) < _LONGEST_STRIDE:
                        step = min(2 * step, _LONGEST_STEP)
                    angle, pixel = next_angle, next_pixel
                    break
            else:
                step /= 2
            if step < _FINEST_STEP:
                break
        return angle
