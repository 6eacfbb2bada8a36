"""Models with known hinges, from the folder that AXISROT_MODELS names. See docs/accuracy.md."""

import json
import math
from pathlib import Path
from typing import Any, NamedTuple

import bpy
import numpy as np
from mathutils import Matrix, Vector

from . import bench

Joint = dict[str, Any]


class Model(NamedTuple):
    name: str
    parts: dict[str, tuple[Any, Any]]  # (n, 3) points in world space, and (m, 3) triangles
    joints: list[Joint]

    @classmethod
    def read(cls, path: Path) -> "Model":
        with np.load(path) as arrays:
            names = [key.removesuffix("/points") for key in arrays if key.endswith("/points")]
            parts = {
                name: (arrays[f"{name}/points"], arrays[f"{name}/triangles"]) for name in names
            }
            return cls(path.stem, parts, json.loads(str(arrays["joints"])))

    @property
    def hinges(self) -> list[Joint]:
        """The joints that turn, which leaves out drawers."""
        return [joint for joint in self.joints if joint["kind"] != "slider"]

    def stage(self, *names: str) -> list[Any]:
        """Open an empty file with just these parts, without hierarchy and without origins."""
        bench.empty_file()
        objects = []
        for name in names:
            points, triangles = self.parts[name]
            mesh = bpy.data.meshes.new(name)
            mesh.from_pydata(points.tolist(), [], triangles.tolist())
            objects.append(bpy.data.objects.new(name, mesh))
            bench.context.scene.collection.objects.link(objects[-1])
        return objects

    def size(self, name: str) -> float:
        return float(np.linalg.norm(np.ptp(self.parts[name][0], axis=0)))

    def followers(self, name: str) -> set[str]:
        """Return a part and all that hangs on it."""
        children = (joint["child"] for joint in self.joints if joint["parent"] == name)
        return {name}.union(*map(self.followers, children))

    def moved(self, matrix: Matrix, names: set[str]) -> "Model":
        """Return the model with some parts, and their joints, under a 4 by 4 matrix."""
        linear, shift = np.array(matrix)[:3, :3], np.array(matrix)[:3, 3]
        parts = dict(self.parts)
        for name in names:
            points, triangles = parts[name]
            parts[name] = points @ linear.T + shift, triangles
        joints = [dict(joint) for joint in self.joints]
        for joint in (joint for joint in joints if joint["child"] in names):
            joint["origin"] = linear @ joint["origin"] + shift
            joint["direction"] = linear @ joint["direction"]
        return self._replace(parts=parts, joints=joints)

    def varied(self, rng: np.random.Generator) -> "Model":
        """Return the model with its doors opened, tilted, scaled, and with untidy faces."""
        model = self
        for joint in self.joints:
            if "opens" in joint and "shut" in joint:
                angle = joint["shut"] + joint["opens"] * math.radians(rng.uniform(30, 90))
                turn = _turn(joint["direction"], joint["origin"], angle)
                model = model.moved(turn, self.followers(joint["child"]))
        spin = _turn((0, 0, 1), (0, 0, 0), rng.uniform(0, math.tau))
        tilt = _turn((*rng.normal(size=2), 0), (0, 0, 0), math.radians(rng.uniform(0, 25)))
        scale = Matrix.Scale(10 ** rng.uniform(-2, 2), 4)
        model = model.moved(scale @ tilt @ spin, set(self.parts))
        parts = {
            name: (points, _untidy(triangles, rng))
            for name, (points, triangles) in model.parts.items()
        }
        return model._replace(parts=parts)


def read_models(folder: Path) -> tuple[list[Model], list[Model]]:
    """Return the models that development may use, and those that are set aside.

    Set aside is every third model of the subfolder `more`, in the order of their names.
    """
    set_aside = sorted(folder.glob("more/*.npz"))[::3]
    used = [path for path in sorted(folder.glob("**/*.npz")) if path not in set_aside]
    return list(map(Model.read, used)), list(map(Model.read, set_aside))


def is_near(axis: Any, origin: Any, direction: Any, degrees: float, distance: float) -> bool:
    """Whether an axis is a line, within an angle and a distance at the line's origin."""
    if axis is None:
        return False
    sine = np.linalg.norm(np.cross(axis.direction, direction)) / np.linalg.norm(direction)
    return bool(
        sine <= np.sin(np.radians(degrees)) and np.linalg.norm(axis.offset(origin)) <= distance
    )


def _turn(direction: Any, origin: Any, angle: float) -> Matrix:
    pivot = Matrix.Translation(Vector(origin))
    return pivot @ Matrix.Rotation(angle, 4, Vector(direction)) @ pivot.inverted()


def _untidy(triangles: Any, rng: np.random.Generator) -> Any:
    """Flip a tenth of the triangles, give another tenth a flipped double, and shuffle them all."""
    lots = rng.integers(10, size=len(triangles))
    flipped = np.where((lots == 0)[:, None], triangles[:, ::-1], triangles)
    return rng.permutation(np.concatenate([flipped, triangles[lots == 1, ::-1]]))
