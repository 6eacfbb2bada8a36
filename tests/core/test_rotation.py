import doctest
import importlib
import math
import pkgutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation as SciPy

from axisrot_addon import core
from axisrot_addon.core import Axis, AxisRotateError, Motion, Rotation, explain
from axisrot_addon.core.methods import METHODS

points = st.tuples(*[st.floats(-5, 5)] * 3)
directions = points.filter(lambda p: math.hypot(*p) > 1e-3)
angles = st.floats(-20, 20)
turns = st.builds(Rotation, st.builds(Axis, directions, points), angles)
Z = Axis((0, 0, 1))


def scipy_turn(direction, angle):
    return SciPy.from_rotvec(np.divide(direction, math.hypot(*direction)) * angle)


def close(actual, expected, tolerance=1e-13):
    assert_allclose(actual, expected, rtol=0, atol=tolerance)


@given(directions, st.integers(-200, 200), points, angles, points, st.sampled_from([1, -1]))
def test_agrees_with_scipy_at_any_length(direction, exponent, origin, angle, point, sign):
    axis = Axis(np.multiply(direction, 10.0**exponent), origin)
    turn = Rotation(axis, angle, hand="RIGHT" if sign > 0 else "LEFT")
    expected = scipy_turn(direction, sign * angle)
    moved = origin + expected.apply(np.subtract(point, origin))
    close(turn.matrix, expected.as_matrix())
    close(turn.quaternion, expected.as_quat(scalar_first=True))
    close(turn.apply(point), moved)
    close(np.dot(turn.matrix4, [*point, 1]), [*moved, 1])
    close(turn.inverse().apply(moved), point)


@given(turns, turns, points)
def test_composition_does_the_right_operand_first(first, second, point):
    both = second @ first
    close(both.matrix4, np.dot(second.matrix4, first.matrix4))
    close(both.apply(point), second.apply(first.apply(point)))
    close(both.inverse().apply(both.apply(point)), point)


def test_100_000_compositions_stay_orthogonal():
    rng = np.random.default_rng(1)
    steps = [Rotation(Axis(rng.normal(size=3)), rng.normal()) for _ in range(100)]
    motion = Motion()
    for step in steps * 1000:
        motion = step @ motion
    close(np.dot(motion.matrix, np.transpose(motion.matrix)), np.eye(3), 1e-14)


@pytest.mark.parametrize("direction", [*np.eye(3) * 7, *-np.eye(3)])
def test_quarter_turns_are_exact(direction):
    for quarters in range(-41, 42):
        expected = np.round(scipy_turn(direction, quarters * math.pi / 2).as_matrix())
        assert (Rotation.from_degrees(Axis(direction), 90 * quarters).matrix == expected).all()
        assert (Rotation(Axis(direction), quarters * math.pi / 2).matrix == expected).all()


def test_composed_quarter_turns_are_exact():
    motion = Motion()
    for index in np.random.default_rng(2).integers(3, size=200):
        motion = Rotation.from_degrees(Axis(np.eye(3)[index]), 90) @ motion
        assert set(np.ravel(motion.matrix)) <= {-1, 0, 1}


@given(directions)
def test_an_axis_survives_being_written_down(direction):
    assert Axis(Axis(direction).direction) == Axis(direction)


def test_keeps_its_axis_and_whole_turns():
    turn = Rotation.from_degrees(Z, 450, hand="LEFT")
    assert (turn.axis, turn.angle, turn.signed_angle) == (Z, 2.5 * math.pi, -2.5 * math.pi)
    assert eval(repr(turn)).matrix4 == turn.matrix4


@given(directions, st.sampled_from([1e-12, 1e-7, 0.5, 3, math.pi - 1e-7, math.pi - 1e-12]))
def test_the_way_back_is_accurate_near_0_and_180(direction, angle):
    expected = scipy_turn(direction, angle)
    turn = Rotation.from_matrix(expected.as_matrix())
    assert turn.angle == pytest.approx(angle, rel=1e-12, abs=0)
    close(turn.axis.direction, np.divide(direction, math.hypot(*direction)), 1e-12)


