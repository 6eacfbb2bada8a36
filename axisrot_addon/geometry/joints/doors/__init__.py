"""Guessing the hinge of a door or a lid, and telling a drawer from a door."""

from .drawers import is_drawer
from .sides import DoorGuess, door_guesses

__all__ = ["DoorGuess", "door_guesses", "is_drawer"]
