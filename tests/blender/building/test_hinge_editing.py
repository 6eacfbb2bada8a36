"""A hinge that exists: finding it, its angle and limits, moving its axis, and removing it."""

import math
from pathlib import Path

import bpy
import numpy as np
import pytest
import staging as s
from reference import turn_matrix
from staging import AWKWARD, api, close

pytestmark = pytest.mark.filterwarnings("ignore:.*leaves shear")

FILES = Path(__file__).parents[1] / "files"
Z = ((0, 0, 1), (1, 1, 0))
OLD = ((1, -2, 0.5), (1, 2, 3))
NEW = ((-1, -1, -3), (0, -1, 2))
PARENTS = ["none", "plain", "mirrored", "stretched", "vertices", "bone"]


def door_under(kind):
    if kind == "bone":
        bpy.ops.object.armature_add(location=(1, 0, 2))
        parent = bpy.context.object
        parent.pose.bones[0].rotation_quaternion = (0.8, 0.6, 0, 0)
    else:
        scale = {"mirrored": (-2, 2, 2), "stretched": (1, -2, 0.5)}.get(kind, (1, 1, 1))
        placement = {"location": (1, 0, 2), "rotation_euler": (0.3, 0.5, 1), "scale": scale}
        parent = None if kind == "none" else s.cube("Frame", **placement)
    door = s.cube("Door", parent=parent, **AWKWARD)
    if kind == "bone":
        door.parent_type, door.parent_bone = "BONE", "Bone"
    if kind == "vertices":
        door.parent_type, door.parent_vertices = "VERTEX_3", (0, 1, 2)
    return door


def hinged(objects, line, **options):
    return api.Hinge(api.add_hinge(objects, api.Axis(*line), **options))


def box(name, low, high):
    low, high = np.array(low), np.array(high)
    return s.cube(name, location=(low + high) / 2, scale=(high - low) / 2)


def key_everything(obj):
    for path in ("location", "rotation_euler", "scale"):
        obj.keyframe_insert(path, frame=1)


def check_swing(hinge, door, rest, line, limits=(-math.inf, math.inf)):
    """Set the raw channel, so that Blender's constraint has to do the stopping."""
    for degrees in (0, 40, 110, 150, -100, -160):
        hinge.obj.rotation_euler.z = math.radians(degrees)
        reached = np.clip(degrees, *limits)
        close(s.matrix(door), turn_matrix(*line, reached) @ rest, 2e-4)
        close(hinge.angle, math.radians(reached))


def test_a_hinge_is_found_from_all_that_hangs_on_it():
    door = s.cube()
    handle = s.link(parent=door)
    assert api.hinge_of(handle) is None
    hinge = hinged([door], OLD)
    assert {api.hinge_of(obj) for obj in (handle, door, hinge.obj)} == {hinge}
    hinge.angle = 20
    close(hinge.angle, 20)
    close(hinge.axis.direction, api.Axis(*OLD).direction)


def test_bad_values_change_nothing():
    door = s.cube()
    hinge = hinged([door], Z)
    for call, message in (
        (lambda: api.Hinge(door), "no hinge"),
        (lambda: api.hinge_of(door, "Lid"), "no bone"),
        (lambda: api.hinge_of("Door"), "Expected an object"),
        (lambda: setattr(hinge, "angle", math.nan), "angle"),
        (lambda: setattr(hinge, "angle", 1e39), "beyond"),
        (lambda: setattr(hinge, "limits", (1, 2)), "starts at 0"),
        (lambda: setattr(hinge, "limits", 3), "two finite"),
        (lambda: hinge.move_to((0, 0, 1)), "[Aa]xis"),
        (hinge.limit_by_contact, "hits nothing"),
    ):
        with pytest.raises(api.AxisRotateError, match=message):
            call()
    assert (len(bpy.data.objects), hinge.angle, hinge.limits) == (2, 0, None)
    hinge.obj.driver_add("rotation_euler", 2)
    with pytest.raises(api.AxisRotateError, match="driver"):
        hinge.angle = 1
    hinge.remove()
    for call in (hinge.remove, lambda: hinge.angle, lambda: hinge.axis, lambda: hinge.obj):
        with pytest.raises(api.AxisRotateError, match="removed"):
            call()


