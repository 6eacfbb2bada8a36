"""Ranking the four sides of a door or a lid as its hinge.

Each cue adds to a side's score, as in a log-linear model. Evidence also shows that the part is a
door at all, whereas a habit only chooses among the sides.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, area_vectors, lengths
from ...mesh_arrays import TriangleSoup
from . import cues
from .barrels import barrels_of
from .door import SIDES, TOUCHING, Door, Side, describe_door, distances_from_side
from .handles import handle_votes

# Evidence, where a clear handle is worth 1.
_CONTACT = 3.0  # An open door can hinge only where it touches.
_BARRELS = 2.0  # They are the hinge itself.
_ORIGIN = 1.5  # An artist put it there, though perhaps just at a corner.
_BACK = 1.0  # A lid leans against what rises behind it.
_CLEAR_EVIDENCE = 0.8  # A handle of some width scores this much.
_MIN_EVIDENCE = 0.3  # Less is not worth naming.

# Habits.
_UPRIGHT = 0.5  # A knob in a corner is on a door that swings sideways, not on a flap.
_DETACHED = 0.5  # A hinge needs something to hold on to, which a simple model may leave out.
_STRAIGHT = 0.5  # A hinge needs a straight side.
_OUTER = 0.3  # Double doors meet in the middle.
_LONG = 0.3  # A lid hinges on its long side.
_LIGHTER = 0.1  # A latch that was not recognized still adds surface to its side.
_REAR = 0.05  # Models face -Y, as Blender's front view has it.
_LEFT = 0.02  # A tie falls the same way in every pose.

_CLEARLY_LOPSIDED = 0.002  # A small latch moves the centroid by this share of the diagonal.

# The confidence in a perfect slab's best side. Without evidence it stays unsure, below 0.5.
_PLATE_CONFIDENCE = 0.25
_OPENING_CONFIDENCE = 0.17  # Added if it covers an opening.
_SURE_CONFIDENCE = 0.85  # With clear evidence: above a round outline, below a shared axle.
_UNSEATED_CONFIDENCE = 0.5  # The share that is left if it has nothing to shut on.
_RIVAL_CONFIDENCE = 0.6  # The share of it that the other sides keep at most.

# A slab is sure to be a door between these proportions, and is less so beyond them.
_PANEL_THICKNESS = 0.3  # Per width: the door of a safe.
_DOME_THICKNESS = 0.7  # Per width: the lid of a chest.
_DOME_LIKENESS = 0.8  # What is that thick may be a housing, so a clear axle comes first.
_MIN_WIDTH_PER_LENGTH = 0.2  # The narrow door of a locker.


class DoorGuess(NamedTuple):
    """A line that a door or a lid may hinge on.

    Attributes:
        center, direction: (3,) point and (3,) unit vector.
        confidence: From 0 to 1, that the part is a door and this its hinge.
        reason: What it goes by, for the artist.
    """

    center: Floats
    direction: Floats
    confidence: float
    reason: str


def door_guesses(
    part: TriangleSoup,
    neighbors: Sequence[TriangleSoup],
    origins: Floats,
    carrier: TriangleSoup | None = None,
) -> list[DoorGuess]:
    """Guess where a part hinges if it is a door or a lid, the likeliest side first.

    A part without a neighbor gets no guess, unless something on it marks a side.

    Args:
        part: What turns. It is centered and of size 1, and has some area but no doubled faces.
        neighbors: What is near it, in the same space.
        origins: (n, 3) points that may have been put on the hinge.
        carrier: The neighbor that it hangs on, if that is known.
    """
    door = describe_door(part, neighbors, carrier)
    handles = handle_votes(door)
    barrels = barrels_of(door, [part, *neighbors])
    pivots = _origins_by_side(door, door.slab.to_local(origins))

    evidence = {}
    scores = {}
    for side in SIDES:
        evidence[side] = {
            "the barrels": _BARRELS * (side in barrels),
            "the origin": _ORIGIN * (side in pivots),
            "where it touches": _CONTACT * cues.sole_contact(door, side),
            "the handle": handles[side],
            "what rises behind it": _BACK * cues.is_at_back(door, side),
        }
        scores[side] = sum(evidence[side].values()) + _habits(door, side)

    ranked = sorted(SIDES, key=lambda side: -scores[side])
    best_evidence = sum(evidence[ranked[0]].values())
    if not len(door.body) and best_evidence < _MIN_EVIDENCE:
        return []

    best_confidence = _confidence(door, ranked[0], best_evidence)
    guesses = []
    for side in ranked:
        confidence = best_confidence
        if side != ranked[0]:
            confidence *= _RIVAL_CONFIDENCE * math.exp((scores[side] - scores[ranked[0]]) / 2)
        center = _hinge_center(door, side, barrels.get(side, pivots.get(side)))
        direction = door.slab.axes[side.along]
        guesses.append(DoorGuess(center, direction, confidence, _reason(evidence[side])))
    return guesses


def _origins_by_side(door: Door, origins: Floats) -> dict[Side, Floats]:
    """Return the one of (n, 3) origins that lies on each side, for the sides that have one."""
    found = {}
    for side in SIDES:
        on_side = origins[distances_from_side(side, door.half, origins) < TOUCHING]
        if len(on_side):
            found[side] = on_side[0]
    return found


def _habits(door: Door, side: Side) -> float:
    """Score a side by how doors and lids are usually built."""
    areas = lengths(area_vectors(door.triangles))
    centroid = areas @ door.triangles[..., side.across].mean(axis=1) / areas.sum()
    outward = side.sign * door.slab.axes[side.across]

    score = _STRAIGHT * cues.straightness(door, side)
    score -= _DETACHED * cues.detachment(door, side)
    score -= _LIGHTER * math.tanh(side.sign * centroid / _CLEARLY_LOPSIDED)
    if door.is_lid:
        score += _LONG * door.half[side.along] / door.half[:2].max()
        score += _OUTER * cues.outerness(door, side)
        score += _REAR * outward[1]
    elif abs(door.up[side.along]) > abs(door.up[side.across]):
        score += _UPRIGHT + _OUTER * cues.outerness(door, side)
        score += _LEFT * np.sign(np.cross(outward, door.slab.axes[2])[2])
    else:
        score -= _LEFT * np.sign(outward[2])  # More flaps fold down than up.
    return float(score)


def _confidence(door: Door, side: Side, evidence: float) -> float:
    """Tell, from 0 to 1, how sure it is that the part is a door that hinges on its best side."""
    confidence = _PLATE_CONFIDENCE + _OPENING_CONFIDENCE * cues.covers_opening(door)
    confidence = float(np.interp(evidence, (0, _CLEAR_EVIDENCE), (confidence, _SURE_CONFIDENCE)))
    if len(door.body) and not cues.has_seat(door, side):
        confidence *= _UNSEATED_CONFIDENCE
    return confidence * _door_likeness(door, side)


def _door_likeness(door: Door, side: Side) -> float:
    """Tell, from 0 to 1, how well a slab's proportions suit a door that hinges on a side."""
    width, length = np.sort(door.half[:2])
    breadth = min(1.0, width / length / _MIN_WIDTH_PER_LENGTH)
    thickness = door.half[2] / width
    # A thick lid hinges on a long, straight side, unlike the link of an arm or a wheel.
    stoutness = min(1.0, door.half[side.along] / door.half[side.across])
    dome = _DOME_THICKNESS * stoutness**2 * cues.straightness(door, side)
    thinness = max(_PANEL_THICKNESS / thickness, min(_DOME_LIKENESS, dome / thickness))
    return float(breadth * min(1.0, thinness))


def _hinge_center(door: Door, side: Side, mark: Floats | None) -> Floats:
    """Return the (3,) middle of a side's hinge. A point in door space may mark its line."""
    if mark is None:
        return door.slab.from_local(cues.hinge_center(door, side))
    center = mark.copy()
    center[side.along] = 0
    return door.slab.from_local(center)


def _reason(evidence: dict[str, float]) -> str:
    strongest = max(evidence, key=evidence.__getitem__)
    return f"a side, going by {strongest}" if evidence[strongest] > _MIN_EVIDENCE else "a side"
