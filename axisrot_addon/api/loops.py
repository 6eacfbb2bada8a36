"""Close loops of hinges, so that linkages and pistons move on one control."""

from bpy.types import Object

from ..core import Axis, AxisRotateError
from ..scene.access.hinges import HingeRef
from ..scene.access.placement import check_object
from ..scene.building.hinges.loops import closing
from ._context import context, issue_warnings
from .hinges import Hinge


def close_loop(
    leader: Hinge, part: Object, other: Object, axis: Axis, slides: bool = False
) -> None:
    """Join two objects on an axis, so that the free hinges between them follow a leader.

    The objects are joined in their present pose. The result is plain drivers, which play without
    the add-on. For a mechanism with several loops, close one after another, with the same leader.
    Closing a loop again replaces its joint, and hands the mechanism to the leader that is given.

    Args:
        leader: The hinge that you turn or animate.
        part: One of the objects to join.
        other: The other one. Either may be an object that does not move.
        axis: The line of their joint, in world space.
        slides: Whether they slide along the axis, instead of turning around it.

    Raises:
        AxisRotateError: The loop could not move, has more than one freedom, or is not moved by the
            leader. Or one of its hinges has another driver, or carries the leader.

    Warns:
        UserWarning: The linkage locks, so that the leader got limits. Or a follower has keys.
            Or the leader follows another in a loop already, so that the other leads.

    Example:
        >>> up = (0, 0, 1)
        >>> piston = bpy.data.objects["Cube"]
        >>> wrist = api.add_hinge([piston], api.Axis(up, (0, 0, 0)))
        >>> rod = api.add_hinge([wrist], api.Axis(up, (-3, 0, 0)))
        >>> crank = api.Hinge(api.add_hinge([rod], api.Axis(up, (-4, 0, 0))))
        >>> block = bpy.data.objects["Camera"]  # Anything that stays still.
        >>> api.close_loop(crank, piston, block, api.Axis((1, 0, 0)), slides=True)
        >>> crank.angle = math.pi
        >>> round(piston.matrix_world.translation.x, 3)
        -2.0
    """
    if not isinstance(leader, Hinge):
        raise AxisRotateError(f"The leader is {leader!r}. Give a Hinge, as hinge_of returns")
    check_object(part)
    check_object(other)
    hinge = HingeRef(leader.obj, leader.bone)
    scene = context().scene
    view_layer = context().view_layer
    issue_warnings(closing.close_loop(hinge, part, other, axis, bool(slides), scene, view_layer))
