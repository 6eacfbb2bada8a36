"""Running a gesture's steps for a modal operator, and ending it cleanly whatever happens."""

import threading
from collections.abc import Generator
from typing import Any, cast

import bpy
from bpy.app.handlers import persistent
from bpy.types import Event, Operator

from ...core import AxisRotateError
from ...scene.access.blender_types import Context
from ..support.from_context import viewport_in
from ..support.reports import Status, report_error
from .navigation import is_navigation_event
from .step import Pointer, Sketch, Step

# A gesture: a generator that yields a step, and is resumed once the artist has completed it.
Steps = Generator[Step, None, None]

_CONFIRM_KEYS = {"LEFTMOUSE", "RET", "NUMPAD_ENTER", "SPACE"}
_CANCEL_KEYS = {"ESC", "RIGHTMOUSE"}
_ENDING_KEYS = _CONFIRM_KEYS | _CANCEL_KEYS

# The one step in progress. It is kept apart from its operator, which Blender may free first.
_active_step: Step | None = None


class GestureRunner:
    """Feeds events to one step after another, and then calls the operator's `execute`.

    No step leaves a change behind: the generator only fills in the operator's properties. So the
    result is that of a plain call with those properties.
    """

    def __init__(self, operator: Operator, steps: Steps, *, confirm_on_release: bool) -> None:
        """With `confirm_on_release`, letting go of the left button completes a step too."""
        self._operator = operator
        self._steps = steps
        self._confirm_on_release = confirm_on_release
        self._step: Step | None = None
        self._start_mode = ""

    def start(self, context: Context, event: Event) -> Status:
        """Do the work of `Operator.invoke`: end any other gesture, and begin the first step."""
        interrupt()
        self._start_mode = _object_mode(context)
        status = self._handle_event(context, event)
        if "RUNNING_MODAL" in status:
            context.window_manager.modal_handler_add(self._operator)
        return status

    def modal(self, context: Context, event: Event) -> Status:
        """Do the work of `Operator.modal`: cancel, pass the event on, or give it to the step."""
        step = self._step
        if step is None or step is not _active_step:  # It was interrupted.
            return {"CANCELLED"}
        if viewport_in(context) is None or _object_mode(context) != self._start_mode:
            self._cancel_in_start_mode(context)
            return {"CANCELLED"}
        if not _is_for_step(step, event) and is_navigation_event(context, event):
            return {"PASS_THROUGH"}
        if event.type in _CANCEL_KEYS and event.value == "PRESS":
            interrupt()
            return {"CANCELLED"}
        if event.type == "INBETWEEN_MOUSEMOVE" or event.type.startswith("TIMER"):
            return {"RUNNING_MODAL"}
        return self._handle_event(context, event)

    def cancel(self) -> None:
        """Do the work of `Operator.cancel`, which Blender calls when it ends the operator."""
        if self._step is _active_step:
            interrupt()

    def _cancel_in_start_mode(self, context: Context) -> None:
        """Cancel, in the mode that the gesture began in.

        If other code has left that mode, the preview was written into the data on the way out.
        It can be taken back only from there.
        """
        present_mode = _object_mode(context)
        mode_set = cast(Any, bpy.ops.object.mode_set)  # The stubs lack an operator's `poll`.
        must_switch = present_mode != self._start_mode and mode_set.poll()
        if must_switch:
            mode_set(mode=self._start_mode)
        interrupt()
        if must_switch:
            mode_set(mode=present_mode)

    def _handle_event(self, context: Context, event: Event) -> Status:
        """Advance the gesture, and then show the step, execute, or report what went wrong."""
        try:
            self._advance(context, event)
        except AxisRotateError as error:
            interrupt()
            return report_error(self._operator, error)
        except ReferenceError:
            interrupt()
            deleted = AxisRotateError("An object was deleted meanwhile. Start again")
            return report_error(self._operator, deleted)
        except Exception:
            interrupt()
            raise
        if self._step is None:
            return self._operator.execute(context)
        context.area.header_text_set(self._step.header)
        context.workspace.status_text_set(self._step.key_hints)
        context.area.tag_redraw()
        return {"RUNNING_MODAL"}

    def _advance(self, context: Context, event: Event) -> None:
        """Give the event to the step. If that completes it, begin the next one."""
        step = self._step
        if step is not None:
            if event.value == "PRESS" and not _is_shortcut(event):
                step.press(event)
            step.update(Pointer.from_event(context, event), event)
            is_complete = self._is_confirmation(event) and step.confirm()
            if not is_complete:
                return
            interrupt()
        self._begin_next_step(context, event)

    def _begin_next_step(self, context: Context, event: Event) -> None:
        global _active_step
        self._step = next(self._steps, None)
        _active_step = self._step
        if self._step is None:
            return
        if viewport_in(context) is None:
            raise AxisRotateError("This needs a 3D Viewport. Start it from there")
        context.window.cursor_modal_set("CROSSHAIR")
        self._step.update(Pointer.from_event(context, event), event)

    def _is_confirmation(self, event: Event) -> bool:
        if self._confirm_on_release and event.type == "LEFTMOUSE" and event.value == "RELEASE":
            return True
        return event.type in _CONFIRM_KEYS and event.value == "PRESS" and not event.alt


def current_sketch() -> Sketch | None:
    """Return what the overlay should draw for the step in progress, if there is one."""
    return _active_step.sketch if _active_step else None


@persistent  # type: ignore[untyped-decorator]
def interrupt(*_handler_arguments: object) -> None:
    """End the step in progress, if any, and leave no trace of it."""
    global _active_step
    if _active_step is None:
        return
    if threading.current_thread() is not threading.main_thread():
        return  # A render changes frames too, from its own thread.
    step = _active_step
    _active_step = None
    _restore_interface(bpy.context)
    step.close()


def _restore_interface(context: Context) -> None:
    """Give every window its own cursor, status bar and viewport headers back."""
    for window in context.window_manager.windows:
        window.cursor_modal_restore()
        with context.temp_override(window=window):
            window.workspace.status_text_set(None)
        for area in window.screen.areas:
            if area.type == "VIEW_3D":
                area.header_text_set(None)
                area.tag_redraw()


def _is_for_step(step: Step, event: Event) -> bool:
    """Return whether the gesture keeps the event, even if the keymap navigates with it."""
    if event.type in _ENDING_KEYS and not event.alt:  # Alt with a button orbits in some keymaps.
        return True
    return step.uses_key(event) and not _is_shortcut(event)


def _is_shortcut(event: Event) -> bool:
    """Return whether the key is a letter in some other shortcut, as S is in Ctrl S."""
    return len(event.type) == 1 and (event.ctrl or event.alt or event.oskey)


def _object_mode(context: Context) -> str:
    return str(context.object.mode) if context.object else "OBJECT"


# Each of these would pull the data from under a step, or save its preview.
_INTERRUPTING_HANDLERS: list[Any] = [
    bpy.app.handlers.undo_pre,
    bpy.app.handlers.redo_pre,
    bpy.app.handlers.load_pre,
    bpy.app.handlers.save_pre,
    bpy.app.handlers.frame_change_pre,
]


def register() -> None:
    for handlers in _INTERRUPTING_HANDLERS:
        handlers.append(interrupt)


def unregister() -> None:
    interrupt()
    for handlers in _INTERRUPTING_HANDLERS:
        handlers.remove(interrupt)
