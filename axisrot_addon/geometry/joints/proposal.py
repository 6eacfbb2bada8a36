"""Gathering the guesses at a part's axle or hinge, from all of its neighbors."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...core import Axis
from ..arrays import Floats, Mask, bounding_box, box_diagonal, lengths
from ..mesh_arrays import TriangleSoup
from ..opening import opening_sign
from ..sampling import crop_triangles, sample_surface
from ..tolerances import SAME_PLACE
from ..welding import group_keys
from .axles import (
    SHARED_REASON,
    Contact,
    Part,
    axles_at,
    contact_with,
    highest_confidence,
    own_axles,
)
from .doors import door_guesses
from .ranking import Guess, Kind, ranked

_MAX_PROPOSALS = 8

# An axle this sure is the first guess whatever the part's sides are like.
_CERTAIN = 0.9

# A boxy link looks like a door too, so a likely axle that both parts share speaks against one.
# Beside a certain one, a door keeps this share of its confidence.
_LIKELY = 0.5
_DOOR_BESIDE_AXLE = 0.5

# A neighbor reaches this close to the part's box, and is read up to the second distance.
_MAX_GAP = 0.1
_READ_MARGIN = 0.3

# Of a crowd of neighbors, only the likeliest carriers are searched for an axle.
_MAX_CARRIERS = 4

# Where the carrier is known, an axle with another neighbor is probably that neighbor's joint.
_IF_NOT_PARENT = 0.4

# Otherwise a larger neighbor is likelier to carry the part, but only slightly, and beyond this
# many part diagonals it may as well be a floor.
_SIZE_EXPONENT = 0.3
_LARGE_NEIGHBOR = 2.0

# What can stop the part from opening lies within this radius. It needs many samples, as the
# part may rest against a small share of it.
_SURROUNDINGS_RADIUS = 0.7
_SURROUNDINGS_SAMPLES = 12_000

# Large odd factors that mix three coordinates into one key. The sum may overflow.
_HASH_FACTORS = np.array([0x2545F4914F6CDD1D, 0x5851F42D4C957F2D, 0x14057B7EF767814F])


class Neighbor(NamedTuple):
    """World-space triangles near the part, and whether they are known to carry it."""

    soup: TriangleSoup
    is_parent: bool = False


class Proposal(NamedTuple):
    """An axis that a part may turn around.

    Attributes:
        axis: The line, in world space.
        reason: What speaks for it, in words for the artist.
        sign: The sign of the angle that opens the part, or 0 if nothing decides.
        kind: "axle", or "door" for the hinge of a door or a lid.
        confidence: From 0 to 1, that this is a real joint and this its axis. Under 0.5 is unsure.
    """

    axis: Axis
    reason: str
    sign: int
    kind: Kind = "axle"
    confidence: float = 0.0


def proposals(
    part: TriangleSoup, neighbors: Sequence[Neighbor], origins: Floats, count: int = _MAX_PROPOSALS
) -> list[Proposal]:
    """Return distinct axes for a part, the likeliest first, or none if nothing tells.

    Args:
        part: The world-space triangles that turn.
        neighbors: What stays still. Far ones are ignored.
        origins: (n, 3) world-space points that may have been put on the axis.
        count: The most to return. Asking for one is quicker.
    """
    low, high = bounding_box(part.points)
    middle = (low + high) / 2
    size = float(lengths(high - low))
    if not size:
        return []
    moving = Part(_without_doubles(_to_unit_space(part, middle, size)))
    if not moving.samples.area:
        return []
    scaled = [each._replace(soup=_to_unit_space(each.soup, middle, size)) for each in neighbors]
    near = _near_neighbors(scaled, (high - low) / 2 / size)
    soups = [each.soup for each in near]

    guesses, contacts = _axle_guesses(moving, near, count)
    best_axle = max((guess.confidence for guess in guesses), default=0.0)
    if count > 1 or best_axle <= _CERTAIN:
        shared = [guess.confidence for guess in guesses if guess.reason == SHARED_REASON]
        door_weight = float(
            np.interp(max(shared, default=0.0), (_LIKELY, _CERTAIN), (1, _DOOR_BESIDE_AXLE))
        )
        carrier = soups[0] if sum(each.is_parent for each in near) == 1 else None
        for door in door_guesses(moving.soup, soups, (origins - middle) / size, carrier):
            guesses.append(
                Guess(
                    door.center, door.direction, door.confidence * door_weight, door.reason, "door"
                )
            )

    # A part shuts on its carrier, and not on the desk behind it. So the carrier is asked first.
    carriers = [each.soup for each in near if each.is_parent]
    groups = [carriers, soups] if 0 < len(carriers) < len(soups) else [soups]
    surroundings = [_surroundings(group) for group in groups]
    ceiling = highest_confidence(moving, contacts)
    found = []
    for center, direction, confidence, reason, kind in ranked(guesses, count):
        line = Axis(direction, center)
        signs = (opening_sign(line, moving.samples.points, points) for points in surroundings)
        sign = next(filter(None, signs), 0)
        axis = Axis(direction, middle + size * center)
        found.append(Proposal(axis, reason, sign, kind, float(confidence) * ceiling))
    return found


class _NearNeighbor(NamedTuple):
    """What is near of a neighbor, with the whole neighbor's diagonal in part diagonals."""

    is_parent: bool
    size: float
    soup: TriangleSoup


