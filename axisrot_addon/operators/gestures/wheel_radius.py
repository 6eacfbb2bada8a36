"""A radius that the mouse wheel changes during a drag."""

from typing import NamedTuple

# The keys that change it, and by how many notches.
NOTCHES_BY_KEY = {"WHEELDOWNMOUSE": 1, "PAGE_UP": 1, "WHEELUPMOUSE": -1, "PAGE_DOWN": -1}

_FACTOR_PER_NOTCH = 1.1  # as for the proportional size in Blender's Rotate


class WheelRadius(NamedTuple):
    """The attribute that holds the radius: the size of proportional editing, or a bend's radius."""

    owner: object
    attribute: str
    min_step: float = 0  # With one, the radius can go down to zero and up from there.
    is_drawn: bool = True  # whether the sketch shows it as a circle around what turns

    def get(self) -> float:
        return float(getattr(self.owner, self.attribute))

    def set(self, value: float) -> None:
        setattr(self.owner, self.attribute, value)

    def scroll(self, notches: int) -> None:
        """Grow the radius for a notch of 1, and shrink it for -1."""
        radius = self.get()
        step = max(abs(radius * (_FACTOR_PER_NOTCH**notches - 1)), self.min_step)
        self.set(max(0, radius + notches * step))
