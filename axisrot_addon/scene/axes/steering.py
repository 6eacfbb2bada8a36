"""Finding the angle of a leader that gives its follower a wanted one, by inverting the table.

A table may give one angle in several places, as a rocker's does twice in each turn of its crank.
So it is inverted only from the leader's present angle on, up to where the follower turns back.
"""

import math
from typing import NamedTuple

import numpy as np

from ...geometry.arrays import Floats
from ..access.hinges import HingeRef, Limits
from .followers import chain_of_leaders, follower_angle

_UNLIMITED = (-math.inf, math.inf)
_SAMPLES = 181  # One to 2° of a full turn. A follower that turns back for less is not stopped.
_NOISE = 1e-6  # Of a table in single precision: in radians, or as a share of a larger angle.
_BISECTIONS = 48  # They narrow a thousand turns down to less than single precision tells apart.


def can_be_turned(hinge: HingeRef) -> bool:
    """Tell whether a hinge is free, or follows one that is, directly or through others."""
    return chain_of_leaders(hinge)[-1].driver is None


class _Stroke(NamedTuple):
    """Where a follower's motion ends, as its leader turns one way. Both may be infinite."""

    leader_angle: float
    follower_angle: float


class Steering:
    """How to bring a hinge from its present angle to another. All angles are in radians.

    Attributes:
        control: The hinge to turn: this one, or else the first of its chain of leaders.
        angle: The hinge's present angle.
        reach: The lowest and the highest angle that it can be brought to. They may be infinite.
    """

    def __init__(self, hinge: HingeRef) -> None:
        self.control, *followers = reversed(chain_of_leaders(hinge))
        self.angle = self.control.read_angle()
        self.reach = self.control.read_limits() or _UNLIMITED
        self._links: list[_Link] = []
        for follower in followers:
            link = _Link(follower, self.angle, self.reach)
            self._links.append(link)
            self.angle = follower.clamped(link.start.follower_angle)
            self.reach = (follower.clamped(link.reach[0]), follower.clamped(link.reach[1]))

    def turn_to(self, wanted: float) -> float:
        """Turn the control so that the hinge comes nearest to an angle, and return the hinge's."""
        reached = min(max(wanted, self.reach[0]), self.reach[1])
        angle = reached
        for link in reversed(self._links):
            angle = link.leader_angle(angle)
        self.control.write_angle(angle)
        return reached


class _Link:
    """The stretch of a follower's table around its leader's angle, on which it can be inverted."""

    def __init__(self, follower: HingeRef, leader_angle: float, leader_reach: Limits) -> None:
        self._curve = follower.driver
        self.start = _Stroke(leader_angle, follower_angle(follower, leader_angle))
        self._strokes = [self._stroke_toward(bound) for bound in leader_reach]
        angles = [stroke.follower_angle for stroke in (self.start, *self._strokes)]
        self.reach = (min(angles), max(angles))

    def leader_angle(self, wanted: float) -> float:
        """Return the leader's angle at which the follower comes nearest to an angle."""
        near, present = self.start
        sense = math.copysign(1, wanted - present)
        far, last = max(self._strokes, key=lambda stroke: sense * stroke.follower_angle)
        if wanted == present or sense * (last - present) <= 0:
            return near
        if sense * (wanted - last) >= 0:
            return far

        def is_short(leader_angle: float) -> bool:
            return bool(sense * (wanted - self._curve.evaluate(leader_angle)) > 0)

        if math.isinf(far):
            step = math.copysign(1, far)
            while is_short(near + step) and math.isfinite(step):
                step *= 2
            far = near + step
        for _ in range(_BISECTIONS):
            middle = (near + far) / 2
            if is_short(middle):
                near = middle
            else:
                far = middle
        return far

    def _stroke_toward(self, bound: float) -> _Stroke:
        """Follow the table toward one end of the leader's reach, until the follower turns back."""
        curve = self._curve
        start, present = self.start
        first, last = curve.range()
        is_endless = curve.extrapolation == "LINEAR"
        is_endless |= any(modifier.type == "CYCLES" for modifier in curve.modifiers)
        if is_endless:  # One period shows all that it does.
            first, last = start - (last - first), start + (last - first)
        end = min(max(bound, min(first, start)), max(last, start))
        leader_angles, angles = self._sample(start, end)

        noise = _NOISE * max(1, abs(present))
        moved = angles[np.abs(angles - present) > noise]
        if not len(moved):
            return self.start
        sense = math.copysign(1, moved[0] - present)
        progress = sense * angles
        turned_back = np.flatnonzero(np.maximum.accumulate(progress) - progress > noise)
        if len(turned_back):
            peak = int(np.argmax(progress[: turned_back[0]]))
            leader_angles, angles = self._sample(*leader_angles[[max(peak - 1, 0), peak + 1]])
        elif is_endless:
            return _Stroke(bound, sense * math.inf if math.isinf(bound) else curve.evaluate(bound))
        peak = int(np.argmax(sense * angles))
        return _Stroke(float(leader_angles[peak]), float(angles[peak]))

    def _sample(self, start: float, end: float) -> tuple[Floats, Floats]:
        """Return (n,) evenly spaced angles of the leader, and the follower's at each."""
        leader_angles = np.linspace(start, end, _SAMPLES, dtype=np.float64)
        return leader_angles, np.array([self._curve.evaluate(x) for x in leader_angles.tolist()])
