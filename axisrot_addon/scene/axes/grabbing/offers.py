"""Finding what to offer for the object under the pointer. Each part is worked out only once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from bpy.types import Object

from ....core import Axis
from ....geometry.arrays import Floats, as_float64, bounding_box
from ....geometry.joints import Proposal
from ....geometry.mesh_arrays import MeshInstance, TriangleSoup
from ....geometry.picking.visibility import Hit
from ...access import visible
from ...access.hinges import HingeRef, hinge_above, hinges_carrying, mount_or_self
from ...access.relations import effective_parent, is_in_hierarchy, rig_of_part, whole_objects
from ...access.visible import VisibleScene
from ..picked import hinge_axis
from ..steering import can_be_turned
from .links import Links, Unit
from .memory import recall_turn
from .part import GrabbedPart
from .skin import Skin


@dataclass(eq=False)
class Offer:
    """A part, and the axis that it is known to have.

    Attributes:
        part: What a click takes.
        members: Its rigid link. What hangs on further joints would only mislead a guess.
        faces: The world-space triangles that turn around that axis.
        axis: That of the part's hinge, or else the one that it was last turned around.
        why_no_guess: Why a guess is not to be offered unasked, or "" if one is.
    """

    part: GrabbedPart
    members: Sequence[Object]
    faces: TriangleSoup
    links: Links
    axis: Axis | None = None
    why_no_guess: str = ""

    @cached_property
    def guesses(self) -> list[Proposal]:
        """Joint's guesses, the best first. There may be none."""
        return self.links.guesses(self.members)

    @cached_property
    def all_faces(self) -> TriangleSoup:
        """What turns around any other axis. Of a mesh with bone hinges, that is not just a flap."""
        hinge = self.part.hinge
        if hinge is None or not hinge.bone:
            return self.faces
        objects = _with_descendants(whole_objects(self.part.objects))
        return _joined_faces(_instances_of(objects, self.links.visible_scene))

    @cached_property
    def center(self) -> Floats:
        """The (3,) middle of the box around `faces`, in world space."""
        low, high = bounding_box(self.faces.points)
        return as_float64((low + high) / 2)


