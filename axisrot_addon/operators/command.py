"""What every operator shares: its refusals become reports."""

from collections.abc import Iterable
from typing import Any

from bpy.types import Operator

from ..core import AxisRotateError
from ..core.checks import IdleError
from ..scene.access.blender_types import Context, Drawn

Status = set[Any]

ONCE = {"HIDDEN", "SKIP_SAVE"}  # the options of a property that is for one call, and not shown


class Command(Drawn, Operator):
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def obstacle(cls, context: Context) -> str:
        """Why the operator cannot run now, or nothing if it can."""
        return ""

    def run(self, context: Context) -> None:
        raise NotImplementedError

    @classmethod
    def poll(cls, context: Context) -> bool:
        if obstacle := cls.obstacle(context):
            cls.poll_message_set(obstacle)
        return not obstacle

    def execute(self, context: Context) -> Status:
        try:
            self.perform(context)
        except AxisRotateError as error:
            return self.refuse(error)
        return {"FINISHED"}

    def perform(self, context: Context) -> None:
        """`run`, with whatever a kind of command does around it."""
        self.run(context)

    def refuse(self, error: AxisRotateError) -> Status:
        """The redo panel passes through bad values on the way to good ones, so it stays open."""
        redoing = self.options.is_repeat
        self.report({"WARNING" if redoing or isinstance(error, IdleError) else "ERROR"}, str(error))
        return {"FINISHED" if redoing else "CANCELLED"}

    def warn(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            self.report({"WARNING"}, warning)
