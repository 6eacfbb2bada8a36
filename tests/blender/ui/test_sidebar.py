"""What the sidebar works out without a window. Its buttons are played in tests/window."""

import math

import bpy
import pytest
import staging as s
from staging import addon, close


@pytest.mark.parametrize(
    ("end", "typed", "kept"),
    [
        ("min", (20, 90), (0, 90)),
        ("max", (-30, -10), (-30, 0)),
        ("min", (-400, 90), (-269, 90)),
        ("max", (0, 360), (0, 359)),
        ("max", (-180, 180), (-180, 180)),
        ("max", (-10, 225), (-10, 225)),
    ],
)
def test_a_typed_limit_stays_around_zero_and_within_a_turn(end, typed, kept):
    s.cube()
    bpy.ops.axisrot.add_hinge(use_limits=True)
    hinge = addon("scene.access.hinges").HingeRef(bpy.context.object)
    constraint = hinge.limit_constraint
    constraint.min_z, constraint.max_z = map(math.radians, typed)
    addon("ui.hinge_box.stops").stop_limit(hinge, end)
    close(hinge.read_limits(), [math.radians(limit) for limit in kept])


def test_the_status_names_the_axis_that_rotate_will_use():
    settings = bpy.context.scene.axisrot

    def status():
        bpy.context.view_layer.update()
        return addon("ui.panels").axis_status(bpy.context)

    assert status() == "Grab a part, or select one"
    s.cube("Door")
    settings.source = "CURSOR"
    assert status() == "Axis: 3D Cursor"
    bpy.ops.axisrot.add_hinge()
    assert status() == "Axis: Door Hinge"
    settings.use_hinge = False
    assert status() == "Axis: 3D Cursor"
