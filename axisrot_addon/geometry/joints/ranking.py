"""Putting guesses in order: the likeliest first, and then those that differ from it."""

import math
from typing import Literal, NamedTuple

from ..arrays import Floats
from .rounds import distances_to_line

Kind = Literal["axle", "door"]

# Two lines within this angle in radians, and this distance in part diagonals, are the same guess.
_SAME_LINE = (math.radians(2.5), 0.02)
# Within these they look the same to an artist, who has just turned one of them down.
_SIMILAR_LINE = (math.radians(10), 0.06)

# The share of its confidence that a guess keeps for each one before it that is like it.
_AFTER_SIMILAR_LINE = 0.4
_AFTER_SAME_KIND = 0.7
_AFTER_TWIN = 0.2

# Parallel axles whose confidences differ by less than this share are twins, as bolts are.
_TWIN_CONFIDENCE = 0.1


class Guess(NamedTuple):
    """A line that the part may turn around.

    Attributes:
        center, direction: (3,) point, in part diagonals, and (3,) unit direction.
        confidence: From 0 to 1, that there is a joint and this is its axis.
        reason: What speaks for it, in words for the artist.
        kind: What it takes the joint for.
    """

    center: Floats
    direction: Floats
    confidence: float
    reason: str
    kind: Kind = "axle"

    def times(self, factor: float) -> "Guess":
        return self._replace(confidence=self.confidence * factor)


def ranked(guesses: list[Guess], count: int) -> list[Guess]:
    """Choose up to `count` distinct guesses, greedily by maximal marginal relevance."""
    chosen: list[Guess] = []
    waiting = [(guess.confidence, guess) for guess in guesses]
    while waiting and len(chosen) < count:
        _, best = max(waiting, key=lambda entry: entry[0])
        chosen.append(best)
        waiting = [
            (priority * _novelty(guess, best), guess)
            for priority, guess in waiting
            if not is_same_line(guess, best)
        ]
    return chosen


def is_same_line(a: Guess, b: Guess) -> bool:
    return _is_within(a, b, *_SAME_LINE)


def _novelty(guess: Guess, earlier: Guess) -> float:
    if _is_within(guess, earlier, *_SIMILAR_LINE):
        return _AFTER_SIMILAR_LINE
    is_alike = math.isclose(guess.confidence, earlier.confidence, rel_tol=_TWIN_CONFIDENCE)
    is_parallel = _is_within(guess, earlier, _SAME_LINE[0], math.inf)
    is_unsure = earlier.confidence < 0.5  # Two sure ones are the two ends of a link.
    if guess.kind == earlier.kind == "axle" and is_alike and is_parallel and is_unsure:
        return _AFTER_TWIN
    return _AFTER_SAME_KIND if guess.kind == earlier.kind else 1.0


def _is_within(a: Guess, b: Guess, angle: float, distance: float) -> bool:
    if abs(a.direction @ b.direction) < math.cos(angle):
        return False
    return bool(distances_to_line(a.center, b.center, b.direction) < distance)
