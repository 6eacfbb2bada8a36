"""Close Loop, against the closed formulas of linkages."""

import math
from cmath import rect
from functools import partial

import bpy
import numpy as np
import pytest
from linkages import FourBar, bar, marker, pin, place, rail, rocker_pin, spot
from mathutils import Matrix
from staging import AWKWARD, api, cube, edit, leave_edit, link, mesh, pick, save_and_reopen, select

TURNS = np.random.default_rng(0).uniform(-20, 20, 200)
LOCK = math.acos((2**2 + 3.2**2 - 3.5**2) / (2 * 2 * 3.2))
long_crank_pin = partial(rocker_pin, crank=2, coupler=2, rocker=1.5)


def long_crank():
    return FourBar(2, long_crank_pin(0))


def state():
    bpy.context.view_layer.update()
    return [
        (
            obj.name,
            np.round(obj.matrix_world, 4).tolist(),
            list(obj.keys()),
            len(obj.constraints),
            len(obj.animation_data.drivers) if obj.animation_data else None,
        )
        for obj in bpy.data.objects
    ]


def test_a_four_bar_follows_its_crank_for_turns_on_end():
    assert FourBar().close().error([*TURNS, 200 * math.pi + 1]) < 1e-3


@pytest.mark.parametrize("start", [math.pi / 2, 0.4, 2.0, -1.0])
def test_a_parallelogram_passes_its_flat_pose(start):
    tip = rect(1, start)
    linkage = FourBar(tip, tip + 3, 3).close()
    near_flat = np.add.outer([0, math.pi], np.linspace(-0.05, 0.05, 41)).ravel() - start
    assert linkage.error([*TURNS, *near_flat], lambda t: 3 + rect(1, start + t)) < 1e-3


def test_an_engines_piston():
    crank, leader = bar(0, 1, "Crank")
    rod, _ = bar(1, 4, "Rod", crank)
    piston, _ = bar(4, 4, "Piston", rod)
    api.close_loop(leader, marker(7, "Block"), piston, rail(0, 1), slides=True)
    for t in TURNS:
        leader.angle = t
        assert abs(spot(piston) - math.cos(t) - math.sqrt(9 - math.sin(t) ** 2)) < 1e-3


def test_a_hydraulic_cylinder_stays_in_line():
    foot = 0.5 - 1j
    arm, leader = bar(0, 2, "Arm")
    leader.limits = (-0.3, 1.2)
    barrel, _ = bar(foot, foot + (2 - foot) / abs(2 - foot), "Barrel")
    rod, _ = bar(2, 2 - (2 - foot) / abs(2 - foot), "Rod", arm)
    api.close_loop(leader, barrel, rod, rail(foot, 2), slides=True)
    assert leader.limits == pytest.approx((-0.3, 1.2))
    for t in np.linspace(-0.3, 1.2, 50):
        leader.angle = t
        along = (rect(2, t) - foot) / abs(rect(2, t) - foot)
        assert abs(spot(barrel) - foot - along) < 1e-3
        assert abs(spot(rod) - rect(2, t) + along) < 1e-3


def scissor_lift(start=0.4):
    """Return the leader, and the two top ends of each of three stages, whose arms are 4 long."""
    width, rise = 4 * math.cos(start), 4j * math.sin(start)
    right, leader = bar(0, width + rise, "Right")
    left, _ = bar((width + rise) / 2, rise, "Left", right)
    shoe, _ = bar(width, width, "Shoe", left)
    api.close_loop(leader, shoe, marker(0, "Ground"), rail(0, 1), slides=True)
    stages = [(left, right)]
    for level in (1, 2):
        below_left, below_right = stages[-1]
        right, _ = bar(level * rise, width + (level + 1) * rise, "Right", below_left)
        left, _ = bar(width + level * rise, (level + 1) * rise, "Left", below_right)
        api.close_loop(leader, left, right, pin(width / 2 + (level + 0.5) * rise))
        stages.append((left, right))
    return leader, stages


@pytest.mark.parametrize("start", [0.15, 0.4, math.pi / 4])
def test_a_scissor_lift_rises_on_one_control(start):
    leader, stages = scissor_lift(start)
    left, right = stages[-1]
    for t in np.linspace(0.02, 1.55, 80):
        leader.angle = t - start
        assert abs(spot(left) - 12j * math.sin(t)) < 1e-3
        assert abs(spot(right) - 12j * math.sin(t) - 4 * math.cos(t)) < 1e-3


