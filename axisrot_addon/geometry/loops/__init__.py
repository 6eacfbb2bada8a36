"""Loops of joints whose values must agree: linkages, pistons, and the creases around a vertex.

`closure` says when the loops are closed, and closes them. `following` moves them in small steps.
"""

from .closure import Cycle, Joint, Loops
from .following import LoopMotion, follow_leader

__all__ = ["Cycle", "Joint", "LoopMotion", "Loops", "follow_leader"]
