import itertools

import numpy as np
import pytest
from reference import random_place

from axisrot_addon.core import AxisRotateError
from axisrot_addon.geometry.fitting import fit_center_line


def ring(angles, height=0.0, radius=1.0):
    return np.column_stack([radius * np.cos(angles), radius * np.sin(angles), 0 * angles + height])


FULL = np.arange(24) * np.pi / 12
SHAPES = {
    "three points": lambda rng: ring(np.array([0, 1, 2.5]) + rng.uniform(0, 0.8, 3)),
    "uneven arc": lambda rng: ring(rng.uniform(0, 1.3, 30) ** 2),
    "ring": lambda rng: ring(FULL),
    "two rings": lambda rng: np.vstack([ring(FULL), ring(FULL, rng.uniform(0.02, 9))]),
    "as long as wide": lambda rng: np.vstack([ring(FULL), ring(FULL, 2**0.5)]),
    "two sizes": lambda rng: np.vstack(
        [ring(FULL, 0, 0.6), ring(FULL, rng.choice([0, 1, 5]), 1.4)]
    ),
    "long wall": lambda rng: ring(rng.uniform(0, 7, 400), rng.uniform(0, 60, 400)),
    "short wall": lambda rng: ring(rng.uniform(0, 7, 400), rng.uniform(0, 0.2, 400)),
    "half pipe": lambda rng: ring(rng.uniform(0, 3, 400), rng.uniform(0, 2, 400)),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("noise", [0, 0.004])
def test_the_known_center_line_is_recovered(shape, noise):
    for seed in range(15):
        rng = np.random.default_rng(seed)
        points, place, size = SHAPES[shape](rng), random_place(rng), 10 ** rng.uniform(-2, 2)
        points += rng.normal(0, noise, points.shape)
        fit = fit_center_line(size * (points @ place[:3, :3].T + place[:3, 3]))
        center = (fit.center / size - place[:3, 3]) @ place[:3, :3]
        tolerance = 15 * noise + 1e-7
        assert np.hypot(*center[:2]) < tolerance
        assert np.linalg.norm(np.cross(fit.direction, place[:3, 2])) < tolerance
        assert fit.radius / size == pytest.approx(1, abs=tolerance)
        if len(points) > 20:
            assert fit.error / size == pytest.approx(noise, rel=0.6, abs=1e-9)


RNG = np.random.default_rng(0)
BALL = RNG.normal(size=(200, 3))


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ([(0, 0, 0), (1, 0, 0)], "3 vertices"),
        ([(0, 0, 0), (1, 1, 1), (3, 3, 3)], "straight line"),
        ([(1, 1, 1)] * 4, "straight line"),
        (np.outer(range(50), (1, 0, 0)) + RNG.normal(0, 0.01, (50, 3)), "not round"),
        (ring(FULL) * (1.5, 1, 1), "not round"),
        ([(x, y, 0) for x, y in itertools.product((-1, 0, 1), repeat=2) if x or y], "not round"),
        ([(x, y, 0) for x, y in itertools.product(range(6), repeat=2)], "not round"),
        (BALL / np.linalg.norm(BALL, axis=1, keepdims=True), "not round"),
        (list(itertools.product((0, 1), (0, 2), (0, 3))), "several"),
        ([(0, 0, 0), *np.eye(3)], "few"),
    ],
)
def test_what_is_not_round_is_refused(points, cause):
    with pytest.raises(AxisRotateError, match=cause):
        fit_center_line(np.array(points, dtype=float))