def test_a_linkage_that_locks_gives_its_leader_limits():
    linkage = long_crank()
    with pytest.warns(UserWarning, match="locks"):
        linkage.close()
    assert linkage.leader.limits == pytest.approx((-LOCK, LOCK), abs=1e-4)
    assert linkage.error(np.linspace(-LOCK + 0.01, LOCK - 0.01, 300), long_crank_pin) < 1e-3
    for angle in (*(LOCK - np.geomspace(1e-6, 0.01, 60)), 2, -2):
        linkage.leader.obj.rotation_euler.z = angle
        assert abs(spot(linkage.coupler) - spot(linkage.rocker)) < 1e-3


def test_a_followers_limits_stop_the_leader():
    linkage = FourBar()
    linkage.rocker_hinge.limits = (-0.1, 0.2)
    with pytest.warns(UserWarning, match="locks"):
        linkage.close()
    assert linkage.error(np.linspace(*linkage.leader.limits, 20)) < 1e-3
    for limit in linkage.leader.limits:
        linkage.leader.angle = limit
        assert min(abs(linkage.rocker_hinge.angle - end) for end in (-0.1, 0.2)) < 1e-3


def test_hinges_may_stand_at_an_angle_when_they_are_joined():
    tip, joint = rect(1, 2), rocker_pin(2)
    linkage = FourBar(1, 4, 3.2)
    linkage.rocker, linkage.rocker_hinge = bar(3.2, 5.7, "Rocker")
    linkage.leader.angle = 2
    linkage.coupler_hinge.angle = np.angle(joint - tip) - 2
    linkage.rocker_hinge.angle = np.angle(joint - 3.2)
    linkage.joint = joint
    assert linkage.close().error(TURNS) < 1e-3


@pytest.mark.parametrize("closes_first", [True, False])
def test_a_parent_may_be_moved_stretched_and_mirrored(closes_first):
    root = link(name="Root")
    linkage = FourBar(parent=root)
    if closes_first:
        linkage.close()
    for name, value in AWKWARD.items():
        setattr(root, name, value)
    if not closes_first:
        direction = linkage.leader.axis.direction
        axis = api.Axis(direction, linkage.rocker.matrix_world.translation[:])
        api.close_loop(linkage.leader, linkage.coupler, linkage.rocker, axis)
    assert linkage.error(TURNS, space=root) < 1e-3


def four_bar_of_bones():
    rig = link(bpy.data.armatures.new("Rig"), "Rig")
    bpy.ops.object.mode_set(mode="EDIT")
    for name, point in {"Crank": 0, "Coupler": 1, "Rocker": 3.2}.items():
        bone = rig.data.edit_bones.new(name)
        bone.head = place(point)
        bone.tail = np.add(place(point), pin(0).direction)
    rig.data.edit_bones["Coupler"].parent = rig.data.edit_bones["Crank"]
    bpy.ops.object.mode_set(mode="OBJECT")
    for bone in rig.pose.bones:
        bone.rotation_mode = "YXZ"
        bone.lock_location = bone.lock_scale = (True, True, True)
        bone.lock_rotation = (True, False, True)
    linkage = FourBar()
    linkage.leader = api.Hinge(rig, "Crank")
    for name in ("Coupler", "Rocker"):
        end = marker(linkage.joint)
        world = end.matrix_world.copy()
        end.parent, end.parent_type, end.parent_bone = rig, "BONE", name
        bpy.context.view_layer.update()
        end.matrix_world = world
        setattr(linkage, name.lower(), end)
    return linkage, rig


def test_bones_follow_too():
    linkage, _ = four_bar_of_bones()
    assert linkage.close().error(TURNS) < 1e-3


def test_a_gear_may_turn_the_crank():
    linkage = FourBar()
    _, pinion = bar(-2, -1, "Pinion")
    api.link_hinges(pinion, linkage.leader, -0.5)
    linkage.leader = pinion
    assert linkage.close().error(TURNS, lambda t: rocker_pin(-t / 2)) < 1e-3


