"""Which objects turn together with the one that is pointed at, as a door does with its handle."""

from collections.abc import Sequence
from typing import NamedTuple

from bpy.types import Object

from ....core import AxisRotateError
from ....geometry.joints import Proposal
from ....geometry.links import Link, Piece, find_links
from ...access.hinges import hinge_above
from ...access.visible import VisibleScene
from ..joints import propose_joints
from ..parts import Assembly, assembly_around


class Unit(NamedTuple):
    """Objects that move as one.

    Attributes:
        members: The one at the joint, and those that are fixed to it.
        objects: The same, followed by all that hangs on them.
        carrier: What they hang on, if anything.
        why_fixed: Why they have no joint, or "" if they may have one.
    """

    members: tuple[Object, ...]
    objects: tuple[Object, ...]
    carrier: Object | None
    why_fixed: str = ""


class Links:
    """Groups objects by the rules of Hinge All, but only in the branches that are asked about.

    A branch is an object that hangs directly on the base, with all that hangs on it.
    """

    def __init__(self, visible_scene: VisibleScene) -> None:
        self.visible_scene = visible_scene
        self._assemblies: dict[Object, Assembly] = {}
        self._units: dict[Object, Unit] = {}

    def link_of(self, obj: Object) -> Unit:
        """Return the rigid link that an object belongs to."""
        if obj not in self._units:
            assembly = self._assembly_of(obj)
            chain = _chain_from_base(assembly, obj)
            if len(chain) == 1:
                self._units[obj] = self.piece(obj)._replace(why_fixed=_why_still(assembly, obj))
            else:
                self._group_branch(assembly, chain[0], chain[1])
        return self._units[obj]

    def piece(self, obj: Object) -> Unit:
        """Return an object with what hangs on it, even if it seems fixed to its carrier."""
        assembly = self._assembly_of(obj)
        followers = [obj] if obj in assembly.grounds else assembly.followers(obj)
        return Unit((obj,), tuple(followers), assembly.carrier(obj))

    def guesses(self, members: Sequence[Object]) -> list[Proposal]:
        """Return Joint's guesses for a link, the best first, or none if nothing tells."""
        try:
            return propose_joints(members, self.visible_scene, self._assembly_of(members[0]))
        except AxisRotateError:
            return []  # The artist is told, and asked to point at an axis.

    def _group_branch(self, assembly: Assembly, base: Object, first: Object) -> None:
        objects = [base, *assembly.followers(first)]
        index = {obj: number for number, obj in enumerate(objects)}
        pieces = [Piece(assembly.soup(base))]
        for obj in objects[1:]:
            carrier = assembly.carrier(obj)
            assert carrier is not None
            is_hinged = hinge_above(obj) not in (None, hinge_above(carrier))
            pieces.append(Piece(assembly.soup(obj), index[carrier], is_hinged))
        for link in find_links(pieces):
            members = [objects[number] for number in link.members if number != 0]
            if members:
                unit = self._unit_of(link, members, assembly, base)
                self._units |= dict.fromkeys(members, unit)

    def _unit_of(self, link: Link, members: list[Object], assembly: Assembly, base: Object) -> Unit:
        """Describe a link, given its objects other than the base."""
        if link.kind == "base" and base not in assembly.grounds:
            return self.link_of(base)
        name = members[0].name
        why_fixed = {
            "base": f'"{name}" has no joint on "{base.name}"',
            "drawer": f'"{name}" seems to be a drawer',
        }.get(link.kind, "")
        objects: dict[Object, None] = {}
        for member in members:
            if member not in objects:
                objects |= dict.fromkeys(assembly.followers(member))
        return Unit(tuple(members), tuple(objects), assembly.carrier(members[0]), why_fixed)

    def _assembly_of(self, obj: Object) -> Assembly:
        """Return the tree around an object, which also serves for the rest of the same model."""
        if obj not in self._assemblies:
            assembly = assembly_around([obj], self.visible_scene)
            chain = _chain_from_base(assembly, obj)
            model_bases = [each for each in chain if each not in assembly.grounds]
            model = assembly.followers(model_bases[0]) if model_bases else [obj]
            self._assemblies |= dict.fromkeys(model, assembly)
        return self._assemblies[obj]


def _chain_from_base(assembly: Assembly, obj: Object) -> list[Object]:
    """Return the objects that carry one, from its base on, and then the object itself."""
    chain = [obj]
    carrier = assembly.carrier(obj)
    while carrier is not None:
        if carrier in chain:  # Child Of constraints can form a cycle, which has no base.
            return [obj]
        chain.append(carrier)
        carrier = assembly.carrier(carrier)
    return chain[::-1]


def _why_still(assembly: Assembly, base: Object) -> str:
    if base in assembly.grounds:
        return f'"{base.name}" is a floor or a wall'
    return f'"{base.name}" hangs on nothing'
