"""The step in which the selection follows the pointer, or a typed angle."""

import math
from collections.abc import Callable, Sequence

from bpy.types import Event

from ...core import Axis, Rotation
from ...core.rotation import HANDS
from ...core.typed import TypedAngle
from ...geometry.arrays import Floats
from ...geometry.dial import centered, spoke_toward, swept
from ...scene.access.blender_types import Context
from ...scene.access.units import angle_text, in_degrees
from ...scene.turning.movable import Movable, Preview, center_of
from ..floats import meant_angle
from .step import Pointer, Sketch, Step

_FINE = 0.1
_DIGITS = ("ZERO", "ONE", "TWO", "THREE", "FOUR", "FIVE", "SIX", "SEVEN", "EIGHT", "NINE")
_CHARACTERS = {
    **{name: str(digit) for digit, name in enumerate(_DIGITS)},
    **{f"NUMPAD_{digit}": str(digit) for digit in range(10)},
    "MINUS": "-",
    "PERIOD": ".",
    "COMMA": ",",
    "SLASH": "/",
    "NUMPAD_PERIOD": ".",
    "NUMPAD_MINUS": "-",
    "NUMPAD_PLUS": "+",
    "NUMPAD_ASTERIX": "*",
    "NUMPAD_SLASH": "/",
}


class Turn(Step):
    """Once complete, `axis`, `angle` and `detach` are what the artist has settled on."""

    def __init__(
        self,
        context: Context,
        movables: Callable[[bool], Sequence[Movable]],
        axis: Axis,
        pivot: Floats,
        hand: str,
        detach: bool,
    ) -> None:
        """`movables` gives what turns, with or without detaching. The pointer circles `pivot`."""
        self.axis, self.angle, self.detach = axis, 0.0, detach
        self._scene, self._movables, self._pivot, self._hand = context.scene, movables, pivot, hand
        self._can_detach = context.mode == "EDIT_MESH"
        self._typed = TypedAngle(in_degrees(context.scene))
        self._dragged = 0.0
        self._shown: float | None = None
        self._last: Pointer | None = None
        self._previews: list[Preview] = []
        self._start()
        self.keys = (
            "Click, Enter: Confirm    Type an Angle    Ctrl: Snap    Shift: Fine    F: Flip    "
            f"{'D: Detach    ' if self._can_detach else ''}Esc: Cancel"
        )

    def takes(self, event: Event) -> bool:
        return event.type in _CHARACTERS or event.type in ("F", "D", "BACK_SPACE")

    def press(self, event: Event) -> None:
        if event.type == "BACK_SPACE":
            self._typed.text = "" if event.ctrl else self._typed.text[:-1]
        elif event.type == "F":
            self.axis, self._shown = self.axis.flipped(), None
        elif event.type == "D" and self._can_detach:
            self._toggle_detach()
        elif not (event.ctrl or event.oskey):
            # The character decides, so that every keyboard layout works. The keypad may send none.
            self._typed.add(event.unicode or _CHARACTERS.get(event.type, ""))

    def follow(self, pointer: Pointer, event: Event) -> None:
        pivoted = centered(self.axis, self._pivot)
        if self._last and pointer.view.same_as(self._last.view) and not self._typed.text:
            move = self._last.pixel, pointer.pixel
            angle = swept(pointer.view, pivoted, self._spoke, *move, pointer.scale)
            self._dragged += HANDS[self._hand] * angle * (_FINE if event.shift else 1)
        self._last = pointer

        angle_or_none = self._typed.angle if self._typed.text else self._rounded(event)
        if angle_or_none is not None:
            self.angle = angle_or_none
        if self.angle != self._shown:
            for preview in self._previews:
                preview.show(Rotation(self.axis, self.angle, self._hand))
            self._shown = self.angle

        label = "not a number yet" if angle_or_none is None else angle_text(self._scene, self.angle)
        typed = f"[{self._typed.text}|]  " if self._typed.text else ""
        self.header = f"Rotate{' Detached' if self.detach else ''}: {typed}{label}"
        self.sketch = Sketch(pivoted, self._spoke, self._hand, self.angle, label)

    def confirm(self) -> bool:
        return not self._typed.text or self._typed.angle is not None

    def close(self) -> None:
        while self._previews:
            self._previews.pop().restore()

    def _start(self) -> None:
        movables, turn = self._movables(self.detach), Rotation(self.axis, 0)
        for movable in movables:
            movable.check(turn)
        self._spoke = spoke_toward(self.axis, center_of(movables))
        self._previews = [movable.preview(self.axis) for movable in movables]
        self._shown = None

    def _toggle_detach(self) -> None:
        self.close()
        self.detach = not self.detach
        self._start()

    def _rounded(self, event: Event) -> float:
        """The dragged angle, snapped or else to the digits shown, so that it can be typed again."""
        tools = self._scene.tool_settings
        fine, coarse = tools.snap_angle_increment_3d_precision, tools.snap_angle_increment_3d
        step = meant_angle(fine if event.shift else coarse)
        if event.ctrl and step:
            return round(self._dragged / step) * step
        if self._typed.in_degrees:
            return math.radians(round(math.degrees(self._dragged), 2 if event.shift else 1))
        return round(self._dragged, 4 if event.shift else 3)