@pytest.mark.parametrize(
    ("case", "reason"),
    [
        ("triangle", "could not move"),
        ("askew", "could not move"),
        ("five bars", "2 freedoms"),
        ("one part", "no hinge between"),
        ("neighbors", "joined already"),
        ("stranger", "turns no hinge"),
        ("driven", "driver"),
        ("no hinge", "Give a Hinge"),
        ("no axis", "[Aa]xis"),
    ],
)
def test_a_refusal_changes_nothing(case, reason):
    linkage = FourBar()
    leader, part, other, axis = linkage.leader, linkage.coupler, linkage.rocker, pin(linkage.joint)
    if case == "triangle":
        other = marker(0)
    elif case == "askew":
        axis = api.Axis((1, 0, 0), axis.origin)
    elif case == "five bars":
        part, _ = bar(2j, linkage.joint, "Fifth", part)
    elif case == "one part":
        other = part
    elif case == "neighbors":
        other, axis = linkage.crank, pin(1)
    elif case == "stranger":
        _, leader = bar(9, 10, "Stranger")
    elif case == "driven":
        linkage.rocker_hinge.obj.driver_add("rotation_euler", 2)
    elif case == "no hinge":
        leader = leader.obj
    else:
        axis = None
    before = state()
    with pytest.raises(api.AxisRotateError, match=reason):
        api.close_loop(leader, part, other, axis)
    assert state() == before


def test_a_refused_second_loop_leaves_the_first_closed():
    linkage = FourBar().close()
    ground = marker(0)
    before = state()
    with pytest.raises(api.AxisRotateError, match="could not move"):
        api.close_loop(linkage.leader, linkage.coupler, ground, pin(2j))
    assert state() == before
    assert linkage.error(TURNS) < 1e-3


@pytest.mark.parametrize("angle", [0, 2.5, 8])
def test_moving_a_hinge_solves_its_loop_again(angle, tmp_path):
    FourBar().close()
    save_and_reopen(tmp_path)
    linkage = FourBar.__new__(FourBar)
    linkage.coupler, linkage.rocker = bpy.data.objects["Coupler"], bpy.data.objects["Rocker"]
    linkage.leader = api.hinge_of(bpy.data.objects["Crank"])
    linkage.leader.angle = angle
    api.hinge_of(linkage.rocker).move_to(pin(3.5))
    formula = partial(rocker_pin, rocker=abs(rocker_pin(0) - 3.5), base=3.5)
    assert linkage.error(TURNS, formula) < 1e-3


def test_moving_a_hinge_askew_opens_its_loop():
    linkage = FourBar().close()
    with pytest.warns(UserWarning, match="was opened"):
        linkage.rocker_hinge.move_to(api.Axis((1, 0, 0), place(3.2)[:]))
    linkage.coupler_hinge.angle = 1
    assert not linkage.leader.obj.keys()


def test_limits_from_a_lock_go_when_the_lock_does():
    linkage = long_crank()
    with pytest.warns(UserWarning, match="locks"):
        linkage.close()
    linkage.leader.move_to(pin(1.7))
    assert linkage.leader.limits is None


@pytest.mark.parametrize("name", ["leader", "coupler_hinge", "rocker_hinge"])
def test_removing_a_hinge_opens_its_loop(name):
    linkage = FourBar().close()
    linkage.leader.angle = 1
    with pytest.warns(UserWarning) as caught:
        getattr(linkage, name).remove()
    assert [str(each.message) for each in caught] == [
        'The loop between "Coupler Hinge" and "Rocker Hinge" was opened'
    ]
    assert abs(spot(linkage.coupler) - rocker_pin(1)) < 1e-3
    assert abs(spot(linkage.rocker) - rocker_pin(1)) < 1e-3
    assert not any(obj.animation_data and obj.animation_data.drivers for obj in bpy.data.objects)


def test_removing_a_top_hinge_leaves_the_lower_stages_closed():
    leader, stages = scissor_lift()
    with pytest.warns(UserWarning, match="was opened"):
        api.hinge_of(stages[2][0]).remove()
    leader.angle = 0.5
    assert abs(spot(stages[1][0]) - 8j * math.sin(0.9)) < 1e-3


