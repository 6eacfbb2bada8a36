"""Pointing at a hinge and dragging it, snapping, and placing a bend, one step at a time."""

import math
from contextlib import closing
from types import SimpleNamespace

import bpy
import numpy as np
import pytest
import staging as s

Pointer = s.addon("operators.gestures.step").Pointer
PickAxis = s.addon("operators.gestures.pick_axis").PickAxis
DragAngle = s.addon("operators.gestures.drag_angle").DragAngle
from_context = s.addon("operators.support.from_context")
# From above, 100 pixels to the unit.
VIEW = s.addon("geometry.view").View(np.diag([0.1, 0.1, -0.1, 1]), (2000, 2000))


def send(step, point=(7, 7, 0), key="", ctrl=False):
    """Move the pointer over a point, and press a key there."""
    text = key if key.isdigit() or key == "-" else ""
    event = SimpleNamespace(type=key, unicode=text, ctrl=ctrl, shift=False, oskey=False)
    if key:
        step.press(event)
    step.update(Pointer(VIEW, VIEW.pixels(point), False, 1.0), event)


def circle(step, first, last, ctrl=False):
    for angle in np.radians(np.linspace(first, last, 12)):
        send(step, (8 * math.cos(angle), 8 * math.sin(angle), 0), ctrl=ctrl)


def door(opened=30):
    """A selected cube on a hinge around the world's Z, which goes from 0° to 92°."""
    leaf = s.cube(location=(2, 0, 0))
    hinge = s.api.add_hinge([leaf], s.api.Axis((0, 0, 1)), limits=(0, math.radians(92)))
    hinge.rotation_euler.z = math.radians(opened)
    s.select(leaf)
    return leaf, hinge


def pointing(offers_hinge=True, hand="RIGHT", angle=None):
    step = PickAxis(bpy.context, hand=hand, flipped=False, angle=angle, offers_hinge=offers_hinge)
    send(step)
    return step


def dragging(hand="RIGHT", direction=(0, 0, 1)):
    context = bpy.context
    step = DragAngle(
        context,
        get_movables=lambda _axis, _detach, on_hinge: from_context.movables_in(
            context, on_hinge=on_hinge
        ),
        axis=s.api.Axis(direction),
        pivot=np.zeros(3),
        hand=hand,
        hinge=from_context.selected_hinge(context),
    )
    return closing(step)


def bearing(obj):
    x, y, _ = s.matrix(obj)[:3, 3]
    return math.degrees(math.atan2(y, x))


@pytest.mark.parametrize("selected", [0, 1], ids=["leaf", "hinge"])
def test_the_hinge_is_offered_first_wherever_the_pointer_is(selected):
    objects = door()
    s.select(objects[selected])
    step = pointing()
    assert step.confirm()
    assert step.picked_hinge.obj == objects[1]
    s.is_line(step.picked_axis(), (0, 0, 0), (0, 0, 1))
    s.close(np.degrees(step.sketch.limits), (-30, 62), 1e-4)
    s.close(step.sketch.spoke, (math.sqrt(3) / 2, 0.5, 0), 0.05)


def test_keys_leave_the_hinge_and_return_to_it():
    leaf, _ = door()
    step = pointing()
    send(step, s.matrix(leaf)[:3, 3], "N")
    assert step.confirm()
    assert step.picked_hinge is None
    assert step.sketch.limits is None
    for key in "HAJ":
        send(step, key=key)
        assert bool(step.picked_hinge) == (key != "A")
    send(step, key="J")
    assert step.picked_hinge is None


def test_a_command_that_wants_a_new_axis_gets_no_hinge():
    door()
    step = pointing(offers_hinge=False)
    assert not step.confirm()
    send(step, key="H")
    s.is_line(step.picked_axis(), (0, 0, 0), (0, 0, 1))
    assert step.picked_hinge is None


def test_a_driven_hinge_is_not_offered():
    _, hinge = door()
    hinge.driver_add("rotation_euler", 2)
    assert not pointing().confirm()


def test_a_known_angle_is_drawn_up_to_the_limit():
    door()
    assert pointing(angle=math.pi).sketch.angle == pytest.approx(math.radians(62))
    assert pointing(angle=math.pi, hand="LEFT").sketch.angle == pytest.approx(math.radians(30))


