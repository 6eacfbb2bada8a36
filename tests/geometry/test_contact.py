import itertools

import numpy as np
import pytest
from reference import random_place, turned
from scipy.spatial import ConvexHull

from axisrot_addon.core import Axis, Rotation
from axisrot_addon.geometry.contact import first_contact
from axisrot_addon.geometry.mesh_arrays import TriangleSoup

Y, Z = (0, 1, 0), (0, 0, 1)


def sheet(corner, first, second, cuts=1):
    steps = np.linspace(0, 1, cuts + 1)
    points = [corner + a * np.array(first) + b * np.array(second) for a in steps for b in steps]
    cells = [i * (cuts + 1) + j for i in range(cuts) for j in range(cuts)]
    halves = [(0, cuts + 1, cuts + 2), (0, cuts + 2, 1)]
    return np.array(points, float), np.array([np.add(c, half) for c in cells for half in halves])


def box(low, high):
    points = np.array(list(itertools.product(*zip(low, high))), float)
    return points, ConvexHull(points).simplices


def joined(parts, place):
    starts = np.cumsum([0] + [len(points) for points, _ in parts])
    points = np.vstack([points for points, _ in parts]) @ place[:3, :3].T + place[:3, 3]
    triangles = np.vstack([each + start for (_, each), start in zip(parts, starts)])
    return TriangleSoup(points.astype(np.float32).astype(float), triangles)


def stops_at(expected, moving, fixed, direction, limit, gap=0):
    """In place, and at random places with coordinates rounded to single precision."""
    for place in [np.eye(4), *(random_place(np.random.default_rng(seed)) for seed in range(6))]:
        turn = Rotation.from_degrees(Axis(place[:3, :3] @ direction, place[:3, 3]), limit)
        contact = first_contact(joined(moving, place), joined(fixed, place), turn, gap)
        angle = contact and np.degrees(contact.angle)
        assert angle == (None if expected is None else pytest.approx(expected, abs=0.01))


def floor(cuts, height=0):
    return sheet((-4.1, -3.9, height), (8, 0, 0), (0, 8, 0), cuts)


def wall(cuts):
    return sheet((1, -3, 0), (0, 6, 0), (0, 0, 3), cuts)


PLANK = box((-0.1, -0.3, 0), (0, 0.3, 2))
DOOR = box((0, -0.05, 0), (1, 0, 2))


@pytest.mark.parametrize("cuts", [1, 12])
@pytest.mark.parametrize("thin", [False, True])
def test_a_plank_leans_on_a_wall_or_falls_to_the_floor(cuts, thin):
    plank = [sheet((0, -0.3, 0), (0, 0.6, 0), (0, 0, 2), cuts) if thin else PLANK]
    stops_at(30, plank, [floor(cuts), wall(cuts)], Y, 120)
    stops_at(None, plank, [floor(cuts), wall(cuts)], Y, 29.9)
    stops_at(90, plank, [floor(cuts)], Y, 720)
    stops_at(90 if thin else 0, plank, [floor(cuts), wall(cuts)], Y, -120)


@pytest.mark.parametrize("cuts", [1, 12])
def test_the_gap_is_a_distance(cuts):
    stops_at(np.degrees(np.arcsin(0.4)), [PLANK], [floor(cuts), wall(cuts)], Y, 90, gap=0.2)
    stops_at(0, [PLANK], [wall(cuts)], Y, 90, gap=1.1)
    jamb = sheet((-3, 0.5, 0), (6, 0, 0), (0, 0, 3), cuts)
    stops_at(np.degrees(np.arcsin(0.4)), [DOOR], [floor(cuts), jamb], Z, 90, gap=0.1)


def test_a_face_meets_a_corner_and_an_edge_meets_an_edge():
    spike = np.array([(1, 0, 1), (3, 0.1, 1), (3, -0.1, 1.0)]), np.array([(0, 1, 2)])
    stops_at(45, [PLANK], [spike], Y, 90)
    stops_at(45, [PLANK], [sheet((1, -3, 0), (0, 6, 0), (0, 0, 1))], Y, 90)