@pytest.mark.parametrize("how", ["duplicate", "copy_objects"])
def test_a_copy_follows_its_own_leader(how):
    original = FourBar(parent=link(name="Root")).close()
    objects = list(bpy.data.objects)
    if how == "duplicate":
        select(*objects)
        bpy.ops.object.duplicate()
    else:
        api.copy_objects(objects, api.Rotation(pin(9), 1), 1)
    bpy.data.objects["Root.001"].matrix_world = np.eye(4).tolist()
    copy = FourBar.__new__(FourBar)
    copy.coupler, copy.rocker = bpy.data.objects["Coupler.001"], bpy.data.objects["Rocker.001"]
    copy.leader = api.hinge_of(bpy.data.objects["Crank.001"])
    assert copy.error(TURNS[:20]) < 1e-3
    api.hinge_of(copy.rocker).move_to(pin(3.5))
    formula = partial(rocker_pin, rocker=abs(rocker_pin(0) - 3.5), base=3.5)
    assert copy.error(TURNS[:20], formula) < 1e-3
    assert abs(spot(original.rocker) - rocker_pin(0)) < 1e-3
    assert original.error(TURNS[:20]) < 1e-3


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("gltf", {"export_animation_mode": "SCENE", "export_anim_scene_split_object": False}),
        ("fbx", {}),
    ],
)
def test_a_linkage_exports_with_its_motion(kind, options, round_trip):
    crank = FourBar().close().leader.obj
    scene = bpy.context.scene
    scene.frame_start, scene.frame_end = 0, 24
    for frame in range(25):
        crank.rotation_euler.z = frame * 0.3
        crank.keyframe_insert("rotation_euler", index=2, frame=frame)
    scene.frame_set(0)
    round_trip(kind, **options)
    for frame in (17, 3, 24, 10):
        bpy.context.scene.frame_set(frame)
        for name in ("Coupler", "Rocker"):
            assert abs(spot(bpy.data.objects[name]) - rocker_pin(frame * 0.3)) < 1e-3


def test_a_flap_inside_a_mesh_can_be_a_part():
    linkage = FourBar()
    corners = [place(point) for point in (3.2, linkage.joint, 4 + 1j, 3.2 - 1j, 4 - 1j)]
    sheet = mesh(corners, [(0, 1, 2), (0, 3, 4)])
    pick(edit(sheet), lambda co: min((co - corners[index]).length for index in (1, 2)) < 1e-4)
    api.add_hinge([sheet], pin(3.2), use_bone=True)
    leave_edit()
    api.close_loop(linkage.leader, linkage.coupler, sheet, pin(linkage.joint))
    for angle in TURNS[:20]:
        linkage.leader.angle = angle
        shown = sheet.evaluated_get(bpy.context.evaluated_depsgraph_get())
        corner = shown.matrix_world @ shown.data.vertices[1].co
        assert (corner - place(rocker_pin(angle))).length < 1e-3


