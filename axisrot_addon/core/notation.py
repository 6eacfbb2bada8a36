"""Numbers, vectors and matrices, written for people."""

import math
from collections.abc import Sequence

from .vectors import Matrix


def number(value: float, beside: float = 1.0) -> str:
    """Six significant digits. What is only rounding noise `beside` a given size reads 0."""
    return "0" if abs(value) <= 1e-14 * beside else f"{value:.6g}"


def degrees(angle: float) -> str:
    return f"{number(math.degrees(angle))}°"


def vector(values: Sequence[float]) -> str:
    largest = max(map(abs, values))
    return f"({', '.join(number(value, largest) for value in values)})"


def matrix(name: str, rows: Matrix) -> list[str]:
    """Three lines with aligned columns, of which the middle one starts with the name."""
    cells = [[number(entry) for entry in row] for row in rows]
    width = max(len(cell) for row in cells for cell in row)
    label = f"{name} = "
    margins = (" " * len(label), label, " " * len(label))
    return [
        f"{margin}| {'  '.join(cell.rjust(width) for cell in row)} |"
        for margin, row in zip(margins, cells)
    ]
