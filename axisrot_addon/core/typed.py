"""Reading an angle as people type it. The text is parsed, and never run as code."""

import math
import re

from .checks import AxisRotateError, finite_number

_TOKEN = re.compile(r"\s*((?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?|[a-z]+|\S)")
_SYMBOLS = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u00d7": "*", "÷": "/", "º": "°", "π": "pi"}
)
_SYMBOLS |= {0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)}  # full-width forms
_DEGREES = {"°", "d", "deg", "degree", "degrees"}
_RADIANS = {"r", "rad", "radian", "radians"}
_LONGEST = 200


def parse_angle(text: str, in_degrees: bool = True) -> float:
    """The angle in radians. Numbers count as degrees, or radians, unless they name a unit.

    Takes a decimal point or comma, `+ - * /`, brackets, `pi`, and the units `°` and `rad`.

    >>> parse_angle("22,5") == parse_angle("(360 / 8) / 2°") == math.radians(22.5)
    True
    """
    plain = str(text).translate(_SYMBOLS).lower()
    try:
        value = _Reader(_TOKEN.findall(plain), in_degrees).whole()
    except (ValueError, ZeroDivisionError, IndexError):
        value = math.nan
    if not math.isfinite(value):
        raise AxisRotateError(f'"{text}" is not an angle. Type a number, such as 22.5 or 360/8')
    return math.radians(value) if in_degrees else value


class TypedAngle:
    """An angle in the middle of being typed into the viewport."""

    def __init__(self, in_degrees: bool = True) -> None:
        self.text, self.in_degrees = "", in_degrees

    def add(self, character: str) -> None:
        """Take a character, if it can be part of a number or a sum."""
        if len(character) == 1 and character in "0123456789.,+-*/()":
            self.text += character

    @property
    def angle(self) -> float | None:
        """In radians, or None for what is not yet a number.

        As in Blender's own Rotate, a minus after the number changes its sign.
        """
        number = self.text.rstrip("-")
        sign = -1 if (len(self.text) - len(number)) % 2 else 1
        try:
            return sign * parse_angle(number, self.in_degrees)
        except AxisRotateError:
            return None


class _Reader:
    """Each method reads one rule of the grammar, and raises on anything else."""

    def __init__(self, tokens: list[str], in_degrees: bool) -> None:
        self._tokens, self._in_degrees = tokens[::-1], in_degrees

    def whole(self) -> float:
        value = self._sum() if len(self._tokens) <= _LONGEST else math.nan
        return math.nan if self._tokens else value

    def _sum(self) -> float:
        value = self._product()
        while sign := self._take("+", "-"):
            value += self._product() if sign == "+" else -self._product()
        return value

    def _product(self) -> float:
        value = self._signed()
        while symbol := self._take("*", "/"):
            value = value * self._signed() if symbol == "*" else value / self._signed()
        return value

    def _signed(self) -> float:
        if sign := self._take("+", "-"):
            return self._signed() if sign == "+" else -self._signed()
        value = self._number()
        if self._take(*_DEGREES):
            return value if self._in_degrees else math.radians(value)
        if self._take(*_RADIANS):
            return math.degrees(value) if self._in_degrees else value
        return value

    def _number(self) -> float:
        if self._take("("):
            value = self._sum()
            return value if self._take(")") else math.nan
        if self._take("pi"):
            return math.pi
        return finite_number(float(self._tokens.pop().replace(",", ".")), "number")

    def _take(self, *expected: str) -> str:
        return self._tokens.pop() if self._tokens and self._tokens[-1] in expected else ""
