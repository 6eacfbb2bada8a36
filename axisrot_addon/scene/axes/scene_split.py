"""What is seen, parted into what turns and what stays."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from bpy.types import Object

from ...core import Axis
from ...geometry.arrays import Floats, Ints, bounding_box, distances_to_axis, lengths
from ...geometry.mesh_arrays import MeshInstance
from ...geometry.opening import opening_sign
from ...geometry.sampling import crop_triangles, sample_surface
from ..access.relations import is_in_hierarchy

_MOST_TRIANGLES = 20_000  # Of more, some stand for all.
_OWN_SAMPLES, _OTHER_SAMPLES = 3000, 20_000


class SceneSplit:
    """What turns is the objects with all that they carry or, in Edit Mode, what is selected."""

    def __init__(self, instances: Sequence[MeshInstance], objects: Sequence[Object]) -> None:
        self._whole: list[MeshInstance] = []
        self._apart: list[MeshInstance] = []
        edited: dict[Object, MeshInstance] = {}
        chosen = set(objects)
        in_object_mode = all(obj.mode == "OBJECT" for obj in objects)
        for each in instances:
            if each.shape.selected is not None and each.owner.type == "MESH":
                # A cage, which is not solid, is nearer to what is edited than a modifier's result.
                first = edited.setdefault(each.owner, each)
                edited[each.owner] = each if first.solid and not each.solid else first
            elif not is_in_hierarchy(each.owner, chosen):
                self._apart.append(each)
            elif in_object_mode:
                self._whole.append(each)
        self._edited = list(edited.values())

    @cached_property
    def turning(self) -> list[MeshInstance]:
        return self._whole + self._parts(selected=True)

    @cached_property
    def still(self) -> list[MeshInstance]:
        return self._apart + self._parts(selected=False)

    def opening(self, axis: Axis) -> Axis:
        """The axis, pointing so that a positive angle moves away from what is rested against."""
        return axis.flipped() if opening_sign(axis, *self._samples) < 0 else axis

    def farthest(self, axis: Axis) -> Floats | None:
        """The vertex that travels farthest in a turn."""
        found = [each.points(each.shape.primitives).reshape(-1, 3) for each in self.turning]
        points = np.concatenate([np.empty((0, 3)), *found])
        return points[distances_to_axis(axis, points).argmax()] if len(points) else None

    def _parts(self, selected: bool) -> list[MeshInstance]:
        return [
            each._replace(shape=each.shape.only(each.shape.selected == selected), cages=())
            for each in self._edited
            if each.shape.selected is not None
        ]

    @cached_property
    def _samples(self) -> tuple[Floats, Floats]:
        """Points all over what turns, and over what is near it."""
        own = [_triangles(each, 0) for each in self._whole]
        own += [_triangles(each, 3) for each in self._edited]
        points = sample_surface(np.concatenate([np.empty((0, 3, 3)), *own]), _OWN_SAMPLES).points
        if not len(points):
            return points, points
        low, high = bounding_box(points)
        center, reach = (low + high) / 2, 0.7 * float(lengths(high - low))
        near = [each for each in self._apart if each.solid and _reaches(each, center, reach)]
        others = [_triangles(each, 0) for each in near]
        others += [_triangles(each, 0, 1, 2) for each in self._edited]
        triangles = crop_triangles(np.concatenate([np.empty((0, 3, 3)), *others]), center, reach)
        return points, sample_surface(triangles, _OTHER_SAMPLES).points


def _triangles(instance: MeshInstance, *selected_corners: int) -> Floats:
    """Those with any of the given numbers of selected corners."""
    triangles: Ints = instance.shape.triangles
    if instance.shape.selected is not None:
        a, b, c = instance.shape.selected.view(np.int8).take(triangles).T
        triangles = triangles[np.isin(a + b + c, selected_corners)]
    return instance.points(triangles[:: len(triangles) // _MOST_TRIANGLES + 1])


def _reaches(instance: MeshInstance, center: Floats, reach: float) -> bool:
    low, high = instance.shape.box
    radius = lengths(np.abs(instance.matrix[:3, :3]) @ (high - low)) / 2
    return bool(lengths(instance.matrix[:3] @ (*(low + high) / 2, 1) - center) <= radius + reach)
