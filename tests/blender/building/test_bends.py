import math

import bmesh
import bpy
import mesh_checks as m
import numpy as np
import pytest
import reference
import staging as s
from mathutils import Matrix
from staging import api, close, same

pytestmark = pytest.mark.filterwarnings("error")

UP = s.turn((0, -1, 0), (40, 0, 0), 90)
ALLOWANCE = 1.5 * math.pi / 2


def plate(**placing):
    """From (0, 0, -1) to (100, 20, 0) in the world, however the object is placed."""
    obj = s.cube(**placing)
    shape = Matrix.LocRotScale((50, 10, -0.5), None, (50, 10, 0.5))
    obj.data.transform(Matrix(s.matrix(obj)).inverted() @ shape)
    return obj


def sheet():
    return s.mesh([(0, 0, 0), (100, 0, 0), (100, 20, 0), (0, 20, 0)], [(0, 1, 2, 3)])


def box(obj):
    return [s.world(obj).min(axis=0), s.world(obj).max(axis=0)]


def is_sound(obj, closed=True):
    s.edit(obj)
    return m.sound(obj, closed)


@pytest.mark.parametrize("triangulated", [False, True])
@pytest.mark.parametrize("placing", [{}, s.AWKWARD])
def test_a_plate_bends_as_in_a_workshop(placing, triangulated):
    obj = plate(**placing)
    if triangulated:
        s.pick(bm := s.edit(obj), lambda co: True)
        bmesh.ops.triangulate(bm, faces=bm.faces)
        s.leave_edit()
    close(api.bend(obj, UP, (1, 0, 0), radius=1), ALLOWANCE, 1e-4)
    close(box(obj), [(0, 0, -1), (42, 20, 61 - ALLOWANCE)], 2e-4)
    x, _, z = s.world(obj).T
    in_arc = (x > 40.001) & (z < 0.999)
    radii = np.hypot(x - 40, z - 1)[in_arc]
    assert (radii > 1 - 1e-3).all() and (radii < 2 + 1e-3).all()
    assert triangulated or len(x) == 8 + 4 * 9
    is_sound(obj)


@pytest.mark.parametrize(
    ("turn", "toward", "expected"),
    [
        (((0, -1, 0), (40, 0, 0), -90), (1, 0, 0), [(0, 0, ALLOWANCE - 62), (42, 20, 0)]),
        (((0, 1, 0), (40, 5, -1), 90), (-3, 7, 0), [(38, 0, -1), (100, 20, 41 - ALLOWANCE)]),
        (((0, -1, 0), (60, 0, 0), 180), (1, 0, 0), [(0, 0, -1), (62, 20, 3)]),
    ],
)
def test_either_sign_either_side_and_a_hem(turn, toward, expected):
    api.bend(obj := plate(), s.turn(*turn), toward, radius=1)
    close(box(obj), expected, 1e-4)


def test_no_radius_is_a_crease_on_a_sheet_and_a_sharp_inside_on_a_plate():
    oblique = ((1, -2, 0), (40, 10, 0), 50)
    obj = sheet()
    assert api.bend(obj, s.turn(*oblique), (1, 0, 0)) == 0
    tips = reference.turned([(100, 0, 0), (100, 20, 0)], *oblique)
    m.same_points(s.world(obj), [(0, 0, 0), (0, 20, 0), (45, 0, 0), (35, 20, 0), *tips], 1e-4)
    for triangulated in (False, True):
        s.pick(bm := s.edit(obj := plate()), lambda co: True)
        bmesh.ops.triangulate(bm, faces=bm.faces if triangulated else [])
        api.bend(obj, UP, (1, 0, 0))
        close(box(obj), [(0, 0, -1), (41, 20, 60 - math.pi / 4)], 1e-4)
        m.sound(obj, closed=True)
        s.leave_edit()


def test_with_no_radius_a_hole_in_the_arc_leaves_the_plate_closed():
    obj, drill = plate(), s.cube(location=(40.4, 10, 0), scale=(0.2, 3, 3))
    obj.modifiers.new("Hole", "BOOLEAN").object = drill
    s.select(obj)
    bpy.ops.object.modifier_apply(modifier="Hole")
    api.bend(obj, UP, (1, 0, 0))
    assert all(edge.is_manifold for edge in s.edit(obj).edges)


def test_a_pipe_keeps_its_volume():
    bpy.ops.mesh.primitive_cylinder_add(depth=20)
    obj = bpy.context.object
    before = s.edit(obj).calc_volume()
    s.leave_edit()
    close(api.bend(obj, s.turn((0, 1, 0), (0, 0, 0), 120), (0, 0, 1), 2, 64), 2 * math.pi, 1e-5)
    close(is_sound(obj).calc_volume() / before, 1, 1e-3)


