"""Point at an edge, click, and drag. And the eyedropper, which stops after the click."""

from functools import partial

from bpy.props import BoolProperty
from bpy.types import Event

from .. import api
from ..core import AxisRotateError
from ..geometry.arrays import as_float64
from ..scene.access.blender_types import Context
from ..scene.access.scene_settings import settings_of
from ..scene.turning.movable import turn_all
from ..scene.turning.tool_settings import is_proportional
from .base import AxisCommand
from .command import ONCE, Status
from .from_context import chosen_objects, movables_in, why_nothing_turns, why_wrong_mode
from .gestures.hover import hovered_axis
from .gestures.pointing import PickAxis
from .gestures.runner import Steps
from .gestures.turning import Radius, Turn
from .rotate import RotateCommand


class AXISROT_OT_drag(RotateCommand):
    """Point at an edge, click, and turn the selection around it"""

    bl_idname = "axisrot.drag"
    bl_label = "Point and Rotate"

    release_confirm: BoolProperty(description="Confirm on letting go of the button", options=ONCE)

    @classmethod
    def obstacle(cls, context: Context) -> str:
        """Blender is silent about a shortcut that cannot run, so `steps` says the rest."""
        return why_wrong_mode(context)

    def steps(self, context: Context) -> Steps:
        _check_selection(context)
        defaults = {"hand": settings_of(context.scene).hand, "use_tool_settings": True}
        for name, value in defaults.items():
            if not self.properties.is_property_set(name):
                setattr(self, name, value)
        if self.properties.is_property_set("source"):
            yield from super().steps(context)
            axis = self.axis(context)
            pivot = as_float64(axis.origin)
        else:
            yield (pointing := self.pointing(context))
            axis, pivot = pointing.chosen()
        tools, radius = context.scene.tool_settings, None
        if self.use_tool_settings and is_proportional(tools, chosen_objects(context)):
            radius = Radius(tools, "proportional_size")
        movables = partial(movables_in, context, use_tool_settings=self.use_tool_settings)
        detach = self.detach if context.mode == "EDIT_MESH" else None
        yield (turning := Turn(context, movables, axis, pivot, self.hand, detach, radius))
        self.keep(turning.axis)
        self.angle, self.detach = turning.angle, bool(turning.detach)
        if radius:
            radius.set(turning.size)

    def pointing(self, context: Context) -> PickAxis:
        return PickAxis(context, self.hand, self.flip, movables=movables_in(context))

    def confirms(self, event: Event) -> bool:
        let_go = self.release_confirm and (event.type, event.value) == ("LEFTMOUSE", "RELEASE")
        return let_go or super().confirms(event)

    def run(self, context: Context) -> None:
        _check_selection(context)
        movables, turn = self.movables(context), self.rotation(context)
        for movable in movables:
            movable.check(turn)
        settings_of(context.scene).axis.write(turn.axis)
        self.warn(turn_all(movables, turn))


def _check_selection(context: Context) -> None:
    if obstacle := why_nothing_turns(context):
        raise AxisRotateError(obstacle)


class AXISROT_OT_pick_axis(AxisCommand):
    """Point at an edge and click, to store it as the axis"""

    bl_idname = "axisrot.pick_axis"
    bl_label = "Pick Axis"

    at_once: BoolProperty(description="Take the edge under the pointer now", options=ONCE)

    def invoke(self, context: Context, event: Event) -> Status:
        if not self.at_once:
            return super().invoke(context, event)
        if (axis := hovered_axis(context, event)) is None:
            return {"PASS_THROUGH"}  # Any other click selects, as usual.
        self.keep(axis)
        return self.execute(context)

    def steps(self, context: Context) -> Steps:
        return self.point_at_axis(context)

    def run(self, context: Context) -> None:
        api.set_axis(self.axis(context), context.scene)


classes = (AXISROT_OT_drag, AXISROT_OT_pick_axis)
