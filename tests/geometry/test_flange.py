"""What a bend takes, on strips given as a path of (run, height) and swept along the line."""

import numpy as np
import pytest

from axisrot_addon.geometry.sheets.bend import Bend
from axisrot_addon.geometry.sheets.collisions import has_new_crossing
from axisrot_addon.geometry.sheets.flange import find_flange


def strip(*path, along=(0, 10)):
    """Return the (t, 3, 3) triangles of a sheet without thickness."""
    points = np.array([(*point, z) for point in path for z in along], dtype=float)
    return np.array([points[i : i + 3] for i in range(len(points) - 2)])


def taken(*strips, is_split=False):
    """Return the section's heights, and the set of (run, height) that move with an arc 2 long."""
    points = np.concatenate(strips).reshape(-1, 3)
    indices = np.arange(len(points))
    if not is_split:
        points, indices = np.unique(points, axis=0, return_inverse=True)
    triangles = indices.reshape(-1, 3)
    edges = triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    flange = find_flange(points, edges, triangles, 1e-4, lambda heights: Bend(1, 1, 2))
    if flange is None:
        return None
    return flange.heights.tolist(), set(map(tuple, points[flange.is_moving, :2].tolist()))


@pytest.mark.parametrize("is_split", [False, True])
@pytest.mark.parametrize(
    ("path", "heights", "moving"),
    [
        pytest.param([(9, 0), (-9, 0), (-9, 5), (9, 5)], [0, 0], {(9, 0)}, id="channel"),
        pytest.param(
            [(-9, 0), (9, 0), (9, 5), (-5, 5)], [0, 0], {(9, 0), (9, 5), (-5, 5)}, id="hem"
        ),
        pytest.param([(-9, 0), (1, 0), (1, 5), (-5, 5)], [0, 5], {(1, 0), (1, 5)}, id="hem in arc"),
        pytest.param(
            [(-9, 0), (9, 0), (9, 5), (-9, 5), (-9, 0)], [0, 5], {(9, 0), (9, 5)}, id="frame"
        ),
    ],
)
def test_the_flange_is_what_hangs_on_the_section_at_the_line(path, heights, moving, is_split):
    assert taken(strip(*path), is_split=is_split) == (heights, moving)


def test_two_tabs_on_the_line_both_bend():
    tabs = strip((-9, 0), (9, 0)), strip((-9, 0), (7, 0), along=(20, 30))
    assert taken(*tabs) == ([0, 0], {(9, 0), (7, 0)})


def test_loose_parts_bend_unless_they_lie_beside_a_wall_that_stays():
    channel = strip((9, 0), (-9, 0), (-9, 5), (9, 5))
    beside, past_it = strip((3, 6), (4, 6)), strip((20, 6), (21, 6))
    assert taken(channel, beside, past_it)[1] == {(9, 0), (20, 6), (21, 6)}


def test_a_line_may_lie_just_before_a_part_but_not_far_before_it_or_after_it():
    assert taken(strip((3, 0), (50, 0))) == ([0, 0], {(3, 0), (50, 0)})
    assert taken(strip((30, 0), (50, 0))) is None
    assert taken(strip((-30, 0), (-5, 0))) is None


@pytest.mark.parametrize(
    ("heights", "crosses"), [((3, -3), True), ((3, 0, -3), True), ((3, 0), False)]
)
def test_a_wall_through_a_floor_crosses_it_and_one_on_it_does_not(heights, crosses):
    wall = strip(*[(1, height) for height in heights])
    bent = np.concatenate([strip((-9, 0), (9, 0)), wall])
    flat = np.concatenate([bent[:2], np.add(wall, (50, 0, 0))])
    pairs = np.array([(floor, 2 + row) for floor in range(2) for row in range(len(wall))])
    assert has_new_crossing(flat, bent, pairs, 1e-4) == crosses
