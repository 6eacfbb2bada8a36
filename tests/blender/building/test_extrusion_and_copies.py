import math

import bpy
import numpy as np
import pytest
import staging as s
from mesh_checks import dress, same_points, selected, sound, still_dressed
from reference import OBLIQUE, turn_matrix, turned
from staging import AWKWARD, api, close, same

ops = bpy.ops.axisrot
Z = ((0, 0, 1), (0, 0, 0))
SQUARE = [(2, 0, 0), (3, 0, 0), (3, 0, 1), (2, 0, 1)]


@pytest.mark.parametrize("degrees", [90, -90, 360, -360])
@pytest.mark.parametrize("scale", [(1, 1, 1), (-1, 2, 0.5)])
@pytest.mark.parametrize("inner", [2, 0], ids=["beside the axis", "on the axis"])
def test_a_sheet_sweeps_into_a_solid(degrees, scale, inner):
    obj = s.mesh(np.subtract(SQUARE, (2 - inner, 0, 0)), [(0, 1, 2, 3)], scale=scale)
    s.pick(s.edit(obj), lambda co: True)
    before = s.world(obj)
    ops.extrude(**s.custom(*Z, degrees), segments=6)
    volume = sound(obj, closed=True).calc_volume(signed=True) * abs(np.prod(scale))
    wedges = 6 * abs(math.sin(math.radians(degrees / 6))) / 2
    close(volume, wedges * (2 * inner + 1) * scale[0] ** 2 * scale[2])
    same_points(selected(obj), turned(before, *Z, degrees))


@pytest.mark.parametrize("degrees", [60, -20])
@pytest.mark.parametrize("placing", [{}, AWKWARD])
def test_a_cubes_top_sweeps_around_its_edge_and_stays_closed(degrees, placing):
    obj = s.cube(**placing)
    top, before = s.lid_of(obj), s.world(obj)
    axis = s.stored("EDGE")
    ops.extrude(source="EDGE", angle=math.radians(degrees), segments=4)
    bm = sound(obj, closed=True)
    assert (len(bm.verts), len(bm.faces)) == (8 + 2 * 4, 6 + 3 * 4)
    assert (bm.calc_volume(signed=True) - 8) * degrees > 0
    same_points(selected(obj), turned(before[top], axis.direction, axis.origin, degrees))


@pytest.mark.parametrize("degrees", [360, -360])
def test_an_open_profile_closes_on_itself_facing_outward(degrees):
    obj = s.mesh([(0, 0, -1), (1, 0, -1), (1, 0, 1), (0, 0, 1)], edges=[(0, 1), (2, 1), (2, 3)])
    s.pick(s.edit(obj), lambda co: True)
    api.extrude([obj], s.turn(*Z, degrees), segments=4)
    close(sound(obj, closed=True).calc_volume(signed=True), 4)


def test_an_open_pipe_gets_an_elbow_and_a_vertex_an_arch():
    bpy.ops.mesh.primitive_cylinder_add(vertices=8, end_fill_type="NOTHING")
    s.pick(s.edit(pipe := bpy.context.object), lambda co: co.z > 0)
    ops.extrude(**s.custom((0, 1, 0), (2, 0, 1), 90), segments=5)
    assert len(sound(pipe, closed=False).faces) == 8 * 6
    close(selected(pipe).mean(axis=0), (2, 0, 3))
    s.leave_edit()
    s.pick(s.edit(dot := s.mesh([(1, 0, 0)])), lambda co: True)
    ops.extrude(**s.custom(*Z, 180), segments=2)
    same(s.local(dot), [(1, 0, 0), (0, 1, 0), (-1, 0, 0)])
    assert len(s.bmesh_of(dot).edges) == 2


@pytest.mark.parametrize("command", ["extrude", "copies"])
def test_new_geometry_carries_the_data_over(command):
    obj = s.mesh(SQUARE, [(0, 1, 2, 3)])
    dress(obj)
    s.pick(s.edit(obj), lambda co: True)
    getattr(ops, command)(**s.custom(*Z, 70))
    offsets, spokes = still_dressed(obj), s.local(obj) * (1, 1, 0)
    assert len(spokes) > 4
    close(offsets, 0.5 * spokes / np.linalg.norm(spokes, axis=1, keepdims=True))


@pytest.mark.parametrize("editing", [False, True])
@pytest.mark.parametrize(
    ("degrees", "count", "spacing", "places"),
    [
        (90, 3, "TOTAL", [30, 60, 90]),
        (-360, 5, "TOTAL", [-60, -120, -180, -240, -300]),
        (25, 6, "STEP", [25, 50, 75, 100, 125, 150]),
        (90, 4, "STEP", [90, 180, 270]),
        (40, 1, "TOTAL", [40]),
    ],
)
def test_where_copies_go(editing, degrees, count, spacing, places):
    obj = s.cube(**AWKWARD)
    before = s.world(obj)
    if editing:
        s.pick(s.edit(obj), lambda co: True)
    ops.copies(**s.custom(*OBLIQUE[:2], degrees), count=count, spacing=spacing)
    expected = np.vstack([turned(before, *OBLIQUE[:2], angle) for angle in [0, *places]])
    same_points(np.vstack([s.world(each) for each in bpy.data.objects]), expected)
    assert bpy.context.selected_objects == [obj]
    if editing:
        same(selected(obj), before)


