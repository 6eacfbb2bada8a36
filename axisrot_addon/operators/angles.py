"""The operators that find their own angle: Align, Fold and Swing."""

import math
from collections.abc import Sequence

from bpy.props import FloatVectorProperty
from bpy.types import Event, Operator

from ..core import AxisRotateError, Rotation
from ..core.checks import NothingToDoError
from ..core.rotation import HANDS
from ..scene.access.blender_types import Context
from ..scene.access.units import angle_text
from ..scene.angles.folds import measure_fold
from ..scene.angles.swings import NoContactError, Swing, find_swing
from ..scene.storage import properties
from ..scene.turning.movable import Movable, angle_range_of, first_warning, turn_all
from ..scene.turning.posed.hinges import AT_LIMIT
from .base import AxisOperator, show_angle_in_panel
from .gestures.pick_point import PickPoint
from .gestures.runner import Steps
from .support.from_context import (
    chosen_objects,
    hinge_to_turn,
    movables_in,
    picker_in,
    selected_hinge,
    selection_context,
    visible_scene_in,
    why_no_mesh,
    why_nothing_turns,
)
from .support.precision import intended_angle, intended_number, intended_vector
from .support.reports import Status, allow_unless, report_warnings, reports_errors


class AXISROT_OT_align(AxisOperator):
    """Click two points, to turn the selection until the first faces the second"""

    bl_idname = "axisrot.align"
    bl_label = "Align Around Axis"
    turns_selection = True
    reuses_pointed_axis = True

    use_tool_settings: properties.use_tool_settings()
    start: FloatVectorProperty(
        name="Start", description="The point to turn", subtype="TRANSLATION", default=(1, 0, 0)
    )
    target: FloatVectorProperty(
        name="Target", description="The point to face", subtype="TRANSLATION", default=(0, 1, 0)
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allow_unless(cls, why_nothing_turns(context))

    def invoke(self, context: Context, event: Event) -> Status:
        return self.start_gesture(context, event, self._steps(context))

    def _steps(self, context: Context) -> Steps:
        """Have the artist click the axis and the two points, as far as they are not given."""
        yield from self.pick_axis_if_missing(context)
        if self.properties.is_property_set("start") and self.properties.is_property_set("target"):
            return
        axis = self.find_axis(context)
        picker = picker_in(context)
        first = PickPoint(picker, axis, "Click the point to turn")
        yield first
        second = PickPoint(picker, axis, "Click the point that it should face", start=first.point)
        yield second
        self.start = first.point
        self.target = second.point

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            self.refuse_repeat_on_same_selection(
                "The selection is aligned already. Select something else to repeat on"
            )
            axis = self.find_axis(context)
            angle = axis.angle_between(intended_vector(self.start), intended_vector(self.target))
            movables = self.find_movables(context, axis, False, self.use_tool_settings)
            turn = _reachable_way_around(movables, Rotation(axis, angle))
            falls_short = _is_out_of_range(movables, turn)
            outcome = "toward the target" if falls_short else "to face the target"
            _turn_and_report(self, context, movables, turn, outcome)
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "start")
        layout.prop(self, "target")
        self.draw_axis(layout)


class AXISROT_OT_fold(AxisOperator):
    """Turn the selected faces until they meet their neighbor on the axis at this angle"""

    bl_idname = "axisrot.fold"
    bl_label = "Fold to Angle"
    reuses_pointed_axis = True

    use_tool_settings: properties.use_tool_settings()
    angle: properties.fold_angle()

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allow_unless(cls, why_no_mesh(context, "Fold"))

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            axis = self.find_axis(context)
            with selection_context(context).mesh_selections() as selections:
                fold = measure_fold(selections, axis)
            turn = fold.turn_to(intended_angle(self.angle))
            outcome = f"from a fold of {angle_text(context.scene, fold.angle)}"
            movables = movables_in(context, use_tool_settings=self.use_tool_settings)
            _turn_and_report(self, context, movables, turn, outcome)
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "angle")
        self.draw_axis(layout)


