"""Which of a model's pieces are near each other, and which touch."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..arrays import as_float64, bounding_box, lengths
from ..parts import touch_points
from ..parts.graph import CLEARANCE
from .pieces import Piece


class Contacts:
    """Answers only what is asked, since the tree has most contacts and a search is costly."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self._pieces = pieces
        self._bounds = as_float64([bounding_box(piece.soup.points) for piece in pieces])
        self._sizes = lengths(self._bounds[:, 1] - self._bounds[:, 0])

    def near(self, members: list[int], reach: float = CLEARANCE) -> list[int]:
        """Return the other pieces whose bounds are within a share of the members' size."""
        low, high = bounding_box(self._bounds[members].reshape(-1, 3))
        gaps = np.maximum(self._bounds[:, 0] - high, low - self._bounds[:, 1])
        is_near = gaps.max(axis=1) <= reach * lengths(high - low)
        is_near[members] = False
        return [int(index) for index in np.flatnonzero(is_near)]

    def touches(self, index: int, others: Iterable[int]) -> bool:
        """Tell whether a piece touches any of some others."""
        soup = self._pieces[index].soup
        for other in sorted(set(others).intersection(self.near([index]))):
            reach = CLEARANCE * float(self._sizes[[index, other]].min())
            if len(touch_points(soup, self._pieces[other].soup, reach)):
                return True
        return False
