"""Our one error class, and the checks that input passes at the door."""

import math
import operator
from collections.abc import Collection, Iterable
from typing import Any

from .vectors import Vector


class AxisRotateError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy."""


class IdleError(AxisRotateError):
    """The input is sound, but leaves nothing to do."""


def finite_number(value: Any, name: str) -> float:
    """Return `value` as a float, or refuse it under the given name."""
    try:
        number = math.nan if isinstance(value, str | bytes) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise AxisRotateError(f"The {name} is {value!r}. Give a finite number")
    return number


def finite_vector(value: Iterable[float], name: str) -> Vector:
    """Return `value` as three floats, or refuse it under the given name."""
    try:
        x, y, z = (finite_number(component, name) for component in value)
    except (TypeError, ValueError):
        raise AxisRotateError(f"The {name} is {value!r}. Give three finite numbers") from None
    return x, y, z


def whole_number(value: Any, name: str, lowest: int, highest: int) -> int:
    """Return `value` as an int from `lowest` to `highest`, or refuse it."""
    if not isinstance(value, bool) and hasattr(value, "__index__"):
        number = operator.index(value)
        if lowest <= number <= highest:
            return number
    raise AxisRotateError(
        f"The {name} is {value!r}. Give a whole number from {lowest:,} to {highest:,}"
    )


def one_of(value: str, name: str, choices: Collection[str]) -> str:
    """Return `value` if it is among the choices, or refuse it."""
    if not isinstance(value, str) or value not in choices:
        raise AxisRotateError(f"The {name} is {value!r}. Use one of {', '.join(choices)}")
    return value


def instance_of(value: object, kind: type, name: str, example: str) -> None:
    """Refuse a value of the wrong class, and show how to make a right one."""
    if not isinstance(value, kind):
        raise AxisRotateError(f"The {name} is {value!r}. Give one such as {example}")
