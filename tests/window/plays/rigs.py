import bpy
import numpy as np
import staging as s
from real_window import puppet as p
from staging import api, close


def selected():
    return sorted(obj.name for obj in bpy.context.view_layer.objects.selected)


def scene_a_clicked_mesh_moves_with_its_rig():
    s.lid_of(obj := s.cube())
    api.add_hinge([obj], api.Axis((-1, 0, 0), (0, 1, 1)), use_bone=True)
    s.leave_edit()
    s.save_and_reopen(p.FOLDER)
    yield from p.wait(4)

    # First the mesh becomes active by the click. The second time it is active already.
    for scripted in ([], ["Cube"]):
        s.select(*(bpy.data.objects[name] for name in scripted))
        yield from p.ready()
        yield from p.wait()
        assert selected() == scripted
        start = s.world(bpy.data.objects["Cube"])
        yield from p.click(p.pixel(np.add(start.mean(axis=0), (0.6, -1, -0.6))))
        yield from p.wait()
        assert selected() == ["Cube", "Cube Rig"] and bpy.context.object.name == "Cube"

        yield from p.press("G")
        yield from p.press("X")
        yield from p.type_text("1")
        yield from p.press("RET")
        close(s.world(bpy.data.objects["Cube"]), np.add(start, (1, 0, 0)))
        yield from p.redo(value=(-1, 0, 0))
        close(s.world(bpy.data.objects["Cube"]), start - (1, 0, 0))
        close(bpy.data.objects["Cube"].location, 0)