def test_a_linkage_plays_untrusted_and_without_a_dependency_cycle(tmp_path, capfd):
    crank = FourBar().close().leader.obj
    for frame in range(1, 9):
        crank.rotation_euler.z = 2.0 * frame
        crank.keyframe_insert("rotation_euler", index=2, frame=frame)
    path = str(tmp_path / "linkage.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.open_mainfile(filepath=path, use_scripts=False)
    for frame in (7, 2, 8, 4):
        bpy.context.scene.frame_set(frame)
        assert abs(spot(bpy.data.objects["Coupler"]) - rocker_pin(2.0 * frame)) < 1e-3
    assert "cycle" not in "".join(capfd.readouterr()).replace(tmp_path.name, "").lower()


@pytest.mark.parametrize("change", ["apply", "origin", "delete"])
def test_a_loop_outlasts_a_change_of_its_parts_own_spaces(change):
    block = cube("Block", location=(1, 2, 3), rotation_euler=(0, 0.5, 0), scale=(2, 2, 2))
    crank, leader = bar(0, 1, "Crank")
    rod, rod_hinge = bar(1, 4, "Rod", crank)
    piston, _ = bar(4, 4, "Piston", rod)
    api.close_loop(leader, block, piston, rail(0, 1), slides=True)
    select(block)
    if change == "apply":
        bpy.ops.object.transform_apply()
    elif change == "origin":
        api.set_origin([block], pin(2j))
    else:
        bpy.ops.object.delete()
        assert "Block" not in bpy.data.objects
    leader.angle = 1
    leader.move_to(leader.axis)
    assert rod_hinge.leader == leader
    for t in TURNS[:20]:
        leader.angle = t
        assert abs(spot(piston) - math.cos(t) - math.sqrt(9 - math.sin(t) ** 2)) < 1e-3


def test_a_loop_of_bones_is_solved_again_after_they_are_renamed():
    linkage, rig = four_bar_of_bones()
    linkage.close()
    for bone in list(rig.data.bones):
        bone.name = f"New {bone.name}"
    linkage.leader = api.Hinge(rig, "New Crank")
    assert linkage.error(TURNS[:20]) < 1e-3
    api.Hinge(rig, "New Rocker").move_to(pin(3.5))
    formula = partial(rocker_pin, rocker=abs(rocker_pin(0) - 3.5), base=3.5)
    assert linkage.error(TURNS[:20], formula) < 1e-3


def test_the_joint_holds_where_keys_take_the_leader_beyond_a_lock():
    linkage = long_crank()
    crank = linkage.leader.obj
    for frame, angle in ((30, 2 * math.tau), (1, 0)):
        crank.rotation_euler.z = angle
        crank.keyframe_insert("rotation_euler", index=2, frame=frame)
    with pytest.warns(UserWarning, match="locks"), pytest.warns(UserWarning, match="keys beyond"):
        linkage.close()
    for frame in range(1, 31):
        bpy.context.scene.frame_set(frame)
        assert abs(spot(linkage.coupler) - spot(linkage.rocker)) < 1e-3


@pytest.mark.filterwarnings("ignore:The linkage locks")
def test_closing_a_loop_again_hands_it_to_the_new_leader():
    linkage = FourBar().close().close()
    crank = linkage.leader
    linkage.leader = linkage.rocker_hinge
    linkage.close()
    assert (crank.leader, linkage.rocker_hinge.leader) == (linkage.rocker_hinge, None)
    assert linkage.error([0.1, 0.3], lambda t: 3.2 + (rocker_pin(0) - 3.2) * rect(1, t)) < 1e-3
    with pytest.warns(UserWarning, match="was opened") as caught:
        crank.unlink()
    assert len(caught) == 1
    assert linkage.rocker_hinge.limits is None


def test_a_refused_second_joint_leaves_the_first_in_place():
    linkage = FourBar().close()
    before = state()
    askew = api.Axis((1, 0, 0), place(linkage.joint)[:])
    with pytest.raises(api.AxisRotateError, match="could not move"):
        api.close_loop(linkage.rocker_hinge, linkage.coupler, linkage.rocker, askew)
    assert state() == before
    assert linkage.error(TURNS[:20]) < 1e-3


def test_limits_may_leave_out_a_rest_pose_that_the_linkage_cannot_reach():
    linkage = long_crank()
    crank = linkage.leader.obj
    crank.rotation_euler.z = 2.5  # The same pose, with its rest 2.5 radians back.
    for child in crank.children:
        child.matrix_parent_inverse = Matrix.Rotation(-2.5, 4, "Z") @ child.matrix_parent_inverse
    with pytest.warns(UserWarning, match="locks"):
        linkage.close()
    linkage.leader.limits = (2.3, 2.6)
    assert linkage.error([2.3, 2.6], lambda t: long_crank_pin(t - 2.5)) < 1e-3
    with pytest.raises(api.AxisRotateError, match="lower one first"):
        linkage.leader.limits = (2.6, 2.3)


def test_a_loop_keeps_no_deleted_hinge_in_the_file():
    select(FourBar().close().rocker_hinge.obj)
    bpy.ops.object.delete()
    assert "Rocker Hinge" not in bpy.data.objects


def test_a_posed_loop_is_solved_again_in_its_armatures_edit_mode():
    linkage, rig = four_bar_of_bones()
    linkage.close().leader.angle = 1
    select(rig)
    bpy.ops.object.mode_set(mode="EDIT")
    api.Hinge(rig, "Coupler").move_to(pin(0.9))
    assert rig.mode == "EDIT"
    bpy.ops.object.mode_set(mode="OBJECT")
    formula = partial(rocker_pin, crank=0.9, coupler=abs(rocker_pin(0) - 0.9))
    assert linkage.error(TURNS[:20], formula) < 1e-3


@pytest.mark.parametrize("geared", ["idler", "crank"])
def test_a_new_ratio_on_the_way_to_the_crank_solves_the_loop_again(geared):
    linkage = FourBar()
    crank, (_, idler), (_, motor) = linkage.leader, bar(-2, -1, "Idler"), bar(-4, -3, "Motor")
    api.link_hinges(motor, idler)
    api.link_hinges(idler, crank)
    linkage.leader = motor
    linkage.close()
    leader, follower = (motor, idler) if geared == "idler" else (idler, crank)
    api.link_hinges(leader, follower, -0.5)
    assert linkage.error(TURNS[:20], lambda t: rocker_pin(-t / 2)) < 1e-3
    with pytest.warns(UserWarning, match="was opened"):
        follower.unlink()


def test_new_limits_on_a_follower_stop_its_leader_until_they_are_cleared():
    linkage = FourBar().close()
    with pytest.warns(UserWarning, match="locks"):
        linkage.rocker_hinge.limits = (-0.1, 0.2)
    assert linkage.error(np.linspace(*linkage.leader.limits, 20)) < 1e-3
    with pytest.warns(UserWarning, match="comes apart"):
        linkage.leader.limits = None
    linkage.rocker_hinge.limits = None
    assert linkage.error(TURNS[:20]) < 1e-3
