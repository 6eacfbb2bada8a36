"""Let one hinge turn another, as gears do."""

from ..core import AxisRotateError
from ..scene.access.hinges import HingeRef
from ..scene.building.hinges.links import ratios
from ._context import context, issue_warnings
from .hinges import Hinge


def link_hinges(leader: Hinge, follower: Hinge, ratio: float = 1) -> None:
    """Make a hinge turn `ratio` times as far as another, from the pose that both have now.

    That holds for any number of turns, and the follower stops where the leader meets its limits.
    The link is a driver that needs no Python, so it works without the add-on, and in a file
    whose scripts are not trusted. `Hinge.unlink` ends it.

    Args:
        leader: The hinge to turn or to key. It may follow a third one.
        follower: The hinge that follows. A link that it already has is replaced.
        ratio: The follower's turns for each turn of the leader. Two gears whose axes point the
            same way need minus the leader's teeth over the follower's.

    Raises:
        AxisRotateError: The follower would lead itself, carries the leader's object, comes from
            a library, or has a driver that is no link.

    Warns:
        UserWarning: The follower has keys, which no longer play, or limits that will stop it, or
            it followed another hinge before.

    Example:
        >>> cube, light = bpy.data.objects["Cube"], bpy.data.objects["Light"]
        >>> leader = api.Hinge(api.add_hinge([cube], api.Axis((0, 0, 1))))
        >>> follower = api.Hinge(api.add_hinge([light], api.Axis((0, 0, 1), (3, 0, 0))))
        >>> api.link_hinges(leader, follower, ratio=-2)
        >>> leader.angle = 10
        >>> round(follower.angle, 3)
        -20.0
    """
    references = _reference(leader, "leader"), _reference(follower, "follower")
    issue_warnings(ratios.link_hinges(*references, ratio, context().scene, context().view_layer))


def _reference(hinge: Hinge, role: str) -> HingeRef:
    if not isinstance(hinge, Hinge):
        raise AxisRotateError(f"The {role} is {hinge!r}. Give a Hinge, as hinge_of returns one")
    return HingeRef(hinge.obj, hinge.bone)
