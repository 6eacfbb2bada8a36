"""Where copies go."""

import math
from typing import NamedTuple

from ...core import AxisRotateError, Rotation
from ...core.checks import IdleError, one_of
from ...core.notation import degrees
from ...core.rotation import check_rotation
from .size_limits import checked_repeats


class Spacing(NamedTuple):
    step: Rotation
    copies: int
    warnings: list[str]
    skipped: int = 0  # places before the first copy's

    def after(self, filled: int) -> "Spacing":
        """The next places, as far as they are free, when some are filled already."""
        if not filled:
            return self
        places = range(filled + self.copies + 1)
        taken = next((n for n in places[1:] if _is_whole_turns(self.step.angle * n)), len(places))
        if taken <= filled + 1:
            raise IdleError("The copies go all the way round already. More would lie on them")
        return Spacing(self.step, taken - filled - 1, [], filled)

    def turn(self, steps: int) -> Rotation:
        return Rotation(self.step.axis, self.step.angle * steps, self.step.hand)


def plan_spacing(turn: Rotation, count: int, spacing: str) -> Spacing:
    """With STEP the turn lies between neighbors, and with TOTAL it is shared among them."""
    check_rotation(turn)
    count, step, warnings = checked_repeats(count, "copies"), turn.angle, []
    if one_of(spacing, "spacing", ("STEP", "TOTAL")) == "TOTAL":
        step /= count + 1 if _is_whole_turns(step) else count
    elif count > 1 and abs(abs(step * count) - math.tau) < 1e-5:
        count -= 1
        warnings.append("The last copy was left out, as it would lie on the original")
    if _is_whole_turns(step):
        raise AxisRotateError(
            f"At {degrees(step)} apart, every copy would lie on the original. Give another angle"
        )
    if any(_is_whole_turns(step * steps) for steps in range(2, count + 1)):
        warnings.append("The copies go all the way round, and some lie on each other")
    return Spacing(Rotation(turn.axis, step, turn.hand), count, warnings)


def _is_whole_turns(angle: float) -> bool:
    return abs(math.remainder(angle, math.tau)) <= 2e-7 * abs(angle)
