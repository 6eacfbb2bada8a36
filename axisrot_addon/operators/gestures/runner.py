"""Running a gesture's steps as a modal operator, and ending it cleanly whatever happens."""

import threading
from collections.abc import Generator
from typing import Any, cast

import bpy
from bpy.app.handlers import persistent
from bpy.types import Event

from ...core import AxisRotateError
from ...scene.access.blender_types import Context
from ..command import Command, Status
from ..from_context import viewport_in
from .navigation import navigates
from .step import CONFIRM, Pointer, Sketch, Step

Steps = Generator[Step, None, None]


_CANCEL = {"ESC", "RIGHTMOUSE"}
_ENDING = CONFIRM | _CANCEL

# The one step in progress. It is kept apart from its operator, which Blender may free first.
_current: Step | None = None


class Gesture(Command):
    """An operator that fills in its properties step by step, then executes them.

    No step leaves a change behind, so the result is that of a plain call with those properties.
    """

    _step: Step | None = None

    def steps(self, context: Context) -> Steps:
        raise NotImplementedError

    def confirms(self, event: Event) -> bool:
        return event.type in CONFIRM and event.value == "PRESS" and not event.alt

    def invoke(self, context: Context, event: Event) -> Status:
        interrupt()
        self._steps, self._mode = self.steps(context), _object_mode(context)
        status = self._handle(context, event)
        if "RUNNING_MODAL" in status:
            context.window_manager.modal_handler_add(self)
        return status

    def modal(self, context: Context, event: Event) -> Status:
        if _current is None or _current is not self._step:
            return {"CANCELLED"}
        if viewport_in(context) is None or _object_mode(context) != self._mode:
            self._cancel_in_own_mode(context)
            return {"CANCELLED"}
        ours = _current.takes(event) and not _is_chord(event)
        ours |= event.type in _ENDING and not event.alt
        if not ours and navigates(context, event):
            return {"PASS_THROUGH"}
        if event.type in _CANCEL and event.value == "PRESS":
            interrupt()
            return {"CANCELLED"}
        if event.type == "INBETWEEN_MOUSEMOVE" or event.type.startswith("TIMER"):
            return {"RUNNING_MODAL"}
        return self._handle(context, event)

    def cancel(self, context: Context) -> None:
        if _current is self._step:
            interrupt()

    def _cancel_in_own_mode(self, context: Context) -> None:
        """If other code has left the mode, the trial turn went along. Go back to fetch it."""
        mode, switch = _object_mode(context), cast(Any, bpy.ops.object.mode_set)
        detour = mode != self._mode and switch.poll()
        if detour:
            switch(mode=self._mode)
        interrupt()
        if detour:
            switch(mode=mode)

    def _handle(self, context: Context, event: Event) -> Status:
        try:
            step = self._advance(context, event)
        except Exception as error:
            interrupt()
            if isinstance(error, AxisRotateError):
                return self.refuse(error)
            if isinstance(error, ReferenceError):
                return self.refuse(AxisRotateError("An object was deleted meanwhile. Start again"))
            raise
        if step is None:
            return self.execute(context)
        context.area.header_text_set(step.header)
        context.workspace.status_text_set(step.keys)
        context.area.tag_redraw()
        return {"RUNNING_MODAL"}

    def _advance(self, context: Context, event: Event) -> Step | None:
        """Give the event to the step, and return the step to go on with."""
        global _current
        if (step := self._step) is not None:
            if event.value == "PRESS" and not _is_chord(event):
                step.press(event)
            step.follow(Pointer.of(context, event), event)
            if not (self.confirms(event) and step.confirm()):
                return step
            interrupt()
        _current = self._step = next(self._steps, None)
        if _current is not None:
            if viewport_in(context) is None:
                raise AxisRotateError("This needs a 3D Viewport. Start it from there")
            context.window.cursor_modal_set("CROSSHAIR")
            _current.follow(Pointer.of(context, event), event)
        return _current


def current_sketch() -> Sketch | None:
    return _current.sketch if _current else None


@persistent  # type: ignore[untyped-decorator]
def interrupt(*_handler_arguments: object) -> None:
    """End the step in progress, if any, and leave no trace of it."""
    global _current
    if _current is None or threading.current_thread() is not threading.main_thread():
        return  # A render changes frames too, from its own thread.
    step, _current = _current, None
    context: Context = bpy.context
    for window in context.window_manager.windows:
        window.cursor_modal_restore()
        with context.temp_override(window=window):
            window.workspace.status_text_set(None)
        for area in window.screen.areas:
            if area.type == "VIEW_3D":
                area.header_text_set(None)
                area.tag_redraw()
    step.close()


def _is_chord(event: Event) -> bool:
    """Whether a letter is part of some other shortcut, as S is of Ctrl S."""
    return len(event.type) == 1 and (event.ctrl or event.alt or event.oskey)


def _object_mode(context: Context) -> str:
    return str(context.object.mode) if context.object else "OBJECT"


# Each of these would pull the data from under a step, or save its trial turn.
_EVENTS = ("undo", "redo", "load", "save", "frame_change")
_HANDLERS = [getattr(bpy.app.handlers, f"{name}_pre") for name in _EVENTS]


def register() -> None:
    for handlers in _HANDLERS:
        handlers.append(interrupt)


def unregister() -> None:
    interrupt()
    for handlers in _HANDLERS:
        handlers.remove(interrupt)
