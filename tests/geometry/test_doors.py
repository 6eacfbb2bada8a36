"""Doors and lids of many kinds, each built with its hinge through the origin."""

from typing import NamedTuple

import numpy as np
import pytest
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from axisrot_addon.core import Axis
from axisrot_addon.geometry.joints import Neighbor, proposals
from axisrot_addon.geometry.joints.doors import is_drawer
from axisrot_addon.geometry.mesh_arrays import TriangleSoup
from axisrot_addon.geometry.opening import opening_sign
from axisrot_addon.geometry.sampling import sample_surface

X, Y, Z = np.eye(3)


def hull(points):
    points = np.array(points, float)
    return TriangleSoup(points, ConvexHull(points).simplices)


def joined(*soups):
    return TriangleSoup.joined(soups)


def box(xs, ys, zs):
    return hull([(x, y, z) for x in xs for y in ys for z in zs])


def prism(outline, axis, ends):
    return hull([np.insert(point, axis, end) for point in outline for end in ends])


def arc(center, radii, degrees=(0, 360), steps=24):
    angles = np.radians(np.linspace(*degrees, steps + 1))
    return center + np.column_stack([np.cos(angles), np.sin(angles)]) * radii


def rod(center, radius, axis, ends):
    return prism(arc(center, radius)[:-1], axis, ends)


def carcass(xs, ys, zs, opening, wall=0.03):
    """Five walls of a box. The opening is an axis, and 0 or 1 for its low or high end."""
    walls = []
    for axis, end in np.ndindex(3, 2):
        if (axis, end) != opening:
            ranges = [xs, ys, zs]
            outer = ranges[axis][end]
            ranges[axis] = (outer, outer + (-wall if end else wall))
            walls.append(box(*ranges))
    return joined(*walls)


FRONT, TOP = (1, 0), (2, 1)


class Thing(NamedTuple):
    door: TriangleSoup
    body: TriangleSoup
    opens: np.ndarray  # A right-handed turn around this opens it.


def microwave():
    door = joined(
        box((0, 0.7), (-0.04, 0), (0, 0.5)), box((0.62, 0.65), (-0.09, -0.04), (0.05, 0.45))
    )
    body = joined(
        carcass((0, 0.7), (0, 0.6), (0, 0.5), FRONT), box((0.7, 0.95), (-0.04, 0.6), (0, 0.5))
    )
    return Thing(door, body, -Z)


def safe():
    door = joined(box((-0.8, 0), (0, 0.2), (0, 0.9)), rod((-0.55, 0.45), 0.1, 1, (-0.06, 0)))
    return Thing(door, carcass((-0.91, 0.11), (0, 0.9), (-0.11, 1.01), FRONT, 0.1), Z)


def oven():
    posts = [box((x, x + 0.02), (-0.1, -0.04), (0.69, 0.71)) for x in (0.1, 0.88)]
    door = joined(
        box((0, 1), (-0.04, 0), (0, 0.8)), rod((-0.1, 0.7), 0.02, 0, (0.02, 0.98)), *posts
    )
    return Thing(door, carcass((0, 1), (0, 1), (-0.2, 1), FRONT), X)


def toolbox():
    latches = [box((x, x + 0.08), (-0.42, -0.4), (-0.08, 0.06)) for x in (0.15, 0.77)]
    handle = box((0.35, 0.65), (-0.22, -0.18), (0.12, 0.18))
    lid = joined(carcass((0, 1), (-0.4, 0), (0, 0.12), (2, 0), 0.01), handle, *latches)
    return Thing(lid, carcass((0, 1), (-0.4, 0), (-0.3, 0), TOP, 0.01), -X)


def chest():
    dome = prism(arc((-0.3, 0), 0.3, (0, 180), 8), 0, (0, 1))
    lid = joined(dome, box((0.45, 0.55), (-0.63, -0.59), (-0.08, 0.06)))
    return Thing(lid, carcass((0, 1), (-0.6, 0), (-0.5, 0), TOP), -X)


