"""Weighing lines as the axle on which a part turns against a neighbor.

Round shapes propose lines, and the contact patch judges them: an axle passes through the middle
of the patch, and a turn around it slides the patch along itself. Each cue is a chance from 0 to
1, and independent cues are combined by a noisy OR. Lengths are in part diagonals.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, bounding_box, lengths
from ..mesh_arrays import TriangleSoup
from ..sampling import Samples, crop_triangles, sample_surface
from ..tolerances import TINY
from .patch import Patch, contact_patch
from .ranking import Guess, is_same_line
from .rounds import AxleCandidate, Votes, distances_to_line, rounds_of, votes_of
from .symmetry import Symmetry, bolt_circles, symmetry_of

_SAMPLES = 3000  # They lie about 1% of the part apart.
_MAX_PATCH_ROUNDS = 24  # Enough for an axle and the bolts around it.
_MAX_OWN_ROUNDS = 5  # Away from the patch, only the strongest few are worth a guess.
SHARED_REASON = "an axle that a neighbor shares"

# What each cue is worth at best.
_ONE_ROUND = 0.9  # A rim or wall of one of the parts, at the patch.
_SHARED_ROUND = 0.9  # What it adds that both parts have one on the same line.
_ONLY_PIN = 0.9  # The one line that both parts have, however the patch lies.
_BOLT_CIRCLE = 0.75
_PATCH_ALONE = 0.4  # Any two things that touch have a patch, so this stays unsure.
_WHEEL = 0.8  # A round outline, or three blades or more.
_PROPELLER = 0.7  # Two blades, as any bar has, so it must be held at its middle.
_FAR_ROUND = 0.1

# A vote counts half at this distance from the patch, plus its radius up to that of a thick axle:
# a link's round end is that far from the pin in its middle.
_NEAR_PATCH = 0.02
_THICK_AXLE = 0.1
_MIN_NEARNESS = 0.1  # Votes that count less propose no line.
# At twice its half distance a vote counts 1/17, so farther ones need not be measured exactly.
_FARTHEST_VOTE = 2 * (_NEAR_PATCH + _THICK_AXLE)

# A line is the only pin if it has this many times the shared arc length of any other. Below the
# first ratio the two are twins, such as a handle's feet, and lock each other.
_PIN_LEADS = (1.1, 1.5)

# The patch's mean distance from an axle is mostly below the first. From the second on, the part
# lies on its neighbor with a whole side, as a cover or a door does.
_PATCH_RADII = (0.15, 0.3)

# A bearing's patch is at least this centered, though the link may leave it on one side.
_CENTERED = 0.7

# A bearing slides with this share of its patch. The rest is a stop, or the patch's fringe.
_SLIDING = 0.85

# A joint's clearance is mostly below the first. Across the second, nothing is carried.
_GAPS = (0.03, 0.15)

# A round part is a screw or a rivet if its neighbor is this many times as large, and a pin or a
# leg from the second ratio on, if it is also longer than it is wide. A truck is eight wheels long.
_SCREW_RATIO = 15
_PIN_RATIO = 3
_FASTENER = 0.45  # Its center line is still its likeliest axis, but the joint is unsure.

# The share of its worth that a line keeps if it fails one test entirely.
_IF_OFF_CENTER = 0.4
_IF_BLOCKED = 0.2
_IF_BROAD = 0.6
_IF_APART = 0.4
_IF_OPENING = 0.2

# A plate is thinner than this share of its radius. Most wheels are thicker.
_PLATE_THICKNESS = 0.5
# Around an opening, this share of the patch's radius is empty, and the patch is this centered.
# A wheel arch, as half a circle, has a centering of 0.36.
_OPENING_CORE = 0.6
_SURROUNDED = 0.55


class Part:
    """The part that turns, with what is measured once for all of its neighbors."""

    def __init__(self, soup: TriangleSoup) -> None:
        self.soup = soup
        self.triangles = soup.corners()
        self.samples = sample_surface(self.triangles, _SAMPLES)

    @cached_property
    def votes(self) -> Votes:
        return votes_of(*self.soup)

    @cached_property
    def rounds(self) -> list[AxleCandidate]:
        return rounds_of(self.votes, _MAX_OWN_ROUNDS)

    @cached_property
    def symmetry(self) -> Symmetry | None:
        return symmetry_of(self.triangles, self.samples, self.rounds[:3])

    def extents(self, center: Floats, direction: Floats) -> tuple[float, float, float]:
        """Return the part's lowest and highest point along a line, and its radius around it."""
        offsets = self.samples.points - center
        heights = offsets @ direction
        radius = distances_to_line(offsets, 0, direction).max()
        return float(heights.min()), float(heights.max()), float(radius)


