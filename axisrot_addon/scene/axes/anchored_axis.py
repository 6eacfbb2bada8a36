"""An axis that remembers where in the scene it was read."""

from collections.abc import Iterable
from typing import Any

from bpy.types import Object

from ...core import Axis
from ...core.vectors import ZERO, Vector
from ...geometry.arrays import as_float64
from ...geometry.local_turn import LocalTurn


class AnchoredAxis(Axis):
    """An axis with the object to follow once stored, and the vertices that it runs through."""

    __slots__ = ("owner", "vertices")

    def __init__(
        self,
        direction: Iterable[float],
        origin: Iterable[float] = ZERO,
        owner: Object | None = None,
        vertices: Iterable[int] = (),
    ) -> None:
        super().__init__(direction, origin)
        self.owner, self.vertices = owner, tuple(vertices)


def as_anchored(axis: Axis) -> AnchoredAxis:
    """The axis itself, or an equal one that is anchored to nothing."""
    if isinstance(axis, AnchoredAxis):
        return axis
    return AnchoredAxis(axis.given_direction, axis.origin)


def pinned_vertices(axis: Axis, vertices: Any, local: LocalTurn) -> list[tuple[int, Vector]]:
    """The hinge's own vertices and their positions, to put back after a bulk transform.

    Single precision would nudge them, and finding them would cost more than the transform.
    The axis's indices are only hints, so they do no harm to a changed or a different mesh.
    """
    hints = [
        (i, vertices[i].co.to_tuple()) for i in as_anchored(axis).vertices if i < len(vertices)
    ]
    on_axis = local.on_axis(as_float64([position for _, position in hints]).reshape(-1, 3))
    return [hint for hint, on in zip(hints, on_axis) if on]


def canonical_direction(direction: Iterable[float]) -> Vector:
    """A line's direction by convention: its largest component, or the first such, is positive."""
    x, y, z = direction
    largest = max(abs(x), abs(y), abs(z))
    # Single-precision coordinates must not decide a tie.
    leader = next((value for value in (x, y, z) if abs(value) >= largest * (1 - 1e-5)), 0.0)
    return (x, y, z) if leader >= 0 else (-x, -y, -z)