def trash_bin():
    lid = joined(box((0, 0.8), (-1, 0), (0, 0.06)), box((0.3, 0.5), (-1.08, -1), (0, 0.02)))
    return Thing(lid, carcass((0, 0.8), (-1, 0), (-1.4, 0), TOP), -X)


def laptop():
    base = joined(box((0, 1), (-0.7, -0.02), (-0.05, -0.005)), rod((0, 0), 0.02, 0, (0.1, 0.9)))
    return Thing(box((0, 1), (-0.7, -0.02), (0, 0.02)), base, -X)


def toilet():
    lid = prism(arc((0, -0.5), (0.38, 0.5))[:-1], 2, (0, 0.03))
    bowl = prism(arc((0, -0.5), (0.38, 0.5))[:-1], 2, (-0.8, 0))
    shelf = box((-0.25, 0.25), (-0.1, 0.4), (-0.3, 0))
    return Thing(lid, joined(bowl, shelf, box((-0.45, 0.45), (0.08, 0.45), (0, 0.9))), -X)


def room_door(top=((0, 2), (0.9, 2))):
    leaf = prism([(0, 0), (0.9, 0), *top], 1, (0, 0.04))
    walls = [box(xs, (0, 0.15), (0, 2.6)) for xs in ((-2, -0.005), (0.905, 3))]
    lintel = box((-0.005, 0.905), (0, 0.15), (2.005, 2.6))
    door = joined(leaf, box((0.72, 0.84), (-0.06, 0.1), (1, 1.03)))
    return Thing(door, joined(*walls, lintel), -Z)


def arched_door():
    return room_door(arc((0.45, 1.55), 0.45, (0, 180), 12))


def porthole():
    door = joined(
        rod((0.3, 0), 0.3, 1, (-0.06, 0)), box((0.53, 0.58), (-0.1, -0.06), (-0.07, 0.07))
    )
    return Thing(door, box((-0.2, 0.8), (0, 0.9), (-0.7, 0.6)), -Z)


def picket_gate():
    pickets = []
    for x, top in zip(np.arange(5) * 0.22, (1, 1.1, 1.15, 1.1, 1)):
        outline = [(x, 0), (x + 0.12, 0), (x + 0.12, top), (x + 0.06, top + 0.1), (x, top)]
        pickets.append(prism(outline, 1, (0, 0.02)))
    rails = [box((0, 1), (0.02, 0.05), (z, z + 0.1)) for z in (0.2, 0.75)]
    posts = [box(xs, (0, 0.12), (0, 1.2)) for xs in ((-0.14, -0.02), (1.02, 1.14))]
    barrels = [rod((0, 0), 0.02, 2, (z, z + 0.1)) for z in (0.2, 0.75)]
    return Thing(joined(*pickets, *rails), joined(*posts, *barrels), -Z)


def car_door():
    panel = prism(
        [(0, 0), (0.08, 0), (0.08, 0.6), (0, 0.6), (-0.03, 0.4), (-0.03, 0.2)], 0, (0, 1.1)
    )
    window = prism([(0, 0.6), (1.1, 0.6), (1.1, 1), (0.45, 1)], 1, (0.02, 0.04))
    door = joined(panel, window, box((0.85, 1), (-0.06, -0.01), (0.48, 0.52)))
    wings = [box(xs, (0, 1.5), (-0.1, 0.6)) for xs in ((-1, -0.01), (1.11, 2.5))]
    roof = box((0.45, 2), (0, 1.5), (1.01, 1.05))
    return Thing(door, joined(*wings, roof, box((0, 1.1), (0, 1.5), (-0.1, -0.01))), -Z)


def plain_double_door():
    return Thing(box((-0.5, 0), (-0.03, 0), (0, 1)), carcass((-1, 0), (0, 0.5), (0, 1), FRONT), Z)


THINGS = [
    *(microwave, safe, oven, toolbox, chest, trash_bin, laptop, toilet),
    *(room_door, arched_door, porthole, picket_gate, car_door, plain_double_door),
]


def opened(thing, degrees):
    turn = Rotation.from_rotvec(np.radians(degrees) * thing.opens)
    return thing._replace(door=thing.door._replace(points=turn.apply(thing.door.points)))


