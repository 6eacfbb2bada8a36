"""The toolbar tool: selecting comes first, and the dial sits on the selection's hinge."""

import math

import bpy
import numpy as np
import staging as s
from gesturing import HINGE, is_running
from real_window import puppet as p
from staging import api, close


def choose_tool():
    with p.in_view():
        bpy.ops.wm.tool_set_by_id(name="axisrot.tool")
    yield from p.ready()


def is_highlighted():
    with p.in_view():
        return s.addon("operators.gestures.hover").hover_sketch(bpy.context).segments is not None


def scene_toolbar_ctrl_takes_an_edge_where_a_plain_click_selects():
    other = s.cube("Other", location=(-3, 0, 0))
    own = s.cube()
    yield from choose_tool()
    edge = p.pixel((-3, -1, 0.98))
    yield from p.click(edge, ctrl=True)
    yield from p.wait()
    assert bpy.context.selected_objects == [own]
    close(api.stored_axis().origin, (-3, -1, 1))
    yield from p.click(p.pixel((-3.5, -1, 0.98)))
    yield from p.wait()
    assert bpy.context.selected_objects == [other]


def scene_toolbar_highlight_shows_on_a_cage_and_not_outside_local_view():
    s.cube("Other", location=(-3, 0, 0))
    obj = s.cube()
    obj.modifiers.new("Subdivision", "SUBSURF")
    s.pick(s.edit(obj), lambda co: True)
    yield from choose_tool()
    yield from p.move(p.pixel(HINGE))
    yield from p.wait(3)
    assert is_highlighted()
    yield from p.move(p.pixel((-3, -1, 1)), ctrl=True)
    assert is_highlighted()
    with p.in_view():
        bpy.ops.view3d.localview(frame_selected=False)
    assert not is_highlighted()
    yield from p.move(p.pixel((-3.2, -1, 1)), ctrl=True)
    assert not is_highlighted()


def scene_toolbar_dial_turns_a_hinge_up_to_its_limit():
    door = s.cube("Door", location=(2, 0, 0), scale=(1, 0.1, 1))
    hinge = api.add_hinge([door], api.Axis((0, 0, 1), (1, 0, 0)), (-0.5, 0.7))
    s.select(door)
    yield from choose_tool()
    yield from p.photograph("dial")
    radius = 75 / np.linalg.norm(np.subtract(p.pixel((1.857, 0.514, 0)), p.pixel((1, 0, 0))))
    angles = np.arange(12) / 8
    rim = [p.pixel((1 + radius * math.cos(a), radius * math.sin(a), 0)) for a in angles]
    for _ in range(3):
        yield from p.move(rim[0])
    p.send("LEFTMOUSE", "PRESS")
    for spot in rim:
        yield from p.move(spot)
    p.send("LEFTMOUSE", "RELEASE")
    yield from p.wait()
    assert not is_running()
    close(hinge.rotation_euler.z, 0.7)
