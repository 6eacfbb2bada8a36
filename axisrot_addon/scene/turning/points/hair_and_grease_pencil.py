"""Turning the selected points of hair curves and of Grease Pencil strokes.

Grease Pencil's types differ between Blender's releases, so they are annotated as `Any`.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from mathutils import Matrix

from ....core import AxisRotateError, Rotation
from ....geometry.arrays import Floats, Ints, Mask, as_float64, is_singular
from ...access.mesh import meshes
from .attributes import PointAttribute, Points, read_flags


class HairPoints(Points):
    """The selected points of a Curves object."""

    def _find_attributes(self) -> list[PointAttribute]:
        return _curves_attributes(self.data.attributes, self.data.curve_offset_data)


class _LayeredPoints(Points):
    """What both kinds of Grease Pencil share: layers, each with a transform and frames."""

    def check(self, turn: Rotation) -> None:
        super().check(turn)
        for attribute in self.attributes:
            if attribute.to_object is not None and is_singular(attribute.to_object):
                raise AxisRotateError(
                    f'A layer of "{self.obj.name}" has a zero scale. Give it another'
                )

    def _layer_to_object(self, layer: Any, layer_matrix: Matrix, parent_inverse: Matrix) -> Floats:
        """Return the (4, 4) matrix from a layer's space to its object's."""
        parent = layer.parent
        if parent is None:
            return as_float64(layer_matrix)
        parent_world = parent.matrix_world
        bone = parent.pose.bones.get(layer.parent_bone) if parent.pose else None
        if bone:
            parent_world = parent_world @ bone.matrix
        world_to_object = self.obj.matrix_world.inverted_safe()
        return as_float64(world_to_object @ parent_world @ parent_inverse @ layer_matrix)

    def _editable_frames(
        self, current_frame_of: Callable[[Any], Any], multiframe: bool
    ) -> Iterator[tuple[Any, Any]]:
        """Yield each editable layer with its current frame, or also its selected ones."""
        for layer in filter(_is_editable, self.data.layers):
            current = current_frame_of(layer)
            for frame in layer.frames:
                if frame == current or (multiframe and frame.select):
                    yield layer, frame


class GreasePencilPoints(_LayeredPoints):
    """The selected points of Grease Pencil, from Blender 4.3 on."""

    _drawings: dict[Any, Floats]  # Each with its matrix to object space. Frames may share one.

    def _find_attributes(self) -> list[PointAttribute]:
        scenes: Any = self.obj.users_scene
        multiframe = any(
            scene.tool_settings.use_grease_pencil_multi_frame_editing for scene in scenes
        )
        self._drawings = {}
        for layer, frame in self._editable_frames(lambda layer: layer.current_frame(), multiframe):
            if frame.drawing:
                self._drawings[frame.drawing] = self._layer_to_object(
                    layer, layer.matrix_local, layer.matrix_parent_inverse
                )
        return [
            attribute._replace(to_object=to_object)
            for drawing, to_object in self._drawings.items()
            for attribute in _curves_attributes(drawing.attributes, drawing.curve_offsets)
        ]

    def _tag_changed(self) -> None:
        for drawing in self._drawings:
            drawing.tag_positions_changed()
        super()._tag_changed()


class LegacyGreasePencilPoints(_LayeredPoints):
    """The selected points of Grease Pencil in Blender 4.2."""

    def _find_attributes(self) -> list[PointAttribute]:
        attributes = []
        multiframe = self.data.use_multiedit
        for layer, frame in self._editable_frames(lambda layer: layer.active_frame, multiframe):
            to_object = self._layer_to_object(layer, layer.matrix_layer, layer.matrix_inverse)
            for stroke in frame.strokes:
                if stroke.select:
                    points = stroke.points
                    selected = read_flags(points, "select")
                    attributes.append(PointAttribute(points, "co", selected, to_object=to_object))
        return attributes

    def _tag_changed(self) -> None:
        for attribute in self.attributes:
            attribute.points.update()
        super()._tag_changed()


def _is_editable(layer: Any) -> bool:
    """Tell whether a layer and the groups above it are visible and unlocked."""
    while layer is not None:
        if layer.hide or layer.lock:
            return False
        layer = getattr(layer, "parent_group", None)  # Blender 4.2 has no groups.
    return True


def _curves_attributes(attributes: Any, offsets: Any) -> list[PointAttribute]:
    """Return the positions and any Bézier handles of hair curves, or of a drawing.

    Args:
        attributes: Blender's generic attributes of the curves.
        offsets: The index of each curve's first point, and then the number of points.
    """
    if len(offsets) < 2 or "position" not in attributes:
        return []
    point_counts = np.diff(meshes.read_array(offsets, "value", dtype=np.intc))
    selected = _read_selection(attributes.get(".selection"), point_counts)
    if selected is None:  # Blender leaves the attribute out when all is selected.
        selected = np.ones(point_counts.sum(), dtype=bool)
    positions = [PointAttribute(attributes["position"].data, "vector", selected)]
    for name in ("handle_left", "handle_right"):
        if name in attributes:
            handle_selected = _read_selection(attributes.get(f".selection_{name}"), point_counts)
            moving = selected if handle_selected is None else selected | handle_selected
            positions.append(PointAttribute(attributes[name].data, "vector", moving))
    return positions


def _read_selection(attribute: Any, point_counts: Ints) -> Mask | None:
    """Return a flag for each point, from Booleans or floats stored by point or by curve."""
    if attribute is None:
        return None
    dtype = bool if attribute.data_type == "BOOLEAN" else np.float32
    selected = meshes.read_array(attribute.data, "value", dtype=dtype) > 0
    return selected.repeat(point_counts) if attribute.domain == "CURVE" else selected
