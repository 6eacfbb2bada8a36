"""Bends on parts that are bent already, in several pieces, or rigged."""

import math

import bmesh
import bpy
import mesh_checks as m
import numpy as np
import pytest
import staging as s
from mathutils import Matrix
from reference import turned
from staging import api, close, same

pytestmark = pytest.mark.filterwarnings("error")

ALLOWANCE = 1.5 * math.pi / 2
X, Z = (1, 0, 0), (0, 0, 1)


def block(low, high, **placing):
    obj = s.cube(**placing)
    shape = Matrix.LocRotScale(np.add(low, high) / 2, None, np.subtract(high, low) / 2)
    obj.data.transform(Matrix(s.matrix(obj)).inverted() @ shape)
    return obj


def up(x, z=0, degrees=90):
    return s.turn((0, -1, 0), (x, 0, z), degrees)


def channel(**placing):
    obj = block((0, 0, -1), (200, 20, 0), **placing)
    api.bend(obj, up(110), X, 1)
    api.bend(obj, up(90, 0, -90), (-1, 0, 0), 1)
    return obj


def change(obj, operation):
    bm = bmesh.new()
    bm.from_mesh(obj.data)
    operation(bm)
    bm.to_mesh(obj.data)
    bm.free()


def triangulate(bm):
    bmesh.ops.triangulate(bm, faces=bm.faces)


def split(bm):
    triangulate(bm)
    bmesh.ops.split_edges(bm, edges=bm.edges)


def left_of(obj, x):
    return s.world(obj)[s.world(obj)[:, 0] < x]


@pytest.mark.parametrize("form", [None, triangulate, split, "edited"])
@pytest.mark.parametrize("placing", [{}, s.AWKWARD])
def test_a_lip_takes_only_its_own_wall(form, placing):
    obj = channel(**placing)
    if form == "edited":
        s.pick(s.edit(obj), lambda co: True)
    elif form:
        change(obj, form)
    left = left_of(obj, 100)
    allowance = api.bend(obj, up(112, 40, -90), Z, 1)
    assert type(allowance) is float
    close(allowance, ALLOWANCE, 1e-3)
    close(s.world(obj)[:, 0].max(), 159.288, 2e-3)
    same(left_of(obj, 100), left)


def test_a_concave_end_face_is_cut_only_where_it_bends():
    outline = [(0, 0), (20, 0), (20, 50), (19, 50), (19, 1), (1, 1), (1, 50), (0, 50)]
    points = [(x, y, z) for y in (0, 9) for x, z in outline]
    sides = [(i, i + 8, (i + 1) % 8 + 8, (i + 1) % 8) for i in range(8)]
    obj = s.mesh(points, [tuple(range(8)), tuple(range(15, 7, -1)), *sides])
    api.bend(obj, up(20, 30, -90), Z, 1)
    assert len(left_of(obj, 10)) == 8
    close(s.world(obj)[:, 0].max(), 41 - ALLOWANCE, 1e-4)
    assert len(obj.data.polygons) == 10 + 4 * 9


def test_a_hem_goes_along_rigidly_though_it_reaches_back_past_the_line():
    obj = block((0, 0, -1), (100, 20, 0))
    api.bend(obj, up(60, 0, 180), X, 1)
    close(api.bend(obj, up(40, -1, -90), X, 1), ALLOWANCE, 1e-4)
    tail = 40 - (60 - (40 - 2 * ALLOWANCE))
    close(s.world(obj).max(axis=0), (45, 20, -2 + ALLOWANCE + tail), 1e-3)


def test_loose_parts_go_with_the_nearer_wall():
    obj = m.joined(channel(), block((87, 5, 60), (88, 6, 61)), block((112, 5, 60), (113, 6, 61)))
    left = left_of(obj, 100)
    api.bend(obj, up(112, 40, -90), Z, 1)
    same(left_of(obj, 100), left)
    close(s.world(obj)[s.world(obj)[:, 0] > 100, 2].max(), 42, 1e-3)


@pytest.mark.parametrize(("gap", "thickness"), [(0, 2), (5, 1)])
def test_layers_bend_together_if_they_touch(gap, thickness):
    obj = m.joined(block((0, 0, -1), (100, 20, 0)), block((0, 0, -2 - gap), (90, 20, -1 - gap)))
    close(api.bend(obj, up(40), X, 1), (1 + thickness / 2) * math.pi / 2, 1e-4)
    close(s.world(obj)[:, 0].max(), 90 if gap else 43, 1e-4)


