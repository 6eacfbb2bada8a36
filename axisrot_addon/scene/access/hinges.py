"""Recognizing hinges, and reading and setting their angles.

A hinge is an empty or a pose bone whose channels are all locked but for one Euler angle: Z of an
empty, Y of a bone. That is all that marks it, so those of any release, and handmade ones, count.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from bpy.types import Object

from ...core import Axis, AxisRotateError
from ...geometry.arrays import Floats, as_float64, is_singular
from ...geometry.tolerances import ON_AXIS
from .armatures import NET_TAG, is_hinge_bone, selected_in_pose
from .placement import is_alive, world_matrix
from .relations import child_of_constraint, rig_of_part

Limits = tuple[float, float]  # The lowest and the highest angle, in radians.

EMPTY_CHANNEL = 2  # An empty turns around its Z,
BONE_CHANNEL = 1  # and a bone around its length, which is its Y.

_ALL_LOCKED = (True, True, True)
_ONLY_Z_FREE = (True, True, False)


class HingeRef:
    """One hinge: an empty, or with `bone` the name of a bone of an armature object.

    It holds no state of its own, so two for the same hinge are equal.
    """

    def __init__(self, obj: Object, bone: str = "") -> None:
        self.obj = obj
        self.bone = bone

    @property
    def owner(self) -> Any:
        """The empty or the pose bone, which has the channels and the constraints."""
        owner: Any = self.obj if is_alive(self.obj) else None
        if owner is not None and self.bone:
            owner = owner.pose.bones.get(self.bone)
        if owner is None:
            raise AxisRotateError("The hinge has been removed. Ask for another with hinge_of")
        return owner

    @property
    def name(self) -> str:
        return str(self.owner.name)

    @property
    def channel(self) -> int:
        """The index of the angle in the owner's `rotation_euler`."""
        return BONE_CHANNEL if self.bone else EMPTY_CHANNEL

    @property
    def data_path(self) -> str:
        """The path of the owner's `rotation_euler` from `obj`, as F-curves have it."""
        return str(self.owner.path_from_id("rotation_euler"))

    @property
    def is_crease(self) -> bool:
        """Whether it is a crease of a net, which the net's slider turns."""
        return bool(self.bone) and NET_TAG in self.owner.bone

    @property
    def driver(self) -> Any:
        """The F-curve of the driver that sets the angle, or None if the angle is free."""
        path, animation = self.data_path, self.obj.animation_data
        curve = animation and animation.drivers.find(path, index=self.channel)
        return curve if curve and not curve.mute else None

    @property
    def limit_constraint(self) -> Any:
        """The Limit Rotation constraint that bounds the angle, or None."""
        switch = f"use_limit_{'xyz'[self.channel]}"
        for constraint in self.owner.constraints:
            is_on = constraint.enabled and constraint.influence
            if constraint.type == "LIMIT_ROTATION" and is_on and getattr(constraint, switch):
                return constraint
        return None

    def check_free(self) -> None:
        """Refuse a hinge whose angle cannot be set, because a driver sets it."""
        if self.driver is not None:
            remedy = "Use the net's Folded slider" if self.is_crease else "Delete the driver first"
            raise AxisRotateError(f'A driver turns the hinge "{self.name}". {remedy}')

    def read_limits(self) -> Limits | None:
        constraint, letter = self.limit_constraint, "xyz"[self.channel]
        if constraint is None:
            return None
        return getattr(constraint, f"min_{letter}"), getattr(constraint, f"max_{letter}")

    def clamped(self, angle: float) -> float:
        """Return the angle within the limits that is nearest to a given one, in radians."""
        limits = self.read_limits()
        return angle if limits is None else min(max(angle, limits[0]), limits[1])

    def read_angle(self) -> float:
        """Return the angle from the rest pose, in radians, with its whole turns.

        A key or a driver can take the channel beyond the limits. The angle is then what Limit
        Rotation shows, which knows no whole turns and takes the nearer limit around the circle.
        """
        angle: float = self.owner.rotation_euler[self.channel]
        limits = self.read_limits()
        if limits is None or limits[0] <= angle <= limits[1]:
            return angle
        return self.clamped(without_whole_turns(angle, limits))

    def write_angle(self, angle: float) -> float:
        """Set the angle, as far as the limits allow, and return it. It sets no key."""
        reached = self.clamped(angle)
        self.owner.rotation_euler[self.channel] = reached
        return reached

    def world_matrix(self) -> Floats:
        """Return the owner's (4, 4) world matrix. A bone's needs an up-to-date view layer."""
        owner, world = self.owner, world_matrix(self.obj)
        return world @ as_float64(owner.matrix) if self.bone else world

    def read_axis(self) -> Axis:
        """Return the world-space axis around which a growing angle turns by the right hand."""
        world = self.world_matrix()
        if is_singular(world):
            raise AxisRotateError(
                f'The hinge "{self.name}" has a zero scale, so it has no axis. '
                "Give it, and its parents, a scale other than zero"
            )
        # A mirror above the hinge reverses its turn. One in its own scale, which is applied before
        # the turn, does not, though it shows in the matrix too.
        scale = as_float64(self.owner.scale)
        sense = np.sign(np.linalg.det(world) * scale.prod() * scale[self.channel])
        return Axis(sense * world[:3, self.channel], world[:3, 3])

    def lies_on(self, axis: Axis) -> bool:
        """Tell whether the hinge's axis is the same world-space line, in either direction."""
        if is_singular(self.world_matrix()):
            return False
        size = self.owner.length if self.bone else self.obj.empty_display_size
        return is_same_line(self.read_axis(), axis, size)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, HingeRef) and (self.obj, self.bone) == (other.obj, other.bone)

    def __hash__(self) -> int:
        return hash((self.obj, self.bone))


