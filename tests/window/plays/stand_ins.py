"""What a button turns around when its source has nothing to read."""

import math

import bpy
import staging as s
from real_window import puppet as p
from staging import api, close


def step(degrees=15, source="EDGE"):
    with p.in_view():
        bpy.ops.axisrot.rotate("INVOKE_DEFAULT", True, source=source, angle=math.radians(degrees))
    yield from p.wait()


def scene_stand_in_is_the_axis_just_pointed_at():
    s.select(s.cube())
    yield from p.ready()
    yield from step()
    yield from p.click(p.pixel((0, -1, 1)))
    yield from p.wait()
    first = bpy.context.object.rotation_euler.x
    close(abs(first), math.radians(15))
    yield from step()
    close(bpy.context.object.rotation_euler, (2 * first, 0, 0))
    yield from p.redo(angle=math.radians(30))
    yield from step()
    close(bpy.context.object.rotation_euler, (4 * first, 0, 0))


def scene_stand_in_is_the_selected_hinge():
    s.select(api.add_hinge([s.cube()], api.Axis((0, 0, 1), (1, 1, 0)), (0, 1)))
    yield from p.ready()
    yield from step()
    close(bpy.context.object.rotation_euler.z, math.radians(15))
    yield from step(90, source="OBJECT")
    close(bpy.context.object.rotation_euler.z, 1)
