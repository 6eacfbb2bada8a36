"""An axis that remembers where in the scene it was read, and the convention for its direction."""

from collections.abc import Iterable
from typing import Any

from bpy.types import Object

from ...core import Axis
from ...core.vectors import ZERO, Vector
from ...geometry.arrays import as_float64
from ...geometry.local_turn import LocalTurn

# Components that differ by less than this share are equal: float32 noise must not decide a tie.
_TIE_TOLERANCE = 1e-5


class AnchoredAxis(Axis):
    """A world-space axis, with the object and the vertices that it was read from.

    Attributes:
        owner: The object that the axis follows once it is stored, if any.
        vertices: The indices of the mesh vertices that it runs through, as far as they are known.
    """

    __slots__ = ("owner", "vertices")

    def __init__(
        self,
        direction: Iterable[float],
        origin: Iterable[float] = ZERO,
        owner: Object | None = None,
        vertices: Iterable[int] = (),
    ) -> None:
        super().__init__(direction, origin)
        self.owner = owner
        self.vertices = tuple(vertices)


def as_anchored(axis: Axis) -> AnchoredAxis:
    """Return the axis itself if it is anchored, or else an equal one without owner or vertices."""
    if isinstance(axis, AnchoredAxis):
        return axis
    return AnchoredAxis(axis.given_direction, axis.origin)


def pinned_vertices(axis: Axis, vertices: Any, local: LocalTurn) -> list[tuple[int, Vector]]:
    """Return the index and local position of each vertex that the axis was read from.

    The caller puts them back after a bulk transform, whose single precision would nudge them
    off the axis. Searching the mesh for such vertices would cost more than the transform.
    The indices are only hints: each is checked, so a changed or different mesh comes to no harm.

    Args:
        axis: The axis of the rotation.
        vertices: `Mesh.vertices`, or `BMesh.verts` with its lookup table.
        local: The rotation in that mesh's local space.
    """
    indices = [index for index in as_anchored(axis).vertices if index < len(vertices)]
    positions = [vertices[index].co.to_tuple() for index in indices]
    on_axis = local.exactly_on_axis(as_float64(positions).reshape(-1, 3))
    return [vertex for vertex, is_pinned in zip(zip(indices, positions), on_axis) if is_pinned]


def canonical_direction(direction: Iterable[float]) -> Vector:
    """Return the direction or its opposite, whichever has its largest component positive.

    This gives a sign to a line that has none of its own. In a tie, X counts before Y before Z.
    """
    x, y, z = direction
    threshold = max(abs(x), abs(y), abs(z)) * (1 - _TIE_TOLERANCE)
    largest = next((value for value in (x, y, z) if abs(value) >= threshold), 0.0)
    return (x, y, z) if largest >= 0 else (-x, -y, -z)
