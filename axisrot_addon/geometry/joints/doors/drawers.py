"""Telling a drawer, which slides, from a door."""

from ...arrays import bounding_box
from ...mesh_arrays import TriangleSoup


def is_drawer(part: TriangleSoup, carrier: TriangleSoup) -> bool:
    """Tell whether a part reaches deep into its carrier. Both are in any one space."""
    low, high = bounding_box(carrier.points)
    is_inside = ((part.points > low) & (part.points < high)).all(axis=1)
    start, end = bounding_box(part.points)
    return bool(is_inside.mean() > 0.3 and (end - start).min() > 0.2 * (end - start).max())
