"""What a click with no key takes, on clean meshes and on the same as an import leaves them."""

import bmesh
import bpy
import numpy as np
import pytest
import staging as s
from mesh_checks import anywhere, as_imported, joined, on_line, primitive
from reference import camera
from staging import api, close

Z = (0, 0, 1)


@pytest.fixture(params=["clean", "imported"])
def click(request):
    def at(point, eye=(3, -5, 4), off=(2, 2), perspective=True):
        for obj in bpy.data.objects:
            if request.param == "imported" and obj.type == "MESH":
                as_imported(obj)
        matrix, size = camera(eye, perspective)
        clip = matrix @ (*point, 1)
        pixel = (clip[:2] / clip[3] + 1) / 2 * size + off
        return api.Picker(bpy.data.objects).axis(matrix, size, pixel)

    return at


def cut(obj, cuts):
    s.pick(s.edit(obj), lambda co: True)
    bpy.ops.mesh.subdivide(number_cuts=cuts)
    s.leave_edit()


def test_a_sharp_edge_beats_a_diagonal_and_its_pieces_are_one(click):
    cut(s.cube(), 3)
    assert click((0.9, -0.95, 1), off=(-4, 0)) == api.Axis((1, 0, 0), (0, -1, 1))


def test_the_middle_of_a_flat_face_gives_nothing(click):
    s.cube()
    assert click((0, 0, 1)) is None and click((9, 9, 9)) is None


def test_a_flat_crease_can_be_taken(click):
    s.grid(2)
    assert click((0, -0.5, 0)) == api.Axis((0, 1, 0))


def test_a_long_run_beats_a_sliver_beside_it(click):
    joined(s.cube(), s.cube(location=(0, -0.94, 1), scale=(0.03, 0.03, 0.005)))
    on_line(click((0, -0.97, 1.005), off=(0, 0)), (0, -1, 1), (1, 0, 0))


@pytest.mark.parametrize("sides", [12, 32, 500])
@pytest.mark.parametrize("cuts", [0, 2])
def test_a_rim_and_a_wall_give_the_center_line(click, sides, cuts):
    obj = primitive("cylinder", vertices=sides, end_fill_type="TRIFAN")
    if cuts:
        cut(obj, cuts)
    rim = click((0, -1, 1))
    close([rim.origin, rim.direction], [Z, Z], 1e-5)
    if not cuts:
        on_line(click((0.6, -0.8, 0)), (0, 0, 0), Z)


def test_an_octagon_and_a_quarter_arc_are_edges_and_a_half_arc_is_a_rim(click):
    for angles, is_rim in (
        (range(0, 360, 45), False),
        (range(0, 91, 10), False),
        (range(0, 181, 30), True),
    ):
        bpy.data.batch_remove(list(bpy.data.objects))
        points = [(np.cos(a), np.sin(a), 0) for a in np.radians(angles)]
        s.mesh(
            [*points, (0, -2, 0)][: len(points) + (len(points) != 8)],
            [range(len(points) + (len(points) != 8))],
        )
        assert (abs(click(np.mean(points[1:3], axis=0)).direction[2]) > 0.99) == is_rim


def test_two_rims_close_together_are_kept_apart(click):
    joined(primitive("cylinder"), primitive("cylinder", radius=0.98, depth=2.04))
    on_line(click((0, -1, 1)), Z, Z)


def test_walls_without_a_rim(click):
    pipe = primitive("cylinder", depth=4)
    for vertex in pipe.data.vertices:
        vertex.co.z += 0.7 * vertex.co.x
    on_line(click((0.6, -0.8, 0)), Z, Z)
    bpy.data.objects.remove(pipe)
    primitive("torus", major_radius=1.5, minor_radius=0.5, minor_segments=16)
    on_line(click((0, -1.7, 0.45)), Z, Z)


@pytest.mark.parametrize("editing", [False, True])
def test_subdivision_gives_the_cage(editing):
    obj = s.cube()
    obj.modifiers.new("Smooth", "SUBSURF").levels = 3
    if editing:
        s.edit(obj)
    picker, (matrix, size) = api.Picker([obj]), camera((3, -5, 4))
    for point in ((0.2, -1, 1), (0, -0.6, 0.6)):
        clip = matrix @ (*point, 1)
        axis = picker.axis(matrix, size, (clip[:2] / clip[3] + 1) / 2 * size)
        assert axis == api.Axis((1, 0, 0), (0, -1, 1))


def test_an_edge_that_is_seen_end_on(click):
    s.cube()
    view = {"eye": (0, -1e-9, 9), "perspective": False}
    assert click((1, 1, 1), **view) == api.Axis(Z, (1, 1, 0))
    assert click((0.7, 1, 1), **view) == api.Axis((1, 0, 0), (0, 1, 1))


