"""How much one command may build. Beyond a limit it refuses, and never builds less instead.

The limits keep a mistyped number from freezing Blender or filling the memory.
"""

from ...core import AxisRotateError
from ...core.checks import whole_number

MAX_REPEATS = 10_000  # Copies, or segments of an extrusion.
MAX_BEND_SEGMENTS = 1000
MAX_CREASES = 10_000
MAX_NEW_VERTICES = 50_000_000


def checked_repeats(count: int, noun: str) -> int:
    """Return a number of "copies" or "segments", as `noun` says, or raise if it is out of range."""
    return whole_number(count, f"number of {noun}", 1, MAX_REPEATS)


def check_new_vertices(count: int, noun: str) -> None:
    """Raise if a command would add too many vertices. `noun` is what to ask for fewer of."""
    if count > MAX_NEW_VERTICES:
        raise AxisRotateError(
            f"That would make {count:,} new vertices, and the limit is {MAX_NEW_VERTICES:,}. "
            f"Ask for fewer {noun}, or select less"
        )
