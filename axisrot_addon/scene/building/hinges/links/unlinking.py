"""Setting followers free."""

from bpy.types import Scene, ViewLayer

from .....core import AxisRotateError
from ....access.hinges import HingeRef, bone_hinges
from ....axes.followers import followers_of, has_link
from ... import empties
from ...rollback import Rollback, all_or_nothing
from ..loops.closures import follows_in_loop
from ..loops.upkeep import open_loops_of
from .tables import remove_driver


def unlink(follower: HingeRef, scene: Scene, view_layer: ViewLayer) -> list[str]:
    """Let a follower turn freely again, from the angle that it has, and return warnings."""
    if not has_link(follower):
        raise AxisRotateError(f'"{follower.name}" follows no other hinge. Choose one that does')
    empties.check_local([follower.obj])
    with all_or_nothing() as rollback:
        warnings = release(follower, scene, view_layer, rollback)
    view_layer.update()
    return warnings


def release(
    follower: HingeRef, scene: Scene, view_layer: ViewLayer, rollback: Rollback
) -> list[str]:
    """Remove a follower's link, open the loops that needed it, and return warnings."""
    view_layer.update()
    warnings = []
    if follows_in_loop(follower):
        warnings = open_loops_of(follower, scene, view_layer, rollback)
    remove_driver(follower, rollback)
    return warnings


def release_followers(doomed: HingeRef, rollback: Rollback) -> list[str]:
    """Unlink the followers of a hinge that is about to be removed, and return a warning of it."""
    leaders = bone_hinges(doomed.obj) if doomed.is_crease else [doomed]  # A net goes as a whole.
    followers = [follower for leader in leaders for follower in followers_of(leader)]
    empties.check_local([follower.obj for follower in followers])
    for follower in followers:
        remove_driver(follower, rollback)
    names = ", ".join(f'"{follower.name}"' for follower in followers)
    return [f'Unlinked {names}, which followed "{doomed.name}"'] if followers else []
