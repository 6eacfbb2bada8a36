import math

import bpy
import numpy as np
import staging as s
from gesturing import enter, is_running, lid
from real_window import puppet as p
from staging import close, same


def plate():
    obj = s.cube("Plate")
    for vertex in obj.data.vertices:
        vertex.co = np.multiply(vertex.co, (3, 1, 0.1)) - (0, 0, 0.1)
    return obj


def start_bend():
    """Along Y through the top's middle, with the side toward +X."""
    yield from p.ready()
    yield from p.click((yield from p.find_button("axisrot.bend")))
    yield from p.press("Y")
    yield from p.click(p.pixel((0, -1, 0)))
    yield from p.click(p.pixel((2, 0.2, 0)))


def scene_a_bend_is_live_and_the_wheel_sets_its_radius():
    plate()
    yield from p.show_sidebar("sheets")
    for mode in ("OBJECT", "EDIT"):
        bpy.ops.object.mode_set(mode=mode)
        if mode == "EDIT":
            bpy.ops.mesh.select_all(action="SELECT")
        before = s.local(bpy.context.object)
        yield from start_bend()
        yield from p.type_text("90")
        close(s.world(bpy.data.objects["Bend Preview"])[:, 2].max(), 3 - 0.05 * math.pi, 1e-4)
        yield from p.photograph(f"bend_{mode}")
        yield from p.press("ESC")
        assert not is_running() and bpy.data.objects.keys() == ["Plate"] == bpy.data.meshes.keys()
        same(s.local(bpy.context.object), before)

        yield from start_bend()
        for _ in range(5):
            p.send("WHEELDOWNMOUSE", "PRESS")
            yield
        yield from enter("90")
        close(s.local(bpy.context.object).max(axis=0), (0.7, 1, 3.5 - 0.3 * math.pi), 1e-4)
        yield from p.redo(radius=1)
        close(s.local(bpy.context.object)[:, 0].max(), 1.2, 1e-4)
        yield from p.press("Z", ctrl=True)
        same(s.local(bpy.context.object), before)
        assert bpy.data.objects.keys() == ["Plate"]
        assert bpy.context.object.display_type == "TEXTURED"


def scene_a_bone_hinge_with_redo_and_undo():
    lid()
    yield from p.show_sidebar()
    yield from p.ready()
    yield from p.click((yield from p.find_button("axisrot.add_hinge")))
    yield from p.click(p.pixel((0.3, 1, 1)))
    yield from p.redo(use_keys=True)
    assert bpy.context.mode == "EDIT_MESH" and len(bpy.data.armatures) == 1
    assert len(bpy.data.armatures[0].bones) == len(bpy.context.object.vertex_groups) == 2
    yield from p.move(p.pixel((0, 0, 0)))
    yield from p.press("Z", ctrl=True)
    assert bpy.data.objects.keys() == ["Cube"] and not bpy.context.object.vertex_groups
    yield from p.press("Z", ctrl=True, shift=True)
    yield from p.press("TAB")
    bpy.context.scene.frame_set(25)
    seen = bpy.context.object.evaluated_get(bpy.context.evaluated_depsgraph_get())
    close(max(vertex.co.z for vertex in seen.data.vertices), 3)


def scene_a_net_with_redo_and_undo():
    s.pick(s.edit(s.grid(2)), lambda co: abs(co.x) < 0.1)
    yield from p.show_sidebar("sheets")
    for command in ("mark_fold", "fold_net"):
        yield from p.ready()
        yield from p.click((yield from p.find_button(f"axisrot.{command}")))
    yield from p.redo(frames=10)
    (rig,) = (obj for obj in bpy.data.objects if obj.type == "ARMATURE")
    assert tuple(rig.animation_data.action.frame_range) == (1, 11)
    yield from p.move(p.pixel((0, 0, 0)))
    yield from p.press("Z", ctrl=True)
    assert bpy.data.objects.keys() == ["Grid"] and not bpy.context.object.vertex_groups
    assert len(s.api.marked_folds(bpy.context.object)) == 2
