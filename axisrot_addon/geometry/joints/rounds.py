"""The center lines of a surface's round rims and walls, found by Hough voting.

Each bend of a rim, and each crease of a wall, votes for the circle through it and its two
neighbors. Where many votes agree, there is a center line. Lengths are in part diagonals.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, cross_rows, dot_rows, lengths, normalize
from ..creases import Creases, creases_of
from ..tolerances import SHARP_ANGLE, TINY
from ..welding import group_keys

# The angle by which a circle turns at a vertex.
_MIN_STEP = math.radians(0.3)  # Less is a straight line with rounding errors.
_MAX_STEP = math.radians(47)  # An octagon's, and a margin.
_MAX_REGULAR_STEP = math.radians(62)  # A hexagon's. Only equal sides tell it from any corner.
_EQUAL_CHORDS = 0.97  # The least ratio of two sides that are meant to be equal.
_MAX_CHORD_PER_RADIUS = 0.85  # Such a chord spans 50°, just above _MAX_STEP.
_MAX_RADIUS = 1.0  # The part's diagonal: a larger circle is no axle of this part.

# A wall lower than this share of its radius is a bevel or a strip of a curved surface.
_FULL_WALL_HEIGHT = 0.25

# Bounds on the work: the creases that vote, and the accumulator's cells that are followed up.
_MAX_WALL_CREASES = 8000
_MAX_RIM_EDGES = 64_000
_MAX_LINES = 40

# A vote agrees with a line within this angle, and within the smaller of these distances.
_AGREEING_COSINE = math.cos(math.radians(2))
_AGREEING_DISTANCE = 0.01
_AGREEING_SHARE_OF_RADIUS = 0.2

# The accumulator's cells are about as large as those tolerances. Their walls are shifted to
# keep clear of round coordinates, and the base of their keys is a prime above most indices.
_DIRECTION_CELLS = 30
_POSITION_CELLS = 150
_CELL_SHIFT = 0.2
_KEY_BASE = 131

# A rounded corner is a quarter turn, whose unit spokes have a mean of length 0.9. An axle has
# more than that: at least the two inner corners of half a hexagon, whose mean is 0.866 long.
_MIN_TOTAL_ANGLE = 2.0
_MAX_MEAN_SPOKE = 0.87

# In each pass of a line's fit, a vote that misses by this many median misses counts half.
_FIT_PASSES = 4
_OUTLIER_FACTOR = 2
_SMALL_MISS = 1e-4  # If no vote misses by more, reweighting would change nothing visible.
_EXACT_MISS = 1e-7  # Rounding alone makes no outlier.


class Votes(NamedTuple):
    """Votes for n circles.

    Attributes:
        centers: (n, 3) centers.
        directions: (n, 3) unit normals of their planes, of either sign.
        spokes: (n, 3) vectors from the center to the vertex that votes.
        angles: (n,) radians of its circle that each vote stands for.
    """

    centers: Floats
    directions: Floats
    spokes: Floats
    angles: Floats

    @classmethod
    def joined(cls, several: Sequence["Votes"]) -> "Votes":
        return cls(*map(np.concatenate, zip(*several)))

    def where(self, rows: Mask | Ints) -> "Votes":
        indices = np.flatnonzero(rows) if rows.dtype == bool else rows
        return Votes(*(column.take(indices, axis=0) for column in self))

    def misses(self, center: Floats, direction: Floats) -> Floats:
        """Return the (n,) distances of the circles' centers from a line."""
        return distances_to_line(self.centers, center, direction)

    def on(self, center: Floats, direction: Floats) -> Ints:
        """Return the rows of the votes that agree with a line."""
        rows = np.flatnonzero(np.abs(self.directions @ direction) > _AGREEING_COSINE)
        misses = distances_to_line(self.centers.take(rows, axis=0), center, direction)
        radii = lengths(self.spokes.take(rows, axis=0))
        tolerances = np.minimum(_AGREEING_DISTANCE, _AGREEING_SHARE_OF_RADIUS * radii)
        return rows.compress(misses < tolerances)

    def along(self, center: Floats, direction: Floats) -> "Votes":
        """Return the votes that agree with a line."""
        return self.where(self.on(center, direction))

    @property
    def radii(self) -> Floats:
        return lengths(self.spokes)

    @property
    def length(self) -> float:
        """The length of all their arcs together."""
        return float(self.angles @ self.radii)

    @property
    def go_round(self) -> bool:
        """Whether they cover well over a quarter turn, unlike a rounded corner."""
        total = self.angles.sum()
        if total <= _MIN_TOTAL_ANGLE:
            return False
        return bool(lengths(self.angles @ normalize(self.spokes)) < _MAX_MEAN_SPOKE * total)