class Contact(NamedTuple):
    """A part and one neighbor.

    Attributes:
        part: The part.
        patch: Where they meet.
        surface: Points spread over what is near of the neighbor.
        other_votes: The neighbor's votes.
        other_size: The whole neighbor's diagonal.
    """

    part: Part
    patch: Patch
    surface: Samples
    other_votes: Votes
    other_size: float


def contact_with(part: Part, neighbor: TriangleSoup, neighbor_size: float) -> Contact | None:
    """Measure where a part meets a neighbor. One without area near the part gives None."""
    triangles = crop_triangles(neighbor.corners(), np.zeros(3), 0.5 + _THICK_AXLE)
    patch = contact_patch(part.triangles, triangles)
    if patch is None:
        return None
    surface = sample_surface(triangles, _SAMPLES)
    return Contact(part, patch, surface, votes_of(*neighbor), neighbor_size)


def axles_at(contact: Contact) -> Iterator[Guess]:
    """Yield the lines that either part's rounds, or the patch itself, propose at the patch."""
    votes = Votes.joined([contact.part.votes, contact.other_votes])
    low, high = bounding_box(contact.patch.points)
    places = votes.centers + votes.spokes
    votes = votes.where(lengths(places - places.clip(low, high)) < _FARTHEST_VOTE)
    is_near = _nearness(votes, contact.patch) > _MIN_NEARNESS
    rounds = rounds_of(votes.where(is_near), _MAX_PATCH_ROUNDS)
    for center, direction, _ in rounds:
        yield _weighed(contact, Guess(center, direction, 0, "a round where the parts touch"))
    yield from _only_pin(contact, rounds)
    for center, direction in bolt_circles(rounds):
        # Bolts around a broad patch hold a cover.
        worth = _BOLT_CIRCLE if _is_hub(contact.patch, center, direction) else _PATCH_ALONE
        yield _weighed(contact, Guess(center, direction, worth, "a circle of bolts"))

    symmetry = contact.part.symmetry
    if symmetry is not None:
        center, direction, blades = symmetry
        if blades != 2 or _is_hub(contact.patch, center, direction):
            worth = _PROPELLER if blades == 2 else _WHEEL
            yield _weighed(contact, Guess(center, direction, worth, _symmetry_reason(blades)))

    for center, direction in contact.patch.own_axes():
        # This line is only as exact as the samples, so it takes no credit for a round near it.
        confidence = _PATCH_ALONE * _fit_to_patch(contact, center, direction)
        if not _is_hub(contact.patch, center, direction):
            confidence *= _IF_BROAD  # Once more, as nothing else speaks for it.
        yield Guess(center, direction, confidence, "the middle of where the parts touch")


def own_axles(part: Part, contacts: list[Contact]) -> Iterator[Guess]:
    """Yield the lines that the part's shape proposes wherever it is held, as a wheel's does."""
    if part.symmetry is not None and part.symmetry.blades != 2:
        center, direction, blades = part.symmetry
        is_door = any(_covers_opening(contact, center, direction) for contact in contacts)
        confidence = _WHEEL * (_IF_OPENING if is_door else 1)
        yield Guess(center, direction, confidence, _symmetry_reason(blades))
    if contacts:
        for center, direction, votes in part.rounds:
            confidence = _FAR_ROUND * votes.length / (votes.length + 1)
            yield Guess(center, direction, confidence, "a round end")


def highest_confidence(part: Part, contacts: list[Contact]) -> float:
    """Return how sure any joint of a part can be: not very, if it looks like a screw or a pin."""
    if not contacts or part.symmetry is None or part.symmetry.blades:
        return 1.0
    bottom, top, radius = part.extents(part.symmetry.center, part.symmetry.direction)
    ratio = _PIN_RATIO if top - bottom > 2 * radius else _SCREW_RATIO
    return _FASTENER if contacts[0].other_size > ratio else 1.0


def _is_hub(patch: Patch, center: Floats, direction: Floats) -> bool:
    return patch.radius(center, direction) < _PATCH_RADII[0]


def _symmetry_reason(blades: int) -> str:
    return "the hub of its blades" if blades else "the part's own center line"


