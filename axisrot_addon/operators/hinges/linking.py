"""Letting one hinge turn another: Link Hinges and Unlink Hinge."""

from bpy.props import FloatProperty
from bpy.types import Operator

from ...core import AxisRotateError
from ...scene.access.armatures import active_bone, selected_in_pose
from ...scene.access.blender_types import Context
from ...scene.access.hinges import HingeRef, hinge_of
from ...scene.axes.followers import has_link
from ...scene.building.hinges.links.ratios import link_hinges, proposed_ratio
from ...scene.building.hinges.links.unlinking import unlink
from ..support.from_context import box_hinge, chosen_objects, visible_scene_in
from ..support.precision import intended_number
from ..support.reports import Status, allow_unless, report_warnings, reports_errors

_NO_PAIR = (
    "A link needs two hinges. Select the part that follows, and Shift-click the one that leads. "
    "For bones, do so in Pose Mode"
)
_NO_FOLLOWER = "The selection follows no hinge. Select a part whose hinge is linked to another"


class AXISROT_OT_link_hinges(Operator):
    """Let the active hinge turn the other selected one, as a gear turns the next"""

    bl_idname = "axisrot.link_hinges"
    bl_label = "Link Hinges"
    bl_options = {"REGISTER", "UNDO"}

    ratio: FloatProperty(
        name="Ratio",
        description="Turns of the follower for each turn of the leader. Negative reverses it",
        default=1,
        precision=4,
        options={"SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        # The selection is only counted, since the panel asks on every redraw.
        is_possible = context.mode == "POSE"
        is_possible |= context.mode == "OBJECT" and len(context.selected_objects) > 1
        return allow_unless(cls, "" if is_possible else _NO_PAIR)

    @reports_errors
    def execute(self, context: Context) -> Status:
        leader, follower = _leader_and_follower(context)
        if not self.properties.is_property_set("ratio"):
            self.ratio = proposed_ratio(leader, follower, visible_scene_in(context))
        ratio = intended_number(self.ratio)
        warnings = link_hinges(leader, follower, ratio, context.scene, context.view_layer)
        self.report({"INFO"}, f'"{follower.name}" follows "{leader.name}"')
        report_warnings(self, warnings)
        return {"FINISHED"}


class AXISROT_OT_unlink_hinge(Operator):
    """Let the hinge turn freely again, from the angle that it has now"""

    bl_idname = "axisrot.unlink_hinge"
    bl_label = "Unlink Hinge"
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        hinge = box_hinge(context)
        return allow_unless(cls, "" if hinge and has_link(hinge) else _NO_FOLLOWER)

    @reports_errors
    def execute(self, context: Context) -> Status:
        hinge = box_hinge(context)
        if hinge is None:
            raise AxisRotateError(_NO_FOLLOWER)
        report_warnings(self, unlink(hinge, context.scene, context.view_layer))
        return {"FINISHED"}


def _leader_and_follower(context: Context) -> tuple[HingeRef, HingeRef]:
    """Return the hinge of the active object or bone, and the one other hinge of the selection."""
    active = context.active_object
    objects = chosen_objects(context)
    if context.mode == "POSE":
        bone = active_bone(active)
        leader = hinge_of(active, bone.name) if bone else None
        hinges = {hinge_of(rig, each.name) for rig in objects for each in selected_in_pose(rig)}
    else:
        leader = hinge_of(active) if active else None
        hinges = {hinge_of(obj) for obj in objects}
    followers = [hinge for hinge in hinges if hinge is not None and hinge != leader]
    if leader is None or leader not in hinges or len(followers) != 1:
        raise AxisRotateError(_NO_PAIR)
    return leader, followers[0]


classes = (AXISROT_OT_link_hinges, AXISROT_OT_unlink_hinge)
