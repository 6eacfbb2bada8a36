"""Working out at which angles around an axis the copies go."""

import math
from typing import NamedTuple

from ...core import AxisRotateError, Rotation
from ...core.checks import NothingToDoError, one_of
from ...core.notation import degrees
from ...core.rotation import check_rotation
from ...geometry.tolerances import FLOAT32_ERROR
from .size_limits import checked_repeats

# Radians. Steps that add up to a full turn may miss it by this, as each of them is rounded.
_FULL_TURN_TOLERANCE = 1e-5


class Spacing(NamedTuple):
    """Evenly spaced slots around an axis. The original is in slot 0."""

    step: Rotation  # From one slot to the next.
    copies: int
    warnings: list[str]
    skipped: int = 0  # The number of slots between the original and the first copy.

    def continued_after(self, filled: int) -> "Spacing":
        """Return the spacing that continues after `filled` copies, for Repeat Last.

        It has fewer copies if the slots come round to the original.
        """
        if not filled:
            return self
        end = filled + self.copies + 1
        on_original = (slot for slot in range(1, end) if _is_whole_turns(self.step.angle * slot))
        end = next(on_original, end)
        free_slots = end - filled - 1
        if free_slots <= 0:
            raise NothingToDoError(
                "The copies go all the way round already. More would lie on them"
            )
        return Spacing(self.step, free_slots, warnings=[], skipped=filled)

    def rotation_by(self, steps: int) -> Rotation:
        """Return the rotation that moves something on by a number of slots."""
        return Rotation(self.step.axis, self.step.angle * steps, self.step.hand)


def plan_spacing(turn: Rotation, count: int, spacing: str) -> Spacing:
    """Check the settings for copies, and return their slots.

    Args:
        turn: The axis, and the angle that `spacing` gives a meaning to.
        count: The number of copies, without the original.
        spacing: "STEP" if the angle lies between neighbors, or "TOTAL" if they share it.
    """
    check_rotation(turn)
    count = checked_repeats(count, "copies")
    step_angle = turn.angle
    warnings = []
    if one_of(spacing, "spacing", ("STEP", "TOTAL")) == "TOTAL":
        # A full circle has one more gap, from the last copy back to the original.
        gaps = count + 1 if _is_whole_turns(turn.angle) else count
        step_angle /= gaps
    elif count > 1 and abs(abs(step_angle * count) - math.tau) < _FULL_TURN_TOLERANCE:
        count -= 1
        warnings.append("The last copy was left out, as it would lie on the original")
    if _is_whole_turns(step_angle):
        raise AxisRotateError(
            f"At {degrees(step_angle)} apart, every copy would lie on the original. "
            "Give another angle"
        )
    if any(_is_whole_turns(step_angle * steps) for steps in range(2, count + 1)):
        warnings.append("The copies go all the way round, and some lie on each other")
    return Spacing(Rotation(turn.axis, step_angle, turn.hand), count, warnings)


def _is_whole_turns(angle: float) -> bool:
    """Tell whether an angle is a multiple of 360°, but for single precision's rounding."""
    return abs(math.remainder(angle, math.tau)) <= FLOAT32_ERROR * abs(angle)
