"""Pulling a point of a linkage along its path with the pointer.

A point on a piston or a coupler does not circle any one axis. It has a path, along which one angle
drives it. Pulling finds the angle that brings the point nearest to the pointer on the screen, by a
compass search: try a step each way, take one that comes nearer, and otherwise halve the step.

It never passes a dead center, where the path turns back on itself. So a scissor lift that is pulled
too high comes down the way that it went up, and not inside out.
"""

from collections.abc import Callable

from .arrays import Floats, lengths
from .dial import clamp
from .view import View

Path = Callable[[float], Floats]  # From an angle in radians to a (3,) point in world space.

# Steps of the search, in radians.
_FIRST_STEP = 0.01  # About one pixel, for a crank that looks 100 pixels long.
_FINEST_STEP = 1e-4  # Finer than the hundredth of a degree that a drag is rounded to.
_LONGEST_STEP = 0.2  # Short enough not to skip a stroke of an ordinary linkage.
_PROBE = 0.004  # Shows which way the path goes, above a table's rounding even at a dead center.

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

    def drag(self, view: View, angle: float, move: Floats) -> float:
        """Return the angle after a (2,) move of the pointer in pixels, given the one before it."""
        if self._goal is None or angle != self._angle or not view.same_as(self._view):
            self._goal = view.pixels(self.path(angle))  # Take hold of the point where it is.
            self._view = view
        self._goal = self._goal + move
        self._angle = self._nearest_angle(view, angle, self._goal) if move.any() else angle
        return self._angle

    def _nearest_angle(self, view: View, angle: float, goal: Floats) -> float:
        """Follow the path from an angle for as long as it comes nearer to a (2,) pixel."""
        pixel = view.pixels(self.path(angle))
        step = _FIRST_STEP
        for _ in range(_MAX_STEPS):
            for way in (1, -1):
                next_angle = clamp(angle + way * step, self._limits)
                next_pixel = view.pixels(self.path(next_angle))
                is_nearer = lengths(next_pixel - goal) < lengths(pixel - goal)
                if is_nearer and not self._turns_back(angle, next_angle):
                    if lengths(next_pixel - pixel) < _LONGEST_STRIDE:
                        step = min(2 * step, _LONGEST_STEP)
                    angle, pixel = next_angle, next_pixel
                    break
            else:
                step /= 2
            if step < _FINEST_STEP:
                break
        return angle

    def _turns_back(self, start: float, end: float) -> bool:
        """Tell whether the path has a dead center between two angles, or just beyond the second."""
        probe = _PROBE if end > start else -_PROBE
        heading = self.path(start + probe) - self.path(start)
        heading_beyond = self.path(end + 2 * probe) - self.path(end + probe)
        return bool(heading @ heading_beyond < 0)
