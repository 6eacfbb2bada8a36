"""Setting followers free."""

from .....core import AxisRotateError
from ....access.hinges import HingeRef
from ....axes.followers import leader_of
from ... import empties
from ...rollback import all_or_nothing
from .tables import remove_driver


def unlink(follower: HingeRef) -> list[str]:
    """Let a follower turn freely again, from the angle that it has, and return warnings."""
    if leader_of(follower) is None:
        raise AxisRotateError(f'"{follower.name}" follows no other hinge. Choose one that does')
    empties.check_local([follower.obj])
    with all_or_nothing() as rollback:
        remove_driver(follower, rollback)
    return []
