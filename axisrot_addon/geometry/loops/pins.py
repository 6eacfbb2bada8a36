"""Finding the pins at which a model's parts could close a loop."""

import math
from collections.abc import Sequence

import numpy as np

from ...core import Axis
from ..arrays import as_float64, box_diagonal, lengths
from ..joints import Neighbor, Proposal, proposals
from ..links import Link, Piece, spare_contacts
from ..links.pieces import Shape
from ..links.riders import SURE
from ..mesh_arrays import TriangleSoup
from ..parts import touch_points
from ..parts.graph import CLEARANCE

# Two guesses at one axle differ by less than this angle, and this share of the smaller part.
_MAX_TILT = math.radians(2)
_MAX_OFFSET = 0.03

_MAX_PIN_SIZE = 0.5  # Of the smaller part. What is larger is a part itself, such as a wheel.

_NO_ORIGINS = np.empty((0, 3))


def pin_proposals(
    part: TriangleSoup, other: TriangleSoup, others: Sequence[TriangleSoup] = ()
) -> list[Proposal]:
    """Return guesses at the joint between two parts, the likeliest first.

    Args:
        others: The surfaces of further objects, of which one may be a pin through the two.
    """
    smaller, larger = sorted([part, other], key=lambda soup: box_diagonal(soup.points))
    guesses = proposals(smaller, [Neighbor(larger, is_parent=True)], _NO_ORIGINS)
    pins = filter(None, (_as_pin(soup, smaller, larger) for soup in others))
    return [*pins, *guesses]


def _as_pin(soup: TriangleSoup, smaller: TriangleSoup, larger: TriangleSoup) -> Proposal | None:
    """Return the center line of a surface, if that is small and round, and touches both parts."""
    size = box_diagonal(soup.points)
    if not len(soup.triangles) or size > _MAX_PIN_SIZE * box_diagonal(smaller.points):
        return None
    if not all(len(touch_points(soup, part, CLEARANCE * size)) for part in (smaller, larger)):
        return None
    shape = Shape.of(soup)
    for guess in proposals(soup, [Neighbor(smaller, is_parent=True)], _NO_ORIGINS):
        if shape.is_round(guess.axis):
            return Proposal(guess.axis, "the pin through both parts", 0, "axle", SURE)
    return None


def is_across(axis: Axis, hinge: Axis) -> bool:
    """Tell whether a guessed axis is at a right angle to a hinge."""
    return bool(abs(np.dot(axis.direction, hinge.direction)) < _MAX_TILT)


def squared_up(axis: Axis, hinge: Axis, slides: bool) -> Axis:
    """Return a guessed axis exactly along a hinge, or for a slide across it, if it nearly is."""
    direction = as_float64(axis.direction)
    along = as_float64(hinge.direction) * (direction @ hinge.direction)
    exact = direction - along if slides else along
    return Axis(exact, axis.origin) if lengths(direction - exact) < _MAX_TILT else axis


def spare_axles(pieces: Sequence[Piece], links: Sequence[Link]) -> list[tuple[int, int]]:
    """Return the pairs of pieces that share an axle which the tree of links has no place for."""
    link_of = {index: link for link in links for index in link.members}
    found: dict[frozenset[Link], tuple[int, int]] = {}
    for pair in spare_contacts(pieces, links):
        two_links = frozenset(link_of[index] for index in pair)
        if two_links in found or not any(link.joint for link in two_links):
            continue
        soups = [pieces[index].soup for index in pair]
        riders = [index for link in two_links for index in link.members if index not in pair]
        possible_pins = [pieces[index].soup for index in sorted(riders)]
        guesses = pin_proposals(soups[0], soups[1], possible_pins)
        if not guesses or guesses[0].kind != "axle" or guesses[0].confidence < SURE:
            continue
        # A wheel that only brushes a part offers the axle that it turns on already.
        size = min(box_diagonal(soup.points) for soup in soups)
        own_axes = [link.joint.axis for link in two_links if link.joint]
        if not any(_is_same_axle(guesses[0].axis, axis, size) for axis in own_axes):
            found[two_links] = pair
    return list(found.values())


def _is_same_axle(first: Axis, second: Axis, size: float) -> bool:
    tilt = lengths(np.cross(first.direction, second.direction))
    return bool(tilt < _MAX_TILT and lengths(first.offset(second.origin)) < _MAX_OFFSET * size)
