"""What is drawn is what happens: each command's sketch, against its result."""

import math

import bpy
import numpy as np
import staging as s
from gesturing import HINGE, enter, is_running, start
from real_window import puppet as p
from staging import close


def sketch():
    return s.addon("operators.gestures.runner").current_sketch()


def arc_end(drawn):
    """The direction from the axis to where the arc ends."""
    angle = drawn.angle if drawn.hand == "RIGHT" else -drawn.angle
    sideways = np.cross(drawn.axis.direction, drawn.spoke)
    return math.cos(angle) * drawn.spoke + math.sin(angle) * sideways


def bearing(points, drawn):
    """The direction from the axis to the middle of some points."""
    offset = np.array(drawn.axis.offset(np.mean(points, axis=0)))
    return offset / np.linalg.norm(offset)


def invoke(command, **properties):
    yield from p.ready()
    with p.in_view():
        getattr(bpy.ops.axisrot, command)("INVOKE_DEFAULT", **properties)
    yield


def point_and_click(point):
    """Return what was drawn just before the click."""
    yield from p.move(p.pixel(point))
    yield
    drawn = sketch()
    yield from p.press("LEFTMOUSE")
    return drawn


def clear():
    if bpy.context.mode != "OBJECT":
        s.leave_edit()
    bpy.data.batch_remove(bpy.data.objects)


def scene_sketch_ends_where_the_part_goes():
    commands = {
        "rotate": {},
        "copies": {"count": 1},
        "add_hinge": {"use_keys": True, "frames": 5},
        "extrude": {},
    }
    for command, properties in commands.items():
        for hand, flip in (("RIGHT", False), ("LEFT", False), ("RIGHT", True)):
            clear()
            bpy.context.scene.frame_set(1)
            obj = s.cube(f"{command} {hand} {flip}")
            if command == "extrude":
                s.pick(s.edit(obj), lambda co: co.z > 0)
            yield from invoke(command, source="EDGE", angle=1, hand=hand, flip=flip, **properties)
            drawn = yield from point_and_click(HINGE)
            assert not is_running()
            bpy.context.scene.frame_set(6)
            if command == "extrude":
                moved = [vertex.co for vertex in s.bmesh_of(obj).verts if vertex.select]
            else:
                copies = [other for other in bpy.data.objects if other != obj and other.data]
                moved = s.world(copies[0] if copies else obj)
            close(bearing(moved, drawn), arc_end(drawn), 0.05)


def scene_sketch_of_a_swing_covers_the_way_to_the_contact():
    for limit in (math.pi, -math.pi):
        clear()
        for location in ((0, 2.5, -0.5), (0, -0.5, 2.5)):
            s.cube("Stop", location=location, scale=(0.2, 0.2, 0.2))
        obj = s.cube(f"Door {limit}")
        yield from invoke("swing", source="EDGE", angle=limit)
        drawn = yield from point_and_click(HINGE)
        close(drawn.spoke, (0, -math.sqrt(0.5), -math.sqrt(0.5)), 0.05)
        drawn.angle /= 2
        assert bearing(s.world(obj), drawn) @ arc_end(drawn) > 0.2


def scene_sketch_of_align_ends_at_the_target():
    obj = s.cube()
    yield from invoke("align", source="EDGE")
    yield from point_and_click(HINGE)
    yield from point_and_click((1, -1, 1))
    drawn = yield from point_and_click((1, -1, -1))
    corner = s.carried(s.matrix(obj), [(1, -1, 1)])
    close(bearing(corner, drawn), arc_end(drawn), 1e-4)


def scene_sketch_of_a_bend_shows_the_flange_at_each_step():
    for key, line, side, hand in (
        ("Y", (1, -2, 0), (1.5, 0.4, 0), "RIGHT"),
        ("Y", (-1, -2, 0), (-1.5, 0.4, 0), "LEFT"),
        ("X", (2, -1, 0), (0.4, -1.5, 0), "RIGHT"),
    ):
        clear()
        obj = s.grid(4, scale=(2, 2, 2))
        yield from invoke("bend", angle=math.pi / 2, hand=hand, radius=0)
        yield from p.press(key)
        yield from p.move(p.pixel(line))
        assert "1 m from the end" in s.addon("operators.gestures.runner")._active_step.header
        yield from p.photograph("bend_line")
        sketches = [(yield from point_and_click(line)), (yield from point_and_click(side))]
        sketches.append(sketch())
        yield from p.press("RET")
        flange = [point for point in s.world(obj) if abs(point[2]) > 0.5]
        close(np.array(flange)[:, 2], 1 if hand == "RIGHT" else -1, 1e-4)
        for drawn in sketches:
            close(bearing(flange, drawn), arc_end(drawn), 1e-4)

    clear()
    s.grid(4, scale=(2, 2, 2))
    yield from invoke("bend", angle=math.pi / 2, radius=1)
    yield from p.press(key)
    yield from point_and_click(line)
    yield from point_and_click(side)
    yield from p.press("PAGE_UP")
    yield from p.press("RET")
    close(bpy.context.scene.axisrot.radius, 1.1)
    yield from p.photograph("bend_off_the_end")
    yield from p.redo(segments=3)
    close(bpy.context.scene.axisrot.radius, 1.1)


def scene_sketch_of_a_hinge_is_taken_by_a_click_anywhere():
    leaf = s.cube()
    hinge = s.api.add_hinge([leaf], s.api.Axis((0, 0, 1), (1, 1, 0)), limits=(0, math.pi / 2))
    s.select(leaf)
    yield from start()
    yield from p.photograph("hinge_offered")
    yield from point_and_click((1, -1, 0))  # on another edge
    yield from p.press("F")
    yield from p.type_text("-120")
    drawn = sketch()
    yield from p.photograph("hinge_at_limit")
    yield from p.press("RET")
    close(bearing(s.world(leaf), drawn), arc_end(drawn), 0.05)
    close(hinge.rotation_euler.z, math.pi / 2)
    assert bpy.context.window_manager.operators[-1].properties.source == "HINGE"
    yield from p.redo(angle=-0.5)
    close(bpy.data.objects["Cube"].parent.rotation_euler.z, 0.5)
    close(bpy.data.objects["Cube"].rotation_euler, 0)

    yield from invoke("drag", source="HINGE")
    yield from enter("200")
    close(bpy.data.objects["Cube"].parent.rotation_euler.z, math.pi / 2)
