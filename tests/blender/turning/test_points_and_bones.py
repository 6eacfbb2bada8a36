"""Curves, surfaces, lattices and bones."""

import math

import bpy
import numpy as np
import pytest
import staging as s
from reference import OBLIQUE, turn_matrix, turned
from staging import AWKWARD, api, close, same

ops = bpy.ops.axisrot
EVEN = {**AWKWARD, "scale": (1.5, 1.5, 1.5)}

pytestmark = pytest.mark.filterwarnings("error")


def editing(add, **properties):
    add()
    obj = bpy.context.object
    for name, value in properties.items():
        setattr(obj, name, value)
    bpy.ops.object.mode_set(mode="EDIT")
    return obj


def positions(obj):
    """Each point's world position, with a Bezier point's handles after it."""
    if obj.type == "LATTICE":
        found = [point.co_deform[:] for point in obj.data.points]
    else:
        (spline,) = obj.data.splines
        found = [point.co[:3] for point in spline.points]
        found += [v[:] for p in spline.bezier_points for v in (p.co, p.handle_left, p.handle_right)]
    return s.carried(s.matrix(obj), found)


def preview_restores(state):
    before, turn = state(), s.turn(*OBLIQUE)
    (movable,) = s.addon("operators.support.from_context").movables_in(bpy.context)
    assert np.isfinite(movable.center()).all()
    preview = movable.preview(turn.axis)
    preview.show(turn)
    assert np.abs(state() - before).max() > 0.1
    preview.restore()
    same(state(), before)


@pytest.mark.parametrize(
    ("add", "moved"),
    [
        (bpy.ops.curve.primitive_bezier_curve_add, 3),
        (bpy.ops.curve.primitive_nurbs_path_add, 1),
        (bpy.ops.surface.primitive_nurbs_surface_sphere_add, 1),
        (lambda: bpy.ops.object.add(type="LATTICE"), 1),
    ],
    ids=["bezier", "path", "surface", "lattice"],
)
def test_the_selected_point_turns(add, moved):
    obj = editing(add, **AWKWARD)
    (bpy.ops.lattice if obj.type == "LATTICE" else bpy.ops.curve).select_all(action="DESELECT")
    with pytest.raises(RuntimeError, match="Nothing is selected"):
        ops.rotate()
    if moved == 3:
        obj.data.splines[0].bezier_points[0].select_control_point = True
    else:
        (obj.data if obj.type == "LATTICE" else obj.data.splines[0]).points[0].select = True
    for command, options in ((ops.extrude, {}), (ops.fold, {}), (ops.rotate, {"detach": True})):
        with pytest.raises(RuntimeError, match="only on meshes"):
            command(**options)
    preview_restores(lambda: positions(obj))
    before = positions(obj)
    ops.rotate(**s.custom(*OBLIQUE))
    s.leave_edit()
    close(positions(obj)[:moved], turned(before[:moved], *OBLIQUE))
    close(positions(obj)[moved:], before[moved:], 1e-6)


def test_an_automatic_handle_turns_alone():
    obj = editing(bpy.ops.curve.primitive_bezier_circle_add)
    bpy.ops.curve.select_all(action="DESELECT")
    obj.data.splines[0].bezier_points[0].select_left_handle = True
    before = positions(obj)
    ops.rotate(**s.custom(*OBLIQUE))
    close(positions(obj)[:2], [before[0], turned(before[1], *OBLIQUE)])


def test_a_2d_curve_turns_only_in_its_plane():
    obj = editing(bpy.ops.curve.primitive_bezier_circle_add)
    obj.data.dimensions = "2D"
    before = positions(obj)
    with pytest.raises(RuntimeError, match="2D curve"):
        ops.rotate(**s.custom(*OBLIQUE))
    ops.rotate(angle=0.5)
    close(positions(obj), turned(before, (0, 0, 1), (0, 0, 0), math.degrees(0.5)))


def arm(connected=True, **properties):
    rig = s.link(bpy.data.armatures.new("Rig"), "Rig", **properties)
    bpy.ops.object.mode_set(mode="EDIT")
    joints, parent = [(0, 0, 0), (1, 0.2, 1), (2, 1, 1), (2.5, 1, 0)], None
    for name, head, tail in zip("ABC", joints, joints[1:]):
        bone = rig.data.edit_bones.new(name)
        bone.head, bone.tail, bone.roll, bone.parent = head, tail, 0.4, parent
        bone.use_connect, parent = connected, bone
    bpy.ops.armature.select_all(action="DESELECT")
    return rig


def frames(rig):
    bones = rig.data.edit_bones if rig.mode == "EDIT" else rig.pose.bones
    place = s.matrix(rig)
    return place @ np.array([bone.matrix for bone in bones])


def test_edit_bones_turn_with_their_roll_and_stay_connected():
    rig = arm(**EVEN)
    a, b, c = rig.data.edit_bones
    a.select_tail = b.select = b.select_head = b.select_tail = c.select_head = c.select_tail = True
    preview_restores(lambda: frames(rig))
    before = frames(rig)
    ops.rotate(**s.custom(*OBLIQUE))
    close(frames(rig)[1:], turn_matrix(*OBLIQUE) @ before[1:])
    same([a.head, a.tail], [(0, 0, 0), b.head])


