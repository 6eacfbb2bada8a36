import math

import bpy
import numpy as np
import pytest
import staging as s
from mathutils import Matrix
from reference import OBLIQUE, random_place, turn_matrix
from staging import api, close, same

MODES = ["XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX", "QUATERNION", "AXIS_ANGLE"]
Z = ((0, 0, 1), (0, 0, 0))

pytestmark = pytest.mark.filterwarnings("error")


def turns_rigidly(objects, turn=OBLIQUE, tolerance=5e-5):
    before = [s.matrix(obj) for obj in objects]
    s.select(*objects)
    bpy.ops.axisrot.rotate(**s.custom(*turn))
    close([s.matrix(obj) for obj in objects], turn_matrix(*turn) @ before, tolerance)


def channels(obj):
    names = ("location", "rotation_euler", "rotation_quaternion", "rotation_axis_angle", "scale")
    return [value for name in names for value in getattr(obj, name)]


def stays(obj, cause, turn=OBLIQUE):
    before = s.matrix(obj), channels(obj)
    with pytest.warns(UserWarning, match=f'"{obj.name}" did not turn.*{cause}'):
        api.rotate_objects([obj], s.turn(*turn))
    same(s.matrix(obj), before[0])
    same(channels(obj), before[1])


def random_object(rng, parents):
    obj = s.link(rotation_mode=rng.choice(MODES), location=rng.normal(size=3))
    obj.rotation_euler, obj.rotation_quaternion = rng.uniform(-9, 9, 3), rng.normal(size=4)
    obj.rotation_axis_angle = rng.normal(size=4)
    obj.scale = rng.uniform(0.7, 1.4, rng.choice([1, 3])) * rng.choice([1, 1, -1], 3)
    if rng.random() < 0.5:
        obj.delta_location, obj.delta_rotation_euler = rng.normal(size=(2, 3))
        obj.delta_rotation_quaternion, obj.delta_scale = (
            rng.normal(size=4),
            rng.uniform(0.8, 1.2, 3),
        )
    if parents and rng.random() < 0.7:
        parent = parents[rng.integers(len(parents))]
        if rng.random() < 0.25:
            obj.constraints.new("CHILD_OF").target = parent
        else:
            obj.parent, obj.matrix_parent_inverse = parent, Matrix(random_place(rng, 1))
    return obj


