"""Put origins on an axis."""

from collections.abc import Iterable

from bpy.types import Object

from ..core import Axis
from ..scene.building import origins
from ..scene.storage.tracking import axes_kept_in_place
from ._context import all_updated, context, issue_warnings


def set_origin(objects: Iterable[Object], axis: Axis, along: str = "Z") -> None:
    """Put the origins of objects on an axis, without moving their geometry. Needs Object Mode.

    Args:
        objects: Meshes, curves, surfaces, lattices or empties.
        axis: The line to put the origins on, in world space.
        along: The local axis that will point along it: "X", "Y" or "Z".

    Raises:
        AxisRotateError: An object is of another type, not in Object Mode, linked or animated, or a
            modifier or a constraint would make something move.

    Warns:
        UserWarning: Objects share their data, so only the first has its origin on the axis.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> api.set_origin([cube], api.Axis((0, 0, 1), (1, 1, 0)))
        >>> cube.location
        Vector((1.0, 1.0, 0.0))
    """
    checked_objects = all_updated(objects)
    with axes_kept_in_place():
        messages = origins.set_origin(checked_objects, axis, along, context().view_layer)
    issue_warnings(messages)
