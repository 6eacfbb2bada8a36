"""Finding what to offer for the object under the pointer. Each part is worked out only once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from bpy.types import Object

from ....core import Axis, AxisRotateError
from ....geometry.arrays import Floats, bounding_box
from ....geometry.joints import Proposal
from ....geometry.mesh_arrays import MeshInstance, TriangleSoup
from ....geometry.picking.visibility import Hit
from ...access import visible
from ...access.hinges import HingeRef, hinge_above, hinges_carrying
from ...access.relations import rig_of_part, whole_objects
from ...access.visible import VisibleScene
from ..joints import propose_joints
from ..parts import Assembly, assembly_around
from ..picked import hinge_axis
from .memory import recall_turn
from .part import GrabbedPart
from .skin import Skin


@dataclass(eq=False)
class Offer:
    """A part, and the axis that it is known to have.

    Attributes:
        part: What a click takes.
        faces: The world-space triangles that turn around that axis.
        axis: That of the part's hinge, or else the one that it was last turned around.
        why_no_guess: Why a guess is not to be offered unasked, or "" if one is.
    """

    part: GrabbedPart
    faces: TriangleSoup
    visible_scene: VisibleScene
    axis: Axis | None = None
    why_no_guess: str = ""

    @cached_property
    def guesses(self) -> list[Proposal]:
        """Joint's guesses, the best first. There may be none."""
        try:
            return propose_joints(self.part.objects, self.visible_scene)
        except AxisRotateError:
            return []  # The artist is told, and asked to point at an axis.

    @cached_property
    def all_faces(self) -> TriangleSoup:
        """What turns around any other axis. Of a mesh with bone hinges, that is not just a flap."""
        hinge = self.part.hinge
        if hinge is None or not hinge.bone:
            return self.faces
        objects = _with_descendants(whole_objects(self.part.objects))
        return _joined_faces(_instances_of(objects, self.visible_scene))

    @cached_property
    def center(self) -> Floats:
        """The (3,) middle of the box around `faces`, in world space."""
        low, high = bounding_box(self.faces.points)
        return (low + high) / 2


class Offers:
    """Finds the offer for each place that is pointed at, while the scene stays as it is."""

    def __init__(self, visible_scene: VisibleScene) -> None:
        self._visible_scene = visible_scene
        self._assemblies: dict[Object, Assembly] = {}
        self._skins: dict[Object, Skin] = {}
        self._by_hinge: dict[HingeRef, Offer] = {}
        self._by_root: dict[Object, Offer] = {}
        self._for_loose_object: Callable[[Object], Offer] = cache(self._find_for_loose_object)

    def at(self, hit: Hit) -> Offer:
        """Return the offer for a face: by its hinge if it hangs on one, and else by contact."""
        clicked = hit.instance.owner
        skin = self._skin_of(hit.instance)
        hinge = (skin and skin.hinge_at(hit.element)) or hinge_above(clicked)
        if hinge is None:
            return self._for_loose_object(clicked)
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
        offer = Offer(part, TriangleSoup.joined(faces), self._visible_scene)
        if hinge.driver:
            driver = "The net's Fold slider" if hinge.is_crease else "A driver"
            offer.faces = offer.all_faces
            offer.part = part._replace(hinge=None)
            offer.why_no_guess = f'{driver} turns "{hinge.name}"'
        else:
            offer.axis = hinge_axis(hinge)
        return offer

    def _find_for_loose_object(self, clicked: Object) -> Offer:
        """Offer the link that an object without a hinge belongs to, with what hangs on that."""
        recalled = recall_turn(clicked)
        if recalled:
            return self._offer_again(*recalled)
        assembly = self._assembly_of(clicked)
        root, why_no_guess = self._link_of(clicked, assembly)
        recalled = recall_turn(root)
        if recalled:
            return self._offer_again(*recalled)
        if root not in self._by_root:
            part = GrabbedPart(tuple(assembly.followers(root)), clicked, assembly.carrier(root))
            self._by_root[root] = self._offer(part, None, why_no_guess)
        return self._by_root[root]

    def _link_of(self, clicked: Object, assembly: Assembly) -> tuple[Object, str]:
        """Return the object at the joint that carries another, and why there is none, or ""."""
        if assembly.carrier(clicked) is None:
            return clicked, f'"{clicked.name}" hangs on nothing'
        return clicked, ""

    def _offer_again(self, part: GrabbedPart, axis: Axis) -> Offer:
        """Offer a part that was turned before, with what has come to hang on it since."""
        followers = self._assembly_of(part.root).followers(part.root)
        if part.carrier in followers:  # Standing open, it seems to carry its own carrier.
            followers = []
        shown = filter(self._visible_scene.is_visible, part.objects)
        objects = tuple(dict.fromkeys([part.root, *shown, *followers]))
        return self._offer(part._replace(objects=objects), axis, "")

    def _offer(self, part: GrabbedPart, axis: Axis | None, why_no_guess: str) -> Offer:
        instances = _instances_of(_with_descendants(part.objects), self._visible_scene)
        return Offer(part, _joined_faces(instances), self._visible_scene, axis, why_no_guess)

    def _assembly_of(self, obj: Object) -> Assembly:
        if obj not in self._assemblies:
            assembly = assembly_around([obj], self._visible_scene)
            members = [obj, *assembly.followers(assembly.base)]
            self._assemblies |= dict.fromkeys(members, assembly)
        return self._assemblies[obj]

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
    vertices = np.arange(len(instance.shape.points))
    return TriangleSoup(instance.points(vertices), instance.shape.triangles)


def _joined_faces(instances: Sequence[MeshInstance]) -> TriangleSoup:
    return TriangleSoup.joined([_faces(instance) for instance in instances])
