"""Continuous collision detection: the angle at which turning triangles first touch fixed ones.

The angle is solved for, not stepped to. `search` leads: `bvh` finds the pairs of triangles that
could touch, `touches` solves for their angles, and `clearance` backs off to leave a gap.

Inside this package the axis is Z and the turn is counterclockwise. A point's height is its z, its
radius is its distance from the axis, and its azimuth is its angle around the axis, in radians.
"""

from .search import Contact, first_contact

__all__ = ["Contact", "first_contact"]
