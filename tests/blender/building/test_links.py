"""Hinges that follow others: linking, limits, unlinking, and turning a follower."""

import math

import bpy
import numpy as np
import pytest
import staging
from scipy.spatial.transform import Rotation as Reference
from staging import addon, api

hinges = addon("scene.access.hinges")
tables = addon("scene.building.hinges.links.tables")
rollbacks = addon("scene.building.rollback")
steering = addon("scene.axes.steering")

TILTED = np.array([1, 2, 2]) / 3


def empties(count):
    cubes = [staging.cube(f"Part{n}", location=(4 * n, 1, 0)) for n in range(count)]
    axes = [api.Axis(TILTED, (4 * n, 0, 0)) for n in range(count)]
    return [api.Hinge(api.add_hinge([cube], axis)) for cube, axis in zip(cubes, axes)]


def bones(count):
    """Hinges of one rig, in which each hangs on the next."""
    rig = staging.link(bpy.data.armatures.new("Rig"), "Rig")
    bpy.ops.object.mode_set(mode="EDIT")
    parent = None
    for n in reversed(range(count)):
        bone = rig.data.edit_bones.new(f'Bone "{n}"')
        bone.head, bone.tail, bone.parent = (n, 0, 0), np.add(TILTED, (n, 0, 0)), parent
        parent = bone
    bpy.ops.object.mode_set(mode="OBJECT")
    for bone in rig.pose.bones:
        addon("scene.building.rigs.armature").lock_as_hinge(bone)
    return [api.Hinge(rig, f'Bone "{n}"') for n in range(count)]


@pytest.fixture(params=[empties, bones])
def make(request):
    return request.param


def ref(hinge):
    return hinges.HingeRef(hinge.obj, hinge.bone)


def key(hinge, frame, angle):
    hinge.angle = angle
    ref(hinge).owner.keyframe_insert("rotation_euler", index=ref(hinge).channel, frame=frame)


def select(*chosen):
    if not chosen[0].bone:
        staging.select(*(hinge.obj.children[0] for hinge in chosen))
        return
    rig = chosen[0].obj
    bpy.ops.object.mode_set(mode="POSE")
    for bone in rig.pose.bones:
        flags = bone if bpy.app.version >= (5, 0, 0) else bone.bone
        flags.select = bone.name in [hinge.bone for hinge in chosen]
    rig.data.bones.active = rig.data.bones[chosen[-1].bone]


def turn(hinge, angle):
    select(hinge)
    assert bpy.ops.axisrot.rotate(source="HINGE", angle=angle) == {"FINISHED"}


def drive(follower, leader, function, low, high, repeats):
    angles = np.linspace(low, high, 73)
    with rollbacks.all_or_nothing() as rollback:
        tables.drive_by_table(
            ref(follower), ref(leader), angles, function(angles), rollback, repeats
        )
    bpy.context.view_layer.update()


def near(value, tolerance=1e-4):
    return pytest.approx(value, abs=tolerance)


def test_a_chain_follows_for_many_turns_from_the_pose_it_had(make, capfd):
    first, second, third = make(3)
    first.angle, second.angle, third.angle = 0.5, -7, 2
    api.link_hinges(first, second, -2.5)
    api.link_hinges(second, third, 1 / 3)
    assert (first.leader, second.leader, third.leader) == (None, first, second)
    for step in (0, 1, -40, 4, 100):
        first.angle = 0.5 + step
        assert (second.angle, third.angle) == near((-7 - 2.5 * step, 2 - 2.5 * step / 3))
    assert "cycle" not in "".join(capfd.readouterr()).lower()


def test_the_part_turns_in_a_reopened_file_in_any_order_of_frames(tmp_path):
    leader, follower = empties(2)
    key(leader, 1, 0)
    api.link_hinges(leader, follower, 3)
    key(leader, 9, 20)
    staging.save_and_reopen(tmp_path)
    assert not bpy.context.preferences.filepaths.use_scripts_auto_execute
    for frame, angle in ((9, 60), (1, 0), (5, 30)):
        bpy.context.scene.frame_set(frame)
        expected = np.add(Reference.from_rotvec(angle * TILTED).apply((0, 1, 0)), (4, 0, 0))
        assert bpy.data.objects["Part1"].matrix_world.translation[:] == near(expected)