def is_same_line(first: Axis, second: Axis, size: float) -> bool:
    """Tell whether two axes are one line, in either direction, for a part of this size."""
    sine = np.linalg.norm(np.cross(first.direction, second.direction))
    distance = math.hypot(*first.offset(second.origin))
    reach = size + math.hypot(*first.origin) + math.hypot(*second.origin)  # Rounding grows with it.
    return bool(sine <= ON_AXIS and distance <= ON_AXIS * reach)


def without_whole_turns(angle: float, limits: Limits) -> float:
    """Return the angle of the same pose that is nearest to the middle of the limits, in radians."""
    middle = sum(limits) / 2
    return angle - math.tau * round((angle - middle) / math.tau)


def is_hinge_empty(obj: Object) -> bool:
    turns_around_z_first = obj.rotation_mode.startswith("Z") or not any(obj.rotation_euler[:2])
    is_euler = obj.rotation_mode not in ("QUATERNION", "AXIS_ANGLE")
    return _is_locked_empty(obj, _ONLY_Z_FREE) and is_euler and turns_around_z_first


def mount_or_self(obj: Object) -> Object:
    """Return the mount of a hinge that has one, and otherwise the object itself.

    A mount is a completely locked empty, whose only child is a hinge.
    """
    parent = obj.parent
    if not parent or not is_hinge_empty(obj):
        return obj
    is_mount = _is_locked_empty(parent, _ALL_LOCKED) and len(parent.children) == 1
    return parent if is_mount else obj


def lock_channels(empty: Object, free_z_rotation: bool) -> None:
    """Lock an empty's location, scale and rotation. A hinge keeps its Z rotation free."""
    empty.lock_location = _ALL_LOCKED
    empty.lock_scale = _ALL_LOCKED
    empty.lock_rotation = _ONLY_Z_FREE if free_z_rotation else _ALL_LOCKED