class Offers:
    """Finds the offer for each place that is pointed at, while the scene stays as it is."""

    def __init__(self, visible_scene: VisibleScene) -> None:
        self._visible_scene = visible_scene
        self._links = Links(visible_scene)
        self._skins: dict[Object, Skin] = {}
        self._by_hinge: dict[HingeRef, Offer] = {}
        self._by_unit: dict[Unit, Offer] = {}
        self._for_loose_object = cache(self._find_for_loose_object)

    def at(self, hit: Hit, alone: bool = False) -> Offer:
        """Return the offer for a face: by its hinge if it hangs on one, and else by contact.

        With `alone`, a handle or a screw stands for itself, and not for the link that it is on.
        """
        clicked = hit.instance.owner
        skin = self._skin_of(hit.instance)
        hinge = (skin and skin.hinge_at(hit.element)) or hinge_above(clicked)
        if hinge is None:
            return self._for_loose_object(clicked, alone)
        return self._for_hinge(hinge, clicked)

    def _for_hinge(self, hinge: HingeRef, clicked: Object) -> Offer:
        if hinge not in self._by_hinge:
            self._by_hinge[hinge] = self._find_for_hinge(hinge, clicked)
        return self._by_hinge[hinge]

    def _find_for_hinge(self, hinge: HingeRef, clicked: Object) -> Offer:
        """Offer a hinge, with what is parented to it."""
        objects = [clicked]
        faces = []
        for instance in _instances_of(hinge.obj.children_recursive, self._visible_scene):
            skin = self._skin_of(instance) if hinge.bone else None
            if skin:
                faces.append(skin.faces_on(hinge))
            elif _hangs_on(instance.owner, hinge):
                objects.append(instance.owner)
                faces.append(_faces(instance))
        if not faces:  # It hangs on the hinge by a constraint.
            faces = [_faces(each) for each in _instances_of(objects, self._visible_scene)]

        part = GrabbedPart(tuple(dict.fromkeys(objects)), clicked, hinge=hinge)
        members = [obj for obj in part.objects if obj == clicked or hinge_above(obj) == hinge]
        offer = Offer(part, members, TriangleSoup.joined(faces), self._links)
        if not can_be_turned(hinge):
            driver = "The net's Fold slider" if hinge.is_crease else "A driver"
            offer.faces = offer.all_faces
            offer.part = part._replace(hinge=None)
            offer.why_no_guess = f'{driver} turns "{hinge.name}"'
        else:
            offer.axis = hinge_axis(hinge)
        return offer

    def _find_for_loose_object(self, clicked: Object, alone: bool) -> Offer:
        """Offer the link that an object without a hinge belongs to, with what hangs on that."""
        recalled = recall_turn(clicked)
        if recalled and (not alone or recalled[0].root == clicked):
            return self._offer_again(*recalled)
        unit = self._links.piece(clicked) if alone else self._links.link_of(clicked)
        hinge = hinge_above(unit.objects[0])
        if hinge is not None:  # It lies on a hinged part, without being parented to it.
            return self._for_hinge(hinge, unit.objects[0])
        if unit not in self._by_unit:
            recalled = recall_turn(unit.objects[0])
            if recalled and recalled[0].root == unit.objects[0]:
                return self._offer_again(*recalled)
            part = GrabbedPart(unit.objects, clicked, unit.carrier)
            self._by_unit[unit] = self._offer(part, unit.members, None, unit.why_fixed)
        return self._by_unit[unit]

    def _offer_again(self, part: GrabbedPart, axis: Axis) -> Offer:
        """Offer a part that was turned before, with what has come to hang on it since."""
        followers = self._links.piece(part.root).objects
        if part.carrier in followers:  # Standing open, it seems to carry its own carrier.
            followers = ()
        shown = filter(self._visible_scene.is_visible, part.objects)
        objects = tuple(dict.fromkeys([part.root, *shown, *followers]))
        return self._offer(part._replace(objects=objects), [part.root], axis, "")

    def _offer(
        self, part: GrabbedPart, members: Sequence[Object], axis: Axis | None, why_no_guess: str
    ) -> Offer:
        part = part._replace(objects=_kept_on_their_hinges(part.objects))
        instances = _instances_of(_with_descendants(part.objects), self._visible_scene)
        return Offer(part, members, _joined_faces(instances), self._links, axis, why_no_guess)

    def _skin_of(self, instance: MeshInstance) -> Skin | None:
        """Return the skin of a mesh with bone hinges, and None for any other."""
        obj = instance.owner
        if instance.is_instance:
            return None
        if obj not in self._skins:
            rig = rig_of_part(obj)
            if rig is None:
                return None
            self._skins[obj] = Skin(instance, rig, self._visible_scene.depsgraph())
        return self._skins[obj]


def _hangs_on(obj: Object, hinge: HingeRef) -> bool:
    nearest = hinge_above(obj)
    return nearest is not None and (nearest == hinge or hinge in hinges_carrying(nearest))


def _kept_on_their_hinges(objects: Sequence[Object]) -> tuple[Object, ...]:
    """Replace each object by its outermost hinge, if that is not parented to one of the others.

    Turning the object alone would leave its hinge behind. The hinge is locked in place, so both
    stay, and the artist is warned.
    """
    carriers = set(whole_objects(objects))
    kept = [objects[0]]
    for obj in objects[1:]:
        hinge = hinge_above(obj)
        outermost = [hinge, *hinges_carrying(hinge)][-1] if hinge else None
        if outermost is None or outermost.bone:
            kept.append(obj)
        else:
            holder = mount_or_self(outermost.obj)
            kept.append(obj if is_in_hierarchy(effective_parent(holder), carriers) else holder)
    return tuple(dict.fromkeys(kept))


def _with_descendants(objects: Sequence[Object]) -> list[Object]:
    family = list(objects)
    for obj in objects:
        family += obj.children_recursive
    return family


def _instances_of(objects: Sequence[Object], visible_scene: VisibleScene) -> list[MeshInstance]:
    """Return the meshes that are drawn for some objects."""
    shown = set(filter(visible_scene.is_visible, objects))
    return visible.visible_instances(visible_scene.depsgraph(), shown.__contains__)


def _faces(instance: MeshInstance) -> TriangleSoup:
    """Return a mesh's world-space triangles, without its loose edges and vertices."""
    return TriangleSoup(instance.soup.points, instance.shape.triangles)


def _joined_faces(instances: Sequence[MeshInstance]) -> TriangleSoup:
    return TriangleSoup.joined([_faces(instance) for instance in instances])