@pytest.mark.parametrize("cuts", [1, 12])
@pytest.mark.parametrize("sunk", [0, 0.01])
def test_a_door_slides_over_the_floor_and_around_its_pin(cuts, sunk):
    pin, stop = box((-0.02, -0.02, -0.1), (0.02, 0.02, 2.1)), box((-0.6, 0.5, 0), (-0.5, 0.6, 0.1))
    stops_at(np.degrees(np.arctan2(0.6, -0.5)), [DOOR], [floor(cuts, sunk), pin, stop], Z, 170)


def test_a_plank_that_is_sunk_in_the_floor_still_lands_on_it():
    stops_at(np.degrees(np.arccos(0.005)), [PLANK], [floor(12, 0.01)], Y, 170)


def test_a_sheet_edge_on_at_a_row_of_vertices_is_not_passed():
    door, shelf = (
        sheet((0, 0, 0), (1, 0, 0), (0, 0, 2), 2),
        sheet((-3, 0.5, 1), (6, 0, 0), (0, 1, 0)),
    )
    stops_at(30, [door], [shelf], Z, 90)
    stops_at(30, [shelf], [door], Z, -90)


@pytest.mark.parametrize("thin", [False, True])
def test_a_flush_lid_lifts_but_does_not_sink(thin):
    lid = sheet((0, -1, 0), (2, 0, 0), (0, 2, 0)) if thin else box((0, -1, 0), (2, 1, 0.2))
    chest = [sheet((0, -1, 0), (2, 0, 0), (0, 2, 0))] + [box((0, -1, -1), (2, 1, 0))] * (not thin)
    stops_at(None, [lid], chest, Y, -170)
    stops_at(0, [lid], chest, Y, 40)


def test_a_lid_shuts_on_the_rim_of_an_open_box():
    walls = [sheet((2, -1, -1), (0, 2, 0), (0, 0, 1))]
    walls += [sheet((0, y, -1), (2, 0, 0), (0, 0, 1)) for y in (-1, 1)]
    stops_at(90, [sheet((0, -1, 0), (0, 0, 2), (0, 2, 0))], walls, Y, 170)


def pierces(first, second):
    """Whether any side of one set of triangles goes through a triangle of the other."""
    starts, ends = first.reshape(-1, 1, 3), np.roll(first, 1, axis=1).reshape(-1, 1, 3)
    columns = np.broadcast_arrays(starts - ends, *(second[:, i] - second[:, 0] for i in (1, 2)))
    t, u, v = np.linalg.solve(np.stack(columns, axis=-1), (starts - second[:, 0])[..., None]).T[0]
    return ((t >= 0) & (t <= 1) & (u >= 0) & (v >= 0) & (u + v <= 1)).any()


@pytest.mark.parametrize("seed", range(25))
def test_against_small_steps_on_random_triangles(seed):
    rng = np.random.default_rng(seed)
    direction, origin = rng.normal(size=3), rng.normal(size=3)
    center = origin + 3 * np.cross(direction, Z) / np.hypot(*direction[:2])
    moving = center + rng.normal(0, 0.45, (6, 3, 3))
    fixed = turned(center + rng.normal(0, 0.45, (6, 3, 3)), direction, origin, rng.uniform(90, 270))

    def collides(degrees):
        there = turned(moving, direction, origin, degrees)
        return pierces(there, fixed) or pierces(fixed, there)

    sign = rng.choice([1, -1])
    soups = [
        TriangleSoup(each.reshape(-1, 3), np.arange(18).reshape(6, 3)) for each in (moving, fixed)
    ]
    angle = np.degrees(first_contact(*soups, Rotation(Axis(direction, origin), sign * 6.2)).angle)
    assert collides(sign * (angle + 0.005))
    assert not any(collides(sign * step) for step in np.arange(angle - 0.005, 0, -0.25))
