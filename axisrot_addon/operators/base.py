"""The base class of the operators that need an axis."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar, cast

from bpy.props import BoolProperty, EnumProperty, FloatVectorProperty, IntProperty, StringProperty
from bpy.types import Event, Operator, UILayout

from ..core import Axis, AxisRotateError
from ..core.checks import NothingToDoError
from ..core.rotation import HANDS
from ..scene.access.blender_types import Context
from ..scene.access.scene_settings import settings_of
from ..scene.access.units import angle_text
from ..scene.axes.sources import SOURCE_ITEMS, SOURCES, WITH_LOCAL_AXIS, FoundAxis
from ..scene.storage import properties
from ..scene.turning.movable import Movable
from ..scene.turning.posed.hinges import hinge_sense, is_own_axis
from .gestures.pick_axis import PickAxis
from .gestures.runner import GestureRunner, Steps
from .support.from_context import (
    free_hinge,
    hinge_to_turn,
    movables_in,
    panel_source,
    selection_context,
    viewport_in,
)
from .support.pointed import pointed_axis, remember_pointed_axis
from .support.precision import intended_angle, intended_vector
from .support.redo import AxisRequest, LastAxis, selection_fingerprint
from .support.reports import Status


class AxisOperator(Operator):
    """An operator with the properties that name an axis, and the means to find that axis.

    A subclass has its own `execute` and `draw`. When it is invoked, a gesture comes first: a
    series of interactive steps, such as clicking an edge, that only fill in its properties.
    """

    bl_options = {"REGISTER", "UNDO"}

    # Whether it turns the selection, so that the source Hinge turns the hinge instead.
    turns_selection: ClassVar[bool] = False
    # Whether it takes the axis just pointed at, rather than ask again, if the source has none.
    reuses_pointed_axis: ClassVar[bool] = False

    source: EnumProperty(
        name="Axis", description="Where to take the axis from", items=SOURCE_ITEMS, default="CUSTOM"
    )
    origin: FloatVectorProperty(
        name="Origin", description="A point on the axis, in world space", subtype="TRANSLATION"
    )
    direction: FloatVectorProperty(
        name="Direction",
        description="The way that the axis points, in world space, at any length",
        subtype="XYZ",
        default=(0, 0, 1),
    )
    local_axis: properties.local_axis()
    flip: BoolProperty(
        name="Flip", description="Point the axis the other way", options={"SKIP_SAVE"}
    )
    guess: IntProperty(
        name="Guess",
        description="Which of the proposed joints to take. After the last comes the first again",
        default=1,
        soft_min=1,
        soft_max=8,
        options={"SKIP_SAVE"},
    )

    # The axis that was used last: a `LastAxis`, as JSON.
    picked: StringProperty(options={"HIDDEN", "SKIP_SAVE"})
    # The fingerprint of the selection that the last run left behind.
    left_selected: StringProperty(options={"HIDDEN", "SKIP_SAVE"})
    # Whether Repeat Last met that same selection. A redo of the repeat needs to know it too.
    again: BoolProperty(options={"HIDDEN", "SKIP_SAVE"})
    # Whether the artist pointed at the axis, so that the next button can go on around it.
    pointed: BoolProperty(options={"HIDDEN", "SKIP_SAVE"})

    # What `find_axis` returned last.
    _used_axis: Axis | None = None
    # What `try_source` found, kept for the next `find_axis` so that a slow source is asked once.
    _found_ahead: FoundAxis | None = None

    @property
    def is_from_interface(self) -> bool:
        """Whether an artist started this run, by a button, a key or the redo panel."""
        options = self.options
        return bool(options.is_invoke or options.is_repeat or options.is_repeat_last)

    # Finding the axis

    def find_axis(self, context: Context) -> Axis:
        """Return the axis that the properties name, and report what else its source found."""
        found = self._find_unflipped(context)
        note = found.note
        if found.angle is not None:  # The source Two Poses finds an angle too.
            signed_angle = -found.angle if self.flip and found.angle else found.angle
            angle = show_angle_in_panel(context, signed_angle)
            note = f"Found a turn of {angle_text(context.scene, angle)}{note}"
        if note:
            self.report({"INFO"}, note)
        self._used_axis = found.axis.flipped() if self.flip else found.axis
        return self._used_axis

    def set_custom_axis(self, axis: Axis) -> None:
        """Set the properties so that they name exactly this axis, which was pointed at."""
        self.source = "CUSTOM"
        self.flip = False
        self.pointed = True
        self._remember_axis(axis)

    def set_hinge_axis(self, context: Context, axis: Axis) -> None:
        """Set the properties so that they name the selection's hinge, pointing as `axis` does."""
        self.source = "HINGE"
        self.flip = hinge_sense(hinge_to_turn(context), axis) < 0
        self.pointed = True
        self._found_ahead = None

    def find_movables(
        self, context: Context, axis: Axis, detach: bool = False, use_tool_settings: bool = False
    ) -> list[Movable]:
        """Return what turns around the axis: the selection, or with the source Hinge its hinge."""
        on_hinge = self.source == "HINGE"
        limited_axis = axis if self.is_from_interface else None
        return movables_in(context, detach, use_tool_settings, on_hinge, limited_axis)

    def _find_unflipped(self, context: Context) -> FoundAxis:
        found = self._found_ahead or self._recall_axis()
        self._found_ahead = None
        if found is not None:
            return found
        selection = selection_context(
            context,
            local_axis=self.local_axis,
            guess=self.guess,
            origin=intended_vector(self.origin),
            direction=intended_vector(self.direction),
        )
        if self.source == "EDGE":
            selection.reselect_hinge()
        found = SOURCES[self.source].find(selection)
        if self.source != "CUSTOM":
            self._remember_axis(found.axis)
        return found

    # Redo and Repeat Last

    @contextmanager
    def tracking_repeats(self, context: Context) -> Iterator[None]:
        """Wrap the work of `execute`, so that the next run can tell if the selection changed."""
        needs_selection = self.options.is_repeat_last or self.pointed
        selection_before = selection_fingerprint(context) if needs_selection else ""
        if self.options.is_repeat_last:
            self.again = self.left_selected == selection_before
        yield
        self.left_selected = selection_fingerprint(context)
        if self.pointed and self._used_axis is not None:
            remember_pointed_axis(context, self._used_axis, selection_before)

    def refuse_repeat_on_same_selection(self, message: str) -> None:
        """Stop Repeat Last, for an operator whose work cannot be done twice."""
        if self.options.is_repeat_last and self.again:
            raise NothingToDoError(message)

    def _axis_request(self) -> AxisRequest:
        return AxisRequest(self.source, self.local_axis, self.guess)

    def _remember_axis(self, axis: Axis) -> None:
        self.picked = LastAxis.from_axis(axis, self._axis_request()).to_json()
        self.origin = axis.origin
        self.direction = axis.direction

    def _recall_axis(self) -> FoundAxis | None:
        """Return the axis that was used last, if it is still the one that is meant."""
        if not self.picked:
            return None
        last = LastAxis.from_json(self.picked)
        if self.source == "CUSTOM":
            is_meant = last.rounds_to(self.direction, self.origin)
        elif self.source in ("STORED", "CURSOR", "HINGE"):
            is_meant = False  # These can change while the selection stays the same.
        else:
            # A repeat goes on around the same axis, even if the last run has moved its edge.
            is_meant = self.again and last.request == self._axis_request()
        return FoundAxis(last.to_axis()) if is_meant else None

    # The gesture

    def invoke(self, context: Context, event: Event) -> Status:
        return self.start_gesture(context, event, self.pick_axis_if_missing(context))

    def modal(self, context: Context, event: Event) -> Status:
        return self._runner.modal(context, event)

    def cancel(self, context: Context) -> None:
        self._runner.cancel()

    def start_gesture(
        self, context: Context, event: Event, steps: Steps, *, confirm_on_release: bool = False
    ) -> Status:
        """Run the steps modally and then `execute`, or `execute` at once if there are none."""
        self._runner = GestureRunner(self, steps, confirm_on_release=confirm_on_release)
        return self._runner.start(context, event)

    def try_source(self, context: Context) -> str:
        """Ask the source for its axis, and return why it has none, or "" if it has one.

        Raises the source's error instead where the artist cannot click an axis to make up for it.
        """
        try:
            self._found_ahead = self._find_unflipped(context)
        except AxisRotateError as error:
            if self.source == "CUSTOM" or viewport_in(context) is None:
                raise
            cause, _, _remedy = str(error).partition(". ")
            return cause
        return ""

    def pick_axis_if_missing(
        self, context: Context, hand: str | None = None, angle: float | None = None
    ) -> Steps:
        """Yield the steps of `pick_axis` if neither the source nor a stand-in has an axis."""
        if self.try_source(context) and not self._take_stand_in(context):
            yield from self.pick_axis(context, hand, angle)

    def _take_stand_in(self, context: Context) -> bool:
        """Take the selection's hinge or the axis just pointed at, and tell if there was one."""
        if self.turns_selection and self.source != "HINGE" and panel_source(context) == "HINGE":
            self.source = "HINGE"
            return True
        axis = pointed_axis(context) if self.reuses_pointed_axis else None
        if axis is None:
            return False
        hinge = free_hinge(context)
        if hinge is not None and is_own_axis(hinge, axis):
            self.set_hinge_axis(context, axis)
        else:
            self.set_custom_axis(axis)
        return True

    def pick_axis(
        self, context: Context, hand: str | None = None, angle: float | None = None
    ) -> Steps:
        """Yield the step in which the artist clicks an axis, and then make that the axis.

        Args:
            hand: The hand to draw the arc for. Without one, it is the panel's.
            angle: The angle to draw, in radians, if the operator has one.
        """
        picking = PickAxis(
            context,
            hand=hand or settings_of(context.scene).hand,
            flipped=self.flip,
            angle=None if angle is None else intended_angle(angle),
        )
        yield picking
        if picking.picked_hinge:
            self.set_hinge_axis(context, picking.picked_axis())
        else:
            self.set_custom_axis(picking.picked_axis())

    # The redo panel

    def split_layout(self) -> UILayout:
        """Return the layout, set to draw labels on the left and values on the right."""
        layout = cast(UILayout, self.layout)
        layout.use_property_split = True
        layout.use_property_decorate = False
        return layout

    def draw_axis(self, layout: UILayout) -> None:
        """Draw the source and Flip, and the rest in a closed subpanel. Call this last."""
        layout.prop(self, "source")
        if self.source == "JOINT":
            layout.prop(self, "guess")
        layout.prop(self, "flip")

        details = {"CUSTOM": ["origin", "direction"]}.get(self.source, [])
        if self.source in WITH_LOCAL_AXIS:
            details.append("local_axis")
        if hasattr(self.properties, "hand"):
            details.append("hand")
        if not details:
            return
        untyped_layout: Any = layout  # The stubs lack what `panel` returns.
        header, body = untyped_layout.panel("axisrot_axis_details", default_closed=True)
        header.label(text="Axis Details")
        if body is not None:
            for name in details:
                body.prop(self, name)


def show_angle_in_panel(context: Context, signed_angle: float) -> float:
    """Put a right-handed angle in the panel's Angle field, and return it by the panel's hand."""
    settings = settings_of(context.scene)
    angle = HANDS[settings.hand] * signed_angle
    settings.angle = angle
    return float(angle)
