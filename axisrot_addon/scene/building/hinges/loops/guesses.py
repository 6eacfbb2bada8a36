"""What Close Loop proposes for two parts: their joint, and the hinge that leads."""

from bpy.types import Object
from mathutils import Vector

from .....core import Axis, AxisRotateError
from .....geometry.arrays import bounding_box, box_diagonal
from .....geometry.joints import Proposal
from .....geometry.loops.pins import pin_proposals
from .....geometry.mesh_arrays import TriangleSoup
from ....access.hinges import HingeRef
from ....access.mesh.meshes import check_finite_meshes
from ....access.visible import VisibleScene, visible_instances
from ....axes.followers import chain_of_leaders, gear_ratio
from .closing import has_keys
from .closures import Closure, leader_around, read_closures
from .linkage import Linkage
from .sides import branches_of


def propose_pins(part: Object, other: Object, visible_scene: VisibleScene) -> list[Proposal]:
    """Return one or more likely joints between two objects, the best first."""
    check_finite_meshes([part, other])
    first, second = _surface(part, visible_scene), _surface(other, visible_scene)
    others = _surfaces_near([first, second], visible_scene, skip={part, other})
    guesses = pin_proposals(first, second, others)
    if not guesses:
        raise AxisRotateError(
            f'Nothing tells where "{part.name}" and "{other.name}" are joined. Point at their pin'
        )
    return guesses


def possible_leaders(part: Object, other: Object) -> list[HingeRef]:
    """Return the hinges that could lead a loop between two objects, the likeliest first.

    That is one that leads a loop already, or has keys, or limits. Otherwise it is the first hinge
    of the longer branch, as a crank that carries a rod.
    """
    longer, shorter = sorted(branches_of(part, other), key=len, reverse=True)
    in_loop = [*longer[-1:], *reversed(shorter), *reversed(longer)]
    leaders = dict.fromkeys(chain_of_leaders(hinge)[-1] for hinge in in_loop)
    return sorted(leaders, key=_signs_of_leading, reverse=True)


def leaders_to_try(part: Object, other: Object, axis: Axis, slides: bool) -> list[HingeRef]:
    """Return the leader to take for a joint, and then those to fall back on if it is refused.

    Where nothing else tells, one that can turn all the way around comes before one that locks. A
    hinge of the loop that is geared to the leader can stand in for it, whatever their ratio.
    """
    closure = Closure.on_axis(part, other, axis, slides)
    likely = possible_leaders(part, other)
    best = likely[0]
    if not any(_signs_of_leading(best)):
        on_ground = [branch[-1] for branch in closure.branches() if branch]
        candidates = [hinge for hinge in likely if hinge == best or hinge in on_ground]
        if len(candidates) > 1:  # Each trial solves the loop, so make none without a choice.
            best = next((hinge for hinge in candidates if _turns_around(hinge, closure)), best)
    geared = [hinge for hinge in closure.hinges() if gear_ratio(hinge) is not None]
    return [best, *(hinge for hinge in geared if best in chain_of_leaders(hinge))]


def are_joined(part: Object, other: Object) -> bool:
    """Tell whether a closed loop runs through just the hinges between two objects."""
    first, second = branches_of(part, other)
    return leader_around(first + second) is not None


def _signs_of_leading(hinge: HingeRef) -> tuple[bool, bool, bool]:
    return bool(read_closures(hinge)), has_keys(hinge), hinge.read_limits() is not None


def _turns_around(leader: HingeRef, closure: Closure) -> bool:
    try:
        return Linkage(leader, [closure]).motion().repeats
    except AxisRotateError:  # Closing the loop meets the same refusal, and reports it.
        return False


def _surface(obj: Object, visible_scene: VisibleScene) -> TriangleSoup:
    instances = visible_instances(visible_scene.depsgraph(), lambda owner: owner == obj)
    soups = [instance.soup for instance in instances]
    if not any(len(soup.triangles) for soup in soups):
        raise AxisRotateError(f'"{obj.name}" has no faces to go by. Point at the pin instead')
    return TriangleSoup.joined(soups)


def _surfaces_near(
    parts: list[TriangleSoup], visible_scene: VisibleScene, skip: set[Object]
) -> list[TriangleSoup]:
    """Return the surfaces of the objects that are near the smaller part, and no larger than it."""
    smaller = min(parts, key=lambda soup: box_diagonal(soup.points))
    low, high = bounding_box(smaller.points)
    radius = box_diagonal(smaller.points) / 2
    instances = visible_instances(
        visible_scene.depsgraph(),
        lambda owner: owner not in skip and visible_scene.is_visible(owner),
        near=(Vector(((low + high) / 2).tolist()), radius),
    )
    return [instance.soup for instance in instances if instance.bounding_sphere()[1] <= radius]