class AXISROT_OT_swing(AxisOperator):
    """Turn the selection until it touches something"""

    bl_idname = "axisrot.swing"
    bl_label = "Swing to Contact"
    turns_selection = True
    reuses_pointed_axis = True

    angle: properties.swing_limit()
    hand: properties.hand()
    use_tool_settings: properties.use_tool_settings()
    gap: properties.gap()
    free_hinge: properties.free_hinge(default=False)

    @classmethod
    def poll(cls, context: Context) -> bool:
        if context.mode == "POSE" and selected_hinge(context):
            return True
        return allow_unless(cls, why_no_mesh(context, "Swing", objects_too=True))

    def invoke(self, context: Context, event: Event) -> Status:
        steps = self.pick_axis_if_missing(context, self.hand, self.angle)
        return self.start_gesture(context, event, steps)

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            limit = Rotation(self.find_axis(context), intended_angle(self.angle), self.hand)
            if context.mode == "POSE" and self.source != "HINGE":
                raise AxisRotateError("Bones swing only on their hinge. Choose the axis Hinge")
            movables = self.find_movables(context, limit.axis, False, self.use_tool_settings)
            for movable in movables:
                movable.check(limit)
            reach = _within_range(movables, limit)
            if limit.angle and abs(reach.angle) < AT_LIMIT:
                cause = first_warning(movables, limit.axis) or (
                    "The hinge is at its limit already, so nothing moved. "
                    "Use Flip to go the other way"
                )
                raise NothingToDoError(cause)
            try:
                contact = self._find_contact(context, reach)
            except NoContactError:
                if not _meets_limit(movables, limit):
                    raise
                _turn_and_report(self, context, movables, reach, "to the hinge's limit")
            else:
                outcome = f'to "{contact.obstacle.name}"'
                _turn_and_report(self, context, movables, contact.turn, outcome)
                report_warnings(self, contact.warnings)
        return {"FINISHED"}

    def _find_contact(self, context: Context, limit: Rotation) -> Swing:
        """Search for the first contact, and show the progress at the pointer."""
        hinge = hinge_to_turn(context) if self.source == "HINGE" else None
        window_manager = context.window_manager
        window_manager.progress_begin(0, 1)
        try:
            return find_swing(
                chosen_objects(context),
                limit,
                intended_number(self.gap),
                self.free_hinge,
                visible_scene_in(context),
                window_manager.progress_update,
                hinge,
            )
        finally:
            window_manager.progress_end()

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "angle")
        layout.prop(self, "gap")
        layout.prop(self, "free_hinge")
        self.draw_axis(layout)


def _within_range(movables: Sequence[Movable], turn: Rotation) -> Rotation:
    """Return as much of a turn as the limits of hinges allow."""
    lowest, highest = angle_range_of(movables, turn.axis)
    signed_angle = min(max(turn.signed_angle, lowest), highest)
    return Rotation(turn.axis, HANDS[turn.hand] * signed_angle, turn.hand)


def _is_out_of_range(movables: Sequence[Movable], turn: Rotation) -> bool:
    return abs(_within_range(movables, turn).angle - turn.angle) > AT_LIMIT


def _meets_limit(movables: Sequence[Movable], turn: Rotation) -> bool:
    """Tell whether a turn ends at a hinge's limit, or beyond it."""
    lowest, highest = angle_range_of(movables, turn.axis)
    room = highest if turn.signed_angle > 0 else -lowest
    return abs(turn.angle) >= room - AT_LIMIT


def _reachable_way_around(movables: Sequence[Movable], turn: Rotation) -> Rotation:
    """Return the turn, or the long way around to the same place if only that is within limits."""
    long_way = Rotation(turn.axis, turn.angle - math.copysign(math.tau, turn.angle))
    is_only_way = _is_out_of_range(movables, turn) and not _is_out_of_range(movables, long_way)
    return long_way if is_only_way else turn


def _turn_and_report(
    operator: Operator, context: Context, movables: Sequence[Movable], turn: Rotation, outcome: str
) -> None:
    """Turn the movables, and show the angle in the panel and in a report ending in `outcome`."""
    reached = _within_range(movables, turn)
    warnings = turn_all(movables, turn)
    angle = show_angle_in_panel(context, reached.signed_angle)
    operator.report({"INFO"}, f"Turned by {angle_text(context.scene, angle)} {outcome}")
    report_warnings(operator, warnings)


classes = (AXISROT_OT_align, AXISROT_OT_fold, AXISROT_OT_swing)
