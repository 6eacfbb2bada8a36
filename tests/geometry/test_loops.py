"""The loop solver, against the closed formulas of linkages."""

import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from axisrot_addon.core import AxisRotateError
from axisrot_addon.geometry.loops import Joint, Loops, follow_leader

# Up the crank and the coupler, over the closing pin, and down the rocker.
FOUR_BAR = [[(0, 1), (1, 1), (2, 1), (3, -1)]]


def rocker_pin(t, crank, coupler, rocker, base):
    """Where two circles meet, as a complex number."""
    tip = crank * np.exp(1j * t)
    distance = abs(base - tip)
    along = (coupler**2 - rocker**2 + distance**2) / (2 * distance)
    return tip + (base - tip) / distance * (along + 1j * np.sqrt(coupler**2 - along**2))


def pins(points, seed=0, scale=1.0):
    """Joints at complex points of a tilted plane, rounded to single precision."""
    tilt = Rotation.random(random_state=seed)
    origins = tilt.apply([(z.real + 2, z.imag - 1, 3) for z in map(complex, points)]) * scale
    normal = tilt.apply((0, 0, 1))
    return [Joint(origin.astype(np.float32), normal) for origin in origins]


def four_bar(start, sizes, **placement):
    points = [0, sizes[0] * np.exp(1j * start), rocker_pin(start, *sizes), sizes[3]]
    return Loops(pins(points, **placement), FOUR_BAR)


def rocker_error(motion, start, sizes, turns):
    angles = np.interp(turns, motion.leader_values, motion.values[:, 3])
    found = sizes[3] + (rocker_pin(start, *sizes) - sizes[3]) * np.exp(1j * angles)
    return abs(found - rocker_pin(start + turns, *sizes)).max()


@pytest.mark.parametrize("scale", [0.001, 1, 500])
@pytest.mark.parametrize("sizes", [(1, 3, 2.5, 3.2), (3, 3.5, 2.5, 1), (1, 3, 1.005, 3)])
def test_a_crank_turns_for_ever_on_one_branch(sizes, scale):
    motion = follow_leader(four_bar(1, sizes, scale=scale), 0)
    assert motion.repeats
    assert motion.leader_values[-1] == pytest.approx(math.tau)
    assert rocker_error(motion, 1, sizes, np.linspace(0, math.tau, 5000)) < 3e-4


@pytest.mark.parametrize("seed", range(12))
def test_a_parallelogram_passes_its_flat_poses(seed):
    tip = np.exp(1j * math.radians(15 + 12.5 * seed))
    motion = follow_leader(Loops(pins([0, tip, tip + 3, 3], seed), FOUR_BAR), 0)
    assert motion.repeats
    assert abs(motion.values[:, 3] - motion.leader_values).max() < 2e-4


@pytest.mark.parametrize("flaw", [1e-5, 1e-4, -1e-4])
@pytest.mark.parametrize("start", [0.2, 1, 2.5])
def test_a_parallelogram_need_not_be_modeled_exactly(start, flaw):
    tip = np.exp(1j * start)
    motion = follow_leader(Loops(pins([0, tip, tip + 3 + flaw, 3]), FOUR_BAR), 0)
    assert motion.repeats
    assert abs(motion.values[:, 3] - motion.leader_values).max() < 3e-3


@pytest.mark.parametrize("start", [0.3, 1.2, -1.3])
def test_a_crank_that_is_too_long_locks(start):
    sizes = (2, 2, 1.5, 3.2)
    lock = math.acos((2**2 + 3.2**2 - 3.5**2) / (2 * 2 * 3.2))
    motion = follow_leader(four_bar(start, sizes), 0)
    assert not motion.repeats
    assert motion.leader_values[[0, -1]] + start == pytest.approx([-lock, lock], abs=1e-5)
    turns = np.linspace(-lock + 1e-4, lock - 1e-4, 20000) - start
    assert rocker_error(motion, start, sizes, turns) < 5e-4


def test_limits_end_the_table():
    sizes = (1, 3, 2.5, 3.2)
    motion = follow_leader(four_bar(1, sizes), 0, np.array([(0, 2), *[(-9, 9)] * 3]))
    assert not motion.repeats
    assert motion.leader_values[[0, -1]] == pytest.approx([0, 2])
    assert rocker_error(motion, 1, sizes, np.linspace(0, 2, 500)) < 2e-4


def test_a_piston_slides():
    joints = [Joint((x, 0, 0), (0, 0, 1)) for x in (0, 1, 4)] + [Joint((9, 9, 9), (1, 0, 0), True)]
    motion = follow_leader(Loops(joints, FOUR_BAR), 0)
    t = np.linspace(0, math.tau, 3000)
    found = 4 + np.interp(t, motion.leader_values, motion.values[:, 3])
    assert abs(found - np.cos(t) - np.sqrt(9 - np.sin(t) ** 2)).max() < 1e-4


def test_a_universal_joint_runs_unevenly():
    bend = 0.6
    axes = [(1, 0, 0), (0, 1, 0), (-math.sin(bend), 0, math.cos(bend))]
    axes.append((math.cos(bend), 0, math.sin(bend)))
    motion = follow_leader(Loops([Joint((0, 0, 0), axis) for axis in axes], FOUR_BAR), 0)
    t = motion.leader_values
    expected = np.unwrap(np.arctan2(np.sin(t) * math.cos(bend), np.cos(t)))
    assert abs(motion.values[:, 3] - expected).max() < 1e-4


@pytest.mark.parametrize(
    ("points", "reason"),
    [
        ([0, 1j, 2], "could not move"),
        ([0, 1, 2], "could not move"),
        ([0, 1j, 1 + 2j, 2 + 1j, 2], "2 freedoms"),
    ],
)
def test_loops_without_exactly_one_freedom_are_refused(points, reason):
    cycle = [(index, 1) for index in range(len(points))]
    with pytest.raises(AxisRotateError, match=reason):
        follow_leader(Loops(pins(points), [cycle]), 0)


def test_the_jacobian_is_the_derivative_of_the_residual():
    rng = np.random.default_rng(0)
    directions = Rotation.random(5, random_state=1).apply((0, 0, 1))
    joints = [Joint(rng.normal(size=3), each, index == 2) for index, each in enumerate(directions)]
    loops = Loops(joints, [[(0, 1), (2, -1), (4, 1)], [(1, 1), (2, 1), (3, -1), (0, 1)]])
    steps = 1e-6 * np.eye(5)
    differences = (loops.residual(steps) - loops.residual(-steps)).T / 2e-6
    assert loops.jacobian(np.zeros(5)) == pytest.approx(differences, abs=1e-6)
