"""Reading an angle as people type it. The text is parsed, and never run as code."""

import math
import re

from .checks import AxisRotateError, finite_number

# A token is a number such as 1,5e3, a word, or any other single character.
_TOKEN = re.compile(r"\s*((?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?|[a-z]+|\S)")
# Characters that keyboards and pasted text have in place of the plain ones.
_SYMBOLS = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u00d7": "*", "÷": "/", "º": "°", "π": "pi"}
)
_SYMBOLS |= {0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)}  # full-width forms
_DEGREES = {"°", "d", "deg", "degree", "degrees"}
_RADIANS = {"r", "rad", "radian", "radians"}
_MAX_TOKENS = 200  # Keeps nested parentheses within Python's recursion limit.


def parse_angle(text: str, in_degrees: bool = True) -> float:
    """Read an angle from text, such as "22,5", "360/8" or "(pi/2) rad".

    Args:
        text: Numbers with a decimal point or comma, `+ - * /`, parentheses and `pi`. A number or a
            parenthesis may be followed by a unit: `°`, `d`, `deg`, `r` or `rad`.
        in_degrees: Whether numbers without a unit are degrees. Otherwise they are radians.

    Returns:
        The angle, in radians.

    Raises:
        AxisRotateError: The text is no such expression, or its value is not finite.

    Example:
        >>> parse_angle("22,5") == parse_angle("(360 / 8) / 2°") == math.radians(22.5)
        True
    """
    plain = str(text).translate(_SYMBOLS).lower()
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


class _Parser:
    """A recursive descent parser, which evaluates as it reads. One method reads each rule:

        sum     = product {("+" | "-") product}
        product = signed {("*" | "/") signed}
        signed  = ("+" | "-") signed | number [unit]
        number  = "(" sum ")" | "pi" | digits

    Values are in degrees if `in_degrees`, and otherwise in radians. Bad text gives NaN, or raises
    ValueError, ZeroDivisionError or IndexError.
    """

    def __init__(self, tokens: list[str], in_degrees: bool) -> None:
        self._tokens = tokens[::-1]  # Reversed, so that `pop` gives the next one.
        self._in_degrees = in_degrees

    def parse(self) -> float:
        """Return the value of all the tokens, or NaN if they are too many or some are left over."""
        value = self._sum() if len(self._tokens) <= _MAX_TOKENS else math.nan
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
        if self._take("+"):
            return self._signed()
        if self._take("-"):
            return -self._signed()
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
        digits = self._tokens.pop().replace(",", ".")
        return finite_number(float(digits), "number")

    def _take(self, *expected: str) -> str:
        """Consume and return the next token if it is one of those expected, or else return ""."""
        return self._tokens.pop() if self._tokens and self._tokens[-1] in expected else ""
