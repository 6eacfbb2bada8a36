import bpy
import gesturing as g
import machines
import numpy as np
import staging as s
from mathutils import Matrix
from real_window import puppet as p
from staging import api, close

HANDLE, DOOR = (0.88, -0.1, 0.5), (0.4, -0.04, 0.5)


def cabinet():
    for name, ((points, triangles), _) in machines.cabinet().items():
        s.mesh(points, triangles.tolist(), name=name)
    s.select()
    yield from p.look((0.5, -1, 0.4), (0.5, 0, 0.7), 4)


def world(name):
    return s.world(bpy.data.objects[name])


def turned(points, direction, origin, degrees):
    return (
        s.carried(np.array(Matrix.Rotation(np.radians(degrees), 4, direction)), points - origin)
        + origin
    )


def grab(point, angle):
    yield from p.move(p.pixel(point))
    yield from p.press("R", shift=True, alt=True)
    yield from p.press("LEFTMOUSE")
    yield from g.enter(angle)


def scene_a_grab_is_canceled_redone_repeated_and_undone():
    yield from cabinet()
    shut = world("Handle")
    yield from g.start()
    yield from p.move(p.pixel(HANDLE))
    yield from p.photograph("grab")
    yield from p.press("LEFTMOUSE")
    yield from p.type_text("50")
    assert world("Handle")[:, 1].max() < -0.5
    yield from p.press("ESC")
    s.same(world("Handle"), shut)
    assert not bpy.context.view_layer.objects.selected and not g.is_running()

    yield from grab(HANDLE, "50")
    axis = api.stored_axis()

    def is_open_by(degrees):
        close(world("Handle"), turned(shut, axis.direction, axis.origin, degrees))
        assert not bpy.context.view_layer.objects.selected

    is_open_by(50)
    yield from p.redo(angle=np.radians(20))
    is_open_by(20)
    yield from p.press("R", shift=True)
    is_open_by(40)
    yield from grab(world("Door").mean(axis=0), "-30")
    is_open_by(10)
    for degrees in (40, 20, 0):
        yield from p.press("Z", ctrl=True)
        is_open_by(degrees)


def scene_a_grabbed_hinge_stops_at_its_limit():
    yield from cabinet()
    parts = [bpy.data.objects[name] for name in ("Door", "Handle")]
    name = api.add_hinge(parts, api.Axis((0, 0, -1), (0, -0.04, 0)), limits=(0, 1)).name
    s.select()
    yield from p.ready()
    yield from grab(DOOR, "90")
    close(bpy.data.objects[name].rotation_euler.z, 1)
    yield from p.redo(angle=0.25)
    yield from p.press("R", shift=True)
    close(bpy.data.objects[name].rotation_euler.z, 0.5)


def scene_a_grabbed_base_turns_around_the_edge_that_is_clicked():
    yield from cabinet()
    start = world("Knob")
    yield from g.grab((0.5, 0.3, 1.4))
    yield from p.click(p.pixel((1, 0.3, 0)))
    yield from g.enter("90")
    close(world("Knob"), turned(start, api.stored_axis().direction, (1, 0, 0), 90))
