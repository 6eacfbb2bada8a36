import itertools

import numpy as np
import pytest
from reference import camera, turned

from axisrot_addon.core import Axis
from axisrot_addon.geometry.dial import swept_angle
from axisrot_addon.geometry.view import View

SPOKE = np.array([1.0, 0, 0])


def total_angle(view, axis, pixels, spoke=SPOKE):
    """Return the radians swept by a pointer that passes through (n, 2) pixels."""
    return sum(swept_angle(view, axis, spoke, *move) for move in itertools.pairwise(pixels))


@pytest.mark.parametrize("perspective", [True, False])
@pytest.mark.parametrize("eye", [(3, 2, 9), (3, -6, -5), (-7, 1, 4)])
@pytest.mark.parametrize("degrees", [70, -1000])
def test_a_pointer_that_rides_the_circle_gives_its_angle(perspective, eye, degrees):
    view = View(*camera(eye, perspective))
    origin = np.array([0.5, 0.2, 0])
    path = [turned(origin + SPOKE, (0, 0, 1), origin, a) for a in np.linspace(0, degrees, 100)]
    angle = total_angle(view, Axis((0, 0, 1), origin), view.pixels(path))
    assert np.degrees(angle) == pytest.approx(degrees, abs=0.01)


@pytest.mark.parametrize("perspective", [True, False])
@pytest.mark.parametrize(("spoke", "sign"), [((1, 0, 0), 1), ((-1, 0, 0), -1)])
def test_edge_on_the_selection_goes_the_pointers_way(perspective, spoke, sign):
    view = View(*camera((10, 0, 0), perspective))
    across = np.linspace((340, 300), (460, 300), 30)  # straight through the pivot
    assert total_angle(view, Axis((0, 0, 1)), across, np.array(spoke)) == pytest.approx(sign)


def test_nothing_jumps_at_the_pivot():
    view = View(*camera((1, 0, 10)))
    through_pivot = np.linspace((300, 300), (500, 300), 51)
    assert total_angle(view, Axis((0, 0, 1)), through_pivot) == pytest.approx(0)