@pytest.mark.parametrize("edited", [False, True])
def test_what_a_mesh_carries_comes_along(edited):
    m.dress(obj := plate())
    if edited:
        s.pick(s.edit(obj), lambda co: True)
    api.bend(obj, UP, (1, 0, 0), 1)
    offsets, heights = m.still_dressed(obj), s.local(obj)[:, 2]
    close(offsets[heights > 2], [(0, 0, 0.5)] * 4)
    close(np.linalg.norm(offsets, axis=1), 0.5)


def test_uvs_are_cut_where_the_sheet_is():
    obj = s.grid(1)
    api.bend(obj, s.turn((0, -1, 0), (0.5, 0, 0), 90), (1, 0, 0))
    us = {round(corner.uv.x, 5) for corner in obj.data.uv_layers[0].data}
    assert us == {0, 0.75, 1}


@pytest.mark.skipif(bpy.app.version < (4, 5, 0), reason="Free normals are new in 4.5")
def test_free_normals_turn_with_their_faces():
    obj = sheet()
    normals = obj.data.attributes.new("custom_normal", "FLOAT_VECTOR", "CORNER")
    normals.data.foreach_set("vector", (0, 0, 1) * 4)
    api.bend(obj, UP, (1, 0, 0))
    for face in obj.data.polygons:
        close([obj.data.corner_normals[i].vector for i in face.loop_indices], [face.normal] * 4)


def test_in_edit_mode_the_selected_faces_bend_and_tell_the_side():
    points = [(x, y, 0) for y in (0, 20, 30, 50) for x in (0, 100)]
    obj = s.mesh(points, [(0, 1, 3, 2), (4, 5, 7, 6)])
    s.pick(s.edit(obj), lambda co: co.y < 25)
    bpy.ops.axisrot.bend(**s.custom((0, -1, 0), (40, 0, 0), 90), radius=2, segments=4)
    same(s.local(obj)[4:8], points[4:])
    close(m.selected(obj).max(axis=0), (42, 20, 62 - math.pi), 1e-4)
    assert len(m.selected(obj)) == 14 == len(s.local(obj)) - 4


def test_the_operator_finds_the_way_that_a_tilted_plate_runs():
    obj = plate()
    obj.matrix_world = Matrix(place := reference.random_place(np.random.default_rng(1)))
    line = place[:3, :3] @ (0, -1, 0), s.carried(place, (40, 0, 0))
    bpy.ops.axisrot.bend(**s.custom(*line, 90), radius=1)
    close(s.local(obj).max(axis=0), (42, 20, 61 - ALLOWANCE), 1e-3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"turn": s.turn((0, 1, 0), (140, 0, 0), 90)}, "misses"),
        ({"turn": s.turn((0, 1, 0), (-40, 0, 0), 90)}, "misses"),
        ({"toward": (0, 2, 0)}, "names no side"),
        ({"toward": (0, 0, 0)}, "names no side"),
        ({"toward": "x"}, "three finite"),
        ({"radius": -1}, "zero or more"),
        ({"radius": math.nan}, "finite"),
        ({"segments": 1001}, "1,?000"),
        ({"k_factor": 2}, "0 to 1"),
        ({"radius": 0, "k_factor": 0}, "no length"),
    ],
)
def test_a_refusal_changes_nothing(change, message):
    before = s.local(obj := plate())
    with pytest.raises(api.AxisRotateError, match=message):
        api.bend(obj, **{"turn": UP, "toward": (1, 0, 0), "radius": 1, **change})
    same(s.local(obj), before)


@pytest.mark.parametrize(
    ("origin", "degrees", "radius", "message"),
    [
        ((40, 0, 0), 90, 50, "off the end"),
        ((40, 0, 0), 250, 1, "into itself"),
        ((40, 0, 0), 400, 1, "into itself"),
        ((40, 0, 30), 90, 1, "misses"),
    ],
)
def test_what_falls_short_is_a_warning(origin, degrees, radius, message):
    with pytest.warns(UserWarning, match=message):
        api.bend(plate(), s.turn((0, -1, 0), origin, degrees), (1, 0, 0), radius)


def test_the_left_hand_bends_the_other_way():
    obj = plate()
    bpy.ops.axisrot.bend(
        **s.custom((0, -1, 0), (40, 0, 0), 90), hand="LEFT", radius=1, toward=(1, 0, 0)
    )
    close(box(obj), [(0, 0, ALLOWANCE - 62), (42, 20, 0)], 1e-4)


def test_editing_another_shape_key_than_the_basis_is_refused():
    m.dress(obj := plate())
    obj.active_shape_key_index = 1
    s.pick(s.edit(obj), lambda co: True)
    before = s.local(obj)
    with pytest.raises(api.AxisRotateError, match="Make the Basis active"):
        api.bend(obj, UP, (1, 0, 0), radius=1)
    same(s.local(obj), before)


@pytest.mark.parametrize("k_factor", [0, 0.33, 1])
def test_the_k_factor_places_the_layer_that_keeps_its_length(k_factor):
    close(api.bend(plate(), UP, (1, 0, 0), 2, k_factor=k_factor), (2 + k_factor) * math.pi / 2)
