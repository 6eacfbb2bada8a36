import math

import bpy
import numpy as np
import pytest
import staging as s
from reference import OBLIQUE, turn_matrix
from staging import api, close

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_six_dominoes_are_all_in_the_simulation():
    s.cube(location=(5, 0, 0))
    bpy.ops.rigidbody.object_add()
    bpy.ops.axisrot.copies(angle=math.tau, count=5, spacing="TOTAL")
    scene = bpy.context.scene
    assert len(bpy.data.objects) == len(scene.objects) == 6
    for frame in range(1, 12):
        scene.frame_set(frame)
    places = np.array([s.matrix(obj)[:3, 3] for obj in scene.objects])
    close(
        np.sort(np.degrees(np.arctan2(places[:, 1], places[:, 0])).round(2) % 360),
        range(0, 360, 60),
        0.02,
    )
    assert (places[:, 2] < -0.3).all()


def tangle():
    """Objects that point to each other in many ways."""
    a, b = s.cube("A"), s.cube("B")
    for body in (a, b):
        s.select(body)
        bpy.ops.rigidbody.object_add()
    joint = s.link(name="Joint")
    bpy.ops.rigidbody.constraint_add()
    joint.rigid_body_constraint.object1, joint.rigid_body_constraint.object2 = a, b
    a.shape_key_add()
    driver = a.shape_key_add(name="Wide").driver_add("value").driver
    driver.variables.new().targets[0].id = b
    camera = s.link(bpy.data.cameras.new("Lens"), "Camera")
    camera.data.dof.focus_object, camera["subject"], camera["more"] = a, b, {"other": a}
    text = s.link(bpy.data.curves.new("Words", "FONT"), "Text")
    bpy.ops.curve.primitive_bezier_circle_add()
    text.data.follow_curve = circle = bpy.context.object
    b.modifiers.new("Bend", "CURVE").object = circle
    bpy.ops.object.armature_add()
    rig = bpy.context.object
    rig.pose.bones[0].constraints.new("DAMPED_TRACK").target = a
    rig.pose.bones[0].custom_shape = b
    follow = camera.constraints.new("COPY_SCALE")
    follow.target, follow.subtarget = rig, "Bone"
    return [a, b, joint, camera, text, circle, rig]


def pointers(objects):
    """Who uses whom, by Blender's own account, with each data-block as its place in a list."""
    data = [obj.data for obj in objects if obj.data]
    blocks = [*objects, *data, objects[0].data.shape_keys]
    users = bpy.data.user_map(subset=blocks)
    return [sorted(blocks.index(u) for u in users[block] if u in blocks) for block in blocks]


def test_pointers_go_where_blenders_duplicate_puts_them():
    originals = tangle()
    s.select(*originals)
    bpy.ops.object.duplicate()
    blenders = [bpy.data.objects[f"{obj.name}.001"] for obj in originals]
    ours = api.copy_objects(originals, s.turn(*OBLIQUE), 1)
    assert pointers(ours) == pointers(blenders) == pointers(originals)
    joint = ours[2].rigid_body_constraint
    assert (joint.object1, joint.object2, ours[3]["more"]["other"]) == (ours[0], ours[1], ours[0])
    assert ours[3].constraints[0].subtarget == "Bone"