@pytest.mark.parametrize(
    ("radius", "form"), [(0, None), (0, triangulate), (1, None), (1, triangulate), (1, split)]
)
@pytest.mark.parametrize("thickness", [0, 1])
def test_a_tray_gets_four_walls_and_four_lips(thickness, radius, form):
    steps = (-50, -20, 20, 50)
    cells = (1, 4, 5, 6, 9)
    points = [(x, y, 0) for y in steps for x in steps]
    obj = s.mesh(points, [(i, i + 1, i + 5, i + 4) for i in cells])
    change(obj, lambda bm: [bm.verts.remove(v) for v in list(bm.verts) if not v.link_faces])
    if thickness:
        obj.modifiers.new("Thick", "SOLIDIFY").thickness = thickness
        s.select(obj)
        bpy.ops.object.modifier_apply(modifier="Thick")
    allowance = (radius + thickness / 2) * math.pi / 2
    outward = np.array([(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0)])
    for out in outward:
        api.bend(obj, s.turn(np.cross(out, Z), 20 * out, 90), out, radius)
    if form:
        change(obj, form)
    for out in outward:
        lip = s.turn(np.cross(out, Z), (20 + radius) * out + (0, 0, 15), -90)
        close(api.bend(obj, lip, Z, radius), allowance, 1e-4)
    reach = 20 + 2 * radius + thickness + (30 + radius - 15 - 2 * allowance)
    close(s.world(obj).max(axis=0), (reach, reach, 15 + radius + thickness), 1e-3)


@pytest.mark.parametrize("start", [-0.05, 0.3])
def test_a_text_wraps(start):
    bpy.ops.object.text_add()
    bpy.ops.object.convert(target="MESH")
    obj = bpy.context.object
    api.bend(obj, up(start, 0, 180), X, 0.4, 32)
    x, _, z = s.world(obj).T
    close(np.hypot(x - start, z - 0.4)[x > start], 0.4, 1e-4)
    close(z.max(), 0.8, 1e-4)


def test_a_right_angle_through_the_base_is_a_warning():
    obj = block((0, 0, -1), (200, 20, 0))
    api.bend(obj, up(100), X, 1)
    api.bend(obj, up(101, 10), Z, 1)
    with pytest.warns(UserWarning, match="into itself"):
        api.bend(obj, up(80, 11), (-1, 0, 0), 1)


def test_half_a_turn_in_one_segment_is_a_warning():
    with pytest.warns(UserWarning, match="Use 2 or more"):
        api.bend(block((0, 0, -1), (100, 20, 0)), up(60, 0, 180), X, 1, 1)


def test_a_warning_names_the_children_on_the_moving_side():
    obj = channel()
    s.link(name="Stays", location=(88, 5, 60)).parent = obj
    s.link(name="Knob", location=(112, 5, 60)).parent = obj
    with pytest.warns(UserWarning, match='bend: "Knob"\\.'):
        api.bend(obj, up(112, 40, -90), Z, 1)


def test_no_radius_gives_the_same_mesh_every_time():
    results = set()
    for _ in range(5):
        change(obj := block((0, 0, -1), (100, 20, 0)), triangulate)
        api.bend(obj, up(40), X)
        faces = tuple(tuple(face.vertices) for face in obj.data.polygons)
        results.add((s.local(obj).tobytes(), faces))
    assert len(results) == 1


def test_a_vertex_that_is_no_number_is_refused():
    obj = block((0, 0, -1), (100, 20, 0))
    obj.data.vertices[0].co.x = math.nan
    with pytest.raises(api.AxisRotateError, match="not a number"):
        api.bend(obj, up(40), X)


def test_a_net_is_refused_while_folded_and_warns_of_creases_that_move():
    points = [(x, y, 0) for x in (0, 60, 100) for y in (0, 20)]
    obj = s.mesh(points, [(0, 2, 3, 1), (2, 4, 5, 3)])
    crease = next(edge.index for edge in obj.data.edges if set(edge.vertices) == {2, 3})
    api.fold_net(obj, {crease: 1.0})
    bpy.context.scene.frame_set(200)
    with pytest.raises(api.AxisRotateError, match="Rest Position"):
        api.bend(obj, up(80), X, 1)
    obj.find_armature().data.pose_position = "REST"
    api.bend(obj, up(80), X, 1)
    with pytest.warns(UserWarning, match="bones of"):
        api.bend(obj, up(30, 0, 20), X, 1)


