"""The visible geometry, split into what turns and what stays."""

import itertools
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from bpy.types import Object

from ...core import Axis
from ...geometry.arrays import (
    Floats,
    Ints,
    as_float64,
    bounding_box,
    distances_to_axis,
    lengths,
    transform_points,
)
from ...geometry.mesh_arrays import MeshInstance
from ...geometry.opening import free_sign
from ...geometry.sampling import crop_triangles, sample_surface
from ..access.relations import is_in_hierarchy, whole_objects

# These bound the work, which is done while the pointer hovers.
_MAX_TRIANGLES = 20_000  # Of a mesh with more, only every nth is sampled.
_TURNING_SAMPLES = 3000
_STILL_SAMPLES = 20_000
# Of what turns, and of what stays, so many meshes are read, and then more up to so many vertices.
_MIN_READ_MESHES = 6
_MAX_READ_VERTICES = 300_000

_BOX_CORNERS = np.array(list(itertools.product((0, 1), repeat=3)))  # 0 is low, 1 is high.
_BOX_SIDES = np.array(
    [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
)
_BOX_TRIANGLES = np.concatenate([_BOX_SIDES[:, [0, 1, 2]], _BOX_SIDES[:, [0, 2, 3]]])

# What stays is sampled within this many of the turning part's diagonals from its center.
# The part itself fits within 0.5, and the rest takes in what it rests against.
_SAMPLE_RADIUS = 0.7


class SceneSplit:
    """Tells what a rotation of some objects would move, and what it would leave in place.

    In Object Mode the objects turn, with all that is parented to them. In Edit Mode the selected
    vertices do.

    Args:
        instances: All the visible meshes.
        objects: The objects that are selected, or being edited.
    """

    def __init__(self, instances: Sequence[MeshInstance], objects: Sequence[Object]) -> None:
        self._turning_objects: list[MeshInstance] = []
        self._still_objects: list[MeshInstance] = []
        edited: dict[Object, MeshInstance] = {}
        in_object_mode = all(obj.mode == "OBJECT" for obj in objects)
        roots = set(whole_objects(objects) if in_object_mode else objects)
        for instance in instances:
            owner = instance.owner
            is_edited_mesh = instance.shape.selected is not None and owner.type == "MESH"
            if is_edited_mesh:
                # A cage, which is not solid, is nearer to what is edited than a modifier's result.
                kept = edited.setdefault(owner, instance)
                if kept.solid and not instance.solid:
                    edited[owner] = instance
            elif not is_in_hierarchy(owner, roots):
                self._still_objects.append(instance)
            elif in_object_mode:
                self._turning_objects.append(instance)
        self._edited_meshes = list(edited.values())

    @cached_property
    def turning(self) -> list[MeshInstance]:
        """The objects that turn, and the selected parts of edited meshes."""
        return self._turning_objects + self._edited_parts(selected=True)

    @cached_property
    def still(self) -> list[MeshInstance]:
        """The objects that stay, and the unselected parts of edited meshes."""
        return self._still_objects + self._edited_parts(selected=False)

    def orient_to_open(self, axis: Axis) -> Axis:
        """Point the axis so that a positive angle moves the part off what it rests against."""
        sign = free_sign(axis, self._turning_samples, self._still_samples)
        return axis.flipped() if sign < 0 else axis

    def farthest_vertex(self, axis: Axis) -> Floats | None:
        """Return the world position of the turning vertex farthest from an axis, if any turns."""
        per_instance = [
            instance.points(instance.shape.primitives).reshape(-1, 3) for instance in self.turning
        ]
        points = np.concatenate([np.empty((0, 3)), *per_instance])
        if not len(points):
            return None
        farthest: Floats = points[distances_to_axis(axis, points).argmax()]
        return farthest

    def turning_center(self) -> Floats | None:
        """Return the (3,) world-space centroid of the faces that turn, if any do."""
        points = self._turning_samples
        return as_float64(points.mean(axis=0)) if len(points) else None

    def _edited_parts(self, selected: bool) -> list[MeshInstance]:
        """Return what is wholly selected, or wholly unselected, of each edited mesh."""
        parts = []
        for instance in self._edited_meshes:
            assert instance.shape.selected is not None
            shape = instance.shape.restricted_to(instance.shape.selected == selected)
            parts.append(instance._replace(shape=shape, cages=()))
        return parts

    @cached_property
    def _turning_samples(self) -> Floats:
        """(n, 3) world-space points all over what turns."""
        radii = [instance.bounding_sphere()[1] for instance in self._turning_objects]
        turning = _surfaces(self._turning_objects, ranks=np.negative(radii))  # The largest first.
        turning += [_triangles(mesh, selected_corners=(3,)) for mesh in self._edited_meshes]
        return sample_surface(_join(turning), _TURNING_SAMPLES).points

    @cached_property
    def _still_samples(self) -> Floats:
        """(n, 3) world-space points over what stays, near what turns."""
        turning_points = self._turning_samples
        if not len(turning_points):
            return turning_points

        low, high = bounding_box(turning_points)
        center = (low + high) / 2
        radius = _SAMPLE_RADIUS * float(lengths(high - low))
        solids = [instance for instance in self._still_objects if instance.solid]
        gaps = as_float64([_distance_to_bounds(instance, center) for instance in solids])
        near = np.flatnonzero(gaps <= radius)
        still = _surfaces([solids[index] for index in near], ranks=gaps[near])
        still += [_triangles(mesh, selected_corners=(0, 1, 2)) for mesh in self._edited_meshes]
        nearby = crop_triangles(_join(still), center, radius)
        return sample_surface(nearby, _STILL_SAMPLES).points


def _surfaces(instances: Sequence[MeshInstance], ranks: Floats) -> list[Floats]:
    """Return (n, 3, 3) world-space triangles for each instance, in the given order.

    Meshes are read from the lowest of their `ranks` up. Where they are too much to read while the
    pointer hovers, the last ones count as their bounding boxes.
    """
    surfaces = {}
    vertex_count = 0
    for count, index in enumerate(np.argsort(ranks, kind="stable").tolist()):
        instance = instances[index]
        if count < _MIN_READ_MESHES or vertex_count < _MAX_READ_VERTICES:
            surfaces[index] = _triangles(instance)
            vertex_count += len(instance.shape.points)
        else:
            corners = instance.shape.box[_BOX_CORNERS, np.arange(3)]
            surfaces[index] = transform_points(instance.matrix, corners)[_BOX_TRIANGLES]
    return [surfaces[index] for index in range(len(instances))]


def _triangles(instance: MeshInstance, selected_corners: tuple[int, ...] = (0,)) -> Floats:
    """Return (n, 3, 3) world-space triangles of a mesh, thinned out to `_MAX_TRIANGLES`.

    Args:
        instance: The mesh.
        selected_corners: In Edit Mode, the numbers of selected corners that a triangle may have.
    """
    shape = instance.shape
    corners: Ints = shape.triangle_corners
    if shape.selected is not None:
        # Adding three columns of bytes is faster than summing along rows.
        first, second, third = shape.selected.view(np.int8).take(shape.triangles).T
        corners = corners[np.isin(first + second + third, selected_corners)]
    stride = len(corners) // _MAX_TRIANGLES + 1
    return instance.points(shape.corner_vertices.take(corners[::stride]))


def _join(triangle_arrays: list[Floats]) -> Floats:
    """Concatenate (n, 3, 3) arrays, of which there may be none."""
    return np.concatenate([np.empty((0, 3, 3)), *triangle_arrays])


def _distance_to_bounds(instance: MeshInstance, point: Floats) -> float:
    """Return how far a world-space point is outside a mesh's bounding sphere: negative inside."""
    center, radius = instance.bounding_sphere()
    return float(lengths(center - point)) - radius
