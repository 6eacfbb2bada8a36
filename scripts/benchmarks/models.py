"""Models with known hinges, from the folder that AXISROT_MODELS names. See docs/accuracy.md."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import bpy
import numpy as np

from . import bench


class Model(NamedTuple):
    parts: dict[str, tuple[Any, Any]]  # points and triangles
    joints: list[dict[str, Any]]

    @classmethod
    def read(cls, path: Path) -> "Model":
        with np.load(path) as arrays:
            names = [key.removesuffix("/points") for key in arrays if key.endswith("/points")]
            parts = {
                name: (arrays[f"{name}/points"], arrays[f"{name}/triangles"]) for name in names
            }
            return cls(parts, json.loads(str(arrays["joints"])))

    def stage(self, *names: str) -> list[Any]:
        """An empty file with just these parts."""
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


def is_near(axis: Any, origin: Any, direction: Any, degrees: float, distance: float) -> bool:
    """Whether an axis is a line, within an angle and a distance at the line's origin."""
    if axis is None:
        return False
    sine = np.linalg.norm(np.cross(axis.direction, direction)) / np.linalg.norm(direction)
    return bool(
        sine <= np.sin(np.radians(degrees)) and np.linalg.norm(axis.offset(origin)) <= distance
    )
