"""How much one command may build. Beyond a limit it refuses, and never builds less instead.

The limits keep a mistyped number from freezing Blender or filling the memory.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ...core import AxisRotateError
from ...core.checks import whole_number

MAX_REPEATS = 10_000  # Copies, or segments of an extrusion.
MAX_BEND_SEGMENTS = 1000
MAX_CREASES = 10_000

# A million new vertices take about 1.2 GB in Edit Mode. A script's author can plan for that, but a
# slip in the redo panel must not cost an artist the open file.
MAX_NEW_VERTICES = 50_000_000
MAX_NEW_VERTICES_IN_INTERFACE = 5_000_000

_vertex_limit = ContextVar("vertex_limit", default=MAX_NEW_VERTICES)


@contextmanager
def vertex_limit(from_interface: bool) -> Iterator[None]:
    """Within the block, apply the limit on new vertices for the interface, or that for scripts."""
    token = _vertex_limit.set(MAX_NEW_VERTICES_IN_INTERFACE if from_interface else MAX_NEW_VERTICES)
    try:
        yield
    finally:
        _vertex_limit.reset(token)


def checked_repeats(count: int, noun: str) -> int:
    """Return a number of "copies" or "segments", as `noun` says, or raise if it is out of range."""
    return whole_number(count, f"number of {noun}", 1, MAX_REPEATS)


def check_new_vertices(count: int, noun: str) -> None:
    """Raise if a command would add too many vertices. `noun` is what to ask for fewer of."""
    limit = _vertex_limit.get()
    if count > limit:
        raise AxisRotateError(
            f"That would make {count:,} new vertices, and the limit is {limit:,}. "
            f"Ask for fewer {noun}, or select less"
        )
