"""The error classes, and the checks that arguments pass before they are used."""

import math
import operator
from collections.abc import Collection, Iterable
from typing import Any

from .vectors import Vector


class AxisRotateError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy."""


class NothingToDoError(AxisRotateError):
    """The input is sound, but leaves nothing to do."""


def finite_number(value: Any, name: str) -> float:
    """Return a number as a float.

    Args:
        value: What the caller gave.
        name: What the error message calls it, such as "angle".

    Raises:
        AxisRotateError: It is text, infinite, NaN, or no number.
    """
    try:
        number = math.nan if isinstance(value, str | bytes) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise AxisRotateError(f"The {name} is {value!r}. Give a finite number")
    return number


def finite_vector(value: Iterable[float], name: str) -> Vector:
    """Return a point or a vector as a tuple of three floats.

    Args:
        value: What the caller gave.
        name: What the error message calls it, such as "origin".

    Raises:
        AxisRotateError: It is not three finite numbers.
    """
    try:
        x, y, z = (finite_number(component, name) for component in value)
    except (TypeError, ValueError):
        raise AxisRotateError(f"The {name} is {value!r}. Give three finite numbers") from None
    return x, y, z


def whole_number(value: Any, name: str, lowest: int, highest: int) -> int:
    """Return a whole number within a range as an int.

    Args:
        value: What the caller gave.
        name: What the error message calls it, such as "step".
        lowest: The smallest number that is allowed.
        highest: The largest number that is allowed.

    Raises:
        AxisRotateError: It is out of range, or no integer. A float or a bool is refused.
    """
    if not isinstance(value, bool) and hasattr(value, "__index__"):
        number = operator.index(value)
        if lowest <= number <= highest:
            return number
    raise AxisRotateError(
        f"The {name} is {value!r}. Give a whole number from {lowest:,} to {highest:,}"
    )


def one_of(value: str, name: str, choices: Collection[str]) -> str:
    """Return a string, after checking that it is one of those allowed.

    Args:
        value: What the caller gave.
        name: What the error message calls it, such as "hand".
        choices: The strings that are allowed.

    Raises:
        AxisRotateError: It is none of them. The message lists them.
    """
    if not isinstance(value, str) or value not in choices:
        raise AxisRotateError(f"The {name} is {value!r}. Use one of {', '.join(choices)}")
    return value


def instance_of(value: object, kind: type, name: str, example: str) -> None:
    """Check that a value is of a class.

    Args:
        value: What the caller gave.
        name: What the error message calls it, such as "axis".
        kind: The class that it must be an instance of.
        example: Code that makes a right value, for the message to show.

    Raises:
        AxisRotateError: It is of another class.
    """
    if not isinstance(value, kind):
        raise AxisRotateError(f"The {name} is {value!r}. Give one such as {example}")
