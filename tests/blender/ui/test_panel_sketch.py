"""The arc that is drawn for the Rotate button is the turn that the button makes."""

import math

import bmesh
import bpy
import numpy as np
import pytest
import staging as s
from mathutils import Matrix
from scipy.spatial.transform import Rotation
from staging import api, close

AXIS = ((0, 0, 1), (3, 1, 0))


def sketch():
    bpy.context.view_layer.update()
    return s.addon("ui.overlay").panel_sketch(bpy.context)


def dial_properties():
    return s.addon("ui.panel_axis").axis_properties(bpy.context, sketch().axis)


def shown_center(obj):
    evaluated = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    return np.mean([evaluated.matrix_world @ v.co for v in evaluated.data.vertices[:8]], axis=0)


def hinged_door(use_bone=False):
    """A door on the -Y side of its hinge, which stands at 20° of its 0° to 50°."""
    door = s.cube("Door", location=(3, -1, 0))
    if use_bone:  # A frame in the same mesh takes the mesh's center to the other side.
        bm = s.edit(door)
        bmesh.ops.create_cube(bm, size=2, matrix=Matrix.Translation((2, 9, 0)))
        s.pick(bm, lambda co: co.y < 2)
    holder = api.add_hinge([door], api.Axis(*AXIS), (0, math.radians(50)), use_bone=use_bone)
    if door.mode == "EDIT":
        s.leave_edit()
    s.addon("scene.access.hinges").hinge_of(holder).write_angle(math.radians(20))
    return door, holder


@pytest.mark.parametrize("use_bone", [False, True])
@pytest.mark.parametrize("selects_hinge", [False, True])
@pytest.mark.parametrize(
    ("hand", "flip", "limits"),
    [("RIGHT", False, (-20, 30)), ("LEFT", False, (-30, 20)), ("RIGHT", True, (-30, 20))],
)
def test_the_arc_starts_at_the_part_and_stops_where_it_stops(
    use_bone, selects_hinge, hand, flip, limits
):
    door, holder = hinged_door(use_bone)
    s.select(holder if selects_hinge else door)
    settings = bpy.context.scene.axisrot
    settings.hand, settings.flip, settings.angle = hand, flip, math.pi / 2
    drawn = sketch()
    close(np.degrees(drawn.limits), limits, 1e-3)
    close(math.degrees(drawn.angle), limits[1], 1e-3)
    close(drawn.axis.origin[:2], (3, 1))
    close(drawn.spoke, (shown_center(door) - AXIS[1]) / 2)

    bpy.ops.axisrot.rotate(angle=settings.angle, hand=hand, **dial_properties())
    signed = drawn.angle if hand == "RIGHT" else -drawn.angle
    arc_end = Rotation.from_rotvec(signed * np.array(drawn.axis.direction)).apply(drawn.spoke)
    close(arc_end, (shown_center(door) - AXIS[1]) / 2)


def test_with_use_hinge_off_the_source_is_drawn_without_limits():
    door, _ = hinged_door()
    s.select(door)
    api.set_axis(api.Axis((1, 0, 0)))
    assert dial_properties()["source"] == "HINGE"
    bpy.context.scene.axisrot.use_hinge = False
    assert sketch().axis == api.Axis((1, 0, 0)) and sketch().limits is None


def test_a_source_with_nothing_to_read_shows_the_pointed_axis_and_never_the_stored_one():
    other = s.cube("Other")
    s.cube()
    api.set_axis(api.Axis((1, 0, 0)))
    bpy.context.scene.axisrot.source = "EDGE"
    assert sketch().axis is None

    s.addon("operators.support.pointed").remember_pointed_axis(bpy.context, api.Axis(*AXIS))
    assert sketch().axis == api.Axis(*AXIS)
    close(sketch().spoke, np.array((-3, -1, 0)) / math.sqrt(10))
    close(dial_properties()["origin"], AXIS[1])
    s.select(other)
    assert sketch().axis is None
