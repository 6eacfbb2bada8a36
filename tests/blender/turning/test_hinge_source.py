"""The source Hinge, and the axis just pointed at."""

import math

import bpy
import numpy as np
import pytest
import staging as s
from scipy.spatial.transform import Rotation
from staging import api, close

from_context = s.addon("operators.support.from_context")
pointed = s.addon("operators.support.pointed")
movable = s.addon("scene.turning.movable")
sources = s.addon("scene.axes.sources")
fcurves_of = s.addon("scene.access.animation").fcurves_of

ops = bpy.ops.axisrot
UPRIGHT = api.Axis((0, 0, 1), (1, 1, 0))
KINDS = pytest.mark.parametrize("kind", ["empty", "bone"])


def hinged(kind, limits=None):
    """Return a selected mesh and its hinge: a door around Z, or a flap that rises from +X."""
    limits = limits and tuple(np.radians(limits))
    if kind == "empty":
        obj = s.cube("Door")
        api.add_hinge([obj], UPRIGHT, limits)
    else:
        points = [(x, y, z) for x, z in [(-2, 2), (-1, 0), (0, 0), (2, 0)] for y in (0, 1)]
        obj = s.mesh(points, [(0, 2, 3, 1), (2, 4, 5, 3), (4, 6, 7, 5)])
        s.edit(obj)
        s.pick(s.bmesh_of(obj), lambda co: co[0] >= 0)
        api.add_hinge([obj], api.Axis((0, -1, 0)), limits, use_bone=True)
        s.leave_edit()
    s.select(obj)
    return obj, from_context.selected_hinge(bpy.context)


def degrees(hinge):
    return pytest.approx(math.degrees(hinge.owner.rotation_euler[hinge.channel]), abs=0.02)


def posed(obj):
    evaluated = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    return np.array([evaluated.matrix_world @ vert.co for vert in evaluated.data.vertices])


def rotate(angle, **options):
    return ops.rotate(source="HINGE", angle=math.radians(angle), **options)


def pose_mode_on(hinge):
    s.select(hinge.obj)
    bpy.ops.object.mode_set(mode="POSE")
    bpy.ops.pose.select_all(action="DESELECT")
    (hinge.owner if bpy.app.version >= (5, 0) else hinge.owner.bone).select = True


@KINDS
@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize("hand", ["RIGHT", "LEFT"])
@pytest.mark.parametrize("flip", [False, True])
def test_the_hinge_turns_as_its_axis_says_and_the_leaf_stays(kind, mirror, hand, flip):
    obj, hinge = hinged(kind)
    root = hinge.obj.parent or hinge.obj
    root.parent = s.link(scale=(2 * mirror, 2, 2), rotation_euler=(0.3, 0.2, 1))
    s.select(obj)
    ops.set_axis(source="HINGE", flip=flip)
    axis = bpy.context.scene.axisrot.axis.read()
    expected = posed(obj)
    moving = slice(None) if kind == "empty" else slice(4, None)
    vector = np.multiply(axis.direction, math.radians(30 if hand == "RIGHT" else -30))
    expected[moving] = Rotation.from_rotvec(vector).apply(expected[moving] - axis.origin)
    expected[moving] += axis.origin
    basis = obj.matrix_basis.copy()
    rotate(30, hand=hand, flip=flip)
    close(posed(obj), expected)
    assert obj.matrix_basis == basis
    assert degrees(hinge) == (30 if (hand == "RIGHT") != flip else -30)


@KINDS
def test_it_stops_at_a_limit_and_says_so(kind, capfd):
    _, hinge = hinged(kind, (0, 90))
    for _ in range(6):
        rotate(15)
    assert "limit" not in capfd.readouterr().out
    rotate(400)
    assert degrees(hinge) == 90
    assert "stopped at its limit of 90°" in capfd.readouterr().out
    rotate(-15)
    assert degrees(hinge) == 75


@KINDS
def test_auto_keying_keys_one_channel_with_whole_turns_unless_it_is_locked(kind):
    _, hinge = hinged(kind)
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    bpy.context.preferences.edit.use_keyframe_insert_available = False
    rotate(400)
    (curve,) = fcurves_of(hinge.obj)
    assert (curve.data_path, curve.array_index) == (hinge.data_path, hinge.channel)
    assert curve.evaluate(1) == pytest.approx(math.radians(400))
    curve.lock = True
    rotate(10)
    assert degrees(hinge) == 400


