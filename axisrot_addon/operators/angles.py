"""The operators that find their own angle: Align, Fold and Swing."""

from bpy.props import FloatVectorProperty

from ..core import Rotation
from ..scene.access.blender_types import Context
from ..scene.access.units import angle_text
from ..scene.angles.folds import fold_at
from ..scene.angles.swings import swing
from ..scene.storage import properties
from ..scene.turning.movable import turn_all
from .base import AxisCommand, TurnCommand
from .from_context import (
    chosen_objects,
    movables_in,
    selection_context,
    visible_scene_in,
    why_no_mesh,
    why_nothing_turns,
)
from .gestures.pointing import picker_in
from .gestures.runner import Steps
from .gestures.snapping import PickPoint
from .precision import intended_angle, intended_number, intended_vector


class FindingCommand(AxisCommand):
    use_tool_settings: properties.use_tool_settings()

    def turn(self, context: Context, turn: Rotation, outcome: str) -> None:
        warnings = turn_all(movables_in(context, False, self.use_tool_settings), turn)
        angle = self.show_angle(context, turn.signed_angle)
        self.report({"INFO"}, f"Turned by {angle_text(context.scene, angle)} {outcome}")
        self.warn(warnings)


class AXISROT_OT_align(FindingCommand):
    """Click two points, to turn the selection until the first faces the second"""

    bl_idname = "axisrot.align"
    bl_label = "Align Around Axis"

    done_already = "The selection is aligned already. Select something else to repeat on"
    shown = ("start", "target")

    start: FloatVectorProperty(
        name="Start", description="The point to turn", subtype="TRANSLATION", default=(1, 0, 0)
    )
    target: FloatVectorProperty(
        name="Target", description="The point to face", subtype="TRANSLATION", default=(0, 1, 0)
    )

    @classmethod
    def obstacle(cls, context: Context) -> str:
        return why_nothing_turns(context)

    def steps(self, context: Context) -> Steps:
        yield from super().steps(context)
        if all(map(self.properties.is_property_set, ("start", "target"))):
            return
        axis, picker = self.axis(context), picker_in(context)
        yield (first := PickPoint(picker, axis, "Click the point to turn"))
        yield (
            second := PickPoint(picker, axis, "Click the point that it should face", first.point)
        )
        self.start, self.target = first.point, second.point

    def run(self, context: Context) -> None:
        axis = self.axis(context)
        angle = axis.angle_between(intended_vector(self.start), intended_vector(self.target))
        self.turn(context, Rotation(axis, angle), "to face the target")


class AXISROT_OT_fold(FindingCommand):
    """Turn the selected faces until they meet their neighbor on the axis at this angle"""

    bl_idname = "axisrot.fold"
    bl_label = "Fold"

    shown = ("angle",)

    angle: properties.fold_angle()

    @classmethod
    def obstacle(cls, context: Context) -> str:
        return why_no_mesh(context, "Fold")

    def run(self, context: Context) -> None:
        axis = self.axis(context)
        with selection_context(context).mesh_selections() as parts:
            fold = fold_at(parts, axis)
        turn = fold.turn_to(intended_angle(self.angle))
        self.turn(context, turn, f"from a fold of {angle_text(context.scene, fold.angle)}")


class AXISROT_OT_swing(FindingCommand, TurnCommand):
    """Turn the selection until it touches something"""

    bl_idname = "axisrot.swing"
    bl_label = "Swing to Contact"

    shown = ("angle", "hand", "gap", "free_hinge")

    angle: properties.swing_limit()
    gap: properties.gap()
    free_hinge: properties.free_hinge(default=False)

    @classmethod
    def obstacle(cls, context: Context) -> str:
        return why_no_mesh(context, "Swing", objects_too=True)

    def run(self, context: Context) -> None:
        limit, manager = self.rotation(context), context.window_manager
        manager.progress_begin(0, 1)
        try:
            found = swing(
                chosen_objects(context),
                limit,
                intended_number(self.gap),
                self.free_hinge,
                visible_scene_in(context),
                manager.progress_update,
            )
        finally:
            manager.progress_end()
        self.turn(context, found.turn, f'to "{found.obstacle.name}"')
        self.warn(found.warnings)


classes = (AXISROT_OT_align, AXISROT_OT_fold, AXISROT_OT_swing)
