"""Proposing where a part hinges, from its shape and that of its neighbors.

Inside this package, the part's box is centered on the origin and has a diagonal of 1.
"""

from .proposal import Neighbor, Proposal, proposals

__all__ = ["Neighbor", "Proposal", "proposals"]
