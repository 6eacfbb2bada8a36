"""Telling a rider, which is fixed to what it touches, from a piece that turns on it.

Each rule names a kind of rider. A piece that fits none gets a hinge, even an unsure one, because
a hinge too many is seen and removed more easily than one that is missing.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, distances_to_axis
from ..joints import Proposal
from ..mesh_arrays import TriangleSoup
from ..parts import Box, touch_points
from .pieces import Shape

SURE = 0.5  # The confidence from which a proposal is more likely right than wrong.

# Shares of the size of what a piece is mounted on.
_TINY = 0.05  # Below this, only a wheel or a door in a large wall turns.
_SMALL = 0.2  # Screws and knobs are smaller. A fingertip is about half of the link before it.

_DISC = 0.7  # A thickness per width. Wheels and doors are flatter, and screws and brackets are not.
_ROD = 0.25  # A width per length. Doors, knobs and a wrist's last link are stouter.

_FACING = 0.2  # Of its support's thickness. A lid is about as thick as what it covers.
_BARE_PLATE = 0.3  # A plate with no handle, and no opening behind it, gets less confidence.

_BUILT_IN = 0.95  # The share of its surface that is inside, which lets a shaft's end stick out.
_MAX_FITTING_AREA = 0.3  # Of a door's area. A bar across its whole width has less.
_MAX_FURNITURE_SIZE = 0.7  # Of the floor's size. A lid is as large as the tray that it covers.
_MAX_WHEEL_SLOPE = 0.5  # The sine of 30°: a wheel's axle is level, but for a tilt of the model.
_CONTACT_REACH = 0.02  # Of the piece's size: the gap that a modeler leaves under a cover.
_MIN_SEAT = 0.6  # Of the piece's size: a joint's contact is smaller than that.
_MIN_SCREW_COUNT = 3  # A shut door may touch two catches or bumpers on its frame.
_MIN_SCREW_LEVER = 0.1  # Of the piece's size. What is nearer to the axis belongs to the hinge.


class Mounting(NamedTuple):
    """A piece on what carries it.

    Attributes:
        soup: The piece's surface.
        own: Its shape.
        whole: The shape of the piece with all that hangs on it.
        support_soup: The surface of the link that carries it.
        support: The shape of the largest piece that holds it within that link.
        support_kind: "base", "drawer", or the kind of that link's joint: "axle" or "door".
        screws: Finds the (n, 3) centers of the hardware that touches both the piece and that link.
    """

    soup: TriangleSoup
    own: Shape
    whole: Shape
    support_soup: TriangleSoup
    support: Shape
    support_kind: str
    screws: Callable[[], Floats]


def is_hardware(whole: Shape, support: Shape) -> bool:
    """Tell from shape alone whether a piece, with all on it, is a screw or the like."""
    return whole.size < _TINY * support.size and not whole.is_flatter_than(_DISC)


def is_screw_of(shape: Shape, held: Shape) -> bool:
    """Tell whether a piece is small enough to be one of the screws that hold another."""
    return shape.size < _SMALL * held.size


def is_fitting(mounting: Mounting) -> bool:
    """Tell whether a piece is a handle, a knob or a rack on a door or a drawer."""
    is_on_door = mounting.support_kind in ("door", "drawer")
    return is_on_door and mounting.whole.area < _MAX_FITTING_AREA * mounting.support.area


def rides(mounting: Mounting, joint: Proposal) -> bool:
    """Tell whether a piece is fixed to its support, given the likeliest joint between them."""
    if _is_wheel(mounting, joint):
        return False
    return any(rule(mounting, joint) for rule in _RULES)


def _is_wheel(mounting: Mounting, joint: Proposal) -> bool:
    """Tell whether a piece is a disc on a level axle that reaches lower than its support."""
    length, diameter = mounting.own.extents_around(joint.axis)
    is_disc = length < diameter and mounting.own.is_round(joint.axis)
    is_level = abs(joint.axis.direction[2]) < _MAX_WHEEL_SLOPE
    is_lowest = mounting.own.points[:, 2].min() < mounting.support.points[:, 2].min()
    return bool(is_disc and is_level and is_lowest)


def _is_small_detail(mounting: Mounting, joint: Proposal) -> bool:
    """Tell whether a piece is a screw, a foot, a badge or a cap.

    A base may have small things that turn: a hatch, or a round dial that is wider than it is long.
    """
    share = mounting.whole.size / mounting.support.size
    if share >= _SMALL:
        return False
    if mounting.support_kind != "base" or joint.confidence < SURE:
        return True
    if joint.kind == "door":
        return not mounting.own.box.is_plate
    length, diameter = mounting.own.extents_around(joint.axis)
    return share < _TINY or length > diameter or not mounting.own.is_round(joint.axis)


def _is_bracket(mounting: Mounting, joint: Proposal) -> bool:
    """Tell whether a piece is a small connector between two large ones, such as a hinge's leaf."""
    return mounting.own.size < _SMALL / 2 * min(mounting.support.size, mounting.whole.size)