def untidy(thing, seed):
    """Tilt and scale a thing, and flip and double some of its faces."""
    rng = np.random.default_rng(seed)
    turn = Rotation.from_euler("zxy", rng.uniform(-1, 1, 3) * (180, 15, 15), degrees=True)
    scale = 10 ** rng.uniform(-2, 2)
    soups = []
    for points, triangles in thing[:2]:
        doubles = triangles[rng.random(len(triangles)) < 0.3, ::-1]
        triangles = rng.permutation(np.concatenate([triangles, doubles]))
        soups.append(TriangleSoup(scale * turn.apply(points), rng.permuted(triangles, axis=1)))
    return Thing(*soups, turn.apply(thing.opens))


def first_guess(thing):
    return proposals(thing.door, [Neighbor(thing.body, is_parent=True)], np.empty((0, 3)))[0]


def assert_hinge(guess, thing, share=0.05):
    size = np.linalg.norm(np.ptp(thing.door.points, axis=0))
    assert abs(thing.opens @ guess.axis.direction) > np.cos(np.radians(1))
    assert np.linalg.norm(guess.axis.offset((0, 0, 0))) < share * size


@pytest.mark.parametrize("degrees", [0, 30, 60, 90])
@pytest.mark.parametrize("build", THINGS)
def test_the_first_guess_is_the_hinge_in_any_pose(build, degrees):
    thing = opened(build(), degrees)
    for each in (thing, untidy(thing, degrees)):
        assert_hinge(first_guess(each), each)


@pytest.mark.parametrize("degrees", [0, 30, 60, 90])
@pytest.mark.parametrize("build", THINGS)
def test_a_positive_angle_opens(build, degrees):
    thing = opened(build(), degrees)
    door = sample_surface(thing.door.corners(), 3000).points
    body = sample_surface(thing.body.corners(), 20_000).points
    assert opening_sign(Axis(thing.opens), door, body) == 1
    assert opening_sign(Axis(-thing.opens), door, body) == -1


@pytest.mark.parametrize("degrees", [110, 135])
def test_a_laptop_that_leans_back(degrees):
    thing = opened(laptop(), degrees)
    guess = first_guess(thing)
    assert_hinge(guess, thing, share=1e-3)
    assert guess.sign * thing.opens @ guess.axis.direction > 0


def test_a_thick_inset_door_hinges_at_the_front_of_its_frame():
    assert_hinge(first_guess(safe()), safe(), share=0.005)


@pytest.mark.parametrize("build", [microwave, oven, chest, porthole, arched_door])
def test_a_door_with_a_handle_is_sure(build):
    assert first_guess(build()).confidence > 0.5


def test_a_plate_that_is_fixed_on_is_unsure():
    plate = Thing(box((0, 0.5), (-0.01, 0), (0, 0.3)), box((-1, 1), (0, 1), (-1, 1)), Z)
    assert first_guess(plate).confidence < 0.3


@pytest.mark.parametrize("pulled_out", [0, 0.3])
def test_a_drawer(pulled_out):
    tray = carcass((0.04, 0.76), (0, 0.65), (0.7, 0.92), TOP, 0.01)
    drawer = joined(
        tray, box((0, 0.8), (-0.03, 0), (0.66, 1)), rod((0.4, 0.8), 0.02, 1, (-0.07, 0))
    )
    drawer = drawer._replace(points=drawer.points - pulled_out * Y)
    thing = Thing(drawer, carcass((0, 0.8), (0, 0.7), (0, 1), FRONT), Y)
    assert is_drawer(*thing[:2])
    assert is_drawer(*untidy(thing, 0)[:2])


@pytest.mark.parametrize("build", THINGS)
def test_a_door_is_no_drawer(build):
    assert not is_drawer(*build()[:2])
    assert not is_drawer(*opened(build(), 90)[:2])


def test_a_shaft_in_a_housing_is_no_drawer():
    housing = carcass((-0.15, 0.15), (0, 1), (-0.15, 0.15), FRONT)
    assert not is_drawer(rod((0, 0), 0.1, 1, (-0.2, 0.9)), housing)
