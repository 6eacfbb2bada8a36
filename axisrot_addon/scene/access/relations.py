"""What takes an object along: its parent, or its Child Of target."""

from collections.abc import Iterable
from typing import Any

from bpy.types import Object

from ...geometry.arrays import as_float64, is_sheared


def effective_parent(obj: Object) -> Object | None:
    """The object that takes this one along: its parent, or its Child Of target."""
    constraint = child_of_constraint(obj)
    return obj.parent or (constraint and constraint.target)


def is_in_hierarchy(obj: Object | None, chosen: set[Object]) -> bool:
    """Whether an object is among the chosen, or is taken along by one of them."""
    seen: set[Object] = set()
    while obj is not None and obj not in chosen and obj not in seen:
        seen.add(obj)
        obj = effective_parent(obj)
    return obj in chosen


def child_of_constraint(obj: Object) -> Any:
    """The object's first Child Of constraint that has an effect, if any."""
    each: Any
    for each in obj.constraints[:]:
        if each.type == "CHILD_OF" and each.enabled and each.influence and each.target:
            return each
    return None


def parent_inverse_property(obj: Object) -> tuple[Any, str] | None:
    """The matrix just above the channels, which can hold the shear that they cannot."""
    if obj.parent is not None:
        return obj, "matrix_parent_inverse"
    constraint = child_of_constraint(obj)
    return (constraint, "inverse_matrix") if constraint else None


def shear_warnings(objects: Iterable[Object], remedy: str) -> list[str]:
    """A warning for those that are sheared as seen from their parents, if any are."""
    names = sorted(
        f'"{obj.name}"'
        for obj in objects
        if (holder := parent_inverse_property(obj))
        and is_sheared(as_float64(getattr(*holder)) @ as_float64(obj.matrix_basis))
    )
    message = (
        f"An unevenly scaled parent leaves shear in {', '.join(names)}, which glTF and FBX "
        f"will lose. {remedy}"
    )
    return [message] if names else []
