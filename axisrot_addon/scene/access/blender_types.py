"""Types for the places where Blender's stubs say less than we know."""

from typing import TYPE_CHECKING, Any, TypeAlias

# The stubs make every member of the context optional, though `poll` has vouched for them.
Context: TypeAlias = Any


class HasLayout:
    """Mixin for panels, menus and operators: tells mypy that `layout` is never None."""

    if TYPE_CHECKING:
        layout: Any


class IdProperties:
    """Mixin for property groups: tells mypy that they also work as dictionaries."""

    if TYPE_CHECKING:
        get: Any
        __contains__: Any