@pytest.mark.parametrize("kind", PARENTS)
@pytest.mark.parametrize("line", [Z, NEW, ((0, 0, -1), (1, 0, 0))], ids=str)
def test_limits_come_and_go(kind, line):
    door = door_under(kind)
    rest = s.matrix(door)
    hinge = hinged([door], line)
    hinge.angle = math.radians(30)
    key_everything(hinge.obj)
    for limits in ((-45, 120), (-170, 140)):
        hinge.limits = np.radians(limits)
        bpy.context.scene.frame_set(2)
        close(s.matrix(door), turn_matrix(*line, 30) @ rest, 2e-4)
        for degrees in (-100, 110, 150):
            hinge.obj.rotation_euler.z = math.radians(degrees)
            close(s.matrix(door), turn_matrix(*line, np.clip(degrees, *limits)) @ rest, 2e-4)
    hinge.limits = None
    assert not hinge.obj.constraints
    close(s.matrix(door), turn_matrix(*line, 140) @ rest, 2e-4)


@pytest.mark.parametrize(("before", "after"), [(750, 30), (-730, -10), (840, 90), (170, 90)])
def test_new_limits_drop_whole_turns(before, after):
    door = s.cube()
    hinge = hinged([door], Z)
    hinge.angle = math.radians(before)
    hinge.limits = np.radians((-45, 90))
    close(hinge.obj.rotation_euler.z, math.radians(after))
    close(s.matrix(door), turn_matrix(*Z, after))


def test_keys_beyond_new_limits_stay_and_are_warned_of():
    door = s.cube()
    hinge = hinged([door], Z, keys=[(1, 0), (9, math.radians(400))])
    with pytest.warns(UserWarning, match="keys beyond"):
        hinge.limits = (0, 1)
    bpy.context.scene.frame_set(9)
    close(hinge.obj.rotation_euler.z, math.radians(400))
    close(s.matrix(door), turn_matrix(*Z, math.degrees(hinge.angle)))


@pytest.mark.parametrize("kind", PARENTS)
@pytest.mark.parametrize("extra", ["", "limits", "keys"])
def test_moving_the_axis_keeps_the_rest_pose(kind, extra):
    door = door_under(kind)
    rest = s.matrix(door)
    limits = (-165, 155) if extra == "limits" else None
    hinge = hinged([door], OLD, limits=limits and np.radians(limits))
    hinge.angle = math.radians(50)
    if extra == "keys":
        key_everything(hinge.obj)
    hinge.move_to(api.Axis(*NEW))
    bpy.context.scene.frame_set(2)
    close(s.matrix(door), turn_matrix(*NEW, 50) @ rest, 2e-4)
    close([hinge.axis.direction, hinge.axis.origin], [api.Axis(*NEW).direction, NEW[1]])
    check_swing(hinge, door, rest, NEW)


@pytest.mark.parametrize("kind", PARENTS)
@pytest.mark.parametrize("degrees", [0, 50])
@pytest.mark.parametrize("limits", [None, (-1, 1)])
def test_removing_leaves_the_door_where_it_is(kind, degrees, limits):
    door = door_under(kind)
    parent, names, basis = door.parent, set(bpy.data.objects.keys()), door.matrix_basis.copy()
    hinge = hinged([door], OLD, limits=limits, keys=[(1, 0), (9, 1)])
    hinge.angle = math.radians(degrees)
    posed = s.matrix(door)
    hinge.remove()
    close(s.matrix(door), posed, 1e-4)
    assert (door.parent, set(bpy.data.objects.keys()), len(bpy.data.actions)) == (parent, names, 0)
    close(door.scale, AWKWARD["scale"])
    if parent or not degrees:
        close(door.matrix_basis, basis)


