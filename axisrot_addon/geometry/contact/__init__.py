"""The first contact of turning triangles with fixed ones, solved for rather than stepped to.

Inside this package the axis is Z, and the turn is counterclockwise.
"""

from .search import Contact, first_contact

__all__ = ["Contact", "first_contact"]