def test_a_follower_stops_at_the_limits_that_its_leader_has_now(make):
    leader, follower = make(2)
    leader.limits = (-0.5, 1)
    api.link_hinges(leader, follower, 8)
    for limits, expected in (((-0.5, 1), 8), ((0, 0.25), 2), ((0, 2), 12), (None, 12)):
        if limits != (-0.5, 1):
            leader.limits = limits
        ref(leader).owner.rotation_euler[ref(leader).channel] = 1.5  # As a key would.
        assert follower.angle == near(expected)


def test_a_hinge_cannot_lead_itself(make):
    first, second, third = make(3)
    api.link_hinges(first, second)
    api.link_hinges(second, third)
    for leader in (first, second, third):
        with pytest.raises(api.AxisRotateError, match="lead itself"):
            api.link_hinges(leader, first)
    assert first.leader is None


def test_an_empty_cannot_lead_the_one_that_carries_it():
    upper, lower = empties(2)
    lower.obj.parent = upper.obj
    with pytest.raises(api.AxisRotateError, match="dependency cycle"):
        api.link_hinges(lower, upper)
    api.link_hinges(upper, lower, -1)
    upper.angle = 1
    assert lower.angle == near(-1)


def test_bad_arguments_and_other_drivers_are_refused():
    leader, follower = empties(2)
    for ratio in (math.nan, math.inf, 1e30, "two"):
        with pytest.raises(api.AxisRotateError, match="ratio"):
            api.link_hinges(leader, follower, ratio)
    with pytest.raises(api.AxisRotateError, match="Give a Hinge"):
        api.link_hinges(leader.obj, follower)
    with pytest.raises(api.AxisRotateError, match="follows no"):
        follower.unlink()
    curve = follower.obj.driver_add("rotation_euler", 2)
    for curve.mute in (False, True):
        with pytest.raises(api.AxisRotateError, match="Delete the driver"):
            api.link_hinges(leader, follower)


def test_keys_and_limits_of_the_follower_stay_with_a_warning(make):
    leader, follower = make(2)
    key(follower, 1, 0.25)
    follower.limits = (0, 1)
    with pytest.warns(UserWarning) as caught:
        api.link_hinges(leader, follower)
    keys, limits = (str(warning.message) for warning in caught)
    assert "do not play" in keys and "limits of its own" in limits
    leader.angle = 1.5
    assert follower.angle == near(1)
    follower.unlink()
    bpy.context.scene.frame_set(2)
    assert follower.angle == near(0.25)


def test_unlinking_and_relinking_move_nothing(make):
    first, second, follower = make(3)
    api.link_hinges(first, follower, 2)
    first.angle = 5
    with pytest.raises(api.AxisRotateError, match="unlink"):
        follower.angle = 1
    with pytest.warns(UserWarning, match="no longer follows"):
        api.link_hinges(second, follower, -1)
    second.angle = 1
    assert follower.angle == near(9)
    select(follower)
    assert bpy.ops.axisrot.unlink_hinge() == {"FINISHED"}
    second.angle = 3
    assert (follower.leader, follower.angle) == (None, near(9))


def test_removing_a_leader_frees_its_followers(make):
    leader, follower = make(2)
    api.link_hinges(leader, follower, 2)
    leader.angle = 0.5
    with pytest.warns(UserWarning, match="Unlinked") as caught:
        leader.remove()
    assert len(caught) == 1
    assert follower.angle == near(1)
    follower.angle = 2


def test_a_refused_removal_keeps_the_link():
    leader, follower = empties(2)
    api.link_hinges(leader, follower, 2)
    staging.cube().constraints.new("CHILD_OF").target = leader.obj
    with pytest.raises(api.AxisRotateError, match="Child Of"):
        leader.remove()
    leader.angle = 30
    assert follower.angle == near(60)


def test_copies_follow_their_own_leader(make):
    leader, follower = make(2)
    api.link_hinges(leader, follower, 2)
    originals = set(bpy.data.objects)
    api.copy_objects(list(originals), api.Rotation(api.Axis((0, 0, 1), (20, 0, 0)), 1), 1)
    copies = hinges.all_hinges(set(bpy.data.objects) - originals)
    (copy,) = [each for each in (api.Hinge(c.obj, c.bone) for c in copies) if each.leader]
    before = copy.angle
    copy.leader.angle += 1
    assert (copy.angle - before, follower.angle) == near((2, 0))


