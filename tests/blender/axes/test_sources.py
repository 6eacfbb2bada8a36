import math

import bpy
import numpy as np
import pytest
import staging as s
from reference import turned
from staging import AWKWARD, api, close, is_line, stored

rotate, set_axis = bpy.ops.axisrot.rotate, bpy.ops.axisrot.set_axis


@pytest.mark.parametrize("placing", [{}, AWKWARD])
@pytest.mark.parametrize("editing", [False, True])
def test_a_positive_angle_lifts_the_one_selected_face(placing, editing):
    obj = s.cube(**placing)
    for side in range(4):
        bm = s.edit(obj)
        top = s.pick(bm, lambda co: co.z > 0)
        index = s.click(bm, next(face for face in bm.faces if face.select).edges[side]).index
        if not editing:
            s.leave_edit()
        for axis in (stored("EDGE"), api.edge_axis(obj, index)):
            lifted = turned(s.world(obj)[top], axis.direction, axis.origin, 10)
            heights = s.carried(np.linalg.inv(s.matrix(obj)), lifted)[:, 2]
            assert np.sum(heights > 1.05) == 2
        s.leave_edit()


@pytest.mark.parametrize("command", ["rotate", "detach", "fold", "in Object Mode"])
def test_the_edge_that_a_shift_click_deselected_is_the_hinge(command):
    obj = s.cube()
    bm = s.edit(obj)
    s.pick(bm, lambda co: co.z > 0)
    bpy.ops.mesh.select_mode(type="EDGE")
    s.edge_at(bm, (0, 1, 1)).select = False
    bm.select_flush_mode()
    assert (obj.data.total_edge_sel, obj.data.total_face_sel) == (3, 0)
    if command == "in Object Mode":
        s.leave_edit()
    if command == "fold":
        bpy.ops.axisrot.fold(source="EDGE", angle=math.pi)
    else:
        rotate(source="EDGE", detach=command == "detach")
    close(s.world(obj).max(axis=0), (1, 1, 3))


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
@pytest.mark.parametrize("tip", [(1, -3, 2), (-2, 2, 0), (0, -1, 1)])
def test_otherwise_the_largest_component_is_positive(order, tip):
    obj = s.mesh([(0, 0, 0), tip], edges=[order])
    is_line(api.edge_axis(obj, 0), tip, (0, 0, 0))
    s.pick(s.edit(obj), lambda co: True)
    is_line(stored("EDGE"), tip, (0, 0, 0))
    is_line(stored("VERTICES"), tip, (0, 0, 0))


def test_clicked_vertices_give_the_direction():
    obj = s.cube(**AWKWARD)
    bm = s.edit(obj)
    for index in (2, 7, 0):
        s.click(bm, bm.verts[index])
    is_line(stored("VERTICES"), *s.world(obj)[[7, 0]])
    is_line(stored("VERTICES", flip=True), *s.world(obj)[[0, 7]])
    is_line(api.vertices_axis(obj, 3, 4), *s.world(obj)[[3, 4]])


def test_the_normal_is_square_to_the_stretched_face():
    obj = s.mesh([(0, 0, 0), (1, 0, 1), (0, 1, 2)], [(0, 1, 2)], **AWKWARD)
    s.pick(s.edit(obj), lambda co: True)
    a, b, c = s.world(obj)
    center, normal = (a + b + c) / 3, -np.cross(b - a, c - a)  # The object is mirrored.
    is_line(stored("NORMAL"), center, center + normal)
    is_line(api.normal_axis(obj, 0), center, center + normal)


def test_object_and_cursor_axes():
    obj = s.link(location=(1, 2, 3), rotation_euler=(math.pi / 2, 0, 0))
    is_line(stored("OBJECT"), (1, 2, 3), (1, 1, 3))
    is_line(api.object_axis(obj, "Y"), (1, 2, 3), (1, 2, 4))
    cursor = bpy.context.scene.cursor
    cursor.location, cursor.rotation_euler = (4, 5, 6), (0, 0, math.pi / 2)
    is_line(stored("CURSOR", local_axis="X"), (4, 5, 6), (4, 6, 6))
    is_line(api.cursor_axis(), (4, 5, 6), (4, 5, 7))


def test_in_object_mode_the_last_chosen_edge_turns_the_object():
    obj = s.cube()
    s.lid_of(obj)
    s.leave_edit()
    rotate(source="EDGE", angle=math.pi / 2)
    close(obj.location, (0, 0, 2))


def test_an_elbow_turns_around_its_own_head():
    bpy.ops.object.armature_add(enter_editmode=True, location=(2, 0, 0))
    arm = bpy.context.object
    upper, lower = arm.data.edit_bones[0], arm.data.edit_bones.new("Forearm")
    lower.head, lower.tail, lower.parent, lower.use_connect = upper.tail, (0, 0, 2), upper, True
    bpy.ops.armature.select_all(action="DESELECT")
    lower.select = lower.select_head = lower.select_tail = True
    arm.data.edit_bones.active = lower
    bpy.ops.object.mode_set(mode="POSE")
    s.is_line(s.stored("BONE", local_axis="X"), (2, 0, 1), (3, 0, 1))
    bpy.ops.axisrot.rotate(source="BONE", local_axis="X")
    s.close([arm.pose.bones[1].head, arm.pose.bones[1].tail], [(0, 0, 1), (0, -1, 1)])
