"""How often the right hinge is found on imported models. See docs/accuracy.md."""

import math
import os
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from mathutils import Matrix, Vector
from mathutils.bvhtree import BVHTree

from . import bench, joint_accuracy
from .models import Model, is_near, read_models
from .targets import Target, targets_of

Outcomes = Iterator[tuple[str, bool]]

_SCREEN, _CLICKS = (1200, 1200), 12


def run() -> Iterator[str]:
    if not os.environ.get("AXISROT_MODELS"):
        yield "Accuracy: left out. Set AXISROT_MODELS to a folder of models with known hinges"
        return
    folder = Path(os.environ["AXISROT_MODELS"])
    yield from _lines("The models in the top folder", measure(folder))
    used, set_aside = read_models(folder)
    for title, models in (("Used in development", used), ("Set aside", set_aside)):
        for form, group in (("as they are", models), ("varied", joint_accuracy.varied(models))):
            outcomes = joint_accuracy.outcomes(group, joint_accuracy.MEASURES)
            yield from _lines(f"{title}, {form}", joint_accuracy.tally(outcomes))


def _lines(title: str, counts: dict[str, tuple[int, int]]) -> Iterator[str]:
    yield f"{title}:"
    for label, (hits, count) in counts.items():
        yield f"  {label:<56} {hits} of {count}   {hits / count:.0%}"


def measure(folder: Path) -> dict[str, tuple[int, int]]:
    """Count the hits and the tries of clicks and of Swing, on the models in a folder itself."""
    outcomes = defaultdict(list)
    for model in map(Model.read, sorted(folder.glob("*.npz"))):
        for label, hit in (*_clicks(model), *_swings(model)):
            outcomes[label].append(hit)
    return {label: (sum(hits), len(hits)) for label, hits in sorted(outcomes.items())}


def _clicks(model: Model) -> Outcomes:
    rng = np.random.default_rng(0)
    for name in model.parts:
        (obj,), size = model.stage(name), model.size(name)
        picker, tree = (
            bench.addon("api").Picker([obj]),
            BVHTree.FromPolygons(*map(np.ndarray.tolist, model.parts[name])),
        )
        middle = model.parts[name][0].mean(axis=0)
        rims, lines = targets_of(obj, size)
        for label, targets, degrees in (("a rim", rims, 1), ("a long sharp edge", lines, 0.2)):
            for target in (targets[row] for row in rng.permutation(len(targets))[:_CLICKS]):
                if click := _click(target, tree, middle, size, rng):
                    axis = picker.axis(click[0], _SCREEN, click[1])
                    yield (
                        f"A click on {label}",
                        is_near(axis, target.origin, target.direction, degrees, size / 100),
                    )


def _click(target: Target, tree: Any, middle: Any, size: float, rng: Any) -> tuple[Any, Any] | None:
    """A random view that shows the part, and a pixel 3 beside a spot of the target that is seen."""
    near, far = size / 100, size * 100
    depth = [0, 0, (far + near) / (near - far), 2 * far * near / (near - far)]
    lens = np.array([[2.8, 0, 0, 0], [0, 2.8, 0, 0], depth, [0, 0, -1, 0]])
    for _ in range(30):
        back, (start, end) = Vector(rng.normal(size=3)).normalized(), rng.choice(target.pieces)
        eye, spot = (
            Vector(middle) + 1.7 * size * back,
            start + rng.uniform(0.2, 0.8) * (end - start),
        )
        sight = (eye - Vector(spot)).normalized()
        if tree.ray_cast(Vector(spot) + 1e-4 * size * sight, sight)[0] is None:
            camera = Matrix.LocRotScale(eye, back.to_track_quat("Z", "Y"), None)
            matrix = lens @ np.array(camera.inverted())
            clip = np.array([(*spot, 1), (*end, 1)]) @ matrix.T
            pixel, onward = (clip[:, :2] / clip[:, 3:] + 1) / 2 * _SCREEN
            x, y = (onward - pixel) / np.linalg.norm(onward - pixel)
            return matrix, pixel + rng.choice([3, -3]) * np.array([-y, x])
    return None


def _swings(model: Model) -> Outcomes:
    for joint in model.joints:
        if joint["kind"] == "door":
            yield "Swing shuts a door that stands 60° open", _shuts(model, joint)


def _shuts(model: Model, joint: dict[str, Any]) -> bool:
    """It opens the way that takes its middle farther from its body's."""
    api, (child, _) = bench.addon("api"), model.stage(joint["child"], joint["parent"])
    axis = api.Axis(joint["direction"], joint["origin"])
    door, body = (model.parts[joint[role]][0].mean(axis=0) for role in ("child", "parent"))
    turns = (api.Rotation.from_degrees(axis, degrees) for degrees in (60, -60))
    opening = max(turns, key=lambda turn: math.dist(turn.apply(door), body))
    api.rotate_objects([child], opening)
    try:
        limit = api.Rotation(axis, -2 * opening.angle)
        shutting = api.swing_rotation([child], limit, free_hinge=True)
    except api.AxisRotateError:
        return False
    return bool(abs(shutting.angle + opening.angle) <= math.radians(5))
