"""What takes an object along: its parent, or its Child Of target."""

from collections.abc import Iterable
from typing import Any

from bpy.types import Object

from ...geometry.arrays import doubles, is_sheared


def carrier_of(obj: Object) -> Object | None:
    """The object that takes this one along: its parent, or its Child Of target."""
    constraint = child_of(obj)
    return obj.parent or (constraint and constraint.target)


def is_carried(obj: Object | None, chosen: set[Object]) -> bool:
    """Whether an object is among the chosen, or is taken along by one of them."""
    seen: set[Object] = set()
    while obj is not None and obj not in chosen and obj not in seen:
        seen.add(obj)
        obj = carrier_of(obj)
    return obj in chosen


def child_of(obj: Object) -> Any:
    """The object's first Child Of constraint that has an effect, if any."""
    each: Any
    for each in obj.constraints[:]:
        if each.type == "CHILD_OF" and each.enabled and each.influence and each.target:
            return each
    return None


def inverse_holder(obj: Object) -> tuple[Any, str] | None:
    """The matrix just above the channels, which can hold the shear that they cannot."""
    if obj.parent is not None:
        return obj, "matrix_parent_inverse"
    constraint = child_of(obj)
    return (constraint, "inverse_matrix") if constraint else None


def shear_warnings(objects: Iterable[Object], remedy: str) -> list[str]:
    """A warning for those that are sheared as seen from their parents, if any are."""
    names = sorted(
        f'"{obj.name}"'
        for obj in objects
        if (holder := inverse_holder(obj))
        and is_sheared(doubles(getattr(*holder)) @ doubles(obj.matrix_basis))
    )
    message = (
        f"An unevenly scaled parent leaves shear in {', '.join(names)}, which glTF and FBX "
        f"will lose. {remedy}"
    )
    return [message] if names else []