def test_wire_curves(click):
    bpy.ops.curve.primitive_bezier_circle_add(location=(0, 0, 0.5))
    on_line(click((0, -1, 0.5)), Z, Z, 1e-3)
    spline = bpy.context.object.data.splines.new("POLY")
    spline.points.add(1)
    spline.points.foreach_set("co", [2, -1, 0, 1, 2, 1, 0, 1])
    assert click((2, 0, 0.5)) == api.Axis((0, 1, 0), (2, 0, 0.5))


@pytest.mark.parametrize("seed", range(6))
def test_splitting_triangulating_and_shuffling_change_no_axis(seed):
    rng = np.random.default_rng(seed)
    obj = joined(s.cube(), primitive("cylinder", radius=0.6, location=(0, 0, 1.5)))
    bm = bmesh.new()
    bm.from_mesh(obj.data)
    ends = np.array([[v.co for v in e.verts] for e in bm.edges if e.calc_face_angle() > 1])
    place = anywhere(obj, rng, [10 ** rng.uniform(-3, 3)] * 3)
    matrix, size = camera(rng.normal(size=3) * 2 + (5, 0, 3))
    clip = np.c_[ends.mean(axis=1), np.ones(len(ends))] @ matrix.T
    pixels = ((clip[:, :2] / clip[:, 3:] + 1) / 2 * size + rng.normal(0, 2, (len(ends), 2)))[::3]
    pickers = api.Picker([obj]), api.Picker([as_imported(obj, seed)])
    found = [
        [each.axis(matrix @ np.linalg.inv(place), size, p) for p in pixels] for each in pickers
    ]
    assert sum(axis is not None for axis in found[0]) > 5
    for clean, imported in zip(*found):
        assert (clean is None) == (imported is None)
        if clean:
            close(imported.direction, clean.direction, 1e-4)
            close(imported.offset(clean.origin), 0, 1e-4 * obj.scale.x)


def test_bad_views_are_refused():
    picker = api.Picker([s.cube()])
    for matrix, size, pixel, cause in (
        (np.eye(3), (9, 9), (0, 0), "4 rows of 4"),
        (np.zeros((4, 4)), (9, 9), (0, 0), "no inverse"),
        (np.eye(4), (0, 9), (0, 0), "above zero"),
        (np.eye(4), (9, 9), "here", "The pixel"),
    ):
        with pytest.raises(api.AxisRotateError, match=cause):
            picker.axis(matrix, size, pixel)


@pytest.mark.parametrize("kind", ["cube", "cylinder"])
def test_a_sharp_edge_behind_a_wall_is_not_taken(click, kind):
    primitive(kind, scale=(0.5, 0.5, 0.5))
    assert click((0, -0.5, 0.5)) is not None
    s.cube("Wall", location=(0, -2, 0), scale=(9, 0.1, 9))
    assert click((0, -0.5, 0.5)) is None


def test_a_dense_wall_hides_an_edge_at_the_end_of_the_pointers_reach(click):
    """So much lies under the pointer that only the nearest of the wall's faces are gathered."""
    s.mesh([(-1, 0, 0), (1, 0, 0), (0, -1, 0)], [(0, 1, 2)])
    view = {"eye": (0, -1e-9, 9), "off": (0, 17), "perspective": False}
    assert click((0, 0, 0), **view) is not None
    wall = s.grid(120, location=(0, 0, 1), scale=(0.5, 0.5, 0.5))
    axis = click((0, 0, 0), **view)
    assert axis is None or axis.origin[2] == wall.location.z


def test_a_crowd_of_covered_edges_does_not_displace_a_visible_one():
    points = [(x, y / 1000, -3) for y in range(40) for x in (-0.9, 0.9)]
    wires = s.mesh(points, edges=np.arange(80).reshape(-1, 2).tolist())
    obj = joined(wires, s.cube(location=(0, -0.85, 0)))
    matrix, size = camera((0, -1e-9, 9), perspective=False)
    on_line(api.Picker([obj]).axis(matrix, size, np.divide(size, 2)), (0, 0.15, 1), (1, 0, 0))


def test_a_wire_that_is_hidden_in_edit_mode_is_not_taken():
    obj = s.mesh([(-1, 0, 0), (1, 0, 0)], edges=[(0, 1)])
    matrix, size = camera((3, -5, 4))
    s.pick(s.edit(obj), lambda co: True)
    assert api.Picker([obj]).axis(matrix, size, np.divide(size, 2)) is not None
    bpy.ops.mesh.hide()
    assert api.Picker([obj]).axis(matrix, size, np.divide(size, 2)) is None


def test_an_oval_rim_is_no_circle(click):
    angles = np.radians(range(0, 360, 15))
    points = np.column_stack([1.02 * np.cos(angles), 0.98 * np.sin(angles), 0 * angles])
    s.mesh(points, [range(24)])
    on_line(click(points[11:13].mean(axis=0), off=(0, 0)), points[11], points[12] - points[11])
