"""The Hinge box: the angle and the limits of the selection's hinge, or the slider of its net."""

from bpy.types import Object, UILayout

from ...operators.support.from_context import box_hinge
from ...scene.access.blender_types import Context
from ...scene.access.hinges import HingeRef
from ...scene.access.scene_settings import settings_of
from ...scene.axes.followers import gear_ratio, has_link, leader_of
from ...scene.axes.steering import can_be_turned
from ...scene.building.rigs.editing import has_outdated_marks
from ...scene.building.rigs.nets import SLIDER_PATH, is_net
from ..widgets import SidebarPanel, button, fixed_column, note

_BOX_ROWS = 5.4  # A hinge's five rows, and the gaps between them.


class AXISROT_PT_hinge(SidebarPanel):
    bl_label = "Hinge"
    bl_parent_id = "AXISROT_PT_main"

    def draw(self, context: Context) -> None:
        row = self.layout.row(align=True)
        button(row, context, "add_hinge", icon="ADD")
        row.operator("axisrot.add_hinges")
        layout = fixed_column(self.layout.box(), _BOX_ROWS)
        hinge = box_hinge(context)
        if hinge is None:
            text = "Select a door, a lid or a wheel, and add a hinge. Its angle then shows here"
            note(layout, context, text)
        elif hinge.is_crease and is_net(hinge.obj):
            _draw_net(layout, context, hinge.obj)
        else:
            _draw_hinge(layout, context, hinge)
        row = self.layout.row(align=True)
        row.operator("axisrot.link_hinges")
        row.operator("axisrot.close_loop")


def _draw_hinge(layout: UILayout, context: Context, hinge: HingeRef) -> None:
    is_free = hinge.driver is None
    row = layout.row()
    row.label(text=hinge.name, icon="BONE_DATA" if hinge.bone else "EMPTY_SINGLE_ARROW")
    switch = row.row()
    switch.alignment = "RIGHT"
    switch.active = can_be_turned(hinge)
    switch.prop(settings_of(context.scene), "use_hinge", text="Use")

    row = layout.row(align=True)
    row.enabled = is_free
    label = "Angle" if is_free else "Driven Angle"
    row.prop(hinge.owner, "rotation_euler", index=hinge.channel, text=label)
    row.prop_decorator(hinge.owner, "rotation_euler", index=hinge.channel)

    _draw_limits(layout.column(align=True), hinge)
    row = layout.row(align=True)
    row.operator("axisrot.move_hinge", text="Move Axis")
    row.operator("axisrot.remove_hinge", text="Remove")


def _draw_limits(layout: UILayout, hinge: HingeRef) -> None:
    """Draw the limits or the button that adds them, and below that the button that finds them.

    A follower cannot swing by itself to find any, and shows its leader in that place.
    """
    row = layout.row(align=True)
    constraint = hinge.limit_constraint
    if constraint is None:
        row.operator("axisrot.limit_hinge", text="Add Limits").action = "ADD"
    else:
        letter = "xyz"[hinge.channel]
        row.prop(constraint, f"min_{letter}", text="Min")
        row.prop(constraint, f"max_{letter}", text="Max")
        row.operator("axisrot.limit_hinge", text="", icon="X").action = "CLEAR"
    if not has_link(hinge):
        layout.operator("axisrot.limit_hinge", text="Limits from Contact").action = "CONTACT"
    else:
        row = layout.row(align=True)
        row.label(text=link_text(hinge), icon="LINKED")
        row.operator("axisrot.unlink_hinge", text="", icon="UNLINKED")


def link_text(follower: HingeRef) -> str:
    """Say what a linked hinge follows, and by which ratio if it has one."""
    leader = leader_of(follower)
    if leader is None:
        return "Its leader is gone"
    ratio = gear_ratio(follower)
    if ratio is None:
        return f"Follows {leader.name}"
    return f"{ratio:.4g} \N{MULTIPLICATION SIGN} {leader.name}"  # One more word would be clipped.


def _draw_net(layout: UILayout, context: Context, rig: Object) -> None:
    layout.label(text=rig.name, icon="ARMATURE_DATA")
    row = layout.row(align=True)
    row.prop(rig, SLIDER_PATH, text="Folded", slider=True)
    row.prop_decorator(rig, SLIDER_PATH)
    remarks = fixed_column(layout, 2)
    if has_outdated_marks(rig):
        note(remarks, context, "The marks have changed. Press Fold Net again", icon="ERROR")
    layout.operator("axisrot.remove_hinge", text="Remove Rig")
