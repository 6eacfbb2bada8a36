"""Find an axis by pointing, without a window."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from bpy.types import Object

from ..core import Axis, AxisRotateError
from ..geometry.arrays import Floats, as_float64
from ..geometry.picking import features
from ..geometry.picking.features import PICK_RADIUS
from ..geometry.view import View
from ..scene.axes import picked
from ..scene.axes.scene_split import SceneSplit
from ._context import all_updated, context


class Picker:
    """What the gesture finds under the pointer, among some objects as they are now."""

    def __init__(self, objects: Iterable[Object]) -> None:
        wanted = set(all_updated(objects))
        seen = picked.picker_of(
            context().evaluated_depsgraph_get(), lambda obj: obj in wanted or obj.visible_get()
        ).instances
        self._picker = features.Picker([each for each in seen if each.owner in wanted])
        self._parting = SceneSplit(seen, context().objects_in_mode or context().selected_objects)

    def axis(
        self, matrix: Sequence[Sequence[float]], size: Sequence[float], pixel: Sequence[float]
    ) -> Axis | None:
        """The edge, or the center line of the rim or round wall, that is seen at a pixel.

        `matrix` is like a viewport's `perspective_matrix`, `size` is the width and the height in
        pixels, and `pixel` counts from the bottom left. A positive angle moves the selection away
        from what it rests against.
        """
        view = View(_numbers(matrix, "matrix", 4, 4), _numbers(size, "size", 2))
        if view.size.min() <= 0:
            raise AxisRotateError(f"The size is {size!r}. Give a width and a height above zero")
        if np.linalg.slogdet(view.matrix)[0] == 0:
            raise AxisRotateError("The matrix has no inverse. Give a view's perspective_matrix")
        self._picker.set_view(view, xray=False)
        feature = self._picker.auto(_numbers(pixel, "pixel", 2), PICK_RADIUS)
        return feature and self._parting.opening(picked.feature_axis(feature))


def _numbers(values: Any, name: str, *shape: int) -> Floats:
    try:
        numbers = as_float64(values)
    except (TypeError, ValueError):
        numbers = np.empty(0)
    if numbers.shape != shape or not np.isfinite(numbers).all():
        wanted = " rows of ".join(map(str, shape))
        raise AxisRotateError(f"The {name} is {values!r}. Give {wanted} finite numbers")
    return numbers
