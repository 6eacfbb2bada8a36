"""A new user's first minute, and an old hand's habits."""

import math

import bpy
import numpy as np
import staging as s
from gesturing import HINGE, OPEN, circle, cube, enter, grab, is_running, last_angle, lid, start
from real_window import puppet as p
from staging import api, close, same


def press_button(command):
    yield from p.ready()
    yield from p.click((yield from p.find_button(f"axisrot.{command}")))


def scene_rotate_with_nothing_to_read_starts_pointing():
    obj = s.cube()
    yield from p.show_sidebar()
    yield from press_button("rotate")
    assert is_running()
    yield from p.click(p.pixel(HINGE))
    close(obj.location, (0, 2, 0))
    assert bpy.context.scene.axisrot.source == "EDGE"


def scene_positive_opens_a_lid_on_either_side():
    s.cube()
    top = s.cube("Lid", location=(0, 0, 1.1), scale=(1, 1, 0.1))
    for edge in ((0.3, 1, 1.2), (0.3, -1, 1.2), (1, 0.3, 1.2), (-1, 0.3, 1.2)):
        top.location, top.rotation_euler = (0, 0, 1.1), (0, 0, 0)
        yield from grab(edge)
        yield from enter("90")
        close(top.location.z, 2.2)
    assert bpy.context.scene.axisrot.source == "EDGE"


def scene_x_y_and_z_give_directions():
    obj = s.cube(rotation_euler=(0, 0, math.pi / 2))
    for keys, direction in (("Z", (0, 0, 1)), ("X", (1, 0, 0)), ("XX", (0, 1, 0))):
        yield from start()
        for key in keys:
            yield from p.press(key)
        yield from p.click(p.pixel((0.98, -0.98, 1)))
        yield from enter("0")
        close([api.stored_axis().origin, api.stored_axis().direction], [(1, -1, 1), direction])
    yield from grab((1, -1, 0.2))
    yield from p.press("Y")
    yield from enter("90")
    close(api.stored_axis().direction, (0, 1, 0))
    close(obj.location.y, 0)


def scene_snapping_turns_until_a_vertex_is_faced():
    s.mesh([(0, -1, 3), (3, -1, 3), (3, -1, 5)], [(0, 1, 2)], name="Target")
    top = lid()
    tools = bpy.context.scene.tool_settings
    tools.use_snap, tools.snap_elements = True, {"VERTEX"}
    yield from grab()
    yield from circle(0, 30)
    yield from p.click(np.add(p.pixel((0, -1, 3)), 4))
    close(cube()[top][0, 1:], (1 - 2**0.5, 1 + 2**0.5))


def scene_the_wheel_sets_the_proportional_radius():
    top, before = lid(), cube()
    tools = bpy.context.scene.tool_settings
    tools.use_proportional_edit, tools.proportional_size = True, 1.9
    for ending, size in (("ESC", 1.9), ("RET", 1.9 * 1.1**3)):
        yield from grab()
        yield from p.type_text("90")
        for _ in range(3):
            p.send("WHEELDOWNMOUSE", "PRESS")
            yield
        yield from p.press(ending)
        close(tools.proportional_size, size)
        assert (cube()[~top] != before[~top]).any() == (ending == "RET")
    close(cube()[top, 1:], OPEN)


def scene_repeat_last_goes_on():
    yield from p.show_sidebar("hinge", "build")
    settings, obj = bpy.context.scene.axisrot, s.cube(location=(3, 0, 0))
    settings.source, settings.count, settings.angle = "CURSOR", 1, math.pi / 2
    yield from press_button("copies")
    yield from p.move(p.pixel((0, 0, 0)))
    yield from p.press("R", shift=True)
    close([each.location for each in bpy.data.objects], [(3, 0, 0), (0, 3, 0), (-3, 0, 0)])

    s.select(obj)
    yield from press_button("add_hinge")
    yield from p.move(p.pixel((0, 0, 0)))
    yield from p.press("R", shift=True)
    assert sum(each.type == "EMPTY" for each in bpy.data.objects) == 1

    s.lid_of(pipe := s.cube("Pipe"))
    settings.source, settings.angle, settings.segments = "EDGE", math.pi / 4, 1
    yield from press_button("extrude")
    yield from p.move(p.pixel((0, 0, 0)))
    yield from p.press("R", shift=True)
    close(s.local(pipe)[:, 2].max(), 3)


def scene_the_tool_leaves_other_clicks_to_selection():
    other = s.cube("Other", location=(-3, 0, 0))
    s.cube()
    with p.in_view():
        bpy.ops.wm.tool_set_by_id(name="axisrot.tool")
    yield from p.ready()
    yield from p.click(p.pixel((-3, 0, 1)))
    yield from p.wait()
    assert bpy.context.selected_objects == [other] and not bpy.context.scene.axisrot.version


def scene_a_bone_is_pointed_at():
    bpy.ops.object.armature_add()
    bpy.ops.object.mode_set(mode="POSE")
    bpy.ops.pose.select_all(action="SELECT")
    yield from grab((0, 0, 0.5))
    yield from enter("90")
    close(bpy.context.object.pose.bones[0].tail, (0, -1, 0))


def scene_small_habits():
    s.edit(s.cube("Unselected"))
    yield from start()
    assert not is_running()
    yield from p.press("ESC")  # It closes the message.
    s.leave_edit()
    bpy.data.objects.remove(bpy.context.object)
    top = lid()
    api.set_axis(api.Axis((0, 0, 1)))
    yield from start()
    yield from p.press("S", ctrl=True)
    yield from p.click(p.pixel(HINGE))
    x, y = p.pixel(HINGE)
    for spot in ((x + 2, y), (x, y + 3), (x - 3, y)):
        yield from p.move(spot)
    yield from p.press("RET")
    assert last_angle() == 0
    yield from p.redo(direction=(0, 0, 0))
    yield from p.redo(direction=(-1, 0, 0), angle=math.pi / 2)
    same(cube()[top, 1:], OPEN)
