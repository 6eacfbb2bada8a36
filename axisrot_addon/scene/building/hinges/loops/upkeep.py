"""Solving loops again, or opening them, when one of their hinges is moved, removed or unlinked."""

from collections.abc import Sequence

from bpy.types import Scene, ViewLayer

from .....core import AxisRotateError
from ....access.hinges import HingeRef
from ...rollback import Rollback, all_or_nothing
from .closing import limit_leader, open_all_loops, solve
from .closures import Closure, loop_leader, read_closures


def solve_loops_of(hinge: HingeRef, scene: Scene, view_layer: ViewLayer) -> list[str]:
    """Solve a changed hinge's loops again, open those that no longer work, and return warnings."""
    leader = loop_leader(hinge)
    if leader is None:
        return []
    with all_or_nothing() as rollback:
        return _keep_only(leader, read_closures(leader), scene, view_layer, rollback)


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
    kept = [closure for closure in closures if hinge not in (leader, *closure.hinges())]
    warnings = [_opened(closure) for closure in closures if hinge in (leader, *closure.hinges())]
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
