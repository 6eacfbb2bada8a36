"""Reading a model for Hinge All: its pieces, what each hangs on, and the joints that it has."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import bpy
from bpy.types import Object

from ....core import AxisRotateError
from ....geometry.links import Piece
from ...access.hinges import is_hinge_empty
from ...access.mesh.meshes import check_finite_meshes
from ...access.relations import is_in_hierarchy
from ...access.visible import VisibleScene
from ...axes.joints import placed_origins
from ...axes.parts import Assembly, assembly_around

_SHAPELESS_TYPES = ("EMPTY", "ARMATURE")  # These only hold other objects.


class Model(NamedTuple):
    """The objects of one model or more. The first three lists have an entry for each piece.

    Attributes:
        objects: The objects, each after its carrier. The base is the first.
        pieces: Their shapes and relations.
        holders: What to parent in each one's stead: the object, or the empties or the hinge that
            it hangs on alone. None if it must keep the parent that it has.
        far: The objects that neither hang on another nor carry one.
        faceless: The objects without visible faces, but for those that only hold others.
    """

    objects: list[Object]
    pieces: list[Piece]
    holders: list[Object | None]
    far: list[Object]
    faceless: list[Object]


def read_model(objects: Sequence[Object], base: Object | None, visible: VisibleScene) -> Model:
    """Find out what hangs on what among some objects. With None for `base`, that is guessed."""
    check_finite_meshes(objects)
    assembly = assembly_around(objects, visible, base, among=objects)
    solids = set(assembly.objects)
    if base is not None and base not in solids:
        raise AxisRotateError(
            f'The base "{base.name}" has no visible faces. Choose the part that stays still'
        )
    if assembly.base is None or len(solids) < 2:
        raise AxisRotateError(
            "Hinge All needs two objects or more with visible faces. Select all of a model's parts"
        )

    carriers = _carriers(assembly, assembly.base)
    index_of = {obj: index for index, obj in enumerate(carriers)}
    child_counts = Counter(obj.parent for obj in bpy.data.objects)
    pieces = []
    holders = []
    for obj, carrier in carriers.items():
        piece = Piece(assembly.soup(obj))
        holder = None
        if carrier is not None:
            is_hinged, holder = _mounting(obj, carrier, child_counts)
            is_fixed = holder is None and not is_hinged
            origins = placed_origins(dict.fromkeys([obj, holder or obj]), [carrier])
            piece = Piece(piece.soup, index_of[carrier], is_hinged, is_fixed, origins)
        pieces.append(piece)
        holders.append(holder)

    in_use = {assembly.base, *assembly.grounds, *carriers.values()}
    far = [obj for obj, carrier in carriers.items() if carrier is None and obj not in in_use]
    faceless = [obj for obj in objects if obj not in solids and not _only_holds(obj, child_counts)]
    return Model(list(carriers), pieces, holders, far, faceless)


def _carriers(assembly: Assembly, base: Object) -> dict[Object, Object | None]:
    """Return each object's carrier, or None if it stays still. Each comes after its carrier."""
    roots = [base, *(obj for obj in assembly.objects if assembly.carrier(obj) is None)]
    carriers: dict[Object, Object | None] = {}
    for root in dict.fromkeys(roots):
        for obj in assembly.followers(root):
            would_move_root = is_in_hierarchy(root, {obj})
            carriers[obj] = None if would_move_root else assembly.carrier(obj)
    return carriers


def _mounting(
    obj: Object, carrier: Object, child_counts: Counter[Object | None]
) -> tuple[bool, Object | None]:
    """Return whether an object has a joint on its carrier already, and its holder.

    Objects that the artist has put directly on one hinge or bone are one link, and stay so.
    """
    joint = _joint_above(obj)
    holder = obj
    if joint is not None:
        holder, bone = joint
        if is_in_hierarchy(carrier, {holder}):
            return bool(bone) and joint != _joint_above(carrier), None
    while holder.parent and _only_holds(holder.parent, child_counts):
        if child_counts[holder.parent] > 1:
            break
        holder = holder.parent
    return joint is not None, holder


def _joint_above(obj: Object) -> tuple[Object, str] | None:
    """Return the hinge or bone that holds an object with no other part between, or None.

    It is an empty and "", or an armature and the name of its bone.
    """
    while obj.parent is not None and obj.parent.type in _SHAPELESS_TYPES:
        if obj.parent_type == "BONE":
            return obj.parent, obj.parent_bone
        if is_hinge_empty(obj.parent):
            return obj.parent, ""
        obj = obj.parent
    return None


def _only_holds(obj: Object, child_counts: Counter[Object | None]) -> bool:
    return obj.type in _SHAPELESS_TYPES and not obj.instance_collection and child_counts[obj] > 0
