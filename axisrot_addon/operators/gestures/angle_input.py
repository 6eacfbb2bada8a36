"""The angle that the artist drags with the pointer, or types."""

import math

from bpy.types import Event, Scene

from ...core import Axis
from ...core.angle_parsing import TypedAngle
from ...geometry.arrays import Floats, lengths
from ...geometry.dial import DEAD_ZONE, FIRST_DEAD_ZONE, swept_angle
from ...geometry.pulling import Pull
from ...scene.access.units import in_degrees
from ..support.precision import intended_angle
from .step import Pointer

_PRECISION_FACTOR = 0.1  # Shift slows the drag down to this share.

_DIGITS = ("ZERO", "ONE", "TWO", "THREE", "FOUR", "FIVE", "SIX", "SEVEN", "EIGHT", "NINE")
# The keys that type an angle, and their characters for events that bring none.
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
    """Keeps both a typed and a dragged angle. While anything is typed, dragging does nothing."""

    def __init__(self, scene: Scene, start_angle: float) -> None:
        self.typed = TypedAngle(in_degrees(scene))
        self.dragged = start_angle  # in radians, by the operator's hand
        self._tool_settings = scene.tool_settings
        # Within this many pixels of the pivot, the pointer's direction is too unsteady to count.
        self._dead_zone = FIRST_DEAD_ZONE
        self._last_pointer: Pointer | None = None

    def uses_key(self, event: Event) -> bool:
        return event.type in _CHARACTERS or event.type == "BACK_SPACE"

    def press(self, event: Event) -> None:
        """Type or erase a character. Ctrl Backspace erases all."""
        if event.type == "BACK_SPACE":
            self.typed.text = "" if event.ctrl else self.typed.text[:-1]
        elif not (event.ctrl or event.oskey):
            # The character decides, so that every keyboard layout works. The keypad may send none.
            self.typed.add(event.unicode or _CHARACTERS.get(event.type, ""))

    def drag(self, pointer: Pointer, event: Event, axis: Axis, spoke: Floats, sign: int) -> None:
        """Add the angle that the pointer has swept around the axis's origin since the last event.

        Args:
            spoke: (3,) the direction from the axis to what turns, in world space.
            sign: 1 for the right hand, and -1 for the left.
        """
        pixels_from_pivot = lengths(pointer.view.pixels(axis.origin) - pointer.pixel)
        if self._last_pointer is None and pixels_from_pivot > DEAD_ZONE * pointer.ui_scale:
            self._dead_zone = DEAD_ZONE  # It starts beside the pivot, as on a small gear's rim.
        last = self._start_of_move(pointer)
        if last is None:
            return
        angle = swept_angle(
            pointer.view, axis, spoke, last.pixel, pointer.pixel, pointer.ui_scale, self._dead_zone
        )
        self.dragged += sign * angle * (_PRECISION_FACTOR if event.shift else 1)
        if pixels_from_pivot > FIRST_DEAD_ZONE * pointer.ui_scale:
            self._dead_zone = DEAD_ZONE

    def pull(self, pointer: Pointer, event: Event, pull: Pull, sign: int) -> None:
        """Change the angle so that a point of a linkage moves as the pointer has moved.

        Args:
            sign: 1 if the point's path takes the angle as it is, and -1 if it takes its opposite.
        """
        last = self._start_of_move(pointer)
        if last is not None:
            move = (pointer.pixel - last.pixel) * (_PRECISION_FACTOR if event.shift else 1)
            self.dragged = sign * pull.drag(pointer.view, sign * self.dragged, move)

    def _start_of_move(self, pointer: Pointer) -> Pointer | None:
        """Note where the pointer is, and return where it was, unless that move does not count."""
        last, self._last_pointer = self._last_pointer, pointer
        counts = last is not None and not self.typed.text and pointer.view.same_as(last.view)
        return last if counts else None

    def increment(self, event: Event) -> float:
        """Return the scene's rotation increment in radians, or with Shift its finer one."""
        if event.shift:
            return intended_angle(self._tool_settings.snap_angle_increment_3d_precision)
        return intended_angle(self._tool_settings.snap_angle_increment_3d)

    def rounded(self, event: Event, increment: float) -> float:
        """Return the dragged angle as a multiple of the increment.

        With an increment of 0 it is rounded to the digits shown, so that it can be typed again.
        """
        if increment:
            return round(self.dragged / increment) * increment
        if self.typed.in_degrees:
            decimals = 2 if event.shift else 1
            return math.radians(round(math.degrees(self.dragged), decimals))
        decimals = 4 if event.shift else 3
        return round(self.dragged, decimals)
