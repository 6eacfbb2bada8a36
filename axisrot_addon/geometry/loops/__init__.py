"""Loops of joints whose values must agree: linkages, pistons, and the creases around a vertex.

`closure` says when the loops are closed, and closes them. `following` moves them in small steps.
`mending` closes loops whose last joint has come apart, and `splines` thins their tables.
`pins` finds where the parts of a model could close a loop.
"""

from .closure import Cycle, Gear, Joint, Loops
from .following import LoopMotion, follow_leader
from .mending import Pin, mended_values
from .splines import spline_keys

__all__ = [
    "Cycle",
    "Gear",
    "Joint",
    "LoopMotion",
    "Loops",
    "Pin",
    "follow_leader",
    "mended_values",
    "spline_keys",
]
