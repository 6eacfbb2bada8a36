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


def camera(eye, perspective=True, size=(800, 600)):
    """The arguments of a View that looks from `eye` at the origin, with Z up."""
    back = np.divide(eye, np.linalg.norm(eye))
    right = np.cross((0, 0, 1), back) / np.hypot(*back[:2])
    look = np.eye(4)
    look[:3, :3] = right, np.cross(back, right), back
    look[:3, 3] = -look[:3, :3] @ eye
    aspect, near, far = size[0] / size[1], 0.01, 1000
    depth = [0, 0, (far + near) / (near - far), 2 * far * near / (near - far)]
    lens = [[2, 0, 0, 0], [0, 2 * aspect, 0, 0], depth, [0, 0, -1, 0]]
    flat = np.diag([0.2, 0.2 * aspect, -2 / far, 1])
    return (lens if perspective else flat) @ look, size
