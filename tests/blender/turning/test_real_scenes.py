import bpy
import pytest
import staging as s
from reference import OBLIQUE, turn_matrix, turned
from staging import api, close

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*leaves shear")


def opened(scenes):
    paths = sorted(scenes.glob("*.blend"))
    assert paths
    for path in paths:
        bpy.ops.wm.open_mainfile(filepath=str(path))
        if bpy.context.mode != "OBJECT":
            s.leave_edit()
        yield list(bpy.context.scene.objects)


def matrices():
    return [s.matrix(obj) for obj in sorted(bpy.context.scene.objects, key=lambda obj: obj.name)]


def key_what_is_animated(objects):
    """Opening a file plays its animation, so an animated object keeps a turn only as a key."""
    animated = any(obj.animation_data and obj.animation_data.action for obj in objects)
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = animated
    bpy.context.preferences.edit.use_keyframe_insert_available = False


def test_each_scene_turns_as_a_whole_and_keeps_it(scenes, tmp_path):
    for objects in opened(scenes):
        key_what_is_animated(objects)
        expected = turn_matrix(*OBLIQUE) @ matrices()
        api.rotate_objects(objects, s.turn(*OBLIQUE))
        close(matrices(), expected, 1e-4)
        s.save_and_reopen(tmp_path)
        close(matrices(), expected, 1e-4)


def test_each_object_turns_alone_and_keeps_it(scenes, tmp_path):
    for objects in opened(scenes):
        key_what_is_animated(objects)
        for obj in objects:
            expected = turn_matrix(*OBLIQUE) @ s.matrix(obj)
            api.rotate_objects([obj], s.turn(*OBLIQUE))
            close(s.matrix(obj), expected, 1e-4)
        expected = matrices()
        s.save_and_reopen(tmp_path)
        close(matrices(), expected, 1e-4)


def test_each_mesh_turns_in_edit_mode(scenes):
    for objects in opened(scenes):
        for obj in (obj for obj in objects if obj.type == "MESH" and obj.visible_get()):
            obj.active_shape_key_index = 0
            expected = turned(s.world(obj), *OBLIQUE)
            s.edit(obj)
            bpy.ops.mesh.select_all(action="SELECT")
            api.rotate_selected([obj], s.turn(*OBLIQUE), mirror=False)
            s.leave_edit()
            close(s.world(obj), expected, 1e-4)
