"""Turning the selected points of hair curves and of Grease Pencil strokes.

Grease Pencil's types differ between Blender's releases, so they are annotated as `Any`.
"""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from typing import Any

import bpy
import numpy as np
from bpy.types import Object
from mathutils import Matrix

from ....core import AxisRotateError, Rotation
from ....geometry.arrays import Floats, Ints, Mask, as_float64, is_singular
from ...access.mesh import meshes
from .attributes import PointAttribute, Points, read_flags

_operators: Any = bpy.ops

# Two values of the attributes "handle_type_left" and "handle_type_right".
_AUTOMATIC = 1
_ALIGNED = 3


class HairPoints(Points):
    """The selected points of a Curves object."""

    def turn(self, turn: Rotation) -> list[str]:
        warnings = super().turn(turn)
        _update_handles(self.obj, [(self.data.attributes, self.data.curve_offset_data)])
        return warnings

    def _find_attributes(self) -> list[PointAttribute]:
        return _curves_attributes(self.data.attributes, self.data.curve_offset_data)

    def _tag_changed(self) -> None:
        # Before Blender 5, writing positions leaves the evaluated curves and their bounds cached.
        # Adding curves clears those caches, even if there are none to add.
        self.data.add_curves([])
        super()._tag_changed()


class _LayeredPoints(Points):
    """What both kinds of Grease Pencil share: layers, each with a transform and frames."""

    def check(self, turn: Rotation) -> None:
        super().check(turn)
        for attribute in self.attributes:
            if attribute.to_object is not None and is_singular(attribute.to_object):
                raise AxisRotateError(
                    f'A layer of "{self.obj.name}" has a zero scale. Give it another'
                )

    def turn(self, turn: Rotation) -> list[str]:
        if self.scene.tool_settings.use_keyframe_insert_auto:
            for layer in filter(_is_editable, self.data.layers):
                self._key_held_drawing(layer)
            self.attributes = self._find_attributes()
        return super().turn(turn)

    @abstractmethod
    def _key_held_drawing(self, layer: Any) -> None:
        """Copy the drawing that a layer holds from an earlier frame to the current one."""

    def _protected_slots(self, ignore_locks: bool) -> list[int]:
        """Return the indices of the hidden and the locked materials, whose strokes stay."""
        materials: list[Any] = [slot.material for slot in self.obj.material_slots]
        styles = [material and material.grease_pencil for material in materials]
        return [
            index
            for index, style in enumerate(styles)
            if style and (style.hide or (style.lock and not ignore_locks))
        ]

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

    _drawings: dict[Any, Any]  # Each with its layer. Frames may share a drawing.

    def turn(self, turn: Rotation) -> list[str]:
        warnings = super().turn(turn)
        geometries = [(drawing.attributes, drawing.curve_offsets) for drawing in self._drawings]
        _update_handles(self.obj, geometries)
        return warnings

    def _key_held_drawing(self, layer: Any) -> None:
        held = layer.current_frame()
        if held and held.drawing and held.frame_number != self.scene.frame_current:
            layer.frames.copy(held.frame_number, self.scene.frame_current)

    def _find_attributes(self) -> list[PointAttribute]:
        tools: Any = self.scene.tool_settings
        multiframe = tools.use_grease_pencil_multi_frame_editing
        frames = self._editable_frames(lambda layer: layer.current_frame(), multiframe)
        self._drawings = {frame.drawing: layer for layer, frame in frames if frame.drawing}
        attributes = []
        for drawing, layer in self._drawings.items():
            attributes += self._drawing_attributes(drawing, layer)
        return attributes

    def _drawing_attributes(self, drawing: Any, layer: Any) -> list[PointAttribute]:
        """Return a drawing's positions and handles, with only editable strokes as selected."""
        attributes = _curves_attributes(drawing.attributes, drawing.curve_offsets)
        if not attributes:
            return []
        point_counts = _point_counts(drawing.curve_offsets)
        slots = np.zeros(len(point_counts), dtype=np.intc)
        if "material_index" in drawing.attributes:
            drawing.attributes["material_index"].data.foreach_get("value", slots)
        ignore_locks = getattr(layer, "ignore_locked_materials", False)  # Not in every release.
        editable = ~np.isin(slots, self._protected_slots(ignore_locks)).repeat(point_counts)
        to_object = self._layer_to_object(layer, layer.matrix_local, layer.matrix_parent_inverse)
        return [
            attribute._replace(selected=attribute.selected & editable, to_object=to_object)
            for attribute in attributes
        ]

    def _tag_changed(self) -> None:
        for drawing in self._drawings:
            drawing.tag_positions_changed()
        super()._tag_changed()


