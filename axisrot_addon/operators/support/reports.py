"""How an operator tells the artist what went wrong: reports and poll messages."""

import functools
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias, TypeVar

from bpy.types import Operator

from ...core import AxisRotateError
from ...core.checks import NothingToDoError
from ...scene.access.blender_types import Context

# What `execute`, `invoke` and `modal` return, such as {"FINISHED"}.
Status: TypeAlias = set[Any]

AnyOperator = TypeVar("AnyOperator", bound=Operator)


def reports_errors(
    execute: Callable[[AnyOperator, Context], Status],
) -> Callable[[AnyOperator, Context], Status]:
    """Decorate an `execute`, so that an `AxisRotateError` becomes a report and not a traceback."""

    @functools.wraps(execute)
    def wrapper(self: AnyOperator, context: Context) -> Status:  # Blender counts the arguments.
        try:
            return execute(self, context)
        except AxisRotateError as error:
            return report_error(self, error)

    return wrapper


def report_error(operator: Operator, error: AxisRotateError) -> Status:
    """Report the error, and return the status that the operator should end with."""
    if operator.options.is_repeat:
        # The redo panel passes through bad values on the way to good ones: keep it open.
        operator.report({"WARNING"}, str(error))
        return {"FINISHED"}
    operator.report({"WARNING" if isinstance(error, NothingToDoError) else "ERROR"}, str(error))
    return {"CANCELLED"}


def report_warnings(operator: Operator, warnings: Iterable[str]) -> None:
    for warning in warnings:
        operator.report({"WARNING"}, warning)


def allow_unless(operator_class: type[Operator], reason: str) -> bool:
    """Answer a `poll`: True if `reason` is empty, and else False, with it in the tooltip."""
    if reason:
        operator_class.poll_message_set(reason)
    return not reason
