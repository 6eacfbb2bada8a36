"""One rotation, worked from start to finish in the caller's own numbers."""

import math
import textwrap
from collections.abc import Iterable

from .axis import Axis
from .checks import finite_vector, one_of
from .methods import METHODS, Step
from .notation import degrees, number, vector
from .rotation import Rotation, check_rotation
from .vectors import Vector, add, dot, length, subtract

# A point this close to the axis, relative to its distance from the axis's origin, has no angle to
# measure. This is ten times what `Axis.angle_between` refuses, so that it never raises here.
_ON_AXIS = 1e-5
# The measured angle, in radians, is rounded to this many decimals, so that noise reads as 0°.
_ANGLE_DECIMALS = 10


def explain(turn: Rotation, point: Iterable[float], method: str = "QUATERNION") -> str:
    """Work out step by step where a rotation takes a point, for a reader who knows sine and cosine.

    Args:
        turn: The rotation to explain.
        point: The point (x, y, z) to turn, in the same space as the rotation's axis.
        method: "QUATERNION" builds a matrix from a quaternion, "RODRIGUES" uses Rodrigues' formula,
            "BASIS" changes basis to turn around Z, and "SPLIT" splits the point into its parts
            along and across the axis. Each computes its own result.

    Returns:
        Numbered steps as plain text, for a fixed-width font. It shows angles in degrees.

    Raises:
        AxisRotateError: `turn` is no `Rotation`, the point is not three finite numbers, or the
            method is unknown.

    Example:
        >>> turn = Rotation.from_degrees(Axis((1, 1, 1)), 120)
        >>> explain(turn, (1, 0, 0)).splitlines()[-1]
        'Result: (1, 0, 0) goes to (0, 1, 0).'
    """
    check_rotation(turn)
    derive = METHODS[one_of(method, "method", METHODS)]
    start = finite_vector(point, "point")
    origin = turn.axis.origin
    p = subtract(start, origin)
    derivation = derive(turn.axis.direction, turn.signed_angle, p)
    end = add(origin, derivation.result)

    steps = derivation.steps
    if any(origin):
        shift = Step(
            "The axis misses (0, 0, 0), so measure the point from the axis's origin.",
            [f"p = {vector(start)} - {vector(origin)} = {vector(p)}"],
        )
        shift_back = Step(
            "Add the axis's origin back.",
            [f"{vector(derivation.result)} + {vector(origin)} = {vector(end)}"],
        )
        steps = [shift, *steps, shift_back]
    check = _check_step(turn, p, derivation.result)
    steps = [_normalize_step(turn.axis), _sign_step(turn), *steps, check]

    task = (
        f"Turn the point {'' if any(origin) else 'p = '}{vector(start)} by {degrees(turn.angle)}\n"
        f"around the axis along {vector(turn.axis.given_direction)} through {vector(origin)}."
    )
    paragraphs = [_paragraph(count, step) for count, step in enumerate(steps, start=1)]
    conclusion = f"Result: {vector(start)} goes to {vector(end)}."
    return "\n\n".join([task, *paragraphs, conclusion])


def _normalize_step(axis: Axis) -> Step:
    """Return the step that gives the axis's direction a length of one."""
    given = vector(axis.given_direction)
    size = number(length(axis.given_direction), beside=0)
    return Step(
        "Normalize the axis: divide its direction by its length, which is the square root of "
        "the sum of its squares. The formulas only work with a direction of length 1.",
        [f"u = {given} / {size} = {vector(axis.direction)}"],
    )


def _sign_step(turn: Rotation) -> Step:
    """Return the step that turns the given angle into a right-handed one."""
    consequence = {
        "RIGHT": "counterclockwise. The formulas turn the same way, so keep the angle.",
        "LEFT": "clockwise. The formulas turn the other way, so change the angle's sign.",
    }[turn.hand]
    return Step(
        f"Point your {turn.hand.lower()} thumb along u, and your fingers curl the way of a "
        f"positive angle: seen from the thumb's tip, {consequence}",
        [f"r = {degrees(turn.signed_angle)}"],
    )


def _check_step(turn: Rotation, before: Vector, after: Vector) -> Step:
    """Return the step that checks the result, with geometry that no method used to get it.

    `before` and `after` are the point, measured from the axis's origin.
    """
    axis = Axis(turn.axis.direction)
    size = length(before)
    heights = [number(dot(axis.direction, p), size) for p in (before, after)]
    radii = [length(axis.offset(p)) for p in (before, after)]
    if min(radii) > _ON_AXIS * size:
        measured = axis.angle_between(before, after)
        whole_turns = round((turn.signed_angle - measured) / math.tau)
        swept = degrees(round(measured + whole_turns * math.tau, _ANGLE_DECIMALS))
    else:
        swept = "none to measure, as the point is on the axis"
    return Step(
        "Check the result. A turn keeps the point's height along the axis and its distance "
        "from the axis, and sweeps the angle r.",
        [
            f"height:   {heights[0]} before, {heights[1]} after",
            f"distance: {number(radii[0], size)} before, {number(radii[1], size)} after",
            f"swept:    {swept}",
        ],
    )


def _paragraph(count: int, step: Step) -> str:
    """Lay out a step as its numbered sentence, with its arithmetic indented below."""
    sentence = textwrap.fill(f"{count}. {step.sentence}", 80, subsequent_indent="   ")
    numbers = textwrap.indent("\n".join(step.numbers), " " * 6)
    return f"{sentence}\n\n{numbers}"
