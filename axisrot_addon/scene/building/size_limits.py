"""How much one command may build. Beyond it comes a refusal, never a smaller result."""

from ...core import AxisRotateError
from ...core.checks import whole_number

MOST_REPEATS = 10_000
MOST_BEND_SEGMENTS = 1000
MOST_CREASES = 10_000
MOST_NEW_VERTICES = 50_000_000


def checked_repeats(count: int, noun: str) -> int:
    return whole_number(count, f"number of {noun}", 1, MOST_REPEATS)


def check_new_vertices(count: int, noun: str) -> None:
    if count > MOST_NEW_VERTICES:
        raise AxisRotateError(
            f"That would make {count:,} new vertices, and the limit is {MOST_NEW_VERTICES:,}. "
            f"Ask for fewer {noun}, or select less"
        )
