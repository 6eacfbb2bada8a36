"""Guessing the hinge of a door or a lid, and telling a drawer from a door.

`slabs` fits a box to the part, and `door` describes the part and its body in that box's space.
`handles`, `barrels` and `cues` weigh the box's four sides, and `guesses` ranks them.
"""

from .drawers import is_drawer
from .guesses import DoorGuess, door_guesses

__all__ = ["DoorGuess", "door_guesses", "is_drawer"]
