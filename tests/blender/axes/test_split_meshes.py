"""Vertices in one place are one vertex to all that reads a shape."""

import math

import bpy
import pytest
import staging as s
from mesh_checks import as_imported, on_line, primitive
from staging import api, close, stored

ops = bpy.ops.axisrot


def carton():
    """Two panels, of which the selected flap stands at 30° and hinges on the Y axis."""
    x, z = math.cos(math.pi / 6), 0.5
    points = [(-1, 0, 0), (0, 0, 0), (0, 1, 0), (-1, 1, 0), (x, 0, z), (x, 1, z)]
    obj = s.mesh(points, [(0, 1, 2, 3), (1, 4, 5, 2)])
    s.pick(s.edit(obj), lambda co: co.x >= 0)
    s.leave_edit()
    return obj


def test_a_carton_folds_square_after_gltf(round_trip):
    carton()
    round_trip("gltf")
    (obj,) = bpy.data.objects
    for face in s.edit(obj).faces:
        face.select = face.calc_center_median().x > 0
    ops.fold(source="BORDER", angle=math.pi / 2)
    assert len(s.local(obj)) == 8
    close(
        sorted(s.world(obj).tolist(), key=lambda p: (-round(p[2], 3), p[1]))[:2],
        [(0, 0, 1), (0, 1, 1)],
    )


@pytest.mark.parametrize("editing", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_border_fold_and_the_sign_of_an_edge(editing, seed):
    obj = as_imported(carton(), seed)
    hinge = [e.index for e in obj.data.edges if not s.local(obj)[e.vertices[:], 0].any()]
    if editing:
        bpy.ops.object.mode_set(mode="EDIT")
    expected = api.Axis((0, -1, 0), (0, 0.5, 0))
    assert [api.border_axis(obj), *(api.edge_axis(obj, i) for i in hinge)] == [expected] * 3
    close(math.degrees(api.fold_angle(obj, expected)), 150, 1e-4)
    assert len(s.local(obj)) == 12


def test_a_flap_that_is_folded_flat_keeps_its_border():
    obj = s.grid(2)
    s.pick(s.edit(obj), lambda co: co.x > -0.5)
    before = s.local(obj)
    for angle in (0, math.pi):
        ops.fold(source="BORDER", angle=angle)
    close(s.local(obj), before)


def test_box_selection_counts_each_place_once():
    obj = as_imported(s.cube())
    s.pick(s.edit(obj), lambda co: co.y > 0 < co.z)
    for source in ("EDGE", "VERTICES"):
        on_line(stored(source), (0, 1, 1), (1, 0, 0))
    for face in s.bmesh_of(obj).faces:
        face.select = max(face.normal.yz) > 0.9
    on_line(stored("PLANES"), (0, 1, 1), (1, 0, 0))


@pytest.mark.parametrize("by_vertices", [False, True])
def test_extruding_separate_triangles_leaves_no_face_inside(by_vertices):
    obj = as_imported(s.cube())
    bm = s.edit(obj)
    for each in bm.verts if by_vertices else bm.faces:
        each.select = (each.co if by_vertices else each.normal).z > 0.9
    bm.select_flush(True) if by_vertices else None
    ops.extrude(direction=(0, 1, 0), origin=(3, 0, 1), segments=3)
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.mesh.remove_doubles()
    bm = s.bmesh_of(obj)
    assert len(bm.faces) == 12 + 3 * 4 and all(edge.is_contiguous for edge in bm.edges)


@pytest.mark.parametrize("kind", ["torus", "uv_sphere", "cone"])
def test_circle_takes_any_turned_shape(kind):
    options = {"major_radius": 0.2, "minor_radius": 0.02} if kind == "torus" else {}
    obj = primitive(kind, rotation=(1.1, 0.2, 0.3), location=(1, 2, 3), **options)
    direction = s.matrix(obj)[:3, 2]
    bpy.ops.object.transform_apply()
    for _ in range(2):
        on_line(api.circle_axis(obj, range(len(obj.data.vertices))), (1, 2, 3), direction, 1e-4)
        as_imported(obj)
