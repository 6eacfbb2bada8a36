"""A part that is grabbed, and its text form for an operator's property."""

import json
from typing import NamedTuple

import bpy
from bpy.types import Object

from ....core import AxisRotateError
from ...access.hinges import HingeRef


class GrabbedPart(NamedTuple):
    """The objects that turn in place of a selection.

    Attributes:
        objects: The one at the joint, and then all that hangs on it.
        clicked: The one under the pointer, which may be only a handle.
        carrier: The object that the part hangs on, if that is known.
        hinge: The part's own hinge, if it has one that is free to turn.
    """

    objects: tuple[Object, ...]
    clicked: Object
    carrier: Object | None = None
    hinge: HingeRef | None = None

    @property
    def root(self) -> Object:
        """The object at the joint."""
        return self.objects[0]

    def to_json(self) -> str:
        """Return a text that names the objects by `session_uid`, and so outlasts an undo."""
        hinge = self.hinge
        return json.dumps(
            {
                "objects": [obj.session_uid for obj in self.objects],
                "clicked": self.clicked.session_uid,
                "carrier": self.carrier.session_uid if self.carrier else None,
                "hinge": hinge.obj.session_uid if hinge else None,
                "bone": hinge.bone if hinge else "",
            }
        )

    @classmethod
    def from_json(cls, text: str) -> "GrabbedPart":
        """Find the objects again, without those that have been deleted."""
        fields = json.loads(text)
        by_uid = objects_by_uid()
        if fields["objects"][0] not in by_uid:
            raise AxisRotateError("The part that was grabbed has been deleted. Grab another")
        objects = tuple(by_uid[uid] for uid in fields["objects"] if uid in by_uid)
        clicked = by_uid.get(fields["clicked"], objects[0])
        hinge_object = by_uid.get(fields["hinge"])
        hinge = HingeRef(hinge_object, fields["bone"]) if hinge_object else None
        return cls(objects, clicked, by_uid.get(fields["carrier"]), hinge)


def objects_by_uid() -> dict[int, Object]:
    """Return the objects that are in use, by their `session_uid`."""
    return {obj.session_uid: obj for obj in bpy.data.objects if obj.users}
