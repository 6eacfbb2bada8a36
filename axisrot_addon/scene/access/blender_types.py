"""Types for the places where Blender's stubs say less than we know."""

from typing import TYPE_CHECKING, Any, TypeAlias

# The stubs make every member of the context optional, though `poll` has vouched for them.
Context: TypeAlias = Any


class Drawn:
    """For panels, menus and operators, whose layout exists whenever they draw."""

    if TYPE_CHECKING:
        layout: Any


class IdProperties:
    """For property groups, which are also dictionaries."""

    if TYPE_CHECKING:
        get: Any
        __contains__: Any
