import bpy
import mesh_checks as m
import numpy as np
import pytest
import staging as s
from reference import turned
from staging import api, close

BACK = (-1, 0, 0), (0, 1, 1)


def hinge(obj, where, line, degrees, **options):
    s.pick(s.edit(obj), where)
    bpy.ops.axisrot.add_hinge(**s.custom(*line, degrees), use_keys=True, frames=20, **options)
    assert bpy.context.mode == "EDIT_MESH" and bpy.context.object == obj
    s.leave_edit()


@pytest.mark.parametrize("kind", [None, "gltf", "fbx"])
def test_a_lid_travels_the_true_arc(kind, round_trip):
    expected = s.world(obj := s.cube())
    hinge(obj, lambda co: co.z > 0, BACK, 80)
    top = expected[:, 2] > 0
    expected[top] = turned(expected[top], *BACK, 40)
    if kind:
        round_trip(kind)
    m.same_places(m.played(bpy.data.objects["Cube"], 11), expected, 1e-4)


@pytest.mark.parametrize("kind", [None, "gltf"])
def test_it_is_rigid_in_the_world_under_any_scale(kind, round_trip):
    obj = s.cube(**s.AWKWARD, parent=s.link(name="Cabinet", scale=(2, 2, 2), location=(0, 1, 0)))
    expected, top = s.world(obj), s.local(obj)[:, 2] > 0
    hinge(obj, lambda co: co.z > 0, BACK, 80)
    close(m.played(obj, 1), expected)
    expected[top] = turned(expected[top], *BACK, 80)
    if kind:
        round_trip(kind)
    m.same_places(m.played(bpy.data.objects["Cube"], 21), expected, 1e-4)


@pytest.mark.parametrize("order", [1, -1])
def test_a_flap_hangs_under_its_lid_in_either_order(order):
    points = np.array([(x, y, 0.0) for x in range(4) for y in (0, 1)])
    obj = s.mesh(points, [(i, i + 2, i + 3, i + 1) for i in (0, 2, 4)])
    for x in (1, 2)[::order]:
        hinge(obj, lambda co, x=x: co.x > x - 0.5, ((0, -1, 0), (x, 0, 0)), 90)
    close(m.played(obj, 21)[::2], [(0, 0, 0), (1, 0, 0), (1, 0, 1), (0, 0, 1)])
    assert len(bpy.data.armatures) == len(obj.modifiers) == 1


def test_the_sides_of_a_box_share_corners_and_no_motion():
    obj = s.grid(3, scale=(1.5, 1.5, 1))
    bm = s.edit(obj)
    for vert in [vert for vert in bm.verts if min(abs(vert.co.x), abs(vert.co.y)) > 0.9]:
        bm.verts.remove(vert)
    for x, y in ((1, 0), (-1, 0), (0, 1), (0, -1)):
        line = (y, -x, 0), (x / 2, y / 2, 0)
        hinge(
            obj,
            lambda co, way=(x, y, 0): co.dot(way) > 0.3 and abs(co.cross(way).z) < 0.5,
            line,
            90,
        )
    corners = [(x, y, z) for x in (-0.5, 0.5) for y in (-0.5, 0.5) for z in (0, 1)]
    m.same_places(m.played(obj, 21), corners)


def test_limits_and_endless():
    start = s.world(obj := s.cube())
    s.pick(s.edit(obj), lambda co: True)
    rig = api.add_hinge([obj], api.Axis(*BACK), limits=(0, np.radians(225)), use_bone=True)
    s.leave_edit()
    for asked, reached in ((200, 200), (250, 225), (-20, 0)):
        rig.pose.bones["Hinge"].rotation_euler.y = np.radians(asked)
        close(m.played(obj, 1), turned(start, *BACK, reached))
    hinge(mill := s.cube(), lambda co: True, BACK, 360, endless=True)
    close(m.played(mill, 26), turned(start, *BACK, 450))


def test_a_script_still_hinges_the_whole_object_unless_it_asks():
    s.lid_of(obj := s.cube())
    assert api.add_hinge([obj], api.Axis(*BACK)).type == "EMPTY"


def test_a_refusal_changes_nothing():
    s.pick(s.edit(obj := s.cube()), lambda co: co.y > 0 and co.z > 0)
    with pytest.raises(RuntimeError, match="whole flap"):
        bpy.ops.axisrot.add_hinge(**s.custom(*BACK, 80))
    assert not (obj.parent or obj.modifiers or obj.vertex_groups or bpy.data.armatures)


def test_blended_weights_are_not_replaced_in_silence():
    hinge(obj := s.cube(), lambda co: co.z > 0, BACK, 80)
    obj.vertex_groups["Base"].add(range(8), 0.5, "REPLACE")
    s.pick(s.edit(obj), lambda co: co.z > 0 and co.x > 0)
    with pytest.warns(UserWarning, match="hinge alone"):
        api.add_hinge([obj], api.Axis((0, 1, 0)), use_bone=True)


def test_a_bone_of_a_mirrored_rig_turns_by_the_right_hand():
    obj = s.cube()
    s.pick(s.edit(obj), lambda co: co.z < 0)
    rig = api.add_hinge([obj], api.Axis((1, 0, 0), (0, 1, -1)), use_bone=True)
    s.leave_edit()
    rig.scale.x = -1
    expected = s.world(obj)
    hinge(obj, lambda co: co.z > 0, BACK, 80)
    top = expected[:, 2] > 0
    expected[top] = turned(expected[top], *BACK, 80)
    close(m.played(obj, 21), expected)


def test_the_left_hand_keys_the_other_way():
    expected = turned(s.world(obj := s.cube()), *BACK, -80)
    hinge(obj, lambda co: True, BACK, 80, hand="LEFT")
    close(m.played(obj, 21), expected)