def test_a_bone_hinge_that_a_script_has_just_turned_is_refused():
    obj = block((0, 0, -1), (100, 20, 0))
    s.pick(s.edit(obj), lambda co: co.x > 50)
    api.add_hinge([obj], api.Axis((0, 1, 0), (10, 0, 0)), use_bone=True)
    s.leave_edit()
    api.bend(obj, up(80), X, 1)
    hinge = next(bone for bone in obj.find_armature().pose.bones if bone.parent)
    hinge.rotation_euler = (0, 0.5, 0)
    with pytest.raises(api.AxisRotateError, match="Rest Position"):
        api.bend(obj, up(60), X, 1)


def test_the_center_does_not_depend_on_the_length_of_toward():
    module = s.addon("scene.building.sheets.bending")
    obj = s.cube()
    for length in (0.01, 100):
        settings = module.BendSettings(np.multiply(X, length), 1, 8, 0.5)
        close(module.Bending(obj, settings).center(), (2, 0, 0))


@pytest.mark.parametrize("form", [triangulate, split])
@pytest.mark.parametrize("shape", ["pipe", "beam"])
def test_a_pipe_and_a_beam_bend_with_their_whole_section(shape, form):
    if shape == "pipe":
        lying = {"rotation": (0, math.pi / 2, 0), "end_fill_type": "NOTHING"}
        bpy.ops.mesh.primitive_cylinder_add(radius=5, depth=200, **lying)
        obj = bpy.context.object
        obj.modifiers.new("Wall", "SOLIDIFY").thickness = 1
        bpy.ops.object.modifier_apply(modifier="Wall")
    else:
        plates = [((-5, -5), (5, -4)), ((-1, -4), (1, 4)), ((-5, 4), (5, 5))]
        obj = m.joined(*[block((-100, *low), (100, *high)) for low, high in plates])
    change(obj, form)
    close(api.bend(obj, up(0, 5), X, 5), 5 * math.pi, 1e-3)
    close(s.world(obj).max(axis=0), (15, 5, 110 - 5 * math.pi), 1e-3)


@pytest.mark.skipif(bpy.app.version < (4, 5, 0), reason="Free normals are new in 4.5")
def test_free_normals_follow_a_hem_that_goes_along():
    obj = s.mesh([(0, 0, 0), (100, 0, 0), (100, 20, 0), (0, 20, 0)], [(0, 1, 2, 3)])
    normals = obj.data.attributes.new("custom_normal", "FLOAT_VECTOR", "CORNER")
    normals.data.foreach_set("vector", Z * 4)
    api.bend(obj, up(60, 0, 180), X, 1, 64)
    api.bend(obj, up(40, 0, -90), X, 1, 64)
    for face in obj.data.polygons:
        corners = [obj.data.corner_normals[i].vector for i in face.loop_indices]
        close(corners, [face.normal] * 4, 0.03)


def folded_strip():
    """Two panels, of which the second stands up at x = 60 by frame 25."""
    points = [(x, y, 0) for x in (0, 60, 100) for y in (0, 20)]
    obj = s.mesh(points, [(0, 2, 3, 1), (2, 4, 5, 3)])
    crease = next(edge.index for edge in obj.data.edges if set(edge.vertices) == {2, 3})
    api.fold_net(obj, {crease: np.pi / 2})
    return obj


def test_a_bent_flap_of_a_net_still_folds_rigidly():
    api.bend(obj := folded_strip(), up(80), X, 1)
    expected = m.played(obj, 1)
    flap = expected[:, 0] > 60
    expected[flap] = turned(expected[flap], (0, -1, 0), (60, 0, 0), 90)
    close(m.played(obj, 25), expected, 1e-4)


def test_turning_a_nets_creases_off_their_bones_is_warned_of():
    obj = folded_strip()
    assert api.rotate_vertices(obj, up(60), [2, 3, 4, 5]) == []
    with pytest.warns(UserWarning, match="stay where they were"):
        api.rotate_vertices(obj, s.turn((0, 0, 1), (0, 0, 0), 90))
