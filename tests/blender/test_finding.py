import math

import bpy
import numpy as np
import pytest
import staging as s
from mathutils import Matrix
from reference import random_place, turn_matrix, turned
from staging import AWKWARD, api, close, is_line, same, stored

ops = bpy.ops.axisrot
seeds = pytest.mark.parametrize("seed", range(8))


def anywhere(obj, rng, scale=(1, 1, 1)):
    obj.matrix_world = Matrix(random_place(rng))
    obj.scale = scale
    return s.matrix(obj)


def panel_degrees():
    return math.degrees(bpy.context.scene.axisrot.angle)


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
@pytest.mark.parametrize("target", [0, 45, 90, 180, 270])
def test_fold_sets_the_angle_whatever_it_was(seed, target):
    rng, obj = np.random.default_rng(seed), s.grid(2)
    flap, start = s.local(obj)[:, 0] > 0.5, rng.uniform(5, 355)
    api.rotate_vertices(obj, s.turn((0, -1, 0), (0, 0, 0), 180 - start), np.flatnonzero(flap))
    anywhere(obj, rng, (1.5, -1.5, 1.5) if seed % 2 else (1, 1, 1))
    bm = s.edit(obj)
    for face in bm.faces:
        if any(flap[vert.index] for vert in face.verts):
            face.select = True
    close(math.degrees(api.fold_angle(obj, api.border_axis(obj))), start, 1e-3)
    ops.fold(source="BORDER", angle=math.radians(target), flip=seed > 3)
    close(s.local(obj)[flap][:, [0, 2]], [(-math.cos(a := math.radians(target)), math.sin(a))] * 3)
    close(abs(panel_degrees()), abs(start - target), 1e-3)


def test_a_cubes_outside_corner_is_270_degrees():
    obj = s.cube()
    s.lid_of(obj)
    axis = stored("EDGE")
    s.leave_edit()
    assert api.fold_angle(obj, axis) == pytest.approx(1.5 * math.pi)
    assert api.fold_rotation(obj, axis, math.pi).angle == math.pi / 2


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


@pytest.mark.parametrize("shape", ["cylinder", "circle", "cone", "torus"])
def test_round_loops_are_followed(shape):
    getattr(bpy.ops.mesh, f"primitive_{shape}_add")(rotation=(1, 2, 3))
    s.cube()
    depsgraph = bpy.context.evaluated_depsgraph_get()
    shapes = s.addon("scene.visible").visible_shapes(depsgraph, lambda obj: True)
    box, round_one = sorted(shapes, key=lambda each: len(each.shape.points))
    round_loop = s.addon("geometry.loops").round_loop
    heights = round_one.shape.points[round_one.shape.edges][..., 2]
    for edge in np.flatnonzero(np.abs(heights[:, 0] - heights[:, 1]) < 1e-6)[::7]:
        loop = round_loop(round_one, edge)
        assert len(loop) == (48 if shape == "torus" else 32)
        close(round_one.shape.points[loop, 2], heights[edge, 0])
    assert round_loop(box, 0) is None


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


def test_align():
    obj = s.link(location=(1, 0, 0))
    ops.align(start=(1, 0, 0), target=(0, 2, 5))
    close([*obj.location, panel_degrees()], (0, 1, 0, 90))
    for seed in range(20):
        rng = np.random.default_rng(seed)
        (direction, origin, start), degrees = rng.normal(size=(3, 3)), rng.uniform(-179, 179)
        target = origin + 3 * (turned(start, direction, origin, degrees) - origin) + direction
        turn = api.align_rotation(api.Axis(direction, origin), start, target)
        close(math.degrees(turn.angle), degrees, 1e-9)


def plank_and_wall():
    s.grid(9, "Floor", scale=(5, 5, 5))
    wall = s.grid(
        4, "Wall", location=(1, 0, 0), rotation_euler=(0, math.pi / 2, 0), scale=(3, 3, 3)
    )
    return wall, s.cube("Plank", location=(-0.05, 0, 1), scale=(0.05, 0.3, 1))


def test_swing_leans_a_plank_on_a_visible_wall():
    wall, plank = plank_and_wall()
    limit = s.turn((0, 1, 0), (0, 0, 0), 120)
    close(math.degrees(api.swing_rotation([plank], limit, gap=0.2).angle), 23.578, 0.01)
    wall.hide_set(True)
    close(math.degrees(api.swing_rotation([plank], limit).angle), 90, 0.01)
    wall.hide_set(False)
    plank.parent = s.link(name="Handle")
    ops.swing(direction=(0, -1, 0), angle=2, hand="LEFT")
    close(s.world(plank)[:, 0].max(), 1)
    close(panel_degrees(), -30, 0.01)


@pytest.mark.parametrize(
    ("degrees", "cause"), [(20, "Nothing is hit within 20°"), (-20, '"Floor"')]
)
def test_a_swing_with_nowhere_to_go_moves_nothing(degrees, cause):
    _, plank = plank_and_wall()
    before = s.matrix(plank)
    with pytest.raises(api.AxisRotateError, match=cause):
        api.swing_rotation([plank], s.turn((0, 1, 0), (0, 0, 0), degrees))
    ops.swing(direction=(0, 1, 0), angle=math.radians(degrees))
    same(s.matrix(plank), before)


def test_a_flap_swings_shut_on_its_own_mesh():
    obj = s.grid(4, **{**AWKWARD, "scale": (1, 1, 1)})
    s.pick(s.edit(obj), lambda co: co.x > 0.4)
    ops.swing(source="BORDER", angle=6)
    close(panel_degrees(), 180, 0.01)
    close(s.local(obj)[:, 0].max(), 0.5)


def test_saved_axes_follow_their_objects_and_names_are_only_text(tmp_path):
    name = "\"); raise SystemExit # \\ ' {0} é"
    s.link(name="Post", location=(1, 0, 0))
    for _ in range(2):
        ops.save_axis(source="OBJECT")
    ops.save_axis(name=name, direction=(0, 1, 0))
    s.save_and_reopen(tmp_path)
    assert api.saved_axes() == ["Post", "Post.001", name]
    bpy.data.objects["Post"].location.y = 2
    assert api.saved_axis("Post") == api.Axis((0, 0, 1), (1, 2, 0))
    ops.use_axis(name=name)
    assert api.stored_axis() == api.Axis((0, 1, 0))
    exec(api.as_python(api.Rotation(api.saved_axis(name), math.pi)), {})
    close(bpy.data.objects["Post"].location, (-1, 2, 0))
    ops.remove_axis()
    api.remove_axis("Post")
    with pytest.raises(api.AxisRotateError, match=r"Use one of 'Post\.001'"):
        api.saved_axis("Post")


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
