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
from ...scene.axes.followers import chain_of_leaders
from ...scene.axes.joints import guess_text
from ...scene.axes.sources import FoundAxis
from ...scene.building.hinges.loops.closing import close_loop
from ...scene.building.hinges.loops.closures import loop_leader
from ...scene.building.hinges.loops.guesses import leaders_to_try, possible_leaders, propose_pins
from ...scene.building.hinges.loops.sides import checked_branches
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
            checked_branches(*_two_parts(context))  # Without hinges, there is no leader to guess.
            leader, warnings = self._close_first_that_works(context, self.find_axis(context))
            self.leader = leader.name
            control = chain_of_leaders(loop_leader(leader) or leader)[-1]
            self.report({"INFO"}, f'Closed the loop. Turn "{control.name}" to move it')
            report_warnings(self, warnings)
        return {"FINISHED"}

    def _close_first_that_works(self, context: Context, axis: Axis) -> tuple[HingeRef, list[str]]:
        """Try what the artist has left open, since a refusal leaves no redo panel to set it in.

        Returns the leader and the warnings, or raises the refusal of the likeliest attempt.
        """
        part, other = _two_parts(context)
        named = self._named_leader(context, part, other)
        plane_normal = (named or possible_leaders(part, other)[0]).read_axis()
        is_rough = self.pointed or self.source == "JOINT"  # It was read from a mesh's shape.
        ways = [self.slides]
        if is_rough and not self.properties.is_property_set("slides"):
            # In a flat linkage, an axis across the hinges is a slide.
            ways = [True, False] if is_across(axis, plane_normal) else [False, True]

        refusals = []
        for slides in ways:
            exact = squared_up(axis, plane_normal, slides) if is_rough else axis
            for leader in [named] if named else leaders_to_try(part, other, exact, slides):
                try:
                    warnings = close_loop(
                        leader, part, other, exact, slides, context.scene, context.view_layer
                    )
                except AxisRotateError as refusal:
                    refusals.append(refusal)
                else:
                    self.slides = slides
                    return leader, warnings
        raise refusals[0]

    def _find_unflipped(self, context: Context) -> FoundAxis:
        """Find the axis, where the source Joint looks between the two parts, not around them."""
        if self.source == "JOINT" and self._found_ahead is None:
            guesses = propose_pins(*_two_parts(context), visible_scene_in(context))
            index = (self.guess - 1) % len(guesses)
            self._found_ahead = FoundAxis(guesses[index].axis, guess_text(guesses, index))
        return super()._find_unflipped(context)

    def _named_leader(self, context: Context, part: Object, other: Object) -> HingeRef | None:
        """Return the hinge that Leader names, or None if it is to be guessed."""
        if not self.leader or self.options.is_repeat_last:
            return None
        for hinge in [*possible_leaders(part, other), *all_hinges(context.scene.objects)]:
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