class AxleCandidate(NamedTuple):
    """A center line, by a (3,) point and a (3,) unit direction, and the votes for it."""

    center: Floats
    direction: Floats
    votes: Votes


def votes_of(points: Floats, triangles: Ints) -> Votes:
    """Collect the votes of the rims and walls of (t, 3) triangles among (n, 3) points."""
    creases = creases_of(points.astype(np.float32), triangles)
    return Votes.joined([_rim_votes(points, creases), _wall_votes(points, triangles, creases)])


def rounds_of(votes: Votes, max_lines: int = _MAX_LINES) -> list[AxleCandidate]:
    """Return the lines that votes go round, roughly from the most votes to the fewest."""
    rounds = []
    is_taken = np.zeros(len(votes.angles), dtype=bool)
    for row in _peaks(votes)[:max_lines]:
        if is_taken[row]:
            continue
        rows = votes.on(votes.centers[row], votes.directions[row])
        is_taken[rows] = True
        # A noisy rim's first vote gathers only some of the others. The fitted line gets more.
        if votes.angles[rows].sum() <= _MIN_TOTAL_ANGLE / 2:
            continue
        center, direction = _fit_line(votes.where(rows))
        rows = votes.on(center, direction)
        is_taken[rows] = True
        agreeing = votes.where(rows)
        if agreeing.go_round:
            rounds.append(AxleCandidate(center, direction, agreeing))
    return rounds


def distances_to_line(points: Floats, center: Floats | float, direction: Floats) -> Floats:
    """Return the (...) distances of (..., 3) points from a line with a unit direction."""
    x, y, z = direction.tolist()
    cross_matrix = np.array([(0, -z, y), (z, 0, -x), (-y, x, 0)])  # Faster than a cross product.
    return lengths((points - center) @ cross_matrix)


def to_circumcenters(a: Floats, b: Floats) -> Floats:
    """Return (n, 3) vectors from a corner of each triangle to its circumcenter.

    Args:
        a, b: (n, 3) sides that start at that corner.
    """
    normals = cross_rows(a, b)
    bisectors = dot_rows(a, a)[:, None] * b - dot_rows(b, b)[:, None] * a
    divisors = 2 * dot_rows(normals, normals) + TINY
    return np.asarray(cross_rows(bisectors, normals) / divisors[:, None])


def _peaks(votes: Votes) -> Ints:
    """Return the row of one vote in each cell of the Hough accumulator, the fullest first."""
    directions = votes.directions
    # A line is its point nearest to the origin, and products that ignore its direction's sign.
    feet = votes.centers - dot_rows(votes.centers, directions)[:, None] * directions
    products = directions[:, [0, 1, 2, 0, 0, 1]] * directions[:, [0, 1, 2, 1, 2, 2]]
    coordinates = np.hstack([products * _DIRECTION_CELLS, feet * _POSITION_CELLS])
    cells = np.round(coordinates + _CELL_SHIFT).astype(np.int64)
    _, examples, cell_of_vote = group_keys(cells @ _KEY_BASE ** np.arange(9, dtype=np.int64))

    weights = np.bincount(cell_of_vote, votes.angles * np.sqrt(votes.radii), len(examples))
    is_lone = np.bincount(cell_of_vote, minlength=len(examples)) < 2
    weights[is_lone] = 0
    return examples[np.argsort(-weights)]


