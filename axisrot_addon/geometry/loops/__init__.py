"""Loops of joints whose values must agree: linkages, pistons, and the creases around a vertex.

`closure` says when the loops are closed, and closes them. `following` moves them in small steps.
`mending` closes loops whose last joint has come apart.
"""

from .closure import Cycle, Gear, Joint, Loops
from .following import LoopMotion, follow_leader
from .mending import Pin, mended_values

__all__ = ["Cycle", "Gear", "Joint", "LoopMotion", "Loops", "Pin", "follow_leader", "mended_values"]