def test_edit_bones_mirror_and_locks():
    rig = arm(connected=False)
    a, b, c = rig.data.edit_bones
    a.name, b.name, c.lock, rig.data.use_mirror_x = "Arm.L", "Arm.R", True, True
    for bone in (a, c):
        bone.select = bone.select_head = bone.select_tail = True
    with pytest.warns(UserWarning, match='"C" did not turn'):
        api.rotate_selected([rig], s.turn(*OBLIQUE))
    close(a.tail, turned((1, 0.2, 1), *OBLIQUE))
    close([b.tail, c.tail], [np.multiply(a.tail, (-1, 1, 1)), (2.5, 1, 0)])


def test_several_locked_bones_are_named_in_the_plural():
    rig = arm(connected=False)
    bpy.ops.armature.select_all(action="SELECT")
    rig.data.edit_bones["A"].lock = rig.data.edit_bones["C"].lock = True
    with pytest.warns(UserWarning, match='"A", "C" did not turn: they are locked'):
        api.rotate_selected([rig], s.turn(*OBLIQUE))


def test_the_inner_points_of_a_lattice_with_outside_follow_as_in_blender():
    obj = editing(lambda: bpy.ops.object.add(type="LATTICE"))
    s.leave_edit()
    obj.data.points_u = obj.data.points_v = obj.data.points_w = 4
    obj.data.use_outside = True
    for index, point in enumerate(obj.data.points):
        point.select = index < 16
    twin = s.link(obj.data.copy())
    bpy.ops.object.select_all(action="DESELECT")
    s.select(twin)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.transform.rotate(
        value=0.5, constraint_axis=(False, False, True), center_override=(1, 0, 0)
    )
    s.leave_edit()
    s.select(obj)
    bpy.ops.object.mode_set(mode="EDIT")
    preview_restores(lambda: positions(obj))
    ops.rotate(angle=0.5, origin=(1, 0, 0))
    s.leave_edit()
    close(positions(obj), positions(twin))


def test_only_an_editable_override_is_posed(tmp_path):
    rig, path = arm(connected=False), str(tmp_path / "library.blend")
    s.leave_edit()
    bpy.data.libraries.write(path, {rig})
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(path, link=True) as (_, linked):
        linked.objects = ["Rig"]
    rig = linked.objects[0].override_create()
    bpy.context.scene.collection.objects.link(rig)
    rig.override_library.is_system_override = False
    s.select(rig)
    posing(rig, "B")
    before = frames(rig)
    rig.override_library.is_system_override = True
    with pytest.raises(api.AxisRotateError, match="editable library override"):
        api.rotate_selected([rig], s.turn(*OBLIQUE))
    same(frames(rig), before)
    rig.override_library.is_system_override = False
    api.rotate_selected([rig], s.turn(*OBLIQUE))
    close(frames(rig)[1], turn_matrix(*OBLIQUE) @ before[1])


def posing(rig, names):
    bpy.ops.object.mode_set(mode="POSE")
    for bone in rig.pose.bones:
        (bone if hasattr(bone, "select") else bone.bone).select = bone.name in names
        bone.rotation_quaternion = (1, 0.2, -0.1, 0.3)


@pytest.mark.parametrize("names", ["B", "AC", "ABC"])
@pytest.mark.parametrize("option", [None, "use_inherit_rotation", "use_local_location"])
def test_each_pose_bone_moves_once(names, option):
    rig = arm(connected=False, **{**EVEN, "scale": (-1.5, 1.5, 1.5)})
    for bone in rig.data.edit_bones if option else ():
        setattr(bone, option, False)
    posing(rig, names)
    rig.pose.bones["B"].rotation_mode = "ZXY"
    preview_restores(lambda: frames(rig))
    before, rows = frames(rig), ["ABC".index(name) for name in names]
    ops.rotate(**s.custom(*OBLIQUE))
    close(frames(rig)[rows], turn_matrix(*OBLIQUE) @ before[rows], 1e-4)


def test_a_connected_pose_bone_turns_only_around_its_head_and_is_keyed():
    rig = arm()
    posing(rig, "B")
    before = frames(rig)
    with pytest.warns(UserWarning, match='"B" did not turn: it is connected'):
        api.rotate_selected([rig], s.turn(*OBLIQUE))
    same(frames(rig), before)
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    bpy.context.preferences.edit.use_keyframe_insert_available = False
    turn = (OBLIQUE[0], before[1, :3, 3], 50)
    api.rotate_selected([rig], s.turn(*turn))
    rig.pose.bones["B"].rotation_quaternion = (1, 0, 0, 0)
    bpy.context.scene.frame_set(2)
    close(frames(rig)[1], turn_matrix(*turn) @ before[1])


def test_a_bone_turns_if_pose_mode_shows_it():
    rig = arm(connected=False)
    rig.data.edit_bones["B"].hide = True
    posing(rig, "B")
    before = frames(rig)
    assert bpy.context.selected_pose_bones == [rig.pose.bones["B"]]
    ops.rotate(**s.custom(*OBLIQUE))
    close(frames(rig)[1], turn_matrix(*OBLIQUE) @ before[1])