@pytest.mark.parametrize("kind", PARENTS)
@pytest.mark.parametrize("limits", [None, (-165, 155)])
@pytest.mark.parametrize("limited_later", [False, True])
def test_a_hinge_further_down_stays_right(kind, limits, limited_later):
    door = door_under(kind)
    rest = s.matrix(door)
    lower = hinged([door], NEW, limits=None if limited_later else limits and np.radians(limits))
    upper = hinged([lower.obj], Z)
    lower.limits = limits and np.radians(limits)
    lower.angle, upper.angle = 0.5, math.radians(70)
    upper.move_to(api.Axis(*OLD))
    upper.remove()
    close(lower.angle, 0.5)
    carry = turn_matrix(*OLD, 70)
    line = (carry[:3, :3] @ NEW[0], (carry @ (*NEW[1], 1))[:3])
    check_swing(lower, door, carry @ rest, line)
    lower.limits = np.radians((-150, 120))
    check_swing(lower, door, carry @ rest, line, (-150, 120))
    lower.remove()
    assert not any(obj.type == "EMPTY" for obj in bpy.data.objects)


def test_an_animated_part_keeps_its_pose_and_its_keys():
    door = s.cube(**AWKWARD)
    key_everything(door)
    hinge = hinged([door], OLD)
    hinge.angle = 1
    posed = s.matrix(door)
    with pytest.warns(UserWarning, match="delta transform"):
        hinge.remove()
    bpy.context.scene.frame_set(5)
    close(s.matrix(door), posed)


def test_an_artists_locked_empty_is_no_mount_to_remove():
    root = s.link(name="Root", lock_location=[True] * 3, lock_rotation=[True] * 3)
    root.lock_scale = [True] * 3
    door = s.cube(parent=root)
    hinged([door], Z).remove()
    assert door.parent.name == "Root"


def test_stored_axes_stay():
    door = s.cube()
    hinge = hinged([door], Z)
    hinge.angle = math.pi / 2
    api.save_axis("Hinge", api.object_axis(hinge.obj))
    api.save_axis("Door", api.object_axis(door))
    hinge.move_to(api.Axis((0, 0, 1), (-1, 1, 0)))
    close(api.saved_axis("Hinge").origin, (1, 1, 0))
    hinge.remove()
    close([api.saved_axis(name).origin for name in ("Hinge", "Door")], [(1, 1, 0), (0, 2, 0)])


@pytest.mark.parametrize("file", ["hinges_first_release.blend", "hinges_unmarked.blend"])
@pytest.mark.parametrize("name", ["Plain", "Limited", "Tilted", "Cabinet Door", "Outer Leaf"])
@pytest.mark.parametrize("moves_first", [False, True])
def test_hinges_of_older_files(file, name, moves_first):
    bpy.ops.wm.open_mainfile(filepath=str(FILES / file))
    door = bpy.data.objects[name]
    rest, hinge = s.matrix(door), api.hinge_of(door)
    line = (hinge.axis.direction, hinge.axis.origin)
    if moves_first:
        hinge.move_to(api.Axis(*NEW))
        line = NEW
    hinge.limits = np.radians((-150, 120))
    check_swing(hinge, door, rest, line, (-150, 120))
    posed = s.matrix(door)
    names = {hinge.obj.name, f"{hinge.obj.name} Mount"}
    hinge.remove()
    close(s.matrix(door), posed, 1e-4)
    assert not names & set(bpy.data.objects.keys())


@pytest.mark.parametrize("sign", [1, -1])
def test_a_shut_door_opens_one_way_up_to_the_wall(sign):
    door = box("Door", (0, -0.1, 0), (1, 0, 2))
    box("Stop", (0.9, -0.2, 0), (1.1, -0.1, 2))
    box("Wall", (-0.1, 0.5, 0), (0, 2, 2))
    hinge = hinged([door], ((0, 0, sign), (0, 0, 0)), limits=(-0.2, 0.2), keys=[(1, 0), (9, 0)])
    hinge.angle = 0.1 * sign
    close(hinge.limit_by_contact(), sorted((0, sign * math.pi / 2)), 1e-4)
    close([*hinge.limits, hinge.angle], [*sorted((0, sign * math.pi / 2)), 0.1 * sign], 1e-4)