def test_pointing_at_a_hinge_bone_takes_the_axis_that_it_turns_around():
    sheet = s.grid(2)
    s.pick(s.edit(sheet), lambda co: co.x > -0.1)
    rig = s.api.add_hinge([sheet], s.api.Axis((0, 1, 0)), use_bone=True)
    s.leave_edit()
    rig.show_in_front = True
    s.select(rig)
    bpy.ops.object.mode_set(mode="POSE")
    (hinge,) = s.addon("scene.access.hinges").bone_hinges(rig)
    step = pointing(offers_hinge=False)
    send(step, s.carried(s.matrix(rig), hinge.owner.tail))
    s.is_line(step.picked_axis(), (0, 0, 0), (0, 1, 0))


@pytest.mark.parametrize("side", [1, -1])
def test_the_arc_of_a_bone_hinge_starts_at_its_posed_flap(side):
    sheet = s.grid(4)
    s.pick(s.edit(sheet), lambda co: side * co.x > 0.4)
    rig = s.api.add_hinge([sheet], s.api.Axis((0, 1, 0), (side / 2, 0, 0)), use_bone=True)
    s.leave_edit()
    rig.pose.bones["Hinge"].rotation_euler.y = math.pi / 2
    s.select(sheet)
    s.close(pointing().sketch.spoke, (0, 0, -side))


@pytest.mark.parametrize("hand", ["RIGHT", "LEFT"])
@pytest.mark.parametrize("direction", [(0, 0, 1), (0, 0, -1)])
def test_a_drag_stops_at_the_limits_and_comes_back_at_once(hand, direction):
    leaf, _ = door()
    with dragging(hand, direction) as step:
        circle(step, 0, 170)
        assert bearing(leaf) == pytest.approx(92, abs=1e-3)
        assert step.header.endswith("Hinge: 92°    At the limit")
        assert step.angle in step.sketch.limits
        circle(step, 170, 160)
        assert bearing(leaf) == pytest.approx(82, abs=1e-3)
        assert step.header.endswith("Hinge: 82°")
        circle(step, 160, -100)
        assert bearing(leaf) == pytest.approx(0, abs=1e-3)
    assert bearing(leaf) == pytest.approx(30, abs=1e-3)


def test_steps_reach_a_limit_between_them():
    leaf, _ = door()
    with dragging() as step:
        circle(step, 0, 100, ctrl=True)
        assert bearing(leaf) == pytest.approx(92, abs=1e-3)


def test_a_typed_angle_stops_at_the_limit_until_the_axis_leaves_the_hinge():
    door()
    with dragging() as step:
        for key in "120":
            send(step, key=key)
        for key, degrees in (("", 62), ("F", 30), ("X", 120), ("X", 120), ("X", 62)):
            send(step, key=key)
            assert math.degrees(step.angle) == pytest.approx(degrees, abs=1e-3)


@pytest.mark.parametrize(
    ("element", "magnet", "ctrl", "degrees"),
    [
        ("VERTEX", False, False, 43.9),
        ("VERTEX", False, True, 45),
        ("VERTEX", True, False, 45),
        ("VERTEX", True, True, 43.9),
        ("INCREMENT", False, False, 43.9),
        ("INCREMENT", False, True, 40),
        ("INCREMENT", True, False, 40),
        ("INCREMENT", True, True, 43.9),
    ],
)
def test_ctrl_inverts_the_magnet(element, magnet, ctrl, degrees):
    s.mesh([(4, 4, 0), (4, 6, 0), (2, 6, 0)], [(0, 1, 2)], name="Target")
    s.mesh([(3, 0, 0), (1, 1, 0), (1, -1, 0)], [(0, 1, 2)], name="Arrow")
    tools = bpy.context.scene.tool_settings
    tools.snap_elements_base = {element}
    tools.use_snap = magnet
    tools.use_snap_rotate = True
    tools.snap_angle_increment_3d = math.radians(10)
    near_target = 5.66 * np.array([math.cos(math.radians(43.9)), math.sin(math.radians(43.9)), 0])
    with dragging() as step:
        circle(step, 0, 20)  # Ctrl comes when the selection has turned already.
        send(step, near_target, ctrl=ctrl)
        assert math.degrees(step.angle) == pytest.approx(degrees)
