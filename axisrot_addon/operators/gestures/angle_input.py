"""The angle that the pointer and the keyboard give between them."""

import math

from bpy.types import Event, Scene

from ...core import Axis
from ...core.typed import TypedAngle
from ...geometry.arrays import Floats, lengths
from ...geometry.dial import DEAD_ZONE, FIRST_DEAD_ZONE, swept_angle
from ...scene.access.units import in_degrees
from ..precision import intended_angle
from .step import Pointer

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


class AngleInput:
    def __init__(self, scene: Scene) -> None:
        self.typed, self.dragged = TypedAngle(in_degrees(scene)), 0.0
        self._tools, self._dead_zone = scene.tool_settings, FIRST_DEAD_ZONE
        self._last: Pointer | None = None

    def takes(self, event: Event) -> bool:
        return event.type in _CHARACTERS or event.type == "BACK_SPACE"

    def press(self, event: Event) -> None:
        if event.type == "BACK_SPACE":
            self.typed.text = "" if event.ctrl else self.typed.text[:-1]
        elif not (event.ctrl or event.oskey):
            # The character decides, so that every keyboard layout works. The keypad may send none.
            self.typed.add(event.unicode or _CHARACTERS.get(event.type, ""))

    def follow(self, pointer: Pointer, event: Event, axis: Axis, spoke: Floats, hand: int) -> None:
        """The pointer circles the axis's origin. `hand` is the sign of a right-handed turn."""
        last, self._last = self._last, pointer
        if last is None or self.typed.text or not pointer.view.same_as(last.view):
            return
        move = last.pixel, pointer.pixel
        angle = swept_angle(pointer.view, axis, spoke, *move, pointer.scale, self._dead_zone)
        self.dragged += hand * angle * (_FINE if event.shift else 1)
        if lengths(pointer.view.pixels(axis.origin) - move[1]) > FIRST_DEAD_ZONE * pointer.scale:
            self._dead_zone = DEAD_ZONE

    def increment(self, event: Event) -> float:
        tools = self._tools
        fine, coarse = tools.snap_angle_increment_3d_precision, tools.snap_angle_increment_3d
        return intended_angle(fine if event.shift else coarse)

    def rounded(self, event: Event, step: float) -> float:
        """The dragged angle, in steps or else to the digits shown, which can be typed again."""
        if step:
            return round(self.dragged / step) * step
        if self.typed.in_degrees:
            return math.radians(round(math.degrees(self.dragged), 2 if event.shift else 1))
        return round(self.dragged, 4 if event.shift else 3)