def wheel(radius, x, direction, sides=32):
    bpy.ops.mesh.primitive_cylinder_add(vertices=sides, radius=radius, location=(x, 0, 0))
    return api.Hinge(api.add_hinge([bpy.context.object], api.Axis((0, 0, direction), (x, 0, 0))))


@pytest.mark.parametrize(
    ("x", "direction", "sides", "ratio"),
    [(2, 1, 32, -3), (2, -1, 12, 3), (2.1, 1, 32, -3), (2, 1, 4, 1), (0, 1, 32, 1)],
)
def test_the_operator_starts_with_the_ratio_that_rolls(x, direction, sides, ratio):
    leader, follower = wheel(1.5, 0, 1), wheel(0.5, x, direction, sides)
    select(follower, leader)
    assert bpy.ops.axisrot.link_hinges() == {"FINISHED"}
    leader.angle = 1
    assert follower.angle == near(ratio)


def test_the_active_hinge_leads(make):
    follower, leader = make(2)
    select(follower, leader)
    assert bpy.ops.axisrot.link_hinges(ratio=0.5) == {"FINISHED"}
    leader.angle = 1
    assert follower.angle == near(0.5)


def test_turning_a_follower_turns_and_keys_the_first_leader(make):
    first, second, third = make(3)
    api.link_hinges(first, second, -0.1)
    api.link_hinges(second, third, 2)
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    bpy.context.preferences.edit.use_keyframe_insert_available = False
    turn(third, 5)
    assert (first.angle, third.angle) == near((-25, 5))
    (curve,) = addon("scene.access.animation").fcurves_of(first.obj)
    assert (curve.data_path, curve.evaluate(1)) == (ref(first).data_path, near(-25))


def test_a_turned_follower_stops_at_its_leaders_limit(make):
    leader, follower = make(2)
    leader.limits = (-0.5, 1)
    api.link_hinges(leader, follower, -3)
    turn(follower, 2)
    assert (leader.angle, follower.angle) == near((-0.5, 1.5))


def test_a_turned_rocker_stays_on_its_stroke_and_stops_where_it_turns_back():
    crank, rocker = empties(2)
    drive(rocker, crank, np.sin, 0, math.tau, repeats=True)
    crank.angle = 5 * math.pi
    turn(rocker, 0.5)
    assert (crank.angle, rocker.angle) == near((5 * math.pi - math.pi / 6, 0.5))
    turn(rocker, 2)
    assert (crank.angle, rocker.angle) == (near(4.5 * math.pi, 0.01), near(1))
    turn(rocker, -1.5)
    assert rocker.angle == near(-0.5)


def test_a_table_repeats_with_its_gain_and_within_limits():
    leader, follower = empties(2)
    drive(follower, leader, lambda t: t + np.sin(t) / 2, 0, math.tau, repeats=True)
    for angle in (-50, -0.3, 0.02, 0.06, 2, 33, *(math.tau * np.arange(-15, 16))):
        leader.angle = angle
        assert follower.angle == near(angle + math.sin(angle) / 2)
    assert steering.Steering(ref(follower)).reach == (-math.inf, math.inf)
    leader.limits = (-1, 1)
    leader.obj.rotation_euler.z = -1.5
    assert follower.angle == near(-1 - math.sin(1) / 2)


def test_a_table_with_ends_and_close_keys_is_inverted_up_to_them():
    leader, follower = empties(2)
    drive(follower, leader, np.expm1, -0.1, 0.2, repeats=False)
    turn(follower, 0.1)
    assert leader.angle == near(math.log(1.1), 2e-4)
    turn(follower, -1)
    assert (leader.angle, follower.angle) == near((-0.1, math.expm1(-0.1)), 2e-4)


def engine():
    """The hinges of a crank of 1, a rod of 3 and a piston, in a closed loop."""
    piston = staging.cube("Piston", location=(4, 0, 0))
    chain = [piston]
    for x in (4, 1, 0):
        chain.append(api.add_hinge([chain[-1]], api.Axis((0, 0, 1), (x, 0, 0))))
    wrist, rod, crank = map(api.Hinge, chain[1:])
    api.close_loop(crank, piston, staging.cube("Block"), api.Axis((1, 0, 0)), slides=True)
    return crank, rod, wrist