@pytest.mark.parametrize("linked", [False, True])
@pytest.mark.filterwarnings("ignore:.*leaves shear")
def test_copies_point_to_each_other(linked):
    outside, collection = s.link(name="Outside", scale=(1, 2, 3)), bpy.data.collections.new("Parts")
    bpy.context.scene.collection.children.link(collection)
    parent = s.cube("Parent", parent=outside, lock_location=[True] * 3, **AWKWARD)
    child, follower = s.cube("Child", parent=parent), s.link(name="Follower", location=(1, 0, 0))
    child.matrix_parent_inverse.translation = (1, 2, 3)
    child.modifiers.new("Near", "MIRROR").mirror_object = parent
    child.modifiers.new("Far", "MIRROR").mirror_object = outside
    follower.constraints.new("CHILD_OF").target = child
    collection.objects.link(child)
    originals = [child, follower, parent]
    before = [s.matrix(obj) for obj in originals]
    copies = api.copy_objects(originals, s.turn(*OBLIQUE), 2, linked=linked)
    for step, (new_child, new_follower, new_parent) in enumerate((copies[:3], copies[3:]), 1):
        expected = turn_matrix(*OBLIQUE[:2], OBLIQUE[2] * step) @ before
        close([s.matrix(obj) for obj in (new_child, new_follower, new_parent)], expected, 1e-4)
        assert (new_child.parent, new_parent.parent) == (new_parent, outside)
        assert [each.mirror_object for each in new_child.modifiers] == [new_parent, outside]
        assert new_follower.constraints[0].target == new_child
        assert set(new_child.users_collection) == set(child.users_collection)
        assert (new_child.data == child.data) == linked and all(new_parent.lock_location)


def test_copies_keep_their_hooks_pull_and_their_node_inputs():
    obj, empty = s.cube(), s.link()
    hook = obj.modifiers.new("Hook", "HOOK")
    hook.object, empty.location = empty, (0, 0, 2)
    nodes = obj.modifiers.new("Nodes", "NODES")
    group = bpy.data.node_groups.new("Group", "GeometryNodeTree")
    socket = group.interface.new_socket("Other", socket_type="NodeSocketObject").identifier
    nodes.node_group = group
    if modern := hasattr(nodes, "properties"):
        getattr(nodes.properties.inputs, socket).value = empty
    else:
        nodes[socket] = empty
    copy, new_empty = api.copy_objects([obj, empty], s.turn(*OBLIQUE), 1)
    new_hook, nodes = copy.modifiers
    assert (new_hook.object, new_hook.matrix_inverse) == (new_empty, hook.matrix_inverse)
    assert (
        getattr(nodes.properties.inputs, socket).value if modern else nodes[socket]
    ) == new_empty


@pytest.mark.parametrize(
    ("command", "options", "message"),
    [
        ("extrude", {"segments": 10_001}, "from 1 to 10,000"),
        ("extrude", {"segments": 0}, "from 1 to 10,000"),
        ("extrude", {"angle": 0}, "other than 0"),
        ("extrude", {"angle": math.pi, "segments": 1}, "more segments"),
        ("extrude", {}, "own plane"),
        ("extrude", {"direction": (0, 1, 0), "origin": (0.001, 0, 0)}, "cuts through"),
        ("copies", {"count": 10_001}, "from 1 to 10,000"),
        ("copies", {"count": 10_000}, "limit is 50,000,000"),
        ("copies", {"angle": math.tau}, "on the original"),
        ("set_origin", {}, "Object Mode"),
    ],
)
def test_refusals_change_nothing(command, options, message):
    obj = s.grid(72)
    s.pick(s.edit(obj), lambda co: True)
    before = s.local(obj)
    with pytest.raises(RuntimeError, match=message):
        getattr(ops, command)(**options)
    same(s.local(obj), before)


def test_the_vertex_limit_holds_for_extrusions_and_objects():
    obj = s.mesh(np.random.default_rng(0).normal(size=(5001, 3)))
    with pytest.raises(api.AxisRotateError, match="50,010,000 new vertices"):
        api.copy_objects([obj], s.turn(*OBLIQUE), 10_000)
    s.pick(s.edit(obj), lambda co: True)
    with pytest.raises(api.AxisRotateError, match="50,010,000 new vertices"):
        api.extrude([obj], s.turn(*OBLIQUE), 10_000)
    assert (len(bpy.data.objects), len(s.local(obj))) == (1, 5001)


def test_extrude_and_copies_follow_the_left_hand():
    quarter = {**s.custom((0, 0, 1), (0, 0, 0), 90), "hand": "LEFT"}
    s.pick(s.edit(point := s.mesh([(1, 0, 0)])), lambda co: True)
    bpy.ops.axisrot.extrude(**quarter, segments=1)
    s.close(s.world(point), [(1, 0, 0), (0, -1, 0)])
    s.leave_edit()
    s.link(name="Post", location=(1, 0, 0))
    bpy.ops.axisrot.copies(**quarter, count=1)
    s.close(bpy.data.objects["Post.001"].location, (0, -1, 0))


def test_the_interface_has_a_lower_limit_than_scripts():
    s.pick(s.edit(obj := s.grid(99)), lambda co: True)
    turn = s.turn((0, 0, 1), (3, 0, 0), 0.01)
    with pytest.raises(api.AxisRotateError, match="limit is 50,000,000"):
        api.copy_geometry([obj], turn, 5001)
    with (
        s.addon("scene.building.size_limits").vertex_limit(from_interface=True),
        pytest.raises(api.AxisRotateError, match="limit is 5,000,000"),
    ):
        api.copy_geometry([obj], turn, 501)