class LegacyGreasePencilPoints(_LayeredPoints):
    """The selected points of Grease Pencil in Blender 4.2."""

    def _key_held_drawing(self, layer: Any) -> None:
        held = layer.active_frame
        if held is None or held.frame_number == self.scene.frame_current:
            return
        if layer.lock_frame or self.data.use_multiedit:
            return
        # Here `frames.copy` takes no frame number, and would leave the frames out of order.
        layers = self.data.layers
        objects = self.view_layer.objects
        active_layer = layers.active
        active_object = objects.active
        try:
            objects.active = self.obj
            layers.active = layer
            _operators.gpencil.frame_duplicate(mode="ACTIVE")
        finally:
            objects.active = active_object
            layers.active = active_layer

    def _find_attributes(self) -> list[PointAttribute]:
        attributes = []
        multiframe = self.data.use_multiedit
        for layer, frame in self._editable_frames(lambda layer: layer.active_frame, multiframe):
            to_object = self._layer_to_object(layer, layer.matrix_layer, layer.matrix_inverse)
            protected = self._protected_slots(ignore_locks=not layer.lock_material)
            for stroke in frame.strokes:
                if stroke.select and stroke.material_index not in protected:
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


def _update_handles(obj: Object, geometries: list[tuple[Any, Any]]) -> None:
    """Have Blender work out automatic, vector and aligned Bézier handles again, if there are any.

    Python cannot ask for that, but Blender does it after any transform, even a move by zero.

    Args:
        geometries: The arguments of `_curves_attributes`, for the hair or for each drawing.
    """
    beziers = [geometry for geometry in geometries if "handle_left" in geometry[0]]
    editing = _operators.curves if obj.type == "CURVES" else _operators.grease_pencil
    if not beziers or not editing.select_all.poll():  # The move would go to something else.
        return
    if bpy.app.version >= (5, 0, 0):
        for attributes, offsets in beziers:
            _align_handles_of_lone_point(attributes, offsets)
    _operators.transform.translate(snap=False, use_proportional_edit=False)


def _align_handles_of_lone_point(attributes: Any, offsets: Any) -> None:
    """Let a lone selected point keep its turned handles, as Blender 5's Rotate does."""
    selected = _read_selection(attributes.get(".selection"), _point_counts(offsets))
    if selected is None or np.count_nonzero(selected) != 1:
        return
    index = int(selected.argmax())
    for name in ("handle_type_left", "handle_type_right"):
        if name in attributes and attributes[name].data[index].value == _AUTOMATIC:
            attributes[name].data[index].value = _ALIGNED


def _curves_attributes(attributes: Any, offsets: Any) -> list[PointAttribute]:
    """Return the positions and any Bézier handles of hair curves, or of a drawing.

    Args:
        attributes: Blender's generic attributes of the curves.
        offsets: The index of each curve's first point, and then the number of points.
    """
    if len(offsets) < 2 or "position" not in attributes:
        return []
    point_counts = _point_counts(offsets)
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


def _point_counts(offsets: Any) -> Ints:
    """Return the number of points in each curve."""
    return np.diff(meshes.read_array(offsets, "value", dtype=np.intc))


def _read_selection(attribute: Any, point_counts: Ints) -> Mask | None:
    """Return a flag for each point, from Booleans or floats stored by point or by curve."""
    if attribute is None:
        return None
    dtype = bool if attribute.data_type == "BOOLEAN" else np.float32
    selected = meshes.read_array(attribute.data, "value", dtype=dtype) > 0
    return selected.repeat(point_counts) if attribute.domain == "CURVE" else selected
