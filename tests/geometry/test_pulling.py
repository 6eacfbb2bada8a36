import itertools
import math

import numpy as np
import pytest
from reference import camera

from axisrot_addon.geometry.pulling import Pull
from axisrot_addon.geometry.view import View

FREE = (-math.inf, math.inf)


def piston(t):
    return np.array([math.cos(t) + math.sqrt(9 - math.sin(t) ** 2) - 3, 0, 0])


def rod_middle(t):
    return (piston(t) + np.array([math.cos(t) - 3, math.sin(t), 0])) / 2


def pulled(pull, view, points, angle=0.0):
    """Return the angle after each move of a pointer that passes over world points."""
    angles = []
    for start, end in itertools.pairwise(view.pixels(np.array(points))):
        angle = pull.drag(view, angle, end - start)
        angles.append(angle)
    return np.array(angles)


@pytest.mark.parametrize("perspective", [True, False])
@pytest.mark.parametrize("eye", [(3, 2, 9), (3, -6, -5)])
@pytest.mark.parametrize("last", [15, -8])
def test_a_pointer_that_rides_the_path_gives_its_angle(perspective, eye, last):
    view = View(*camera(eye, perspective))
    wanted = np.linspace(0, last, 60)
    angles = pulled(Pull(rod_middle, FREE), view, [rod_middle(t) for t in wanted])
    assert angles == pytest.approx(wanted[1:], abs=1e-3)


@pytest.mark.parametrize("moves", [3, 25, 400])
def test_a_piston_that_is_pulled_too_far_comes_back_the_same_way(moves):
    view = View(*camera((0, -1, 9), False))
    stroke = np.linspace(1.2, -1.2, moves)  # It overshoots both dead centers.
    xs = np.concatenate([[1], stroke, stroke[::-1], stroke, stroke[::-1]])
    angles = pulled(Pull(piston, FREE), view, [(x, 0, 0) for x in xs])
    assert [piston(t)[0] for t in angles] == pytest.approx(xs[1:].clip(-1, 1), abs=1e-3)
    assert angles.min() >= 0 and angles.max() < math.pi


def test_the_point_waits_at_a_limit_until_the_pointer_is_back():
    view = View(*camera((0, -1, 9), False))
    points = [piston(t) for t in (1, 2.5, 2, 1.2)]
    angles = pulled(Pull(piston, (0.5, 1.5)), view, points, angle=1)
    assert angles == pytest.approx([1.5, 1.5, 1.2], abs=1e-3)


def test_the_point_is_held_anew_after_something_else_changed_the_angle_or_the_view():
    first, second = View(*camera((0, -1, 9), False)), View(*camera((4, -3, 6), True))
    pull = Pull(piston, FREE)
    pulled(pull, first, [piston(1), piston(1.3)], angle=1)
    angle = pulled(pull, first, [piston(2), piston(2.2)], angle=2)[0]
    assert angle == pytest.approx(2.2, abs=1e-3)
    assert pulled(pull, second, [piston(2.2), piston(2)], angle) == pytest.approx([2], abs=1e-3)
