"""What Close Loop proposes for two parts: their joint, and the hinge that leads."""

from bpy.types import Object

from .....core import AxisRotateError
from .....geometry.joints import Proposal
from .....geometry.loops.pins import pin_proposals
from .....geometry.mesh_arrays import TriangleSoup
from ....access.hinges import HingeRef
from ....access.mesh.meshes import check_finite_meshes
from ....access.visible import VisibleScene, visible_instances
from ....axes.followers import chain_of_leaders
from .closing import has_keys
from .closures import Side, branches_between, loop_leader, read_closures


def propose_pins(part: Object, other: Object, visible_scene: VisibleScene) -> list[Proposal]:
    """Return one or more likely joints between two objects, the best first."""
    check_finite_meshes([part, other])
    guesses = pin_proposals(_surface(part, visible_scene), _surface(other, visible_scene))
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
    longer, shorter = sorted(branches_between(Side.of(part), Side.of(other)), key=len, reverse=True)
    in_loop = [*longer[-1:], *reversed(shorter), *reversed(longer)]
    leaders = dict.fromkeys(chain_of_leaders(hinge)[-1] for hinge in in_loop)
    return sorted(leaders, key=_signs_of_leading, reverse=True)


def are_joined(part: Object, other: Object) -> bool:
    """Tell whether a closed loop runs through just the hinges between two objects."""
    first, second = branches_between(Side.of(part), Side.of(other))
    hinges = {*first, *second}
    leaders = filter(None, map(loop_leader, hinges))
    return any(set(each.hinges()) == hinges for leader in leaders for each in read_closures(leader))


def _signs_of_leading(hinge: HingeRef) -> tuple[bool, bool, bool]:
    return bool(read_closures(hinge)), has_keys(hinge), hinge.read_limits() is not None


def _surface(obj: Object, visible_scene: VisibleScene) -> TriangleSoup:
    instances = visible_instances(visible_scene.depsgraph(), lambda owner: owner == obj)
    soups = [instance.soup for instance in instances]
    if not any(len(soup.triangles) for soup in soups):
        raise AxisRotateError(f'"{obj.name}" has no faces to go by. Point at the pin instead')
    return TriangleSoup.joined(soups)
