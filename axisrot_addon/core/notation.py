"""Numbers, vectors and matrices, written for people."""

import math
from collections.abc import Sequence

from .vectors import Matrix

# The relative error that a few dozen steps in double precision can leave.
_ROUNDING_NOISE = 1e-14


def number(value: float, beside: float = 1.0) -> str:
    """Write a number with six significant digits.

    Args:
        value: The number.
        beside: The size of the numbers that it was computed from. A value that is only rounding
            noise at that size is written as 0.

    Returns:
        Text such as "0.57735".
    """
    return "0" if abs(value) <= _ROUNDING_NOISE * beside else f"{value:.6g}"


def degrees(angle: float) -> str:
    """Write an angle in degrees.

    Args:
        angle: The angle, in radians.

    Returns:
        Text such as "22.5°".
    """
    return f"{number(math.degrees(angle))}°"


def vector(values: Sequence[float]) -> str:
    """Write a vector, with 0 for what is rounding noise beside its largest component.

    Args:
        values: Its components, one or more.

    Returns:
        Text such as "(0, 0.6, 0.8)".
    """
    largest = max(map(abs, values))
    return f"({', '.join(number(value, largest) for value in values)})"


def matrix(name: str, rows: Matrix) -> list[str]:
    """Write a matrix with aligned columns.

    Args:
        name: What stands before the equals sign, on the middle line.
        rows: 3 rows of 3 numbers.

    Returns:
        Three lines of text.
    """
    cells = [[number(entry) for entry in row] for row in rows]
    width = max(len(cell) for row in cells for cell in row)
    label = f"{name} = "
    margins = (" " * len(label), label, " " * len(label))
    return [
        f"{margin}| {'  '.join(cell.rjust(width) for cell in row)} |"
        for margin, row in zip(margins, cells)
    ]