@given(directions, points, st.floats(0.01, math.pi), st.floats(-3, 3))
def test_a_screw_motion_gives_its_axis_and_slide(direction, origin, angle, slide):
    axis = Axis(direction, origin)
    motion = Motion(translation=np.multiply(axis.direction, slide)) @ Rotation(axis, angle)
    turn, found = Rotation.from_motion(motion)
    close([turn.angle, found], [angle, slide], 1e-12)
    close(turn.axis.offset(origin), 0, 1e-10)


def test_the_identity_is_no_turn():
    assert Rotation.from_matrix(np.eye(4)).angle == 0


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Axis((0, 0, 0)), "direction is zero"),
        (lambda: Axis((0, math.nan, 1)), "three finite"),
        (lambda: Axis((0, 1)), "three finite"),
        (lambda: Axis("123"), "three finite"),
        (lambda: Axis(None), "three finite"),
        (lambda: Axis((0, 0, 1), (math.inf, 0, 0)), "origin"),
        (lambda: Axis.through((1, 2, 3), (1, 2, 3)), "same place"),
        (lambda: Rotation(Z, math.inf), "angle is inf"),
        (lambda: Rotation.from_degrees(Z, "90"), "finite number"),
        (lambda: Rotation((0, 0, 1), 1), "such as Axis"),
        (lambda: Rotation(Z, 1, hand="left"), "RIGHT, LEFT"),
        (lambda: Rotation(Z, 1).apply((1, 2)), "point"),
        (lambda: Motion((0, 0, 0, 0)), "not all zero"),
        (lambda: Rotation.from_matrix(np.diag([1, 1, -1])), "reflection"),
        (lambda: Rotation.from_matrix(np.diag([1, 1, 1.001])), "stretches"),
        (lambda: Rotation.from_matrix(np.eye(2)), "3 rows"),
        (lambda: Rotation.from_matrix(Motion(translation=(0, 0, 1)).matrix4), "slides"),
        (lambda: Rotation.from_matrix(np.transpose(Motion(translation=(1, 0, 0)).matrix4)), "rows"),
        (lambda: explain(Rotation(Z, 1), (1, 0, 0), method="MAGIC"), "QUATERNION"),
        (lambda: Z.angle_between((0, 0, 3), (1, 0, 0)), "start point is on the axis"),
    ],
)
def test_bad_values_name_their_cause(call, cause):
    with pytest.raises(AxisRotateError, match=cause):
        call()


@pytest.mark.parametrize("method", METHODS)
@given(directions, angles, points)
def test_every_method_agrees_with_scipy(method, direction, angle, point):
    result = METHODS[method](Axis(direction).direction, angle, point).result
    close(result, scipy_turn(direction, angle).apply(point))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("axis", "angle", "hand", "result", "swept"),
    [
        (Axis((0, 0.6, 0.8)), 180, "RIGHT", "(-1, 0, 0)", "180°"),
        (Axis((1, 1, 1)), 120, "RIGHT", "(0, 1, 0)", "120°"),
        (Axis((1e-200, 1e-200, 1e-200)), 120, "LEFT", "(0, 0, 1)", "-120°"),
        (Axis((0, 0, 2), (2, 0, 0)), 450, "RIGHT", "(2, -1, 0)", "450°"),
        (Axis((1, 0, 0)), 30, "RIGHT", "(1, 0, 0)", "none"),
    ],
)
def test_explanations_reach_the_known_result(method, axis, angle, hand, result, swept):
    text = explain(Rotation.from_degrees(axis, angle, hand), (1, 0, 0), method)
    assert text.endswith(f"goes to {result}.")
    assert f"swept:    {swept}" in text


def test_docstring_examples():
    names = [f"{core.__name__}.{module.name}" for module in pkgutil.iter_modules(core.__path__)]
    results = [doctest.testmod(importlib.import_module(name)) for name in [core.__name__, *names]]
    assert sum(result.attempted for result in results) > 5
    assert not any(result.failed for result in results)
