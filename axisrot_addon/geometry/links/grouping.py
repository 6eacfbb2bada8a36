"""Grouping a tree of pieces into rigid links.

The pieces are taken from the base outward. Each either rides on the link of its carrier, or starts
a link of its own. Links that turn out to share one axle are then merged. Last, a link that has
gained pieces has its joint proposed again, since a handle or a motor's horn may tell where it is.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...core import Axis
from ..arrays import Floats, as_float64, lengths
from ..joints import Neighbor, Proposal, proposals
from ..joints.doors import is_drawer
from ..mesh_arrays import TriangleSoup
from . import riders
from .contacts import Contacts
from .pieces import Piece, Shape

_NEIGHBOR_REACH = 0.1  # Of a link's size: what is farther from its box tells nothing of its joint.

# Two proposals of one axle differ by less than this angle, and this share of the smaller piece.
_COAXIAL_COSINE = math.cos(math.radians(2))
_COAXIAL_DISTANCE = 0.03

_MAX_PIN_AREA = 0.25  # Of its door's area. A toilet's seat, on the axis of its lid, has more.
_FIRST_PASS_SHARE = 0.7  # Of the time, roughly.


@dataclass(eq=False)
class Link:
    """Pieces that move as one.

    Attributes:
        members: The indices of its pieces. The first hangs on another link, or is a base.
        kind: "base", "drawer", or the kind of its joint: "axle" or "door".
        joint: The joint that it turns on. A base and a drawer have none.
    """

    members: list[int]
    kind: str
    joint: Proposal | None = None


def find_links(
    pieces: Sequence[Piece], progress: Callable[[float], None] = lambda share: None
) -> list[Link]:
    """Group a model's pieces into rigid links, and propose a joint for each that turns.

    Args:
        pieces: The pieces, each after its carrier.
        progress: Is called now and then with the share of the work that is done.

    Returns:
        The links, each after the one that carries it.
    """
    grouping = _Grouping(pieces)
    for index in range(len(pieces)):
        grouping.place(index)
        progress(_FIRST_PASS_SHARE * (index + 1) / len(pieces))
    for link in grouping.links():
        grouping.merge_with_twin(link)
    links = grouping.links()
    for count, link in enumerate(links, start=1):
        grouping.refine_joint(link)
        progress(_FIRST_PASS_SHARE + (1 - _FIRST_PASS_SHARE) * count / len(links))
    return links


def spare_contacts(pieces: Sequence[Piece], links: Sequence[Link]) -> list[tuple[int, int]]:
    """Return the pairs of pieces that touch, though neither's link is or carries the other's.

    A joint at such a contact would close a loop.
    """
    contacts = Contacts(pieces)
    head_of = {index: _head(link) for link in links for index in link.members}
    carried = set()
    for link in links:
        carrier = pieces[_head(link)].carrier
        if carrier is not None:
            carried.add(frozenset([_head(link), head_of[carrier]]))

    found = []
    for index in range(len(pieces)):
        for other in contacts.near([index]):
            heads = frozenset([head_of[index], head_of[other]])
            is_spare = index < other and len(heads) == 2 and heads not in carried
            if is_spare and contacts.touches(index, [other]):
                found.append((index, other))
    return found


class _Grouping:
    """The links, while they are being found."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.pieces = pieces
        self.shapes = [Shape.of(piece.soup) for piece in pieces]
        self.wholes = _shapes_with_followers(pieces, self.shapes)
        self.contacts = Contacts(pieces)
        self.link_of: dict[int, Link] = {}

    def links(self) -> list[Link]:
        return list(dict.fromkeys(self.link_of[index] for index in range(len(self.pieces))))

    def place(self, index: int) -> None:
        """Add a piece to the link of its carrier, or start a link with it."""
        carrier = self.pieces[index].carrier
        if carrier is None:
            self.link_of[index] = Link([index], "base")
            return
        link = self._own_link(index, carrier)
        if link is None:
            self.link_of[index] = self.link_of[carrier]
            self.link_of[index].members.append(index)
        else:
            self.link_of[index] = link
            self._merge_if_on_carriers_axle(link)

    def merge_with_twin(self, link: Link) -> None:
        """Merge a link into an earlier one that it touches, on the same axle of the same carrier.

        So the two sides of a fork become one link, and two wheels on one axle do not.
        """
        if link.kind != "axle" or self._is_hinged(link):
            return
        for twin in dict.fromkeys(
            self.link_of[index] for index in self.contacts.near(link.members)
        ):
            is_twin = _head(twin) < _head(link) and twin.kind == "axle"
            is_twin &= self._carrying_link(twin) is self._carrying_link(link)
            if not is_twin or self._is_hinged(twin) or not self._are_coaxial(link, twin):
                continue
            if any(self.contacts.touches(index, twin.members) for index in link.members):
                self._merge(link, into=twin)
                return

    def refine_joint(self, link: Link) -> None:
        """Propose a link's joint from all its pieces, and keep that unless it is less sure."""
        support = self._carrying_link(link)
        if link.joint is None or support is None or self._is_hinged(link):
            return
        if len(link.members) == 1 and len(support.members) == 1:
            return
        joint = self._propose(link.members, support)
        if joint is not None and joint.confidence >= min(link.joint.confidence, riders.SURE):
            link.joint = joint
            link.kind = joint.kind

    def _own_link(self, index: int, carrier: int) -> Link | None:
        """Return a new link for a piece that moves on its carrier, or None for a rider."""
        piece = self.pieces[index]
        support = self.link_of[carrier]
        if piece.is_hinged:
            joint = self._propose([index], support)
            return Link([index], joint.kind if joint else "axle", joint)
        if piece.is_fixed or riders.is_hardware(self.wholes[index], self._support_shape(carrier)):
            return None
        mounting = self._mounting(index, carrier)
        if riders.is_fitting(mounting):
            return None
        joint = self._propose([index], support)
        has_sure_axle = joint and joint.kind == "axle" and joint.confidence >= riders.SURE
        may_slide = support.kind == "base" and not has_sure_axle
        if may_slide and is_drawer(piece.soup, mounting.support_soup):
            return Link([index], "drawer")
        if joint is None or riders.rides(mounting, joint):
            return None
        return Link([index], joint.kind, joint)

    def _mounting(self, index: int, carrier: int) -> riders.Mounting:
        support = self.link_of[carrier]
        return riders.Mounting(
            self.pieces[index].soup,
            self.shapes[index],
            self.wholes[index],
            self._soup(self._near_in(support, [index])),
            self._support_shape(carrier),
            support.kind,
            lambda: self._screws(index, support),
        )

    def _screws(self, index: int, support: Link) -> Floats:
        """Return the (n, 3) centers of the small pieces that touch both a piece and a link."""
        centers = [
            self.shapes[other].box.center
            for other in self.contacts.near([index])
            if riders.is_screw_of(self.shapes[other], self.shapes[index])
            and self.contacts.touches(other, [index])
            and self.contacts.touches(other, support.members)
        ]
        return as_float64(centers).reshape(-1, 3)

    def _support_shape(self, carrier: int) -> Shape:
        """Return the largest of a piece and those that hold it in its link, but for a floor."""
        holders = [self.shapes[carrier]]
        index = self.pieces[carrier].carrier
        while index is not None and self.link_of[index] is self.link_of[carrier]:
            shape = self.shapes[index]
            index = self.pieces[index].carrier
            if index is not None or not shape.box.is_plate:
                holders.append(shape)
        return max(holders, key=lambda shape: shape.size)

    def _propose(self, members: list[int], support: Link) -> Proposal | None:
        """Return the likeliest joint of some pieces on a link, or None if nothing tells."""
        holders = self._near_in(support, members)
        others = set(self.contacts.near(members, _NEIGHBOR_REACH)).difference(holders)
        neighbors = [Neighbor(self._soup(holders), is_parent=True)]
        neighbors += [Neighbor(self.pieces[index].soup) for index in sorted(others)]
        origins = self.pieces[members[0]].origins
        guesses = proposals(self._soup(members), neighbors, origins, count=1)
        return guesses[0] if guesses else None

    def _merge_if_on_carriers_axle(self, link: Link) -> None:
        """Leave one joint where a link and its carrier would turn on the same line.

        If either is round, as a tire, a hub or a pin is, they turn together. Otherwise the carrier
        is a motor's body or a hinge's leaf, whose only axis is the one that it offers.
        """
        middle = self._carrying_link(link)
        if middle is None or link.joint is None or not self._are_coaxial(link, middle):
            return
        outer_shape = self.shapes[_head(link)]
        middle_shape = self.shapes[_head(middle)]
        if link.kind == "door" and middle_shape.area > _MAX_PIN_AREA * outer_shape.area:
            return
        axis = link.joint.axis
        is_either_round = outer_shape.is_round(axis) or middle_shape.is_round(axis)
        support = self._carrying_link(middle)
        if is_either_round and link.kind == "axle" and not self._is_hinged(link):
            self._merge(link, into=middle)
        elif support is not None and not self._is_hinged(middle):
            self._merge(middle, into=support)

    def _are_coaxial(self, first: Link, second: Link) -> bool:
        if first.joint is None or second.joint is None:
            return False
        size = min(self.shapes[_head(first)].size, self.shapes[_head(second)].size)
        return _is_one_line(first.joint.axis, second.joint.axis, size)

    def _merge(self, link: Link, into: Link) -> None:
        into.members += link.members
        self.link_of.update(dict.fromkeys(link.members, into))

    def _carrying_link(self, link: Link) -> Link | None:
        carrier = self.pieces[_head(link)].carrier
        return None if carrier is None else self.link_of[carrier]

    def _is_hinged(self, link: Link) -> bool:
        return self.pieces[_head(link)].is_hinged

    def _near_in(self, link: Link, members: list[int]) -> list[int]:
        """Return the pieces of a link that are near some others, or else all its pieces."""
        near = self.contacts.near(members, _NEIGHBOR_REACH)
        return [index for index in near if self.link_of.get(index) is link] or link.members

    def _soup(self, indices: Sequence[int]) -> TriangleSoup:
        return TriangleSoup.joined([self.pieces[index].soup for index in indices])


def _head(link: Link) -> int:
    return link.members[0]


def _shapes_with_followers(pieces: Sequence[Piece], shapes: list[Shape]) -> list[Shape]:
    """Return for each piece the shape of it and all that hangs on it."""
    gathered = [[shape] for shape in shapes]
    wholes = list(shapes)
    for index in reversed(range(len(pieces))):
        wholes[index] = Shape.joined(gathered[index])
        carrier = pieces[index].carrier
        if carrier is not None:
            gathered[carrier].append(wholes[index])
    return wholes


def _is_one_line(first: Axis, second: Axis, size: float) -> bool:
    is_parallel = abs(np.dot(first.direction, second.direction)) > _COAXIAL_COSINE
    return bool(is_parallel and lengths(first.offset(second.origin)) < _COAXIAL_DISTANCE * size)
