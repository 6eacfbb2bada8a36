"""Axles of built joints. Each turns around Z through the origin, before it is placed at random."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from axisrot_addon.geometry.joints import Neighbor, proposals
from axisrot_addon.geometry.mesh_arrays import TriangleSoup

AXES = {"X": [2, 0, 1], "Y": [1, 2, 0], "Z": [0, 1, 2]}


def loft(rings, closed=False):
    """The walls between (k, n, 3) rings, with caps unless the last is joined to the first."""
    count, n, _ = np.shape(rings)
    triangles = []
    for ring in range(count if closed else count - 1):
        for i in range(n):
            a, b = ring * n + i, ring * n + (i + 1) % n
            c, d = (a + n) % (count * n), (b + n) % (count * n)
            triangles += [(a, b, d), (a, d, c)]
    for start in () if closed else (0, (count - 1) * n):
        triangles += [(start, start + i, start + i + 1) for i in range(1, n - 1)]
    return TriangleSoup(np.reshape(rings, (-1, 3)).astype(float), np.array(triangles))


def prism(outline, bottom, top):
    return loft([[(x, y, z) for x, y in outline] for z in (bottom, top)])


def arc(radius, sides=24, start=0, end=None):
    angles = np.linspace(start, end or 2 * np.pi, sides, endpoint=end is not None)
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])


def box(x, y, z):
    return prism([(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])], *z)


def rod(radius, span, at=(0, 0, 0), along="Z", sides=24):
    points, triangles = prism(arc(radius, sides), *span)
    return TriangleSoup(points[:, AXES[along]] + at, triangles)


def tube(inner, outer, bottom, top):
    profile = [(inner, bottom), (outer, bottom), (outer, top), (inner, top)]
    return loft([[(x, y, z) for x, y in arc(radius)] for radius, z in profile], closed=True)


def link(length, radius, z, sides=9):
    """A bar with one half-round end, at the origin."""
    end = arc(radius, sides, np.pi / 2, 3 * np.pi / 2)
    return prism([*end, (length, -radius), (length, radius)], *z)


def spun(soup, degrees):
    return soup._replace(points=Rotation.from_euler("z", degrees, degrees=True).apply(soup.points))


def bolts(radius, count, z):
    return [rod(0.02, z, (x, y, 0), sides=12) for x, y in arc(radius, count)]


def rotor(count):
    blade = loft([[(x, -w, -0.02), (x, w, 0.04), (x, w, 0.06)] for x, w in ((0, 0.05), (1, 0.15))])
    return [spun(blade, 360 * i / count) for i in range(count)]


def rough(radius, heights, seed):
    """A cylinder as a scan or a decimation leaves it, with uneven and inexact vertices."""
    rng = np.random.default_rng(seed)
    angles = (np.arange(20) + rng.uniform(-0.3, 0.3, (len(heights), 20))) * np.pi / 10
    z = np.broadcast_to(np.array(heights)[:, None], angles.shape)
    rings = np.stack([radius * np.cos(angles), radius * np.sin(angles), z], axis=-1)
    return loft(rings + rng.normal(0, 0.005 * radius, rings.shape))


BLOCK = box((-1, 1), (-0.6, 0.6), (-1, 0))
FAR_DRUM = rod(0.3, (0.1, 0.4), (1.5, 0, 0))
ARM = box((-0.15, 1.5), (-0.15, 0.15), (0.1, 0.25))

JOINTS = {
    "fork and tongue": (
        [link(1.5, 0.2, (-0.1, 0.1))],
        [spun(link(1, 0.2, z), 140) for z in ((-0.22, -0.12), (0.12, 0.22))],
    ),
    "coarse link end in a square fork": (
        [link(1.5, 0.2, (-0.1, 0.1), sides=5)],
        [box((-1, 0.2), (-0.2, 0.2), z) for z in ((-0.2, -0.1), (0.1, 0.2))],
    ),
    "the carrier's boss": ([ARM, FAR_DRUM], [BLOCK, rod(0.12, (0, 0.1))]),
    "the part's boss": ([ARM, FAR_DRUM, rod(0.12, (0, 0.1))], [BLOCK]),
    "six sides": ([ARM, FAR_DRUM, rod(0.12, (0, 0.1), sides=6)], [BLOCK]),
    "eight sides": ([ARM, FAR_DRUM], [BLOCK, rod(0.12, (0, 0.1), sides=8)]),
    "clearance": ([ARM, FAR_DRUM], [BLOCK, rod(0.12, (0, 0.04))]),
    "servo horn with a shared screw": (
        [ARM, rod(0.02, (0.1, 0.3), (0.1, 0, 0))],
        [BLOCK, rod(0.16, (0, 0.1)), rod(0.02, (0, 0.1), (0.1, 0, 0))],
    ),
    "bolts alone": (
        [ARM, FAR_DRUM, *bolts(0.11, 5, (0.09, 0.27))],
        [BLOCK, box((-0.15, 0.25), (-0.15, 0.15), (0, 0.1))],
    ),
    "flange": (
        [rod(0.3, (0, 0.1)), *bolts(0.24, 6, (-0.1, 0.15)), rod(0.15, (0, 1.5), (0, 0, 0.25), "X")],
        [rod(0.3, (-0.1, 0)), rod(0.2, (-1, -0.1)), *bolts(0.24, 6, (-0.1, 0))],
    ),
    "elbow of two tubes": (
        [rod(0.2, (0, 0.4)), rod(0.17, (0, 2), (0, 0, 0.2), "X")],
        [rod(0.2, (-0.4, 0)), rod(0.17, (0, 2), (0, 0, -0.2), "Y")],
    ),
    "faucet": ([rod(0.2, (0, 0.3)), rod(0.06, (0, 0.8), (0, 0, 0.2), "Y")], [rod(0.15, (-1, 0))]),
    "turntable": ([rod(1, (0, 0.1))], [rod(0.9, (-0.5, 0))]),
    "wheel beside a body": ([rod(0.4, (0, 0.2), sides=12)], [box((-1, 3), (0, 1), (-1.5, 0))]),
    **{
        f"{count} blades": (rotor(count), [box((-0.1, 0.1), (-3, 0.1), (-0.3, -0.02))])
        for count in (2, 3, 4, 5)
    },
}
UNSURE_JOINTS = {
    "a motor sunk into a box": (
        [rod(0.15, (-0.2, 0.2)), rod(0.07, (0, 1.5), along="X")],
        [box((-1.5, 0.05), (-0.1, 0.1), (-0.1, 0.1))],
    ),
    "boxes": ([ARM], [BLOCK, box((-0.1, 0.1), (-0.1, 0.1), (0, 0.1))]),
    "rough rims": ([ARM, rough(0.2, (0, 0.1, 0.3), 1)], [rough(0.2, (-1, -0.3, 0), 2)]),
}
RIGID = {
    "screw": ([rod(0.02, (-0.1, 0)), rod(0.04, (0, 0.02))], [BLOCK, tube(0.02, 0.04, -0.1, 0)]),
    "leg": ([rod(0.05, (0, 0.6))], [BLOCK]),
    "handle": (
        [rod(0.02, (-0.3, 0.3), (0, 0, 0.1), "X"), *bolts(0.25, 2, (0, 0.1))],
        [BLOCK, *bolts(0.25, 2, (-0.1, 0))],
    ),
    "cover": (
        [box((-0.5, 0.5), (-0.5, 0.5), (0, 0.03)), *bolts(0.45, 4, (-0.05, 0.04))],
        [BLOCK, *bolts(0.45, 4, (-0.1, 0))],
    ),
    "porthole": ([rod(0.5, (0, 0.06))], [tube(0.45, 1, -0.8, 0)]),
    "arched door": (
        [link(1.5, 0.5, (0, 0.06))],
        [link(1.5, 0.55, (-0.2, -0.1)), tube(0.5, 0.6, -0.1, 0.1)],
    ),
}


def guesses_for(part, carrier, seed, others=(), slack=1):
    """Place a joint at random, with untidy faces. Return the guesses, and which are the Z axis.

    A hit is within `slack` degrees, and as many percent of the part's size.
    """
    rng = np.random.default_rng(seed)
    turn = Rotation.from_rotvec(rng.normal(size=3))
    scale = 10 ** rng.uniform(-2, 2)
    origin = scale * rng.normal(size=3)

    def placed(soups):
        points, triangles = TriangleSoup.joined(soups)
        lots = rng.integers(4, size=len(triangles))
        flipped = np.where((lots == 0)[:, None], triangles[:, ::-1], triangles)
        untidy = rng.permutation(np.concatenate([flipped, triangles[lots == 1, ::-1]]))
        return TriangleSoup(origin + scale * turn.apply(points), untidy)

    neighbors = [Neighbor(placed(carrier), True), *(Neighbor(placed([each])) for each in others)]
    guesses = proposals(placed(part), neighbors, np.empty((0, 3)))
    size = scale * np.linalg.norm(np.ptp(TriangleSoup.joined(part).points, axis=0))

    def is_z(axis):
        is_parallel = abs(turn.apply((0, 0, 1)) @ axis.direction) > np.cos(np.radians(slack))
        return is_parallel and np.linalg.norm(axis.offset(origin)) < 0.01 * slack * size

    return guesses, [is_z(guess.axis) for guess in guesses]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", JOINTS)
def test_the_first_guess_is_surely_the_axle(name, seed):
    guesses, hits = guesses_for(*JOINTS[name], seed)
    assert hits[0]
    assert guesses[0].kind == "axle"
    assert 0.5 <= guesses[0].confidence <= 1


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", UNSURE_JOINTS)
def test_an_unclear_axle_is_roughly_among_the_first_three(name, seed):
    _, hits = guesses_for(*UNSURE_JOINTS[name], seed, slack=2)
    assert any(hits[:3])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", RIGID)
def test_what_does_not_spin_has_no_sure_axle(name, seed):
    guesses, _ = guesses_for(*RIGID[name], seed)
    assert guesses
    assert not any(guess.kind == "axle" and guess.confidence >= 0.5 for guess in guesses)


def test_the_carriers_axle_beats_a_better_one_with_another_neighbor():
    next_link = rod(0.3, (0.4, 3), (1.5, 0, 0))
    _, hits = guesses_for(*JOINTS["six sides"], 0, [next_link])
    assert hits[0]


def test_the_first_three_guesses_are_not_all_bolts():
    guesses, _ = guesses_for(*JOINTS["flange"], 0)
    first, *others = (np.array(guess.axis.direction) for guess in guesses[:3])
    assert min(abs(first @ other) for other in others) < 0.9


def test_a_folded_arm_turns_on_its_only_pin():
    arm = [link(2, 0.2, (0, 0.2)), rod(0.1, (-0.2, 0.2))]
    carrier = [link(2, 0.2, (-0.2, 0)), box((1, 2), (0.2, 0.3), (-0.2, 0.2))]
    guesses, hits = guesses_for(arm, carrier, 0)
    assert hits[0]
    assert guesses[0].confidence >= 0.5


@pytest.mark.parametrize("name", ["flange", "six sides"])
def test_asking_for_one_guess_gives_the_first(name):
    part, carrier = map(TriangleSoup.joined, JOINTS[name])
    arguments = part, [Neighbor(carrier)], np.empty((0, 3))
    assert proposals(*arguments, count=1) == proposals(*arguments)[:1]