@pytest.mark.parametrize("kind", ["keys", "strip", "driver", "parented", "hinge", "limited"])
def test_a_copy_plays_the_originals_motion_turned(kind):
    obj = s.cube(
        location=(2, 0, 0), parent=s.link(location=(0, 1, 2)) if kind == "parented" else None
    )
    chosen, scene = [obj], bpy.context.scene
    if kind in ("hinge", "limited"):
        limits = (0, 2) if kind == "limited" else None
        chosen.append(
            api.add_hinge([obj], api.Axis((0, 1, 0), (1, 0, 0)), limits, [(1, 0), (9, 1)])
        )
    elif kind == "driver":
        obj.driver_add("location", 1).driver.expression = "frame / 4"
    else:
        for frame in (9, 1):
            obj.location.y = obj.rotation_euler.x = frame / 4
            obj.keyframe_insert("location", frame=frame)
            obj.keyframe_insert("rotation_euler", frame=frame)
    if kind == "strip":
        data = obj.animation_data
        data.nla_tracks.new().strips.new("Move", 1, data.action)
        data.action = None
    scene.frame_set(3)
    copies = api.copy_objects(chosen, s.turn(*OBLIQUE), 3)[:: len(chosen)]
    seen = []
    for frame in (3, 1, 6, 9):
        scene.frame_set(frame)
        seen.append(s.matrix(obj))
        for step, copy in enumerate(copies, 1):
            close(s.matrix(copy), turn_matrix(*OBLIQUE[:2], step * OBLIQUE[2]) @ seen[-1], 1e-4)
    assert np.abs(seen[1] - seen[3]).max() > 0.5


def test_copies_left_on_a_hinge_are_warned_of():
    api.add_hinge([petal := s.cube()], api.Axis((0, 1, 0)))
    with pytest.warns(UserWarning, match='swing on "Cube Hinge"'):
        api.copy_objects([petal], s.turn(*OBLIQUE), 1)


@pytest.mark.parametrize("kind", ["link", "override"])
def test_copies_of_library_objects_are_local_and_turned(kind, tmp_path):
    bpy.data.libraries.write(path := str(tmp_path / "library.blend"), {s.cube(location=(2, 0, 0))})
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(path, link=True) as (_, wanted):
        wanted.objects = ["Cube"]
    (obj,) = wanted.objects
    obj = obj.override_create() if kind == "override" else obj
    bpy.context.scene.collection.objects.link(obj)
    for step, copy in enumerate(api.copy_objects([obj], s.turn(*OBLIQUE), 2), 1):
        close(s.matrix(copy), turn_matrix(*OBLIQUE[:2], step * OBLIQUE[2]) @ s.matrix(obj))
        assert (copy.library, copy.override_library) == (None, None)


@pytest.mark.parametrize("command", ["objects", "hinge", "geometry", "extrude"])
def test_a_failure_halfway_leaves_nothing(command, monkeypatch):
    obj, turn = s.cube(parent=s.link(), location=(3, 0, 0)), s.turn(*OBLIQUE)
    module, name, good_calls, call = {
        "objects": ("object_copies", "repoint", 3, lambda: api.copy_objects([obj], turn, 3)),
        "hinge": (
            "hinges.motion",
            "fcurves_of",
            0,
            lambda: api.add_hinge([obj], turn.axis, None, [(1, 0), (2, 1)], True),
        ),
        "geometry": (
            "mesh_copies",
            "turn_in_all_keys",
            1,
            lambda: api.copy_geometry([obj], turn, 3),
        ),
        "extrude": ("extrusion", "turned_copies", 2, lambda: api.extrude([obj], turn)),
    }[command]
    if command in ("geometry", "extrude"):
        s.lid_of(obj)
    module = s.addon(f"scene.building.{module}")
    calls = iter([getattr(module, name)] * good_calls)
    monkeypatch.setattr(module, name, lambda *arguments: next(calls)(*arguments))

    def state():
        blocks = [*bpy.data.objects, *bpy.data.meshes, *bpy.data.actions]
        return blocks, obj.parent, s.world(obj).tolist(), obj.data.total_face_sel

    before = state()
    with pytest.raises((StopIteration, RuntimeError)):
        call()
    assert state() == before


def test_copies_on_a_parallel_hinge_are_warned_of_too():
    api.add_hinge([door := s.cube()], api.Axis((0, 0, 1)))
    with pytest.warns(UserWarning, match='swing on "Cube Hinge"'):
        api.copy_objects([door], s.turn((0, 0, 1), (5, 0, 0), 180), 1)
