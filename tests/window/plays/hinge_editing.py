import bpy
import staging as s
from gesturing import is_running
from real_window import puppet as p
from staging import api, close


def invoke(command, **properties):
    yield from p.ready()
    with p.in_view():
        getattr(bpy.ops.axisrot, command)("INVOKE_DEFAULT", True, **properties)
    yield from p.wait()


def scene_add_hinge_asks_before_it_takes_another_doors_axis():
    first, second = s.cube("First"), s.cube("Second", location=(-4, 0, 0))
    s.select(first)
    yield from invoke("pick_axis")
    yield from p.click(p.pixel((1, -1, 0.3)))
    yield from invoke("add_hinge", source="STORED")
    assert not is_running()
    close(api.hinge_of(first).axis.origin[:2], (1, -1))

    s.select(second)
    yield from invoke("add_hinge", source="STORED")
    assert is_running() and api.hinge_of(second) is None
    yield from p.press("S")
    yield from p.click(p.pixel((0, 0, 0)))
    close(api.hinge_of(second).axis.origin[:2], (1, -1))


def scene_move_hinge_by_pointing_with_redo_and_undo():
    door = s.cube("Door")
    api.add_hinge([door], api.Axis((0, 0, 1), (-1, 1, 0)), limits=(0, 1))
    s.select(door)
    yield from invoke("move_hinge")
    yield from p.click(p.pixel((1, -1, 0.3)))
    axis = api.hinge_of(door).axis
    close(axis.origin[:2], (1, -1))
    yield from p.redo(flip=True)
    close(api.hinge_of(bpy.data.objects["Door"]).axis.direction, axis.flipped().direction)
    yield from p.press("Z", ctrl=True)
    close(api.hinge_of(bpy.data.objects["Door"]).axis.origin, (-1, 1, 0))
