"""Reading an angle as people type it. The text is parsed, and never run as code."""

import math
import re
from typing import NamedTuple

from .angle_spelling import plain_spelling
from .checks import AxisRotateError, finite_number

# A token is a number such as 1,5e3, a word, or any other single character.
_TOKEN = re.compile(r"\s*((?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?|[a-z]+|\S)")
_DEGREES = {"°", "d", "deg", "degree", "degrees"}
_RADIANS = {"r", "rad", "radian", "radians"}
_MAX_TOKENS = 200  # Keeps nested parentheses within Python's recursion limit.


def parse_angle(text: str, in_degrees: bool = True) -> float:
    """Read an angle from text, such as "22,5", "360/8" or "pi/2 rad".

    Args:
        text: Numbers with a decimal point or comma, `+ - * /`, parentheses and `pi`. A unit, which
            is `°`, `d`, `deg`, `r` or `rad`, belongs to the whole expression if it stands at the
            end, and each term may also have its own. Fractions such as `22 1/2` and `22½`,
            multiples such as `2pi`, and minutes and seconds such as `12°30'` are read too.
        in_degrees: Whether numbers without a unit are degrees. Otherwise they are radians.

    Returns:
        The angle, in radians.

    Raises:
        AxisRotateError: The text is no such expression, or its value is not finite.

    Example:
        >>> parse_angle("22,5") == parse_angle("(360 / 8) / 2°") == math.radians(22.5)
        True
    """
    plain = plain_spelling(str(text))
    try:
        value = _Parser(_TOKEN.findall(plain), in_degrees).parse()
    except (ValueError, ZeroDivisionError, IndexError):
        value = math.nan
    if not math.isfinite(value):
        raise AxisRotateError(f'"{text}" is not an angle. Type a number, such as 22.5 or 360/8')
    return math.radians(value) if in_degrees else value


class TypedAngle:
    """An angle in the middle of being typed into the viewport. `text` is what has been typed.

    Args:
        in_degrees: Whether the typed numbers are degrees. Otherwise they are radians.
    """

    def __init__(self, in_degrees: bool = True) -> None:
        self.text = ""
        self.in_degrees = in_degrees

    def add(self, character: str) -> None:
        """Append a character to the text, if it can be part of a number or of arithmetic.

        Args:
            character: What a key has typed. Anything else, or an empty string, is ignored.
        """
        if len(character) == 1 and character in "0123456789.,+-*/()":
            self.text += character

    @property
    def angle(self) -> float | None:
        """The angle in radians, or None while the text is not yet a number.

        As in Blender's own Rotate, a minus after the number changes its sign.
        """
        number = self.text.rstrip("-")
        trailing_minuses = len(self.text) - len(number)
        sign = -1 if trailing_minuses % 2 else 1
        try:
            return sign * parse_angle(number, self.in_degrees)
        except AxisRotateError:
            return None


class _Quantity(NamedTuple):
    """A value in the parser's default unit, and whether the text has named a unit for it."""

    value: float
    has_unit: bool = False


class _Parser:
    """A recursive descent parser, which evaluates as it reads. One method reads each rule:

        sum     = product {("+" | "-") product}
        product = signed [unit] {("*" | "/" | nothing before "pi") signed [unit]}
        signed  = ("+" | "-") signed | "(" sum ")" | "pi" | digits

    Values are in degrees if `in_degrees`, and otherwise in radians. Bad text gives NaN, or raises
    ValueError, ZeroDivisionError or IndexError.
    """

    def __init__(self, tokens: list[str], in_degrees: bool) -> None:
        self._tokens = tokens[::-1]  # Reversed, so that `pop` gives the next one.
        self._in_degrees = in_degrees
        self._last_token = ""

    def parse(self) -> float:
        """Return the value of all the tokens, or NaN if they are too many or some are left over."""
        value = self._sum().value if len(self._tokens) <= _MAX_TOKENS else math.nan
        return math.nan if self._tokens else value

    def _sum(self) -> _Quantity:
        """A unit at the very end is also that of the terms without one: "1 + 1 rad" is 2 rad."""
        terms = [self._product()]
        while sign := self._take("+", "-"):
            value, has_unit = self._product()
            terms.append(_Quantity(value if sign == "+" else -value, has_unit))
        total = 0.0
        for value, has_unit in terms:
            total += value if has_unit else self._converted(value, self._last_token)
        return _Quantity(total, any(term.has_unit for term in terms))

    def _product(self) -> _Quantity:
        """The first unit is that of all the factors before it: "pi/2 rad" is half of pi rad."""
        value, has_unit = 1.0, False
        symbol = "*"
        while symbol:
            factor = self._signed()
            unit = self._take(*_DEGREES, *_RADIANS)
            operand = self._converted(factor.value, unit) if has_unit else factor.value
            value = value * operand if symbol == "*" else value / operand
            if not has_unit:
                value = self._converted(value, unit)
            has_unit = has_unit or factor.has_unit or bool(unit)
            symbol = "*" if self._tokens[-1:] == ["pi"] else self._take("*", "/")
        return _Quantity(value, has_unit)

    def _signed(self) -> _Quantity:
        if self._take("+"):
            return self._signed()
        if self._take("-"):
            value, has_unit = self._signed()
            return _Quantity(-value, has_unit)
        if self._take("("):
            inside = self._sum()
            return inside if self._take(")") else _Quantity(math.nan)
        if self._take("pi"):
            return _Quantity(math.pi)
        digits = self._pop().replace(",", ".")
        return _Quantity(finite_number(float(digits), "number"))

    def _converted(self, value: float, unit: str) -> float:
        """Take a value from a unit to the default one. A token that is no unit changes nothing."""
        if unit in _RADIANS and self._in_degrees:
            return math.degrees(value)
        if unit in _DEGREES and not self._in_degrees:
            return math.radians(value)
        return value

    def _pop(self) -> str:
        self._last_token = self._tokens.pop()
        return self._last_token

    def _take(self, *expected: str) -> str:
        """Consume and return the next token if it is one of those expected, or else return ""."""
        return self._pop() if self._tokens and self._tokens[-1] in expected else ""