def test_turning_a_hinge_of_a_loop_turns_its_crank_and_unlinking_opens_it():
    crank, rod, wrist = engine()
    turn(wrist, 0.2)
    assert (wrist.angle, math.sin(crank.angle)) == near((0.2, 3 * math.sin(0.2)), 1e-3)
    with pytest.warns(UserWarning, match="opened"):
        rod.unlink()
    assert (rod.leader, wrist.leader, wrist.angle) == (None, None, near(0.2, 1e-3))


def test_a_loop_stays_closed_while_its_leader_is_linked_and_unlinked():
    crank, _, wrist = engine()
    (motor,) = empties(1)
    api.link_hinges(motor, crank, 2)
    motor.angle = 0.5
    crank.unlink()
    assert (wrist.leader, wrist.angle) == (crank, near(math.asin(math.sin(1) / 3), 1e-3))


@pytest.mark.parametrize(
    ("kind", "options"), [("gltf", {"export_animation_mode": "SCENE"}), ("fbx", {})]
)
def test_a_link_is_exported(kind, options, round_trip):
    leader, follower = empties(2)
    api.link_hinges(leader, follower, -2)
    key(leader, 1, 0)
    key(leader, 9, 2)
    bpy.context.scene.frame_end = 9
    if kind == "gltf":
        options = {**options, "export_anim_scene_split_object": False}
    round_trip(kind, **options)
    for frame, angle in ((5, -2), (9, -4)):
        bpy.context.scene.frame_set(frame)
        expected = np.add(Reference.from_rotvec(angle * TILTED).apply((0, 1, 0)), (4, 0, 0))
        assert bpy.data.objects["Part1"].matrix_world.translation[:] == near(expected, 1e-3)


def test_swinging_a_bone_that_follows_names_its_leader():
    leader, follower = bones(2)
    api.link_hinges(leader, follower)
    select(follower)
    with pytest.raises(RuntimeError, match=r"follows .* Turn that, or unlink it"):
        bpy.ops.axisrot.swing(source="HINGE", angle=1)


@pytest.mark.parametrize("in_edit_mode", [False, True])
def test_a_link_outlasts_renaming_its_leading_bone(in_edit_mode):
    leader, follower = bones(2)
    api.link_hinges(leader, follower, 2)
    rig = leader.obj
    bpy.ops.object.mode_set(mode="EDIT" if in_edit_mode else "OBJECT")
    (rig.data.edit_bones if in_edit_mode else rig.data.bones)[leader.bone].name = "Crank"
    bpy.ops.object.mode_set(mode="OBJECT")
    api.Hinge(rig, "Crank").angle = 1
    assert follower.angle == near(2)
    assert follower.leader == api.Hinge(rig, "Crank")


def test_a_follower_goes_by_the_angle_that_a_limited_leader_shows(make):
    leader, follower = make(2)
    api.link_hinges(leader, follower, 2)
    leader.limits = (-0.5, 0.3)
    for raw, shown in ((1, 0.3), (4, -0.5), (math.tau + 0.1, 0.1), (-4, 0.3)):
        ref(leader).owner.rotation_euler[ref(leader).channel] = raw
        bpy.context.view_layer.update()
        assert follower.angle == near(2 * shown)
    assert ref(follower).driver.driver.is_simple_expression
    leader.limits = None
    leader.angle = 10
    assert follower.angle == near(20)


def test_limits_that_take_whole_turns_from_a_leader_move_no_follower(make):
    first, second, third = make(3)
    api.link_hinges(first, second, 2)
    api.link_hinges(second, third, 0.15)
    first.angle = 3 * math.tau
    first.limits = (-1, 1)
    assert (first.angle, second.angle, third.angle) == near((0, 0, 0.9 * math.tau))


@pytest.mark.parametrize("remedy", ["unlink", "link"])
def test_a_follower_whose_leader_was_deleted_can_be_freed(remedy):
    leader, follower, other = empties(3)
    api.link_hinges(leader, follower, 2)
    link_text = addon("ui.hinge_box.panel").link_text
    assert link_text(ref(follower)) == "2 \N{MULTIPLICATION SIGN} Part0 Hinge"
    staging.select(leader.obj)
    bpy.ops.object.delete()
    assert link_text(ref(follower)) == "Its leader is gone"
    with pytest.raises(RuntimeError, match="is gone"):
        turn(follower, 1)
    if remedy == "unlink":
        assert bpy.ops.axisrot.unlink_hinge() == {"FINISHED"}
        follower.angle = 1
    else:
        api.link_hinges(other, follower)
        other.angle = 1
    assert follower.angle == near(1)
