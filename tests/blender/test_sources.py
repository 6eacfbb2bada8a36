import itertools
import math

import bpy
import numpy as np
import pytest
import staging as s
from reference import OBLIQUE, turned
from staging import AWKWARD, api, close, is_line, same, stored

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


@pytest.mark.parametrize("deletion", ["operator", "data"])
def test_a_stored_axis_follows_its_object_until_that_is_deleted(deletion, tmp_path):
    obj = s.cube()
    s.lid_of(obj)
    set_axis(source="EDGE")
    s.leave_edit()
    obj.name = "Renamed"
    s.save_and_reopen(tmp_path)
    obj = bpy.data.objects["Renamed"]
    for name, value in AWKWARD.items():
        setattr(obj, name, value)
    ends = s.carried(s.matrix(obj), [(1, 1, 1), (-1, 1, 1)])
    is_line(api.stored_axis(), *ends)
    bpy.ops.object.delete() if deletion == "operator" else bpy.data.objects.remove(obj)
    is_line(api.stored_axis(), *ends)
    s.save_and_reopen(tmp_path)
    is_line(api.stored_axis(), *ends)
    assert not bpy.data.objects


def test_the_stored_axis_keeps_double_precision_and_can_be_typed(tmp_path):
    axis = api.Axis((0, 0, 1), (20000.123456789, 1 / 3, 0))
    api.set_axis(axis)
    s.save_and_reopen(tmp_path)
    assert api.stored_axis() == axis
    settings = bpy.context.scene.axisrot
    settings.axis.origin.z = 5
    settings.axis.direction.z = 0
    with pytest.raises(api.AxisRotateError, match="direction is zero"):
        api.stored_axis()
    settings.axis.direction.x = 2
    assert api.stored_axis() == api.Axis((1, 0, 0), (20000.123456789, 1 / 3, 5))
    assert settings.version == 1


def test_choosing_an_object_to_follow_leaves_the_axis_in_place():
    api.set_axis(api.Axis((1, 0, 0), (0, 1, 0)))
    obj = bpy.context.scene.axisrot.axis.owner = s.link(location=(5, 5, 5))
    is_line(api.stored_axis(), (0, 1, 0), (1, 1, 0))
    obj.location.z += 1
    is_line(api.stored_axis(), (0, 1, 1), (1, 1, 1))


def test_a_newer_format_is_neither_read_nor_overwritten():
    bpy.context.scene.axisrot.version = 99
    for call in (api.stored_axis, lambda: api.set_axis(api.Axis((1, 0, 0)))):
        with pytest.raises(api.AxisRotateError, match="newer"):
            call()


@pytest.mark.parametrize(
    ("where", "options", "message"),
    [
        (lambda co: True, {"direction": (0, 0, 0)}, "direction is zero"),
        (lambda co: True, {"direction": (math.inf, 0, 0)}, "three finite"),
        (lambda co: True, {"origin": (math.nan, 0, 0)}, "three finite"),
        (lambda co: True, {"angle": math.inf}, "finite number"),
        (lambda co: True, {"angle": math.nan}, "finite number"),
        (lambda co: True, {"source": "EDGE"}, "12 edges are selected.*shift-click"),
        (lambda co: True, {"source": "VERTICES"}, "selection has 8"),
        (lambda co: True, {"source": "NORMAL"}, "6 faces"),
        (lambda co: min(co) > 0, {"source": "EDGE"}, "No edge is selected"),
        (lambda co: False, {}, "No vertex is selected"),
    ],
)
def test_bad_input_changes_nothing(where, options, message):
    obj = s.cube()
    s.pick(s.edit(obj), where)
    before = s.local(obj)
    with pytest.raises(RuntimeError, match=message):
        rotate(**options)
    same(s.local(obj), before)


def test_wrong_modes_and_objects_are_explained():
    with pytest.raises(RuntimeError, match="No object is selected"):
        rotate()
    empty = s.link(name="Empty")
    with pytest.raises(RuntimeError, match="read from a mesh"):
        rotate(source="EDGE")
    speck = s.mesh([(1, 1, 1)] * 2, edges=[(0, 1)])
    for call, message in (
        (lambda: api.edge_axis(speck, 0), "zero length"),
        (lambda: api.edge_axis(speck, 1), "no edge 1"),
        (lambda: api.edge_axis(empty, 0), "Choose a mesh"),
        (lambda: api.rotate_objects(empty, s.turn(*OBLIQUE)), "Give a list"),
        (lambda: api.rotate_objects([None], s.turn(*OBLIQUE)), "Expected an object"),
        (lambda: api.rotate_objects([empty], 90), "such as Rotation"),
        (lambda: api.rotate_objects([empty], s.turn(*OBLIQUE[:2], 1e300)), "smaller one"),
        (lambda: api.rotate_selected([speck], s.turn(*OBLIQUE)), "Edit Mode"),
    ):
        with pytest.raises(api.AxisRotateError, match=message):
            call()
    s.cube()
    bpy.ops.object.mode_set(mode="VERTEX_PAINT")
    with pytest.raises(RuntimeError, match="Switch to Object Mode"):
        rotate()


def test_the_explanation_is_of_the_lids_far_corner():
    s.lid_of(s.cube())
    bpy.ops.axisrot.explain(source="EDGE", angle=math.pi / 2, method="SPLIT")
    assert "(-1, -1, 1) goes to (-1, 1, 3)" in bpy.data.texts[0].as_string()


@pytest.mark.parametrize("editing", [False, True])
def test_copied_python_runs(editing):
    obj = s.cube()
    before = s.world(obj)
    if editing:
        s.pick(s.edit(obj), lambda co: True)
    exec(api.as_python(s.turn(*OBLIQUE)), {})
    close(s.world(obj), turned(before, *OBLIQUE))


def test_no_operator_shows_a_traceback_in_any_state_with_any_source():
    states = (
        lambda: None,
        s.link,
        lambda: s.edit(s.cube()),
        lambda: s.lid_of(s.cube()),
        lambda: (s.lid_of(s.cube()), s.leave_edit()),
        lambda: s.pick(s.edit(s.cube()), lambda co: True),
        lambda: bpy.ops.object.armature_add(enter_editmode=True),
    )
    outcomes = set()
    for prepare, name in itertools.product(states, dir(bpy.ops.axisrot)):
        bpy.ops.wm.read_homefile(use_empty=True)
        prepare()
        operator = getattr(bpy.ops.axisrot, name)
        sources = operator.get_rna_type().properties.get("source")
        for options in [{"source": i.identifier} for i in sources.enum_items] if sources else [{}]:
            try:
                outcomes |= operator(**options)
            except RuntimeError as error:
                assert "Traceback" not in str(error)
                outcomes.add("refused")
    assert outcomes == {"FINISHED", "refused"}