def _fit_line(votes: Votes) -> tuple[Floats, Floats]:
    """Return the center and direction of the votes that agree best, by iterative reweighting."""
    radii = votes.radii
    arc_lengths = votes.angles * radii
    weights = arc_lengths
    signs = np.sign(votes.directions @ votes.directions[0])
    for _ in range(_FIT_PASSES):
        direction = normalize((weights * signs) @ votes.directions)
        center = weights @ votes.centers / weights.sum()
        tilts = distances_to_line(votes.directions, 0, direction) * radii
        misses = votes.misses(center, direction) + tilts
        if misses.max() < _SMALL_MISS:
            break
        scale = _OUTLIER_FACTOR * np.sort(misses)[len(misses) // 2] + _EXACT_MISS
        weights = arc_lengths / (1 + (misses / scale) ** 2)
    middle = votes.centers.mean(axis=0)
    return center + (middle - center) @ direction * direction, direction


def _rim_votes(points: Floats, creases: Creases) -> Votes:
    """Cast a vote for each two sharp edges that meet."""
    edges = creases.ends[np.flatnonzero(creases.dihedral_angles > SHARP_ANGLE)]
    both_ways = np.concatenate([edges, edges[:, ::-1]])
    starts, ends = both_ways[np.argsort(both_ways[:, 0])][:_MAX_RIM_EDGES].T

    # The edges of a vertex are now in a row. This pairs them all, where up to four meet.
    triples = []
    for offset in (1, 2, 3):
        rows = np.flatnonzero(starts[:-offset] == starts[offset:])
        triples.append(np.column_stack([ends[rows], starts[rows], ends[rows + offset]]))
    previous, vertex, following = points[np.concatenate(triples).T]
    return _circle_votes(previous, vertex, following, np.inf)


def _wall_votes(points: Floats, triangles: Ints, creases: Creases) -> Votes:
    """Cast a vote for each gentle crease, in the cross section through its middle."""
    angles = creases.dihedral_angles
    rows = np.flatnonzero((angles > _MIN_STEP) & (angles < _MAX_REGULAR_STEP))
    if len(rows) > _MAX_WALL_CREASES:
        starts, ends = points.take(creases.ends[rows].T, axis=0)
        importance = lengths(ends - starts) * angles[rows]
        rows = rows[np.argpartition(-importance, _MAX_WALL_CREASES)[:_MAX_WALL_CREASES]]
    starts, ends = points.take(creases.ends[rows].T, axis=0)
    middles = (starts + ends) / 2
    directions = normalize(ends - starts)

    # The far corners of the two triangles at each crease, moved into its cross section.
    sides = creases.sides[rows].T
    corners = points[triangles[sides // 3, (sides + 2) % 3]]
    previous, following = corners - dot_rows(corners - middles, directions)[..., None] * directions
    return _circle_votes(previous, middles, following, lengths(ends - starts))


def _circle_votes(
    previous: Floats, vertex: Floats, following: Floats, wall_height: Floats | float
) -> Votes:
    """Cast one Hough vote for the circumcircle of each three consecutive vertices.

    Args:
        previous, vertex, following: (n, 3) points.
        wall_height: (n,) lengths of the wall's edge at `vertex`, or infinity on a rim.
    """
    a = previous - vertex
    b = following - vertex
    steps = np.arccos((-dot_rows(normalize(a), normalize(b))).clip(-1, 1))
    inward = to_circumcenters(a, b)
    radii = lengths(inward)
    longer_chord = np.maximum(lengths(a), lengths(b))
    shorter_chord = np.minimum(lengths(a), lengths(b))

    is_fine = (steps < _MAX_STEP) & (longer_chord < _MAX_CHORD_PER_RADIUS * radii)
    is_regular = (steps < _MAX_REGULAR_STEP) & (shorter_chord > _EQUAL_CHORDS * longer_chord)
    is_arc = (is_fine | is_regular) & (steps > _MIN_STEP) & (radii < _MAX_RADIUS)

    angles = steps * np.minimum(1, wall_height / (_FULL_WALL_HEIGHT * radii + TINY))
    return Votes(vertex + inward, normalize(cross_rows(a, b)), -inward, angles).where(is_arc)
