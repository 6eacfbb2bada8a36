"""Solving loops again, or opening them, when one of their hinges changes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from bpy.types import Scene, ViewLayer

from .....core import AxisRotateError
from ....access.hinges import HingeRef, Limits
from ...rigs import modes
from ...rollback import Rollback, all_or_nothing
from ..limits import set_limits
from .closing import limit_leader, open_all_loops, solve
from .closures import Closure, follows_in_loop, loop_leader, move_pins, read_closures
from .sides import Side


def solve_loops_of(hinge: HingeRef, scene: Scene, view_layer: ViewLayer) -> list[str]:
    """Solve a changed hinge's loops again, open those that no longer work, and return warnings."""
    leader = loop_leader(hinge)
    if leader is None:
        return []
    with modes.bones_posed(view_layer), all_or_nothing() as rollback:
        return _keep_only(leader, read_closures(leader), scene, view_layer, rollback)


@contextmanager
def pins_left_behind(hinge: HingeRef, view_layer: ViewLayer) -> Iterator[None]:
    """Keep the joints of a hinge's loops where they are on the parts, while a block moves it."""
    if loop_leader(hinge) is None:
        yield
        return
    at_rest = Side(hinge, turns=False)
    with modes.bones_posed(view_layer):
        old_space = at_rest.world_matrix()
    yield
    with modes.bones_posed(view_layer), all_or_nothing() as rollback:
        move_pins(hinge, np.linalg.inv(at_rest.world_matrix()) @ old_space, rollback)


def change_limits(
    hinge: HingeRef, limits: Limits | None, scene: Scene, view_layer: ViewLayer
) -> list[str]:
    """Call `set_limits`, and solve a follower's loops again so that its leader stops with it."""
    warnings = set_limits(hinge, limits, scene, view_layer)
    if follows_in_loop(hinge):
        warnings += solve_loops_of(hinge, scene, view_layer)
    return warnings


def open_loops_of(
    hinge: HingeRef, scene: Scene, view_layer: ViewLayer, rollback: Rollback
) -> list[str]:
    """Open the loops that a hinge leads or is part of, and return warnings that say so.

    Their hinges stay as they stand. The leader's other loops stay closed, if they can without them.
    """
    leader = loop_leader(hinge)
    if leader is None:
        return []
    closures = read_closures(leader)
    kept = [closure for closure in closures if not closure.needs(hinge)]
    warnings = [_opened(closure) for closure in closures if closure.needs(hinge)]
    return warnings + _keep_only(leader, kept, scene, view_layer, rollback)


def _keep_only(
    leader: HingeRef,
    closures: Sequence[Closure],
    scene: Scene,
    view_layer: ViewLayer,
    rollback: Rollback,
) -> list[str]:
    """Open all of a leader's loops, and close those of the given ones again that can be."""
    view_layer.update()
    open_all_loops(leader, rollback)

    kept: list[Closure] = []
    warnings = []
    lock_warnings: list[str] = []
    for closure in closures:
        view_layer.update()
        try:
            with all_or_nothing() as attempt:
                lock_warnings = solve(leader, [*kept, closure], scene, view_layer, attempt)
                rollback.push(attempt.pop_all())
            kept.append(closure)
        except AxisRotateError as error:
            warnings.append(f"{_opened(closure)}. {error}")
    if not kept:
        limit_leader(leader, None, scene, view_layer, rollback)
    view_layer.update()
    return warnings + lock_warnings


def _opened(closure: Closure) -> str:
    return f"The loop between {closure.label} was opened"
