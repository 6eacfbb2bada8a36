"""Expected values, from SciPy."""

import numpy as np
from scipy.spatial.transform import Rotation


def turn_matrix(direction, origin, degrees):
    unit = np.divide(direction, np.linalg.norm(direction))
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_rotvec(unit * degrees, degrees=True).as_matrix()
    matrix[:3, 3] = origin - matrix[:3, :3] @ origin
    return matrix


def turned(points, direction, origin, degrees):
    matrix = turn_matrix(direction, origin, degrees)
    return np.asarray(points) @ matrix[:3, :3].T + matrix[:3, 3]


def random_place(rng, reach=5):
    return turn_matrix(rng.normal(size=3), rng.uniform(-reach, reach, 3), rng.uniform(0, 360))


OBLIQUE = ((1, -2, 0.5), (0.3, 1, -2), 37)