def hinge_above(obj: Object, bone: str = "") -> HingeRef | None:
    """Return the nearest hinge that an object or one of its bones is, or hangs on, or None."""
    visited: set[Object] = set()  # Child Of constraints can form a cycle.
    link: Any = obj
    while link is not None and link not in visited:
        visited.add(link)
        pose_bone = link.pose.bones.get(bone) if bone and link.pose else None
        while pose_bone is not None:
            if is_hinge_bone(pose_bone):
                return HingeRef(link, pose_bone.name)
            pose_bone = pose_bone.parent
        if is_hinge_empty(link):
            return HingeRef(link)
        link, bone = _attachment(link)
    return None


def hinge_of(obj: Object, bone: str = "") -> HingeRef | None:
    """Return `hinge_above`, or else for a rig or its mesh one of its own hinges.

    That is the hinge of the active bone if it has one, and otherwise the first. A bone of a rig
    can be asked for through the rig's mesh too.
    """
    rig: Any = rig_of_part(obj) or obj
    above = hinge_above(rig, bone)
    if above is not None or bone or rig.pose is None:
        return above
    active = rig.data.bones.active
    of_active = hinge_above(rig, active.name) if active else None
    return of_active or next(iter(bone_hinges(rig)), None)


def selection_hinge(objects: Sequence[Object]) -> HingeRef | None:
    """Return the one hinge that turns all of a selection, or None if there is no such hinge.

    Args:
        objects: The selected objects or, in Pose Mode, the armatures whose selected bones count.
    """
    found: list[HingeRef] = []
    for obj in objects:
        bones = [bone.name for bone in selected_in_pose(obj)] if obj.mode == "POSE" else [""]
        for bone in bones:
            hinge = hinge_of(obj, bone)
            if hinge is None or (bone and hinge.obj != obj):
                return None
            found.append(hinge)
    roots = outermost(found)
    return roots[0] if len(roots) == 1 else None


def bone_hinges(rig: Any) -> list[HingeRef]:
    """Return the hinges among an armature object's bones, with parents before their children."""
    return [HingeRef(rig, bone.name) for bone in rig.pose.bones if is_hinge_bone(bone)]


def all_hinges(objects: Iterable[Object]) -> list[HingeRef]:
    """Return the hinges among some objects and their bones."""
    hinges = []
    for obj in objects:
        if obj.pose is not None:
            hinges += bone_hinges(obj)
        elif obj.type == "EMPTY" and is_hinge_empty(obj):
            hinges.append(HingeRef(obj))
    return hinges


def outermost(hinges: Iterable[HingeRef]) -> list[HingeRef]:
    """Return, each once, those of the hinges that do not hang on another of them."""
    distinct = list(dict.fromkeys(hinges))
    among = set(distinct)
    return [hinge for hinge in distinct if among.isdisjoint(hinges_carrying(hinge))]


def hinges_carrying(hinge: HingeRef) -> list[HingeRef]:
    """Return the hinges that a hinge hangs on, the nearest first."""
    chain: list[HingeRef] = []
    while True:
        parent_bone = hinge.owner.parent if hinge.bone else None
        parent, bone = (hinge.obj, parent_bone.name) if parent_bone else _attachment(hinge.obj)
        above = hinge_above(parent, bone) if parent else None
        if above is None or above in chain:
            return chain
        chain.append(above)
        hinge = above


def _attachment(obj: Object) -> tuple[Object | None, str]:
    """Return the object that carries another, and the name of its bone that does, or ""."""
    if obj.parent is not None:
        return obj.parent, obj.parent_bone if obj.parent_type == "BONE" else ""
    constraint = child_of_constraint(obj)
    return (constraint.target, constraint.subtarget) if constraint else (None, "")


def _is_locked_empty(obj: Object, rotation_locks: tuple[bool, ...]) -> bool:
    """Tell whether this is an empty with locked location and scale, and these rotation locks."""
    locks = (obj.lock_location[:], obj.lock_scale[:], obj.lock_rotation[:])
    return obj.type == "EMPTY" and locks == (_ALL_LOCKED, _ALL_LOCKED, rotation_locks)