def _is_furniture(mounting: Mounting, joint: Proposal) -> bool:
    """Tell whether a piece is a bulky thing that stands on a floor or hangs on a wall."""
    is_on_ground = mounting.support_kind == "base" and mounting.support.box.is_plate
    is_dwarfed = mounting.own.size < _MAX_FURNITURE_SIZE * mounting.support.size
    return is_on_ground and is_dwarfed and joint.kind == "door" and not mounting.own.box.is_plate


def _is_pin(mounting: Mounting, joint: Proposal) -> bool:
    """Tell whether a piece is a pin, a rail or a leg: a bare round rod that would spin in place."""
    length, diameter = mounting.whole.extents_around(joint.axis)
    return diameter < _ROD * length and mounting.whole.is_round(joint.axis)


def _is_built_in(mounting: Mounting, joint: Proposal) -> bool:
    """Tell whether a piece is round and lies within an arm's link, as a bearing or a motor does."""
    if mounting.support_kind != "axle" or not mounting.whole.is_round(joint.axis):
        return False
    box = mounting.support.box
    is_inside = np.abs(box.to_local(mounting.whole.points)) <= box.extents / 2
    return bool(is_inside.all(axis=1).mean() > _BUILT_IN)


def _is_shelf(mounting: Mounting, joint: Proposal) -> bool:
    """Tell whether a piece is a level plate with its support both above and below its middle."""
    box = mounting.own.box
    if joint.kind != "door" or not (box.is_plate and box.is_level):
        return False
    local = box.to_local(mounting.support.points)
    is_at_middle = (np.abs(local[:, 1:]) < box.extents[1:] / 4).all(axis=1)
    heights = local[is_at_middle, 0]
    return bool((heights > box.thickness).any() and (heights < -box.thickness).any())


def _is_facing(mounting: Mounting, joint: Proposal) -> bool:
    """Tell whether a piece is a thin sheet on a solid plate, as a screen or a keyboard is."""
    own, support = mounting.own.box, mounting.support.box
    is_sheet = support.is_plate and own.thickness < _FACING * support.thickness
    return is_sheet and joint.confidence < _BARE_PLATE


def _is_screwed_on(mounting: Mounting, joint: Proposal) -> bool:
    """Tell whether a piece looks like a door, but screws hold it away from its hinge."""
    if joint.kind != "door":
        return False
    levers = distances_to_axis(joint.axis, mounting.screws())
    return bool((levers > _MIN_SCREW_LEVER * mounting.own.size).sum() >= _MIN_SCREW_COUNT)


def _is_seated(mounting: Mounting, joint: Proposal) -> bool:
    """Tell whether a piece is a cover, a trim or a motor's body: it lies on its support all along.

    So does a shut door, but that is no rod, and is not found on an arm's link. So does a
    turntable, but that has a sure axle.
    """
    _, width, length = mounting.own.box.extents
    is_trim = width < _ROD * length and joint.confidence < SURE
    may_be_door = joint.kind == "door" or mounting.own.box.is_plate
    if may_be_door and mounting.support_kind != "axle" and not is_trim:
        return False
    if joint.kind == "axle" and joint.confidence >= SURE:
        return False
    reach = _CONTACT_REACH * mounting.own.size
    contact = touch_points(mounting.soup, mounting.support_soup, reach)
    if not len(contact):
        return False
    seat = Box.along(mounting.own.box.axes, contact)
    return seat.size > _MIN_SEAT * mounting.own.size


# The rules that search for contacts are slow, and come last.
_RULES = (
    _is_small_detail,
    _is_bracket,
    _is_furniture,
    _is_pin,
    _is_built_in,
    _is_shelf,
    _is_facing,
    _is_screwed_on,
    _is_seated,
)
