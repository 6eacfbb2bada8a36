"""How often joints and parts are found on imported models. See docs/accuracy.md."""

import warnings
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from . import bench
from .models import Joint, Model, is_near


class Outcome(NamedTuple):
    measure: str
    case: str  # The model and the part.
    is_right: bool


def outcomes(
    models: Sequence[Model], measures: Sequence[Callable[[Model], Iterator[Outcome]]]
) -> list[Outcome]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return [outcome for model in models for measure in measures for outcome in measure(model)]


def tally(found: Sequence[Outcome]) -> dict[str, tuple[int, int]]:
    """Return the hits and the tries of each measure."""
    tries = Counter(outcome.measure for outcome in found)
    hits = Counter(outcome.measure for outcome in found if outcome.is_right)
    return {measure: (hits[measure], tries[measure]) for measure in sorted(tries)}


def varied(models: Sequence[Model], seed: int = 0) -> list[Model]:
    """Return a variation of each model, which depends only on its name and the seed."""
    seeds = ((seed, zlib.crc32(model.name.encode())) for model in models)
    return [model.varied(np.random.default_rng(own)) for model, own in zip(models, seeds)]


def from_two_parts(model: Model) -> Iterator[Outcome]:
    for joint in model.hinges:
        child, _ = model.stage(joint["child"], joint["parent"])
        hits = _guesses_that_hit(model, joint, child)
        yield _outcome(f"Joint from two parts: {joint['kind']}", model, joint, hits[0])
        yield _outcome("Joint from two parts: among the first three", model, joint, any(hits[:3]))


def in_whole_model(model: Model) -> Iterator[Outcome]:
    objects = dict(zip(model.parts, model.stage(*model.parts)))
    for joint in model.hinges:
        hits = _guesses_that_hit(model, joint, objects[joint["child"]])
        yield _outcome("Joint in the whole model", model, joint, hits[0])


def followers(model: Model) -> Iterator[Outcome]:
    objects = dict(zip(model.parts, model.stage(*model.parts)))
    for joint in model.joints:
        found = {obj.data.name for obj in bench.addon("api").part_of(objects[joint["child"]])}
        is_right = found == model.followers(joint["child"])
        yield _outcome("A part takes along what hangs on it", model, joint, is_right)


def hinge_all(model: Model) -> Iterator[Outcome]:
    api = bench.addon("api")
    objects = dict(zip(model.parts, model.stage(*model.parts)))
    with suppress(api.AxisRotateError):  # Then no joint has a hinge, and each counts as a miss.
        api.add_hinges(list(objects.values()))
    for joint in model.hinges:
        hinge = api.hinge_of(objects[joint["child"]])
        is_right = hinge is not None and _is_true_axis(model, joint, hinge.axis)
        if is_right:
            carried = {obj.data.name for obj in hinge.obj.children_recursive if obj.data}
            is_right = carried == model.followers(joint["child"])
        yield _outcome("Hinge All: the axis and the parts", model, joint, is_right)


MEASURES = (from_two_parts, in_whole_model, followers, hinge_all)


def _guesses_that_hit(model: Model, joint: Joint, child: Any) -> list[bool]:
    api = bench.addon("api")
    try:
        return [_is_true_axis(model, joint, axis) for axis in api.joint_axes([child])]
    except api.AxisRotateError:
        return [False]


def _is_true_axis(model: Model, joint: Joint, axis: Any) -> bool:
    degrees, share = (1, 0.01) if joint["kind"] == "axle" else (2, 0.08)
    distance = share * model.size(joint["child"])
    return is_near(axis, joint["origin"], joint["direction"], degrees, distance)


def _outcome(measure: str, model: Model, joint: Joint, is_right: bool) -> Outcome:
    return Outcome(measure, f"{model.name}/{joint['child']}", bool(is_right))
