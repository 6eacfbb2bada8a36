"""Weighing the sides of a door or a lid as its hinge."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ....core import Axis
from ...arrays import Floats, area_vectors, box_diagonal, cross_rows, lengths
from ...mesh_arrays import TriangleSoup
from ...opening import resistance
from ...sampling import Samples, crop_triangles, sample_surface
from ..rounds import AxleCandidate, rounds_of, votes_of
from .slabs import Slab, slab_of

# What each cue is worth. A clear handle is worth 1.
_BARRELS, _ORIGIN, _UPRIGHT, _LIGHTER, _LONG, _OUTER, _REAR, _BLOCKED = (
    2.5,
    1.3,
    0.4,
    0.2,
    0.2,
    0.15,
    0.05,
    -0.3,
)
_ON_SIDE = 0.08  # how near a side an origin or a barrel must be


class Side(NamedTuple):
    center: Floats
    direction: Floats
    score: float
    cue: str  # the strongest


class Door(NamedTuple):
    slab: Slab
    centroid: Floats
    own: Samples
    around: Samples  # of the neighbors
    fittings: Floats  # points on small neighbors, which may be its handle
    rounds: Sequence[AxleCandidate]
    origins: Sequence[Floats]


def sides_of(door: Door) -> list[Side]:
    """The four sides of the face toward the body, or none if nothing tells them apart."""
    face = _face_toward_body(door)
    thick = int(np.abs(face).argmax())
    sides = list(_weighed(door, face, thick, _handle(door, thick)))
    return sides if len(door.around.points) or any(side.cue for side in sides) else []


def _weighed(door: Door, face: Floats, thick: int, handle: Floats) -> Iterator[Side]:
    slab, body = door.slab, door.slab.local(door.around.points)
    away = -body.mean(axis=0) / slab.half if len(body) else np.zeros(3)
    lopsided = np.tanh(slab.local(door.centroid) / 0.002)  # A latch adds surface to its side.
    for across in {0, 1, 2} - {thick}:
        along = 3 - thick - across
        for sign in (1, -1):
            outward, direction = sign * slab.axes[across], slab.axes[along]
            center = slab.center + face * slab.half @ slab.axes + slab.half[across] * outward
            cues = {"the handle": -sign * handle[across]}
            for cue, worth, line in _marks(door, center, direction, outward):
                cues[cue], center = worth, line + (center - line) @ direction * direction
            ahead, behind = resistance(Axis(direction, center), door.own.points, door.around.points)
            habits = (
                _UPRIGHT * abs(direction[2])
                - _LIGHTER * sign * lopsided[across]
                + _LONG * slab.half[along] / slab.half.max()
                + _OUTER * np.clip(sign * away[across], -1, 1)
                + _REAR * outward[1]
                + _BLOCKED * min(ahead, behind) / (max(ahead, behind) + 1)
            )
            best = max(cues, key=cues.__getitem__)
            yield Side(
                center, direction, sum(cues.values()) + habits, best if cues[best] > 0.3 else ""
            )


def _marks(
    door: Door, center: Floats, direction: Floats, outward: Floats
) -> Iterator[tuple[str, float, Floats]]:
    """What lies on a side and marks it as the hinge, with a point of its line."""
    thickness = 2 * door.slab.half.min()
    for origin in door.origins:
        offset = origin - center
        if abs(offset @ outward) < _ON_SIDE / 2 and lengths(cross_rows(offset, direction)) < (
            _ON_SIDE + thickness
        ):
            yield "the origin", _ORIGIN, origin
    for each in sorted(door.rounds, key=lambda each: each.votes.length):
        offset, radius = each.center - center, lengths(each.votes.spokes).max()
        # A bar handle is as round as a barrel, but it keeps clear of the edge.
        at_edge = -2 * radius < offset @ outward and radius < _ON_SIDE
        near = lengths(cross_rows(offset, direction)) < thickness + 3 * radius
        if abs(each.direction @ direction) > 0.999 and at_edge and near:
            yield "the barrels", _BARRELS, each.center


def _face_toward_body(door: Door) -> Floats:
    """As a step along one of the slab's axes: a broad face with much behind it."""
    half, body = door.slab.half, door.slab.local(door.around.points)
    faces, own = np.vstack([np.eye(3), -np.eye(3)]), door.slab.local(door.own.points)

    def score(face: Floats) -> float:
        across = face == 0
        area = 4 * half[across].prod()
        depths = body @ face - half @ np.abs(face)
        within = (np.abs(body[:, across]) < half[across] + 0.03).all(axis=1)
        behind = (within & (depths > -0.02) & (depths < 0.4)).sum() * door.around.area
        bare = (own @ face).max() <= (own @ -face).max()  # The handle is on the other face.
        return float(area * (0.15 + 0.03 * bare + behind / (behind + area)))

    return np.asarray(max(faces, key=score))


def _handle(door: Door, thick: int) -> Floats:
    """Where the slab has a lopsided detail, from -1 to 1 along each of its axes."""
    half = door.slab.half
    fittings = door.slab.local(door.fittings)
    fittings = fittings[(np.delete(np.abs(fittings) - half, thick, axis=1) < 0).all(axis=1)]
    points = np.concatenate([door.slab.local(door.own.points), fittings])
    weights = (np.abs(points) - half).max(axis=1).clip(0) - 1e-4
    if (weights > 0).sum() < 3:  # Nothing stands out, so look for a grip that is let in.
        normals = np.abs(door.own.normals @ door.slab.axes[thick])
        points = door.slab.local(door.own.points)
        inner = (np.delete(np.abs(points) - half, thick, axis=1) < -0.01).all(axis=1)
        weights = inner * (1 - normals) - 1e-2
    if (weights > 0).sum() < 3:
        return np.zeros(3)
    place: Floats = np.average(points, axis=0, weights=weights.clip(0) ** 2) / half
    return (1.5 * place).clip(-1, 1)


class DoorGuess(NamedTuple):
    """A line that a door or a lid may hinge on, with a confidence from 0 to 1."""

    center: Floats
    direction: Floats
    confidence: float
    reason: str


def door_guesses(
    part: TriangleSoup, neighbors: Sequence[TriangleSoup], origins: Floats
) -> list[DoorGuess]:
    """Guess where a part hinges if it is a door or a lid, in the package's unit space.

    Args:
        part: What turns. It has some area.
        neighbors: What is near it, with its carrier first if that is known.
        origins: (n, 3) points that may have been put on the hinge.
    """
    triangles = part.corners()
    own = sample_surface(triangles, 6000)
    whole = np.concatenate([triangles[:0], *(each.corners() for each in neighbors)])
    around = sample_surface(crop_triangles(whole, np.zeros(3), 0.7), 12000)
    small = [each.corners() for each in neighbors if box_diagonal(each.points) < 0.5]
    fittings = sample_surface(np.concatenate([triangles[:0], *small]), 300).points
    slab = slab_of(triangles, area_vectors(triangles), own)
    rounds = rounds_of(votes_of(*part))
    door = Door(slab, own.points.mean(axis=0), own, around, fittings, rounds, list(origins))
    guesses = []
    for side in sides_of(door):
        confidence = np.sqrt(slab.boxiness) * (1 + np.tanh(side.score / 2)) * 0.375
        reason = f"a side, going by {side.cue}" if side.cue else "a side"
        guesses.append(DoorGuess(side.center, side.direction, float(confidence), reason))
    return guesses
