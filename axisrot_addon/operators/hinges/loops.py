"""Close Loop."""

from functools import cached_property

from bpy.props import BoolProperty, StringProperty
from bpy.types import Event, Object, Operator

from ...core import Axis, AxisRotateError
from ...geometry.joints import Proposal
from ...geometry.loops.pins import is_across, squared_up
from ...scene.access.blender_types import Context
from ...scene.access.hinges import HingeRef, all_hinges
from ...scene.access.scene_settings import settings_of
from ...scene.axes.joints import guess_text
from ...scene.axes.sources import FoundAxis
from ...scene.building.hinges.loops.closing import close_loop
from ...scene.building.hinges.loops.guesses import possible_leaders, propose_pins
from ..base import AxisOperator
from ..gestures.pick_axis import PickAxis
from ..gestures.runner import Steps
from ..support.from_context import chosen_objects, visible_scene_in
from ..support.reports import Status, allow_unless, report_warnings, reports_errors

_NOT_TWO = "Select the two parts to join, and nothing else"


class _PickPin(PickAxis):
    """Pointing at an axis, where Joint guesses the one between the two selected parts."""

    def __init__(self, context: Context) -> None:
        super().__init__(context, hand=settings_of(context.scene).hand, flipped=False)
        self._hinge = None  # A hinge that is there already closes no loop.

    @cached_property
    def _joints(self) -> list[Proposal] | AxisRotateError:
        part, other = self._selection.objects
        try:
            return propose_pins(part, other, self._selection.visible_scene)
        except AxisRotateError as error:
            return error


def _leader_names(_operator: Operator, context: Context, _typed: str) -> list[str]:
    parts = chosen_objects(context)
    return [hinge.name for hinge in possible_leaders(*parts)] if len(parts) == 2 else []


class AXISROT_OT_close_loop(AxisOperator):
    """Join the two selected parts on a pin, so that the hinges between them follow one leader"""

    bl_idname = "axisrot.close_loop"
    bl_label = "Close Loop"

    leader: StringProperty(
        name="Leader",
        description="The hinge that you turn or animate. Leave it empty to have it guessed",
        search=_leader_names,
        search_options={"SUGGESTION"},
        options={"SKIP_SAVE"},
    )
    slides: BoolProperty(
        name="Slides",
        description="Let the parts slide along the axis, as a piston does, instead of turning",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        if context.mode != "OBJECT":
            return allow_unless(cls, "Close Loop works only on objects. Switch to Object Mode")
        return allow_unless(cls, "" if len(context.selected_objects) == 2 else _NOT_TWO)

    def invoke(self, context: Context, event: Event) -> Status:
        is_set = self.properties.is_property_set
        if any(is_set(name, ghost=False) for name in ("source", "origin", "direction")):
            return super().invoke(context, event)
        return self.start_gesture(context, event, self.pick_axis(context))

    def pick_axis(
        self, context: Context, hand: str | None = None, angle: float | None = None
    ) -> Steps:
        picking = _PickPin(context)
        yield picking
        self.set_custom_axis(picking.picked_axis())

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            self.refuse_repeat_on_same_selection(
                "That loop is closed already. Select two other parts to repeat on"
            )
            context.view_layer.update()
            leader = self._find_leader(context, *_two_parts(context))
            axis = self.find_axis(context)
            if self._is_axis_rough and not self.properties.is_property_set("slides"):
                warnings = self._close_either_way(context, leader, axis)
            else:
                warnings = self._close(context, leader, axis)
            self.leader = leader.name
            self.report({"INFO"}, f'Closed the loop. Turn "{leader.name}" to move it')
            report_warnings(self, warnings)
        return {"FINISHED"}

    @property
    def _is_axis_rough(self) -> bool:
        """Whether the axis was read from a mesh's shape, by pointing or by a guess."""
        return bool(self.pointed or self.source == "JOINT")

    def _close(self, context: Context, leader: HingeRef, axis: Axis) -> list[str]:
        if self._is_axis_rough:
            axis = squared_up(axis, leader.read_axis(), self.slides)
        part, other = _two_parts(context)
        return close_loop(leader, part, other, axis, self.slides, context.scene, context.view_layer)

    def _close_either_way(self, context: Context, leader: HingeRef, axis: Axis) -> list[str]:
        """Set Slides to what lets the loop move, since a refusal leaves no redo panel to set it in.

        In a flat linkage, an axis across the hinges is a slide, so that is tried first.
        """
        self.slides = is_across(axis, leader.read_axis())
        try:
            return self._close(context, leader, axis)
        except AxisRotateError as likelier_error:
            self.slides = not self.slides
            try:
                return self._close(context, leader, axis)
            except AxisRotateError:
                raise likelier_error from None

    def _find_unflipped(self, context: Context) -> FoundAxis:
        """Find the axis, where the source Joint looks between the two parts, not around them."""
        if self.source == "JOINT" and self._found_ahead is None:
            guesses = propose_pins(*_two_parts(context), visible_scene_in(context))
            index = (self.guess - 1) % len(guesses)
            self._found_ahead = FoundAxis(guesses[index].axis, guess_text(guesses, index))
        return super()._find_unflipped(context)

    def _find_leader(self, context: Context, part: Object, other: Object) -> HingeRef:
        """Return the hinge that is named, or else the likeliest one."""
        likely = possible_leaders(part, other)
        if not likely:
            raise AxisRotateError(
                f'There is no hinge between "{part.name}" and "{other.name}". '
                "Give the moving parts their hinges first"
            )
        if not self.leader or self.options.is_repeat_last:
            return likely[0]
        for hinge in [*likely, *all_hinges(context.scene.objects)]:
            if hinge.name == self.leader:
                return hinge
        raise AxisRotateError(f'There is no hinge "{self.leader}". Choose a leader from the list')

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "leader")
        layout.prop(self, "slides")
        self.draw_axis(layout)


def _two_parts(context: Context) -> tuple[Object, Object]:
    objects = chosen_objects(context)
    if len(objects) != 2:
        raise AxisRotateError(_NOT_TWO)
    return objects[0], objects[1]


classes = (AXISROT_OT_close_loop,)
