import bpy
import machines
import staging as s
from real_window import puppet as p
from staging import api


def unhinged():
    meshes = [obj for obj in bpy.data.objects if obj.type == "MESH"]
    return [obj.name for obj in meshes if api.hinge_of(obj) is None]


def scene_hinge_all_then_guess_the_base_then_undo():
    for name, ((points, triangles), _) in machines.arm().items():
        s.mesh(points.tolist(), triangles.tolist(), name=name)
    s.select(*bpy.data.objects, bpy.data.objects["Fore"])
    yield from p.look((1, -1, 0.4), (0, 0, 2.5), 12)
    yield from p.show_sidebar()
    yield from p.ready()
    yield from p.click((yield from p.find_button("axisrot.add_hinges", across=0.7)))
    assert unhinged() == ["Fore"]
    yield from p.redo(guess_base=True)
    assert unhinged() == ["Foot"]
    yield from p.photograph("hinge_all")
    yield from p.press("Z", ctrl=True)
    assert len(bpy.data.objects) == len(unhinged()) == 4
