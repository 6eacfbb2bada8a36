"""The center lines of a surface's round rims and walls.

Each bend of a rim, and each crease of a wall, votes for the circle through it and its two
neighbors. Where many votes agree, there is a center line.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, cross_rows, dot_rows, lengths, normalize
from ..creases import Creases, creases_of
from ..tolerances import SHARP_ANGLE
from ..welding import group_keys

_FINEST, _COARSEST = math.radians(0.3), math.radians(47)  # the step from one vertex to the next
_MOST_VOTES, _MOST_LINES = 8000, 40
_ALIGNED = math.cos(math.radians(2))


class Votes(NamedTuple):
    centers: Floats
    directions: Floats
    spokes: Floats  # from the center to the vertex that votes
    angles: Floats  # how much of the circle it stands for

    def where(self, rows: Mask | Ints) -> "Votes":
        return Votes(*(column[rows] for column in self))

    def misses(self, center: Floats, direction: Floats) -> Floats:
        return lengths(cross_rows(self.centers - center, direction))

    def on(self, center: Floats, direction: Floats) -> Ints:
        """The rows that agree with a line."""
        rows = np.flatnonzero(np.abs(self.directions @ direction) > _ALIGNED)
        votes = self.where(rows)
        return rows[votes.misses(center, direction) < np.minimum(0.01, lengths(votes.spokes) / 5)]

    @property
    def length(self) -> float:
        """Of all their arcs together."""
        return float(self.angles @ lengths(self.spokes))

    @property
    def go_round(self) -> bool:
        """Whether they cover well over a quarter turn, unlike a rounded corner."""
        total = self.angles.sum()
        return bool(total > 2 and lengths(self.angles @ normalize(self.spokes)) < 0.8 * total)


class AxleCandidate(NamedTuple):
    center: Floats
    direction: Floats
    votes: Votes


def votes_of(points: Floats, triangles: Ints) -> Votes:
    creases = creases_of(points.astype(np.float32), triangles)
    both = _rim_votes(points, creases), _wall_votes(points, triangles, creases)
    return Votes(*map(np.concatenate, zip(*both)))


def rounds_of(votes: Votes) -> list[AxleCandidate]:
    """The lines with the most votes."""
    directions = votes.directions
    feet = votes.centers - dot_rows(votes.centers, directions)[:, None] * directions
    unsigned = directions[:, [0, 1, 2, 0, 0, 1]] * directions[:, [0, 1, 2, 1, 2, 2]]
    cells = np.round(np.hstack([unsigned * 30, feet * 150]) + 0.2).astype(np.int64)
    _, examples, numbers = group_keys(cells @ 131 ** np.arange(9))
    weights = np.bincount(numbers, votes.angles * np.sqrt(lengths(votes.spokes)), len(examples))
    weights[np.bincount(numbers, minlength=len(examples)) < 2] = 0
    rounds, taken = [], np.zeros(len(directions), dtype=bool)
    for row in examples[np.argsort(-weights)[:_MOST_LINES]]:
        if not taken[row] and len(rows := votes.on(votes.centers[row], directions[row])):
            taken[rows] = True
            if not votes.where(rows).angles.sum() > 1:
                continue
            line = _agreed_line(votes.where(rows))
            taken[rows := votes.on(*line)] = True
            if (agreeing := votes.where(rows)).go_round:
                rounds.append(AxleCandidate(*line, agreeing))
    return rounds


def _agreed_line(votes: Votes) -> tuple[Floats, Floats]:
    """The line of the votes that agree best, through the middle of them all."""
    weights, middle = votes.angles * lengths(votes.spokes), votes.centers.mean(axis=0)
    for _ in range(5):
        signs = np.sign(votes.directions @ votes.directions[0])
        direction = normalize((weights * signs) @ votes.directions)
        center = weights @ votes.centers / weights.sum()
        tilts = lengths(cross_rows(votes.directions, direction)) * lengths(votes.spokes)
        misses = votes.misses(center, direction) + tilts
        weights = weights * (misses <= 1.5 * np.average(misses, weights=weights) + 1e-9)
    return center + (middle - center) @ direction * direction, direction


def _rim_votes(points: Floats, creases: Creases) -> Votes:
    ends = creases.ends[np.flatnonzero(creases.dihedral_angles > SHARP_ANGLE)]
    ends = np.concatenate([ends, ends[:, ::-1]])
    here, there = ends[np.argsort(ends[:, 0])][: 8 * _MOST_VOTES].T
    triples = [
        np.column_stack([there[:-apart], here[apart:], there[apart:]])[
            here[:-apart] == here[apart:]
        ]
        for apart in (1, 2, 3)
    ]
    before, middle, after = points[np.concatenate(triples).T]
    return _votes(before, middle, after, np.inf)


def _wall_votes(points: Floats, triangles: Ints, creases: Creases) -> Votes:
    rows = np.flatnonzero(
        (creases.dihedral_angles > _FINEST) & (creases.dihedral_angles < _COARSEST)
    )
    starts, ends = points.take(creases.ends[rows].T, axis=0)
    spans = lengths(ends - starts)
    most = np.argpartition(-spans * creases.dihedral_angles[rows], min(_MOST_VOTES, len(rows)) - 1)
    most = most[:_MOST_VOTES]
    sides, way, middle = creases.sides[rows[most]].T, normalize(ends - starts)[most], starts[most]
    middle = (middle + ends[most]) / 2
    before, after = (
        tips - dot_rows(tips - middle, way)[:, None] * way
        for tips in points[triangles[sides // 3, (sides + 2) % 3]]
    )
    return _votes(before, middle, after, spans[most])


def _votes(before: Floats, here: Floats, after: Floats, spans: Floats | float) -> Votes:
    """A wall that spans less than its radius counts for less."""
    a, b = before - here, after - here
    turns = np.arccos((-dot_rows(normalize(a), normalize(b))).clip(-1, 1))
    normals = cross_rows(a, b)
    bisectors = dot_rows(a, a)[:, None] * b - dot_rows(b, b)[:, None] * a
    inward = cross_rows(bisectors, normals) / (2 * dot_rows(normals, normals) + 1e-300)[:, None]
    radii, chords = lengths(inward), np.maximum(lengths(a), lengths(b))
    good = (turns > _FINEST) & (turns < _COARSEST) & (chords < 0.85 * radii) & (radii < 1)
    angles = turns * np.minimum(1, 4 * spans / (radii + 1e-300))
    return Votes(here + inward, normalize(normals), -inward, angles).where(good)