def test_a_bone_hinge_takes_limits_from_contact():
    points = [(x, y, 0) for x in (-1, 0, 1) for y in (0, 1)]
    sheet = s.mesh(points, [(0, 2, 3, 1), (2, 4, 5, 3)])
    box("Above", (-0.1, -1, 0.5), (0, 2, 2))
    box("Below", (-2, -1, -1), (2, 2, -0.5))
    s.pick(s.edit(sheet), lambda co: co.x > -0.5)
    api.add_hinge([sheet], api.Axis((0, -1, 0)), use_bone=True)
    s.leave_edit()
    hinge = api.hinge_of(sheet)
    close(hinge.limit_by_contact(), np.radians((-30, 90)), 1e-4)
    hinge.angle = 3
    close(hinge.angle, math.pi / 2, 1e-4)


def test_the_operators():
    door = s.cube()
    s.select(door)
    assert not bpy.ops.axisrot.remove_hinge.poll()
    bpy.ops.axisrot.add_hinge(direction=Z[0], origin=Z[1])
    hinge = api.hinge_of(door)
    hinge.angle = 2
    bpy.ops.axisrot.limit_hinge(action="ADD")
    close(hinge.limits, (-math.pi / 2, 2))
    bpy.ops.axisrot.limit_hinge(action="CLEAR")
    assert hinge.limits is None
    bpy.ops.axisrot.move_hinge(direction=NEW[0], origin=NEW[1])
    close(s.matrix(door), turn_matrix(*NEW, math.degrees(2)))
    bpy.ops.axisrot.remove_hinge()
    assert list(bpy.data.objects) == bpy.context.selected_objects == [bpy.context.object] == [door]


def test_an_axis_on_an_open_door_is_taken_where_the_door_is_shut():
    door = s.cube()
    hinge = hinged([door], Z)
    hinge.angle = 1
    s.select(door)
    bpy.ops.axisrot.move_hinge(source="OBJECT")
    close(s.matrix(door), turn_matrix((0, 0, 1), (0, 0, 0), math.degrees(1)))


def test_the_arrow_sticks_out():
    hinge = hinged([box("Door", (0, 0, 0), (1, 0.1, 5))], ((0, 0, 1), (0, 0, 0)))
    assert hinge.obj.show_in_front
    assert 5.5 < hinge.obj.empty_display_size < 7.5


def test_a_second_hinge_on_the_same_axis_is_warned_of(capfd):
    door = s.cube()
    hinged([door], Z)
    for origin, is_same in (((1, 1, 5), True), ((1, 1.01, 5), False)):
        s.select(door)
        bpy.ops.axisrot.add_hinge(direction=(0, 0, -1), origin=origin)
        assert ("on this axis already" in capfd.readouterr().out) == is_same


def test_which_stored_axes_are_left_from_another_door():
    is_left_over = s.addon("scene.storage.hinge_axes").is_left_over
    first, second = s.cube("First"), s.cube("Second", location=(9, 0, 0))
    post = s.cube("Post", location=(10.1, 1, 0), scale=(0.1, 0.1, 1))
    scene = bpy.context.scene
    assert is_left_over(api.object_axis(first), [second], scene)
    assert not is_left_over(api.object_axis(second), [second], scene)
    assert not is_left_over(api.object_axis(post), [second], scene)
    api.add_hinge([first], api.object_axis(post))
    assert is_left_over(api.object_axis(post), [second], scene)


def test_a_steep_hinge_with_later_limits_turns_by_the_source_hinge():
    door = s.cube()
    hinge = hinged([door], NEW)
    hinge.limits = np.radians((0, 120))
    s.select(door)
    bpy.ops.axisrot.rotate(source="HINGE", angle=math.radians(150))
    close(s.matrix(door), turn_matrix(*NEW, 120), 1e-4)


def test_a_bone_hinge_is_moved_and_removed():
    chest = s.cube()
    s.lid_of(chest)
    api.add_hinge([chest], api.Axis((-1, 0, 0), (0, 1, 1)), use_bone=True)
    s.leave_edit()
    hinge = api.hinge_of(chest)
    assert api.hinge_of(chest, hinge.bone) == hinge
    hinge.move_to(api.Axis((1, 0, 0), (0, -1, 1)))
    close([*hinge.axis.direction, *hinge.axis.origin[1:]], (1, 0, 0, -1, 1))
    hinge.remove()
    assert (list(bpy.data.objects), api.hinge_of(chest)) == ([chest], None)