@pytest.mark.parametrize(("seed", "count"), [*((seed, 10) for seed in range(40)), (40, 250)])
def test_random_hierarchies(seed, count):
    rng, objects = np.random.default_rng(seed), []
    for _ in range(count):
        objects.append(random_object(rng, objects))
    kept = ("scale", "delta_location", "delta_rotation_euler", "delta_rotation_quaternion")

    def untouched():
        return [(o.rotation_mode, *(getattr(o, name)[:] for name in kept)) for o in objects]

    before = untouched()
    chosen = [objects[i] for i in rng.permutation(count)[: rng.integers(count // 2, count)]]
    turn = rng.integers(1, 9, 3) * rng.choice([1, -1], 3), rng.integers(-4, 4, 3), rng.integers(720)
    turns_rigidly(chosen, turn, 2e-4)
    assert untouched() == before


@pytest.mark.parametrize("order", MODES[:6])
def test_whole_turns_are_kept(order):
    obj = s.link(rotation_mode=order, rotation_euler=(0, 0, math.radians(710)), scale=(1, 1, -1))
    turns_rigidly([obj], (*Z, 20))
    close(np.degrees(obj.rotation_euler), (0, 0, 730), 1e-4)
    turns_rigidly([obj], (*Z, 450))
    close(np.degrees(obj.rotation_euler), (0, 0, 1180), 2e-4)
    assert obj.scale[:] == (1, 1, -1)


def test_axis_angle_keeps_whole_turns():
    obj = s.link(rotation_mode="AXIS_ANGLE")
    turns_rigidly([obj], (*Z, 450))
    turns_rigidly([obj], ((0, 0, -1), (1, 0, 0), -20))
    close(obj.rotation_axis_angle, (math.radians(470), 0, 0, 1))


@pytest.mark.parametrize("mode", MODES)
def test_small_oblique_steps_never_jump(mode):
    obj = s.link(rotation_mode=mode, rotation_euler=(7, -6.5, 13), rotation_axis_angle=(8, 0, 1, 0))
    obj.rotation_quaternion = (-1, 0, 0, 0)
    for _ in range(150):
        before = channels(obj)
        api.rotate_objects([obj], s.turn((1, 2, 3), (0, 0, 0), 5))
        close(channels(obj), before, 1.0)


@pytest.mark.parametrize("order", MODES[:6])
def test_into_and_out_of_gimbal_lock(order):
    obj = s.link(rotation_mode=order)
    turns_rigidly([obj], (np.eye(3)["XYZ".index(order[1])], (0, 0, 0), 90))
    for turn in (OBLIQUE, (*OBLIQUE[:2], -OBLIQUE[2]), ((1, 1, 1), (0, 0, 0), 120)):
        turns_rigidly([obj], turn)


def armature():
    rig = s.link(bpy.data.armatures.new("Rig"), "Rig", rotation_euler=(0.2, 0.4, 0.1))
    bpy.ops.object.mode_set(mode="EDIT")
    rig.data.edit_bones.new("Bone").tail = (1, 2, 3)
    s.leave_edit()
    rig.pose.bones["Bone"].scale = (1, 2, 1)
    return rig


@pytest.mark.parametrize("kind", ["OBJECT", "BONE", "VERTEX", "VERTEX_3", "CHILD_OF"])
@pytest.mark.parametrize("with_parent", [False, True])
def test_each_kind_of_child_moves_once(kind, with_parent):
    parent = armature() if kind == "BONE" else s.cube(**s.AWKWARD)
    child = s.link(name="Child", location=(1, 2, 3), rotation_euler=(0.5, 0.1, 0.9))
    if kind == "CHILD_OF":
        child.constraints.new("CHILD_OF").target = parent
    else:
        child.parent, child.parent_type = parent, kind
        child.parent_bone, child.parent_vertices = "Bone", (0, 1, 2)
    grandchild = s.link(parent=child, location=(1, 0, 0))
    turns_rigidly([grandchild, child, parent] if with_parent else [child, grandchild])


def test_a_chain_deeper_than_the_recursion_limit():
    chain = [bpy.data.objects.new("Link", None) for _ in range(1500)]
    for parent, child in zip([None, *chain], chain):
        bpy.context.scene.collection.objects.link(child)
        child.parent = parent
    chain[0].constraints.new("LIMIT_SCALE")
    turns_rigidly([chain[-1], chain[700]])


def test_a_child_of_a_disabled_parent(tmp_path):
    parent = s.link(name="Parent", **s.AWKWARD)
    child = s.link(name="Child", parent=parent, location=(1, 0, 0))
    before = s.matrix(child)
    parent.hide_viewport = child.hide_viewport = True
    s.save_and_reopen(tmp_path)
    child = bpy.data.objects["Child"]
    with pytest.warns(UserWarning, match="shear"):
        api.rotate_objects([child], s.turn(*OBLIQUE))
    child.hide_viewport = False
    close(s.matrix(child), turn_matrix(*OBLIQUE) @ before)


@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION", "AXIS_ANGLE"])
@pytest.mark.parametrize("four", [False, True])
def test_locks_stop_only_the_moves_that_need_them(mode, four):
    obj = s.link(rotation_mode=mode, location=(1, 2, 3), lock_rotations_4d=four)
    obj.rotation_axis_angle = (0, 0, 0, 1)
    obj.lock_rotation, obj.lock_location = (True, True, False), (False, False, True)
    turns_rigidly([obj], (*Z, 130))
    assert obj.location.z == 3
    stays(obj, "location is locked")
    stays(obj, "rotation is locked", ((1, 0, 0), obj.location[:], 30))


def test_the_child_of_a_locked_parent_moves_by_itself():
    parent = s.link(name="Parent", location=(1, 0, 0), lock_location=[True] * 3)
    child = s.link(parent=parent, location=(0, 1, 0))
    before = s.matrix(child)
    with pytest.warns(UserWarning, match='"Parent" did not turn'):
        api.rotate_objects([child, parent], s.turn(*OBLIQUE))
    close(s.matrix(child), turn_matrix(*OBLIQUE) @ before)


def test_constraints_and_drivers_that_override_the_move():
    target, follower, driven = s.link(location=(1, 2, 3)), s.link(), s.link(location=(1, 0, 0))
    follower.constraints.new("COPY_LOCATION").target = target
    driven.driver_add("location", 0).driver.expression = "1"
    stays(follower, "constraint")
    stays(driven, "driver")
    turns_rigidly([follower, target])


def test_a_parent_with_a_zero_scale():
    parent = s.link(scale=(1, 0, 1))
    child = s.link(parent=parent)
    stays(child, "zero scale")
    turns_rigidly([child, parent])


def test_linked_objects_and_meshes_stay(tmp_path):
    path = str(tmp_path / "library.blend")
    bpy.data.libraries.write(path, {s.cube("Borrowed")})
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(path, link=True) as (_, target):
        target.objects = ["Borrowed"]
    bpy.context.scene.collection.objects.link(borrowed := target.objects[0])
    stays(borrowed, "library")
    with pytest.raises(api.AxisRotateError, match="library"):
        api.rotate_vertices(borrowed, s.turn(*OBLIQUE))


def keys(obj):
    data = obj.animation_data
    if data is None or data.action is None:
        return []
    action = data.action
    bags = [b for layer in getattr(action, "layers", ()) for b in layer.strips[0].channelbags]
    return sorted(
        (c.data_path, c.array_index, c.group.name, key.type, key.co.x, round(key.co.y, 4))
        for bag in bags or [action]
        for c in getattr(bag, "fcurves", ())
        for key in c.keyframe_points
    )


@pytest.mark.parametrize("mode", ["XYZ", "QUATERNION"])
@pytest.mark.parametrize("option", ["plain", "needed", "available", "replace", "set", "off"])
def test_auto_keys_are_blenders(mode, option):
    preferences, results = bpy.context.preferences.edit, []
    preferences.use_auto_keyframe_insert_needed = option == "needed"
    preferences.use_keyframe_insert_available = option == "available"
    scene, tools = bpy.context.scene, bpy.context.scene.tool_settings
    tools.use_keyframe_insert_auto, tools.keyframe_type = option != "off", "BREAKDOWN"
    tools.transform_pivot_point = "CURSOR"
    tools.auto_keying_mode = "REPLACE_KEYS" if option == "replace" else "ADD_REPLACE_KEYS"
    tools.use_keyframe_insert_keyingset = option == "set"
    for ours in (True, False):
        obj = s.link(location=(1, 0, 0), rotation_mode=mode)
        child = s.link(parent=obj)
        if option in ("available", "replace"):
            obj.keyframe_insert("location", frame=1, group="Object Transforms")
        scene.keying_sets.new(name="Mine").paths.add(
            obj, "location", group_method="NAMED", group_name="Mine"
        )
        scene.keying_sets.active_index = len(scene.keying_sets) - 1
        s.select(obj, child)
        for frame in (1, 10):
            scene.frame_set(frame)
            if ours:
                bpy.ops.axisrot.rotate(angle=0.5)
            else:
                bpy.ops.transform.rotate(
                    value=0.5, constraint_axis=(False, False, True), center_override=(0, 0, 0)
                )
        results.append([keys(obj), keys(child)])
    assert results[0] == results[1]
    assert bool(results[0][0]) == (option != "off")


def test_auto_keys_land_on_a_subframe_and_a_missing_one_is_named():
    obj, scene, preferences = s.link(name="Door"), bpy.context.scene, bpy.context.preferences.edit
    scene.tool_settings.use_keyframe_insert_auto = preferences.use_keyframe_insert_available = True
    scene.frame_set(10, subframe=0.5)
    with pytest.warns(UserWarning, match='"Door" is not keyed.*Only Insert Available'):
        api.rotate_objects([obj], s.turn(*Z, 30))
    obj.keyframe_insert("rotation_euler", index=2, frame=1, group="Object Transforms")
    assert api.rotate_objects([obj], s.turn(*Z, 30)) == []
    assert [key[4] for key in keys(obj)] == [1, 10.5]


def test_shear_in_a_parent_inverse_is_warned_of():
    door = s.cube("Door", parent=s.link(scale=(0.6, 0.3, 1)))
    assert api.rotate_objects([door], s.turn(*Z, 180)) == []
    with pytest.warns(UserWarning, match='shear in "Door".*glTF.*Apply the parent'):
        api.rotate_objects([door], s.turn(*Z, 30))
