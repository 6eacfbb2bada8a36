"""What the artist has taken hold of when a drag begins."""

from typing import NamedTuple

from ...core import Axis
from ...geometry.arrays import Floats, as_float64
from ...geometry.dial import recenter_axis
from ...geometry.pulling import Pull
from ...scene.access.hinges import HingeRef
from ...scene.axes.carried import carried_center
from ...scene.axes.grabbing.part import GrabbedPart
from ...scene.axes.linkage_paths import leader_that_carries, path_of
from ...scene.axes.picked import hinge_axis
from ...scene.turning.posed.hinges import room_to_turn
from .grab_part import GrabPart
from .pick_axis import PickAxis


class Hold(NamedTuple):
    """What a drag turns, and around what. All points are (3,) and in world space.

    Attributes:
        axis: The axis of the turn.
        pivot: The point on it that the arc is drawn around.
        hinge: The hinge that turns, if one does.
        arc_start: A point toward which the arc starts, if one is known.
        part: The part that was grabbed, if nothing is selected.
        pull: The point that follows the pointer, if the part is carried along by a linkage.
    """

    axis: Axis
    pivot: Floats
    hinge: HingeRef | None
    arc_start: Floats | None
    part: GrabbedPart | None = None
    pull: Pull | None = None

    @property
    def leader(self) -> HingeRef | None:
        """The hinge that turns, if that is the leader of the part's own."""
        return self.hinge if self.pull else None

    @classmethod
    def on_axis(cls, axis: Axis, hinge: HingeRef | None) -> "Hold":
        """Hold the selection on an axis that a source gave."""
        return cls(axis, as_float64(axis.origin), hinge, carried_center(hinge) if hinge else None)

    @classmethod
    def from_picking(cls, picking: PickAxis | GrabPart) -> "Hold":
        """Hold what was clicked.

        A piston or a coupler does not stay on its hinge's axis, so there is nothing to circle.
        Its leader turns instead, and the pointer pulls the clicked point or the part's center.
        """
        part, grip = None, picking.center
        if isinstance(picking, GrabPart):
            part, grip = picking.part, picking.grip
        hinge = picking.picked_hinge
        leader = leader_that_carries(hinge) if hinge else None
        if hinge is None or leader is None or grip is None:
            return cls(picking.picked_axis(), picking.picked_pivot(), hinge, picking.center, part)

        axis = hinge_axis(leader)
        pivot = as_float64(recenter_axis(axis, grip).origin)
        pull = Pull(path_of(grip, hinge), room_to_turn(leader, axis))
        return cls(axis, pivot, leader, carried_center(leader), part, pull)
