import bpy
import numpy as np
import pytest
import staging as s
from mathutils import Matrix
from mesh_checks import anywhere, as_imported, panel_degrees, primitive
from reference import random_place, turn_matrix
from staging import api, close, is_line, same, stored

ops = bpy.ops.axisrot
seeds = pytest.mark.parametrize("seed", range(8))


@seeds
def test_a_flap_hinges_on_its_border_and_lifts(seed):
    rng, obj = np.random.default_rng(seed), s.grid(6)
    place = anywhere(obj, rng, rng.uniform(0.5, 2, 3) * rng.choice([1, -1], 3))
    flap = s.pick(s.edit(obj), lambda co: co.x > -0.01)
    before = s.local(obj)
    ends = s.carried(place, [(0, 1, 0), (0, -1, 0)])
    is_line(api.border_axis(obj), *(ends if np.linalg.det(place) > 0 else ends[::-1]))
    ops.rotate(source="BORDER", angle=0.5)
    hinge = np.abs(before[:, 0]) < 0.01
    same(s.local(obj)[hinge], before[hinge])
    assert (s.local(obj)[flap & ~hinge, 2] > 0.01).all()


@seeds
def test_an_arcs_true_center(seed):
    rng = np.random.default_rng(seed)
    angles = rng.uniform(0, 2, 12)
    obj = s.mesh(np.column_stack([3 + np.cos(angles), np.sin(angles), 0 * angles]))
    place = anywhere(obj, rng, (2, 2, 5))
    s.pick(s.edit(obj), lambda co: True)
    axis = stored("CIRCLE")
    close(axis.origin, s.carried(place, (3, 0, 0)))
    close(np.cross(axis.direction, place[:3, 2]), 0)
    close(api.fit_circle(obj, range(5))[1:], (2, 0), 1e-4)


@seeds
def test_planes_give_back_the_corner_that_a_bevel_removed(seed):
    obj = s.cube()
    place = anywhere(obj, np.random.default_rng(seed), (1, -2, 0.5))
    bm = s.edit(obj)
    s.edge_at(bm, (0, 1, 1)).select = True
    bpy.ops.mesh.bevel(offset=0.3, affect="EDGES")
    bpy.ops.mesh.select_all(action="DESELECT")
    faces = [face for face in s.bmesh_of(obj).faces if max(face.normal.yz) > 0.99]
    for face in faces:
        face.select = True
    for axis in (stored("PLANES"), api.planes_axis(obj, *(face.index for face in faces))):
        close([axis.offset(end) for end in s.carried(place, [(1, 1, 1), (-1, 1, 1)])], 0)


def test_two_objects_point_to_the_active_one():
    first, second = s.link(location=(1, 2, 3)), s.link(location=(0, 5, 1))
    s.select(second, first)
    is_line(stored("OBJECTS"), (0, 5, 1), (1, 2, 3))


@seeds
@pytest.mark.parametrize("applied", [False, True])
def test_poses_give_the_hinge_the_angle_and_the_slide(seed, applied):
    rng, shut, opened = np.random.default_rng(seed), s.cube(), s.cube()
    place = anywhere(shut, rng, (1, 2, -0.5))
    direction, origin, degrees = random_place(rng)[:3, 0], rng.normal(size=3), rng.uniform(5, 179)
    motion, slide = turn_matrix(direction, origin, degrees), seed % 2 * 0.25
    motion[:3, 3] += slide * direction
    if applied:
        opened.data.transform(Matrix(motion @ place))
    else:
        opened.matrix_world = Matrix(motion @ place)
    s.select(shut, opened)
    is_line(stored("POSES"), origin, origin + direction, 1e-4)
    close([panel_degrees(), api.poses_rotation(shut, opened).slide], [degrees, slide], 1e-4)


def test_degenerate_input_is_explained():
    box, z = s.cube(), api.Axis((0, 0, 1))
    mirror, large = s.cube(scale=(-1, 1, 1)), s.cube(scale=(2, 2, 2), rotation_euler=(1, 0, 0))
    top, bottom = (
        max(box.data.polygons, key=lambda f: sign * f.normal.z).index for sign in (1, -1)
    )
    for call, message in (
        (lambda: api.border_axis(box, [top]), "not one straight line"),
        (lambda: api.border_axis(box, range(6)), "no border"),
        (lambda: api.planes_axis(box, top, bottom), "parallel"),
        (lambda: api.objects_axis(box, mirror), "same place"),
        (lambda: api.poses_rotation(box, s.cube(location=(3, 0, 0))), "same way"),
        (lambda: api.poses_rotation(box, mirror), "mirror images"),
        (lambda: api.poses_rotation(box, large), "differ in scale"),
        (lambda: api.align_rotation(z, (1, 0, 0), (0, 0, 4)), "target point is on the axis"),
        (lambda: api.fold_angle(box, z, [top]), "on the axis"),
        (lambda: api.fold_rotation(box, api.Axis((1, 0, 0), (0, 1, 1)), 7, [top]), "0° to 360°"),
        (lambda: api.swing_rotation([box], api.Rotation(z, 1), gap=-1), "zero or more"),
        (lambda: api.swing_rotation([s.link()], api.Rotation(z, 1)), "no geometry"),
        (lambda: api.save_axis(" ", z), "some text"),
        (lambda: ops.fold(), "only on meshes"),
        (lambda: ops.rotate(source="POSES"), "needs 2 objects"),
    ):
        with pytest.raises((api.AxisRotateError, RuntimeError), match=message):
            call()


@seeds
@pytest.mark.parametrize("shape", ["monkey", "cube"])
def test_poses_need_no_matching_vertex_order(seed, shape):
    shut, opened = (primitive(shape) for _ in range(2))
    for obj, degrees in ((shut, 0), (opened, 50)):
        slab = Matrix.Diagonal((0.5, 0.05, 1, 1)) @ Matrix.Translation((1, 1, 0))
        obj.data.transform(Matrix(turn_matrix((0, 0, 1), (0, 0, 0), degrees)) @ slab)
    as_imported(opened, seed).rotation_euler.z = np.radians(10)
    turn, slide = api.poses_rotation(shut, opened)
    is_line(turn.axis, (0, 0, 0), (0, 0, 1), 1e-4)
    close([np.degrees(turn.angle), slide], [60, 0], 1e-3)


def test_poses_of_different_shapes_are_refused():
    with pytest.raises(api.AxisRotateError, match="differ in scale or shape"):
        api.poses_rotation(s.cube(), primitive("monkey", rotation=(0, 0, 1)))


def test_two_poses_of_curves_with_nothing_to_draw_go_by_their_placement():
    start, end = (s.link(bpy.data.curves.new(name, "CURVE"), name) for name in ("Shut", "Open"))
    end.rotation_euler.z = 1
    bpy.context.view_layer.update()
    turn = api.poses_rotation(start, end).turn
    close(turn.apply((1, 0, 0)), (np.cos(1), np.sin(1), 0))