def _weighed(contact: Contact, guess: Guess) -> Guess:
    """Add to a guess the rounds on its line, and judge it by the patch."""
    center, direction, worth, reason, _ = guess
    own, other = _supports(contact, guess, contact.patch.radius(center, direction))
    shared = math.sqrt(own * other)
    cues = (worth, _ONE_ROUND * own, _ONE_ROUND * other, _SHARED_ROUND * shared)
    evidence = 1 - math.prod(1 - cue for cue in cues)
    if shared > worth:
        reason = SHARED_REASON
    return Guess(center, direction, evidence * _fit_to_patch(contact, center, direction), reason)


def _only_pin(contact: Contact, rounds: list[AxleCandidate]) -> Iterator[Guess]:
    """Yield the line that both parts share far more than any other, if there is one.

    A folded arm lies against its neighbor all along, so its patch says little about its axle.
    """
    pins = []
    for center, direction, _ in rounds:
        own = contact.part.votes.along(center, direction)
        other = contact.other_votes.along(center, direction)
        if _is_pin(own) and _is_pin(other):
            guess = Guess(center, direction, _ONLY_PIN, SHARED_REASON)
            pins.append((math.sqrt(own.length * other.length), guess))
    if not pins:
        return
    length, best = max(pins, key=lambda pin: pin[0])
    if _covers_opening(contact, best.center, best.direction):
        return
    rival = max((each for each, guess in pins if not is_same_line(guess, best)), default=TINY)
    lead = float(np.interp(length / rival, _PIN_LEADS, (0, 1)))
    full_radius = min(contact.patch.radius(best.center, best.direction), _THICK_AXLE)
    own_support, other_support = _supports(contact, best, full_radius)
    yield best.times(lead * math.sqrt(own_support * other_support))


def _is_pin(votes: Votes) -> bool:
    """Tell whether one line's votes go round at a hub's size, unlike those of an arch."""
    return votes.where(votes.radii < _PATCH_RADII[0]).go_round


def _supports(contact: Contact, guess: Guess, full_radius: float) -> Iterator[float]:
    """Yield from 0 to 1 how much of a round the part has on a line at the patch, then its neighbor.

    A round counts for less by as much as it is below `full_radius`, as a screw hole is.
    """
    for all_votes in (contact.part.votes, contact.other_votes):
        votes = all_votes.along(guess.center, guess.direction)
        radii = votes.radii
        weights = radii / np.maximum(radii, full_radius) * _nearness(votes, contact.patch)
        angle = float(votes.angles @ weights)
        yield angle / (angle + math.pi / 2)  # A rounded corner's worth is half convincing.


def _nearness(votes: Votes, patch: Patch) -> Floats:
    """Return (n,) weights, from 1 for a vote at the patch toward 0 for a far one."""
    distances = patch.distances(votes.centers + votes.spokes)
    half_distances = _NEAR_PATCH + np.minimum(votes.radii, _THICK_AXLE)
    return np.asarray(1 / (1 + (distances / half_distances) ** 4))


def _fit_to_patch(contact: Contact, center: Floats, direction: Floats) -> float:
    """Return from 0 to 1 how much the patch looks like a bearing around a line."""
    patch = contact.patch
    fit = np.interp(patch.centering(center, direction), (0, _CENTERED), (_IF_OFF_CENTER, 1))
    fit *= np.interp(patch.slippage(center, direction), (0, _SLIDING), (_IF_BLOCKED, 1))
    fit *= np.interp(patch.radius(center, direction), _PATCH_RADII, (1, _IF_BROAD))
    fit *= np.interp(patch.gap, _GAPS, (1, _IF_APART))
    if _covers_opening(contact, center, direction):
        fit *= _IF_OPENING
    return float(fit)


def _covers_opening(contact: Contact, center: Floats, direction: Floats) -> bool:
    """Tell whether the part is a plate across a line, over a hole far wider than an axle."""
    if _is_hub(contact.patch, center, direction):
        return False
    bottom, top, radius = contact.part.extents(center, direction)
    if top - bottom > _PLATE_THICKNESS * radius:
        return False
    if contact.patch.centering(center, direction) < _SURROUNDED:
        return False
    offsets = contact.surface.points - center
    heights = offsets @ direction
    is_level = (heights > bottom - _NEAR_PATCH) & (heights < top + _NEAR_PATCH)
    patch_radius = contact.patch.radius(center, direction)
    is_in_core = distances_to_line(offsets, 0, direction) < _OPENING_CORE * patch_radius
    return not (is_level & is_in_core).any()
