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


def explain(turn: Rotation, point: Iterable[float], method: str = "QUATERNION") -> str:
    """Work out where `turn` takes `point`, for a reader who knows sine and cosine.

    `method` is QUATERNION, RODRIGUES, BASIS or SPLIT. Each computes its own result.

    >>> turn = Rotation.from_degrees(Axis((1, 1, 1)), 120)
    >>> explain(turn, (1, 0, 0)).splitlines()[-1]
    'Result: (1, 0, 0) goes to (0, 1, 0).'
    """
    check_rotation(turn)
    route = METHODS[one_of(method, "method", METHODS)]
    start, origin = finite_vector(point, "point"), turn.axis.origin
    p = subtract(start, origin)
    working = route(turn.axis.direction, turn.signed_angle, p)
    end = add(origin, working.result)

    steps = working.steps
    if any(origin):
        shift = Step(
            "The axis misses (0, 0, 0), so measure the point from the axis's origin.",
            [f"p = {vector(start)} - {vector(origin)} = {vector(p)}"],
        )
        shift_back = Step(
            "Add the axis's origin back.",
            [f"{vector(working.result)} + {vector(origin)} = {vector(end)}"],
        )
        steps = [shift, *steps, shift_back]
    steps = [_normalize(turn.axis), _choose_sign(turn), *steps, _check(turn, p, working.result)]

    task = (
        f"Turn the point {'' if any(origin) else 'p = '}{vector(start)} by {degrees(turn.angle)}\n"
        f"around the axis along {vector(turn.axis.given_direction)} through {vector(origin)}."
    )
    return "\n\n".join(
        [
            task,
            *(_paragraph(count, step) for count, step in enumerate(steps, start=1)),
            f"Result: {vector(start)} goes to {vector(end)}.",
        ]
    )


def _normalize(axis: Axis) -> Step:
    given, size = vector(axis.given_direction), number(length(axis.given_direction), beside=0)
    return Step(
        "Normalize the axis: divide its direction by its length, which is the square root of "
        "the sum of its squares. The formulas only work with a direction of length 1.",
        [f"u = {given} / {size} = {vector(axis.direction)}"],
    )


def _choose_sign(turn: Rotation) -> Step:
    consequence = {
        "RIGHT": "counterclockwise. The formulas turn the same way, so keep the angle.",
        "LEFT": "clockwise. The formulas turn the other way, so change the angle's sign.",
    }[turn.hand]
    return Step(
        f"Point your {turn.hand.lower()} thumb along u, and your fingers curl the way of a "
        f"positive angle: seen from the thumb's tip, {consequence}",
        [f"r = {degrees(turn.signed_angle)}"],
    )


def _check(turn: Rotation, before: Vector, after: Vector) -> Step:
    """Measure the result with geometry that none of the methods used to get it."""
    axis, size = Axis(turn.axis.direction), length(before)
    heights = [number(dot(axis.direction, p), size) for p in (before, after)]
    radii = [length(axis.offset(p)) for p in (before, after)]
    if min(radii) > 1e-5 * size:
        measured = axis.angle_between(before, after)
        whole_turns = round((turn.signed_angle - measured) / math.tau)
        swept = degrees(round(measured + whole_turns * math.tau, 10))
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
    sentence = textwrap.fill(f"{count}. {step.sentence}", 80, subsequent_indent="   ")
    numbers = textwrap.indent("\n".join(step.numbers), " " * 6)
    return f"{sentence}\n\n{numbers}"