@KINDS
def test_a_preview_stops_at_the_limit_and_restores(kind):
    _, hinge = hinged(kind, (-10, 90))
    rotate(20)
    axis = hinge.read_axis().flipped()
    (turning,) = from_context.movables_in(bpy.context, on_hinge=True)
    close(np.degrees(turning.angle_range(axis)), (-70, 30), 1e-4)
    preview = turning.preview(axis)
    preview.show(api.Rotation.from_degrees(axis, 120))
    assert degrees(hinge) == -10
    preview.restore()
    assert degrees(hinge) == 20


@KINDS
def test_a_selected_hinge_stops_at_its_limit_around_an_equal_axis(kind):
    obj, hinge = hinged(kind, (0, 90))
    if kind == "bone":
        pose_mode_on(hinge)
    else:
        bystander = s.link(location=(2, 1, 0))
        s.select(hinge.obj, obj, bystander)
    turn = api.Rotation.from_degrees(hinge.read_axis().flipped(), -270)
    movable.turn_all(from_context.movables_in(bpy.context, axis=turn.axis), turn)
    assert degrees(hinge) == 90
    if kind == "empty":
        close(bystander.location, (1, 0, 0))
        close(obj.rotation_euler, 0)


@pytest.mark.parametrize(("limits", "expected"), [(None, -90), ((0, 300), 270), ((-40, 40), -40)])
def test_align_finds_a_way_within_the_limits(limits, expected):
    _, hinge = hinged("empty", limits)
    ops.align(source="HINGE", start=(2, 1, 0), target=(1, 0, 0))
    assert degrees(hinge) == expected
    assert math.degrees(bpy.context.scene.axisrot.angle) == pytest.approx(expected)


@pytest.mark.parametrize("in_pose_mode", [False, True])
@pytest.mark.parametrize("limit", [100, 170])
def test_a_posed_flap_swings_to_its_own_mesh_or_to_the_limit(in_pose_mode, limit):
    _, hinge = hinged("bone", (0, limit))
    rotate(25)
    if in_pose_mode:
        pose_mode_on(hinge)
    ops.swing(source="HINGE", angle=math.pi)
    # The flap's tip, 2 from the axis, meets the wall (-1 - t, 2t) where 5t² + 2t - 3 = 0.
    assert degrees(hinge) == min(limit, math.degrees(math.atan2(1.2, -1.6)))
    assert ops.swing(source="HINGE", angle=math.pi) == {"CANCELLED"}


def test_all_that_hangs_on_a_hinge_swings():
    door = s.mesh([(0, 0, 0), (1, 0, 0), (1, 0, 1)], [(0, 1, 2)])
    handle = s.mesh([(2, 0, 0), (3, 0, 0), (3, 0, 1)], [(0, 1, 2)])
    s.mesh([(0, 2, -1), (0, 5, -1), (0, 2, 5)], [(0, 1, 2)])
    empty = api.add_hinge([door, handle], api.Axis((0, 0, 1)))
    s.select(door)
    ops.swing(source="HINGE", angle=math.pi)
    assert empty.rotation_euler.z == pytest.approx(math.pi / 2, abs=1e-3)


def test_what_has_no_free_hinge_is_refused():
    obj, hinge = hinged("empty")
    assert from_context.panel_source(bpy.context) == "HINGE"
    s.lid_of(obj)
    with pytest.raises(RuntimeError, match="Leave Edit Mode"):
        rotate(10)
    s.leave_edit()
    hinge.obj.driver_add("rotation_euler", 2)
    assert from_context.panel_source(bpy.context) == "EDGE"
    with pytest.raises(RuntimeError, match="A driver sets"):
        rotate(10)
    s.select(s.cube())
    with pytest.raises(RuntimeError, match="does not hang on one hinge"):
        rotate(10)


def test_a_pointed_axis_follows_its_object_and_flip_while_the_selection_stays():
    cube = s.cube()
    s.select(cube)
    axis = s.addon("scene.axes.anchored_axis").AnchoredAxis((0, 0, 1), (1, 1, 0), cube)
    pointed.remember_pointed_axis(bpy.context, axis)
    cube.location.x = 3
    bpy.context.scene.axisrot.flip = True
    bpy.context.view_layer.update()
    found = pointed.pointed_axis(bpy.context)
    close([found.origin, found.direction], [(4, 1, 0), (0, 0, -1)])
    s.select(s.cube("Other"))
    assert pointed.pointed_axis(bpy.context) is None


def test_each_source_is_in_one_group():
    grouped = [name for names in sources.SOURCE_GROUPS.values() for name in names]
    assert sorted(grouped) == sorted(sources.SOURCES)
