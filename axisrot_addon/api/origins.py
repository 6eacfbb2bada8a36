"""Put origins on an axis."""

from collections.abc import Iterable

from bpy.types import Object

from ..core import Axis
from ..scene.building.origins import command
from ..scene.storage.tracking import axes_kept_in_place
from ._context import all_updated, context, issue_warnings


def set_origin(
    objects: Iterable[Object], axis: Axis, along: str = "Z", nearest_sense: bool = False
) -> None:
    """Put the origins of objects on an axis, without moving their geometry. Needs Object Mode.

    Args:
        objects: Meshes, curves, surfaces, lattices or empties.
        axis: The line to put the origins on, in world space.
        along: The local axis that will point along it: "X", "Y" or "Z".
        nearest_sense: Let that local axis point against the axis if that is the smaller turn, so
            that a door stays upright on an axis that points down.

    Raises:
        AxisRotateError: An object is of another type, not in Object Mode, linked, animated or
            part of a hinge, or has a vertex that is not a number. Or something would move, on any
            frame or in a render, as a modifier, constraint, driver or physics goes by the origin.

    Warns:
        UserWarning: Objects share their data, so only the first has its origin on the axis. Or
            textures with Generated or Object coordinates will shift, or an uneven scale shears
            a child, which exporters lose.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> api.set_origin([cube], api.Axis((0, 0, 1), (1, 1, 0)))
        >>> cube.location
        Vector((1.0, 1.0, 0.0))
    """
    checked_objects = all_updated(objects)
    with axes_kept_in_place():
        messages = command.set_origin(
            checked_objects, axis, along, nearest_sense, context().scene, context().view_layer
        )
    issue_warnings(messages)
