"""Putting axles and hinges in the order of their likelihood."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...core import Axis
from ..arrays import (
    Floats,
    Mask,
    area_vectors,
    bounding_box,
    box_diagonal,
    cross_rows,
    lengths,
    orthonormal_basis,
)
from ..mesh_arrays import TriangleSoup
from ..opening import opening_sign
from ..sampling import Samples, crop_triangles, sample_surface
from .doors import door_guesses
from .rounds import AxleCandidate, Votes, rounds_of, votes_of

_SAMPLES, _MOST = 6000, 8
_TOUCHING = 0.1  # how far from the part's box a neighbor may be
_SHARED, _TURNED = "an axle that a neighbor shares", "the part's own center line"


class Neighbor(NamedTuple):
    soup: TriangleSoup
    is_parent: bool = False


class Proposal(NamedTuple):
    axis: Axis
    reason: str
    sign: int  # of the angle that opens it, or 0 if nothing decides
    kind: str = "axle"  # or "door"
    confidence: float = 0.0  # from 0 to 1, that this is a real joint and this its axis


class _Guess(NamedTuple):
    score: float  # from 3 up for a shared axle, 2 for a turned shape, and below that the rest
    center: Floats
    direction: Floats
    reason: str


def proposals(part: TriangleSoup, neighbors: Sequence[Neighbor], origins: Floats) -> list[Proposal]:
    """Distinct axes, the likeliest first. `origins` are points that may have been put on one."""
    low, high = bounding_box(part.points)
    middle, size = (low + high) / 2, float(lengths(high - low))
    part = _scaled(part, middle, size)
    triangles = part.corners()
    own = sample_surface(triangles, _SAMPLES)
    if not own.area:
        return []
    near = _near(neighbors, middle, size, (high - low) / 2 / size)
    whole = np.concatenate([triangles[:0], *(each.corners() for each, _ in near)])
    around = sample_surface(crop_triangles(whole, np.zeros(3), 0.7), 2 * _SAMPLES)

    rounds = rounds_of(votes_of(*part))
    others = [(votes_of(*soup), weight) for soup, weight in near] if rounds else []
    vectors = area_vectors(triangles)
    centroid, ways = _moments(triangles, lengths(vectors))
    soups = [soup for soup, _ in near]
    doors = door_guesses(part, soups, (origins - middle) / size)
    guesses = [
        *(guess for each in rounds for guess in _axles(each, others, around)),
        *_turned_shape(part.points, centroid, ways, rounds),
        *(
            _Guess(2.4 * each.confidence, each.center, each.direction, each.reason)
            for each in doors
        ),
    ]
    found = []
    for score, center, direction, reason in _distinct(guesses)[:_MOST]:
        sign = opening_sign(Axis(direction, center), own.points, around.points)
        kind = "door" if "side" in reason else "axle"
        axis = Axis(direction, middle + size * center)
        found.append(Proposal(axis, reason, sign, kind, min(score / 3, 0.9)))
    return found


def _near(
    neighbors: Sequence[Neighbor], middle: Floats, size: float, half: Floats
) -> list[tuple[TriangleSoup, float]]:
    """What is near of each neighbor, and how much it counts."""
    found = []
    for whole, is_parent in neighbors:
        soup = _scaled(whole, middle, size)
        if _reaching(soup, half + _TOUCHING).any():
            # Of two joints, the one with the larger neighbor is likelier to carry the part.
            weight = 4 if is_parent else math.sqrt(min(2, box_diagonal(soup.points)))
            kept = _reaching(soup, half + 3 * _TOUCHING)
            found.append((soup if kept.all() else soup.subset(kept), weight))
    return found


def _scaled(soup: TriangleSoup, middle: Floats, size: float) -> TriangleSoup:
    points = soup.points - middle
    points /= size or 1
    return TriangleSoup(points, soup.triangles)


def _reaching(soup: TriangleSoup, half: Floats) -> Mask:
    """Which triangles are not wholly beyond one face of a box around the origin."""
    beyond = np.zeros(len(soup.points), dtype=np.uint8)
    for bit, (column, limit) in enumerate(zip(soup.points.T, half.tolist())):
        beyond |= ((column > limit).view(np.uint8) | (column < -limit).view(np.uint8) << 3) << bit
    a, b, c = beyond.take(soup.triangles).T
    return np.asarray(a & b & c == 0)


def _axles(
    own: AxleCandidate, others: list[tuple[Votes, float]], around: Samples
) -> Iterator[_Guess]:
    line = own.center, own.direction
    for votes, weight in others:
        if (shared := votes.where(votes.on(*line))).go_round:
            yield _Guess(3 + weight * math.sqrt(own.votes.length * shared.length), *line, _SHARED)
    radius = own.votes.length / own.votes.angles.sum()
    if lengths(around.points - own.center).min(initial=np.inf) < 0.25 + radius:
        yield _Guess(1.5 * own.votes.length / (own.votes.length + 1.5), *line, "a round end")


def _moments(triangles: Floats, areas: Floats) -> tuple[Floats, Floats]:
    """The surface's centroid, and its principal directions."""
    shares, corners = areas / areas.sum(), triangles.reshape(-1, 9)
    middle = (shares @ corners).reshape(3, 3).mean(axis=0)
    products = ((corners.T * shares) @ corners).reshape(3, 3, 3, 3)
    spread = (products.sum(axis=(0, 2)) + products.trace(axis1=0, axis2=2)) / 12
    return middle, np.linalg.eigh(spread - np.outer(middle, middle))[1].T


def _turned_shape(
    points: Floats, middle: Floats, ways: Floats, rounds: list[AxleCandidate]
) -> Iterator[_Guess]:
    """The line along which the whole part looks round, as a wheel or a knob does."""
    points = points[:: len(points) // 20_000 + 1]
    lines = [(each.center, each.direction) for each in rounds[:3]]
    lines += [(middle, way) for way in ways]
    angles = np.arange(24) * math.tau / 24
    for center, direction in lines:
        spokes = (
            np.column_stack([np.cos(angles), np.sin(angles)]) @ orthonormal_basis(direction)[:2]
        )
        widths = (spokes @ (points - center).T).max(axis=1)
        if widths.min() > 0.9 * widths.max():
            yield _Guess(2, center + (middle - center) @ direction * direction, direction, _TURNED)
            return


def _distinct(guesses: list[_Guess]) -> list[_Guess]:
    kept: list[_Guess] = []
    for guess in sorted(guesses, key=lambda each: -each.score):
        if not any(
            abs(guess.direction @ other.direction) > 0.999
            and lengths(cross_rows(guess.center - other.center, other.direction)) < 0.02
            for other in kept
        ):
            kept.append(guess)
    return kept
