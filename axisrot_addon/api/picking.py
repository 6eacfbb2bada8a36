"""Find an axis by pointing, without a window."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from bpy.types import Object

from ..core import Axis, AxisRotateError
from ..geometry.arrays import Floats, as_float64
from ..geometry.mesh_arrays import MeshInstance
from ..geometry.picking import features
from ..geometry.picking.features import PICK_RADIUS
from ..geometry.view import View
from ..scene.access.caches import GeometryWatch
from ..scene.axes import picked
from ..scene.axes.scene_split import SceneSplit
from ._context import all_updated, context

# Up to so many vertices are read at once, in about the time of one ray cast and in 45 MB.
_READ_AHEAD_VERTICES = 500_000


class Picker:
    """Finds the axis under a pixel, as a click in the viewport does, but without a window.

    It sees the objects as they are when it is made. Make a new one after they change. In a heavy
    scene it reads a mesh only when a pixel comes near it, and refuses one that has changed by then.

    Args:
        objects: The objects that can be picked, in any mode.

    Raises:
        AxisRotateError: `objects` is not a collection of objects.

    Example:
        >>> picker = api.Picker([bpy.data.objects["Cube"]])
        >>> from_above = [(0.5, 0, 0, 0), (0, 0.5, 0, 0), (0, 0, -0.1, 0), (0, 0, 0, 1)]
        >>> axis = picker.axis(from_above, size=(400, 400), pixel=(300, 200))
        >>> round(axis.origin[0], 3), round(axis.origin[2], 3)
        (1.0, 1.0)
    """

    def __init__(self, objects: Iterable[Object]) -> None:
        pickable = set(all_updated(objects))
        instances = picked.build_picker(
            context().evaluated_depsgraph_get(),
            lambda obj: obj in pickable or obj.visible_get(),
            GeometryWatch(),
        ).instances
        instances = _read_ahead(instances, pickable)
        self._picker = features.Picker([mesh for mesh in instances if mesh.owner in pickable])
        # The other visible objects cannot be picked, but show which way the selection opens.
        selection = context().objects_in_mode or context().selected_objects
        self._scene_split = SceneSplit(instances, selection)

    def axis(
        self, matrix: Sequence[Sequence[float]], size: Sequence[float], pixel: Sequence[float]
    ) -> Axis | None:
        """Return the edge, or the center line of the rim or round wall, that is seen at a pixel.

        Args:
            matrix: 4 rows of 4 numbers that take world space to clip space, like a viewport's
                `perspective_matrix`.
            size: The view's width and height, in pixels.
            pixel: The pointer's (x, y), in pixels from the bottom left.

        Returns:
            The axis in world space, or None if nothing is there. A positive angle moves the
            selection away from what it rests against.

        Raises:
            AxisRotateError: An argument has the wrong shape or is not finite, the size is not
                above zero, or the matrix has no inverse. Or an object that the answer depends on
                has been deleted, or was changed before the picker had read it.
        """
        view = View(_checked_array(matrix, "matrix", 4, 4), _checked_array(size, "size", 2))
        if view.size.min() <= 0:
            raise AxisRotateError(f"The size is {size!r}. Give a width and a height above zero")
        if np.linalg.slogdet(view.matrix)[0] == 0:
            raise AxisRotateError("The matrix has no inverse. Give a view's perspective_matrix")
        self._picker.set_view(view, xray=False)
        feature = self._picker.auto(_checked_array(pixel, "pixel", 2), PICK_RADIUS)
        if feature is None:
            return None
        try:
            axis = picked.feature_axis(feature)
        except ReferenceError:
            raise AxisRotateError(
                "The object at that pixel has been deleted since the picker was made. "
                "Make a new picker"
            ) from None
        return self._scene_split.orient_to_open(axis)


def _read_ahead(instances: Sequence[MeshInstance], pickable: set[Object]) -> list[MeshInstance]:
    """Return the instances with all meshes read for good, or else the pickable ones, if cheap.

    So in all but heavy scenes, a script may go on to change the objects.
    """
    all_shapes = {instance.shape for instance in instances}
    pickable_shapes = {instance.shape for instance in instances if instance.owner in pickable}
    loaded = {}
    for shapes in (all_shapes, pickable_shapes):
        if sum(shape.rough_vertex_count for shape in shapes) <= _READ_AHEAD_VERTICES:
            loaded = {shape: shape.loaded() for shape in shapes}
            break

    def with_loaded_shape(instance: MeshInstance) -> MeshInstance:
        cages = tuple(map(with_loaded_shape, instance.cages))
        return instance._replace(shape=loaded.get(instance.shape, instance.shape), cages=cages)

    return list(map(with_loaded_shape, instances))


def _checked_array(values: Any, name: str, *shape: int) -> Floats:
    """Return `values` as a finite array of the given shape, or refuse them under `name`."""
    try:
        numbers = as_float64(values)
    except (TypeError, ValueError):
        numbers = np.empty(0)
    if numbers.shape != shape or not np.isfinite(numbers).all():
        wanted = " rows of ".join(map(str, shape))
        raise AxisRotateError(f"The {name} is {values!r}. Give {wanted} finite numbers")
    return numbers
