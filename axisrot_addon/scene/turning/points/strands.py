"""Turning the selected points of hair curves and of Grease Pencil strokes."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ....core import AxisRotateError, Rotation
from ....geometry.arrays import Floats, Mask, as_float64, is_singular
from ...access.mesh import meshes
from .attributes import PointAttribute, Points, flags


class HairPoints(Points):
    def _columns(self) -> list[PointAttribute]:
        return _columns_of(self.data.attributes, self.data.curve_offset_data)


class _Layered(Points):
    def check(self, turn: Rotation) -> None:
        super().check(turn)
        if any(each.space is not None and is_singular(each.space) for each in self.columns):
            raise AxisRotateError(f'A layer of "{self.obj.name}" has a zero scale. Give it another')

    def _space(self, layer: Any, own: Any, parent_inverse: Any) -> Floats:
        if layer.parent is None:
            return as_float64(own)
        above = layer.parent.matrix_world
        if bone := layer.parent.pose and layer.parent.pose.bones.get(layer.parent_bone):
            above = above @ bone.matrix
        return as_float64(self.obj.matrix_world.inverted_safe() @ above @ parent_inverse @ own)

    def _frames(self, shown: Callable[[Any], Any], several: bool) -> Iterator[tuple[Any, Any]]:
        """The layers that can be edited, with each frame of theirs that is."""
        for layer in filter(_is_open, self.data.layers):
            current = shown(layer)
            for frame in layer.frames:
                if frame == current or (several and frame.select):
                    yield layer, frame


class PencilPoints(_Layered):
    """Grease Pencil from Blender 4.3 on."""

    def _columns(self) -> list[PointAttribute]:
        scenes: Any = self.obj.users_scene
        several = any(each.tool_settings.use_grease_pencil_multi_frame_editing for each in scenes)
        self._spaces = {
            frame.drawing: self._space(layer, layer.matrix_local, layer.matrix_parent_inverse)
            for layer, frame in self._frames(lambda layer: layer.current_frame(), several)
            if frame.drawing
        }
        return [
            column._replace(space=space)
            for drawing, space in self._spaces.items()
            for column in _columns_of(drawing.attributes, drawing.curve_offsets)
        ]

    def _changed(self) -> None:
        for drawing in self._spaces:
            drawing.tag_positions_changed()
        super()._changed()


class LegacyPencilPoints(_Layered):
    """Grease Pencil in Blender 4.2."""

    def _columns(self) -> list[PointAttribute]:
        columns = []
        for layer, frame in self._frames(lambda layer: layer.active_frame, self.data.use_multiedit):
            space = self._space(layer, layer.matrix_layer, layer.matrix_inverse)
            strokes = (stroke.points for stroke in frame.strokes if stroke.select)
            columns += [
                PointAttribute(each, "co", flags(each, "select"), space=space) for each in strokes
            ]
        return columns

    def _changed(self) -> None:
        for column in self.columns:
            column.points.update()
        super()._changed()


def _is_open(layer: Any) -> bool:
    """Whether a layer and the groups above it are shown and unlocked."""
    return layer is None or (
        not (layer.hide or layer.lock) and _is_open(getattr(layer, "parent_group", None))
    )


def _columns_of(attributes: Any, offsets: Any) -> list[PointAttribute]:
    if len(offsets) < 2 or "position" not in attributes:
        return []
    sizes = np.diff(meshes.read_array(offsets, "value", dtype=np.int32))

    def selected(name: str) -> Mask | None:
        if (attribute := attributes.get(name)) is None:
            return None
        kind = bool if attribute.data_type == "BOOLEAN" else np.float32
        values = meshes.read_array(attribute.data, "value", dtype=kind) > 0
        return values.repeat(sizes) if attribute.domain == "CURVE" else values

    whole = selected(".selection")
    if whole is None:  # Blender leaves the attribute out when all is selected.
        whole = np.ones(sizes.sum(), dtype=bool)
    columns = [PointAttribute(attributes["position"].data, "vector", whole)]
    for name in ("handle_left", "handle_right"):
        if name in attributes:
            alone = selected(f".selection_{name}")
            chosen = whole if alone is None else whole | alone
            columns.append(PointAttribute(attributes[name].data, "vector", chosen))
    return columns