def _near_neighbors(neighbors: Sequence[Neighbor], half_box: Floats) -> list[_NearNeighbor]:
    """Crop the neighbors that reach the part's box, and put the likeliest carrier first."""
    near = []
    for soup, is_parent in neighbors:
        if _reaches_box(soup, half_box + _MAX_GAP).any():
            is_read = _reaches_box(soup, half_box + _READ_MARGIN)
            cropped = soup if is_read.all() else soup.subset(is_read)
            size = box_diagonal(soup.points)
            near.append(_NearNeighbor(is_parent, size, _without_doubles(cropped)))
    return sorted(near, key=lambda each: (each.is_parent, each.size), reverse=True)


def _axle_guesses(
    part: Part, near: Sequence[_NearNeighbor], count: int
) -> tuple[list[Guess], list[Contact]]:
    """Return axles, weighted by the chance that their neighbor is the carrier, and the contacts."""
    guesses: list[Guess] = []
    contacts = []
    for neighbor in near[:_MAX_CARRIERS]:
        weight = _carrier_weight(neighbor, near[0])
        if count == 1 and any(guess.confidence > weight for guess in guesses):
            break  # No further neighbor can give the first guess.
        contact = contact_with(part, neighbor.soup, neighbor.size)
        if contact is not None:
            contacts.append(contact)
            guesses += [guess.times(weight) for guess in axles_at(contact)]
    return [*guesses, *own_axles(part, contacts)], contacts


def _carrier_weight(neighbor: _NearNeighbor, likeliest: _NearNeighbor) -> float:
    if likeliest.is_parent:
        return 1.0 if neighbor.is_parent else _IF_NOT_PARENT
    share = min(1.0, neighbor.size / min(likeliest.size, _LARGE_NEIGHBOR))
    return float(share**_SIZE_EXPONENT)


def _surroundings(soups: Sequence[TriangleSoup]) -> Floats:
    """Return (n, 3) points spread evenly over what the part could run into."""
    triangles = np.concatenate([np.empty((0, 3, 3)), *(soup.corners() for soup in soups)])
    close = crop_triangles(triangles, np.zeros(3), _SURROUNDINGS_RADIUS)
    return sample_surface(close, _SURROUNDINGS_SAMPLES).points


def _to_unit_space(soup: TriangleSoup, middle: Floats, size: float) -> TriangleSoup:
    return TriangleSoup((soup.points - middle) / size, soup.triangles)


def _without_doubles(soup: TriangleSoup) -> TriangleSoup:
    """Keep one of the triangles that share their corners, so that no area counts twice."""
    # The sum of its corners' keys names a triangle in any winding. Mixing their bits first keeps
    # apart different triangles that have one centroid.
    keys = np.round(soup.points / SAME_PLACE).astype(np.int64) @ _HASH_FACTORS
    keys ^= (keys.view(np.uint64) >> 32).view(np.int64)
    keys *= _HASH_FACTORS[0]
    a, b, c = keys.take(soup.triangles).T
    _, rows, _ = group_keys(a + b + c)
    return TriangleSoup(soup.points, soup.triangles.take(np.sort(rows), axis=0))


def _reaches_box(soup: TriangleSoup, half_box: Floats) -> Mask:
    """Tell which triangles are not wholly beyond one face of a box around the origin.

    This is the trivial rejection of Cohen and Sutherland, with one bit for each face.
    """
    outcodes = np.zeros(len(soup.points), dtype=np.uint8)
    for bit, (column, limit) in enumerate(zip(soup.points.T, half_box.tolist())):
        outcodes |= (column > limit).view(np.uint8) << bit
        outcodes |= (column < -limit).view(np.uint8) << (bit + 3)
    a, b, c = outcodes.take(soup.triangles).T
    return np.asarray(a & b & c == 0)
