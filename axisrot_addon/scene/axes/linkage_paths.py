"""The path that a point of a linkage takes as its leader turns, read from the drivers' tables."""

from ...core import Rotation
from ...geometry.arrays import Floats, as_float64
from ...geometry.pulling import Path
from ..access.hinges import HingeRef, hinges_carrying
from .followers import chain_of_leaders, follower_angle


def leader_that_carries(hinge: HingeRef) -> HingeRef | None:
    """Return the first of a hinge's leaders, if turning that also moves the hinge's own axis.

    It does for a coupler or a piston. It does not for a gear or a rocker, which turn in place.
    """
    leader = chain_of_leaders(hinge)[-1]
    return leader if len(_moving_hinges(hinge, leader)) > 1 else None


def path_of(point: Floats, hinge: HingeRef) -> Path:
    """Return where a (3,) world-space point that hangs on a hinge goes, without moving anything.

    The path starts at the present pose, and takes a further turn of the hinge's first leader.
    """
    leader = chain_of_leaders(hinge)[-1]
    start = leader.read_angle()
    # Innermost first: each then turns around its present axis, which no later one has moved yet.
    joints = []
    for moving in _moving_hinges(hinge, leader):
        followers = chain_of_leaders(moving)[-2::-1]
        joints.append((moving.read_axis(), followers, _driven_angle(followers, start)))

    def path(turn: float) -> Floats:
        moved = point
        for axis, followers, present in joints:
            angle = _driven_angle(followers, start + turn) - present
            moved = as_float64(Rotation(axis, angle).apply(moved))
        return moved

    return path


def _moving_hinges(hinge: HingeRef, leader: HingeRef) -> list[HingeRef]:
    """Return those of a hinge and its carriers that a leader turns, the innermost first."""
    chain = [hinge, *hinges_carrying(hinge)]
    return [each for each in chain if chain_of_leaders(each)[-1] == leader]


def _driven_angle(followers: list[HingeRef], angle: float) -> float:
    """Pass a leader's angle along hinges that each follow the one before, and return the last's."""
    for follower in followers:
        angle = follower.clamped(follower_angle(follower, angle))
    return angle
