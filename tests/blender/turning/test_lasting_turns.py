"""A turn lasts through a change of frame, a reload and an export, or a message says why not."""

import warnings

import bpy
import numpy as np
import pytest
import staging as s
from reference import OBLIQUE, turn_matrix
from staging import api, close

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

fcurves_of = s.addon("scene.access.animation").fcurves_of


@pytest.fixture
def auto_keying():
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    bpy.context.preferences.edit.use_keyframe_insert_available = False
    bpy.context.scene.frame_set(10)


def posed_rig():
    rig = s.link(bpy.data.armatures.new("Rig"), "Rig")
    s.select(rig)
    bpy.ops.object.mode_set(mode="EDIT")
    rig.data.edit_bones.new("Arm").tail = (0, 1, 0)
    s.leave_edit()
    return rig


def select_bones(rig):
    s.select(rig)
    bpy.ops.object.mode_set(mode="POSE")
    bpy.ops.pose.select_all(action="SELECT")


@pytest.mark.parametrize("degrees", [45, 90])
@pytest.mark.parametrize("command", ["rotate", "copy"])
def test_the_shear_warning_agrees_with_gltf(command, degrees, round_trip):
    cabinet = s.cube("Cabinet", scale=(0.6, 0.3, 1))
    door = s.cube("Door", location=(0, -0.4, 0), scale=(0.6, 0.02, 1))
    s.select(door, cabinet)
    bpy.ops.object.parent_set(keep_transform=True)
    turn = s.turn((0, 0, 1), (0.6, -0.4, 0), degrees)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        if command == "copy":
            (door,) = api.copy_objects([door], turn, 1)
        else:
            api.rotate_objects([door], turn)
    name, expected = door.name, s.world(door)
    is_warned = any(f'shear in "{name}"' in str(each.message) for each in caught)
    round_trip("gltf")
    distances = np.linalg.norm(expected[:, None] - s.world(bpy.data.objects[name]), axis=2)
    is_off = distances.min(axis=1).max() > 1e-4
    assert is_warned == is_off == (degrees == 45)


@pytest.mark.parametrize("by_group", [False, True])
def test_a_locked_curve_holds_its_object(auto_keying, by_group):
    door = s.cube("Door", location=(1, 0, 0))
    door.keyframe_insert("location", index=2, frame=1, group="Height")
    (curve,) = fcurves_of(door)
    (curve.group if by_group else curve).lock = True
    before = s.matrix(door)
    with pytest.warns(UserWarning, match=r'"Door" did not turn.*locked F-curve location\[2\]'):
        api.rotate_objects([door], s.turn(*OBLIQUE))
    s.same(s.matrix(door), before)
    assert len(fcurves_of(door)) == 1

    level = ((0, 0, 1), (3, 0, 0), 40)  # It leaves the height alone.
    api.rotate_objects([door], s.turn(*level))
    bpy.context.scene.frame_set(11)
    close(s.matrix(door), turn_matrix(*level) @ before)
    assert len(curve.keyframe_points) == 1


def test_a_locked_curve_holds_its_bone(auto_keying):
    rig = posed_rig()
    rig.pose.bones["Arm"].keyframe_insert("rotation_quaternion", frame=1)
    fcurves_of(rig)[0].lock = True
    select_bones(rig)
    with pytest.warns(UserWarning, match='"Arm" did not turn.*locked F-curve rotation_quat'):
        api.rotate_selected([rig], s.turn(*OBLIQUE))
    close(rig.pose.bones["Arm"].matrix, np.eye(4))


def overridden(folder, name):
    """Make the scene a library, and return an editable override of one of its objects."""
    collection = bpy.data.collections.new("Asset")
    for obj in bpy.data.objects:
        collection.objects.link(obj)
    bpy.context.view_layer.update()
    path = str(folder / "library.blend")
    bpy.data.libraries.write(path, {collection})
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(path, link=True) as (_, wanted):
        wanted.collections = ["Asset"]
    context = bpy.context
    wanted.collections[0].override_hierarchy_create(
        context.scene, context.view_layer, do_fully_editable=True
    )
    return bpy.data.objects[name, None]


def test_an_override_with_linked_keys_stays(tmp_path):
    s.cube("Door").keyframe_insert("location")
    door = overridden(tmp_path, "Door")
    with pytest.warns(UserWarning, match='"Door" did not turn: its action is linked'):
        api.rotate_objects([door], s.turn(*OBLIQUE))
    close(s.matrix(door), np.eye(4))
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    bpy.context.preferences.edit.use_keyframe_insert_available = False
    with pytest.warns(UserWarning, match='"Door" got no keys'):
        api.rotate_objects([door], s.turn((0, 0, 1), (0, 0, 0), 30))


@pytest.mark.parametrize("child_of", [False, True])
def test_an_override_keeps_a_turn_with_shear(tmp_path, child_of):
    cabinet, door = s.cube("Cabinet"), s.cube("Door")
    if child_of:
        door.constraints.new("CHILD_OF").target = cabinet
        bpy.context.view_layer.update()
    else:
        door.parent = cabinet
    cabinet.scale = (0.6, 0.3, 1)
    door = overridden(tmp_path, "Door")
    before = s.matrix(door)
    with pytest.warns(UserWarning, match="leaves shear"):
        api.rotate_objects([door], s.turn(*OBLIQUE))
    s.save_and_reopen(tmp_path)
    close(s.matrix(bpy.data.objects["Door", None]), turn_matrix(*OBLIQUE) @ before)


def test_the_pose_of_an_override_that_is_not_editable_is_refused(tmp_path):
    posed_rig()
    rig = overridden(tmp_path, "Rig")
    select_bones(rig)
    rig.override_library.is_system_override = True
    with pytest.raises(api.AxisRotateError, match='"Rig" is linked'):
        api.rotate_selected([rig], s.turn(*OBLIQUE))
