import itertools
import math
import tracemalloc

import bpy
import numpy as np
import pytest
import staging as s
from reference import OBLIQUE, turned
from staging import AWKWARD, api, close, same

rotate = bpy.ops.axisrot.rotate


@pytest.mark.parametrize("segments", [4, 80], ids=["general", "bulk"])
@pytest.mark.parametrize(("hand", "sign"), [("RIGHT", 1), ("LEFT", -1)])
def test_selected_vertices_turn_in_world_space(segments, hand, sign):
    obj = s.grid(segments, **AWKWARD)
    bm = s.edit(obj)
    chosen = s.pick(bm, lambda co: co.x > 0.1)
    before, before_local = s.world(obj), s.local(obj)
    rotate(**s.custom(*OBLIQUE), hand=hand)
    close(s.world(obj)[chosen], turned(before[chosen], *OBLIQUE[:2], sign * OBLIQUE[2]))
    same(s.local(obj)[~chosen], before_local[~chosen])

    normals = [each.normal[:] for each in (*bm.verts, *bm.faces)]
    bm.normal_update()
    close(normals, [each.normal[:] for each in (*bm.verts, *bm.faces)], 1e-3)


@pytest.mark.parametrize("editing", [False, True])
def test_the_fast_path_matches_the_general_one(editing):
    fast, general = s.grid(60, **AWKWARD), s.grid(60, **AWKWARD)
    before = s.world(fast)
    if editing:
        s.edit(fast, general)
    api.rotate_vertices(fast, s.turn(*OBLIQUE))
    api.rotate_vertices(general, s.turn(*OBLIQUE), indices=range(len(before)))
    close(s.local(fast), s.local(general), 2e-6)
    close(s.world(general), turned(before, *OBLIQUE))


def test_a_scattered_selection_in_a_large_mesh_is_found_whole():
    obj = s.grid(100)
    bm = s.edit(obj)
    for seed in range(2):
        bpy.ops.mesh.select_all(action="DESELECT")
        indices = np.sort(np.random.default_rng(seed).choice(len(bm.verts), 30, replace=False))
        for index in indices:
            bm.verts[index].select = True
        before = s.local(obj)
        rotate(**s.custom(*OBLIQUE))
        same(np.flatnonzero((s.local(obj) != before).any(axis=1)), indices)


@pytest.mark.parametrize("editing", [False, True])
def test_a_whole_plain_mesh_makes_no_object_for_each_vertex(editing):
    obj = s.grid(300)
    if editing:
        s.edit(obj)
        bpy.ops.mesh.select_all(action="SELECT")
    tracemalloc.start()
    rotate(**s.custom(*OBLIQUE)) if editing else api.rotate_vertices(obj, s.turn(*OBLIQUE))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 301**2  # less than a byte for each


def test_a_script_needs_no_update_after_placing_an_object():
    obj = s.cube()
    obj.location = (5, 0, 0)
    api.rotate_vertices(obj, s.turn((0, 0, 1), (0, 0, 0), 180), [0])
    close(s.world(obj)[0], (-4, 1, -1))


def test_every_edited_mesh_turns_and_linked_duplicates_turn_once():
    first, other = s.cube(**AWKWARD), s.cube("Other", location=(0, 9, 0))
    twin = s.link(first.data, "Twin", location=(7, 0, 0))
    s.edit(twin, other, first)
    bpy.ops.mesh.select_all(action="SELECT")
    first.select_set(False)
    before = s.world(first), s.world(other)
    rotate(**s.custom(*OBLIQUE))
    close([s.world(first), s.world(other)], turned(before, *OBLIQUE))
    assert twin.data == first.data


def test_a_zero_scale_is_refused_by_name_and_no_mesh_changes():
    flat, good = s.cube("Pancake", scale=(1, 1, 0)), s.cube()
    s.edit(flat, good)
    bpy.ops.mesh.select_all(action="SELECT")
    before = s.local(good)
    with pytest.raises(RuntimeError, match='"Pancake" has a zero scale'):
        rotate(**s.custom(*OBLIQUE))
    same([s.local(good), s.local(flat)], [before, before])


@pytest.mark.parametrize("source", ["EDGE", "STORED"])
@pytest.mark.parametrize("placing", [{}, {**AWKWARD, "scale": (1.7, 1.7, -1.7)}])
def test_four_quarter_turns_give_back_every_bit(source, placing):
    obj = s.cube(**placing)
    bm = s.edit(obj)
    s.pick(bm, lambda co: True)
    before = s.local(obj)
    for edge in bm.edges:
        s.click(bm, edge)
        bpy.ops.axisrot.set_axis(source="EDGE")
        for _ in range(4):
            rotate(source=source, angle=math.pi / 2)
        assert s.local(obj).tobytes() == before.tobytes()


@pytest.mark.parametrize("segments", [3, 50], ids=["general", "bulk"])
@pytest.mark.parametrize("route", ["EDGE", "STORED", "script"])
def test_an_oblique_hinge_never_moves(segments, route):
    obj = s.grid(segments, **AWKWARD)
    noise = np.random.default_rng(3).normal(size=(len(obj.data.vertices), 3))
    obj.data.vertices.foreach_set("co", noise.ravel())
    ends, before = list(obj.data.edges[5].vertices), s.local(obj)
    if route != "script":
        bm = s.edit(obj)
        s.pick(bm, lambda co: True)
        s.click(bm, bm.edges[5])
        bpy.ops.axisrot.set_axis(source="EDGE")
    for degrees in (17, 123, -71):
        if route == "script":
            api.rotate_vertices(obj, api.Rotation.from_degrees(api.edge_axis(obj, 5), degrees))
        else:
            rotate(source=route, angle=math.radians(degrees))
    same(s.local(obj)[ends], before[ends])
    assert np.abs(s.local(obj) - before).max() > 0.5


@pytest.mark.parametrize("source", ["EDGE", "STORED"])
def test_20_km_from_the_origin(source, tmp_path):
    obj = s.cube(location=(12000.3, -16000.7, 30.1), rotation_euler=(0.3, 0.5, 0.7))
    top, before = s.lid_of(obj), s.local(obj)
    bpy.ops.axisrot.set_axis(source="EDGE")
    s.save_and_reopen(tmp_path)
    rotate(source=source, angle=math.radians(37))
    expected = turned(before[top], (-1, 0, 0), (0, 1, 1), 37)
    close(s.local(bpy.data.objects["Cube"])[top], expected, 2e-6)


def keyed_cube(cuts=0):
    obj = s.cube(**AWKWARD)
    if cuts:
        s.pick(s.edit(obj), lambda co: True)
        bpy.ops.mesh.subdivide(number_cuts=cuts)
        s.leave_edit()
    keys = [obj.shape_key_add(name=name, from_mix=False) for name in ("Basis", "Dent", "Deeper")]
    keys[1].data[1].co.z -= 0.3
    keys[2].data[1].co.z -= 0.5
    keys[2].relative_key = keys[1]
    return obj


def shapes(obj):
    keys = obj.data.shape_keys.key_blocks
    return np.array([[point.co[:] for point in key.data] for key in keys])


@pytest.mark.parametrize("editing", [False, True])
@pytest.mark.parametrize(("active", "changed"), [(0, [0, 1, 2]), (1, [1])])
@pytest.mark.parametrize("cuts", [0, 20], ids=["general", "bulk"])
def test_shape_keys(editing, active, changed, cuts):
    obj = keyed_cube(cuts)
    obj.active_shape_key_index = active
    before, top = shapes(obj), s.local(obj)[:, 2] > 0
    if editing:
        s.pick(s.edit(obj), lambda co: co.z > 0)
        rotate(**s.custom(*OBLIQUE))
        s.leave_edit()
    else:
        api.rotate_vertices(obj, s.turn(*OBLIQUE), np.flatnonzero(top))
    after, moved = shapes(obj), np.outer(np.isin(range(3), changed), top)
    placing = s.matrix(obj)
    close(s.carried(placing, after[moved]), turned(s.carried(placing, before[moved]), *OBLIQUE))
    same(after[~moved], before[~moved])
    same(s.local(obj), after[0])


def test_a_locked_shape_key_is_refused():
    obj = keyed_cube()
    obj.active_shape_key.lock_shape = True
    with pytest.raises(api.AxisRotateError, match=r'"Basis" .* is locked'):
        api.rotate_vertices(obj, s.turn(*OBLIQUE))


def world_normals(obj):
    normals = np.array([normal.vector[:] for normal in obj.data.corner_normals])
    normals = normals @ np.linalg.inv(s.matrix(obj)[:3, :3])
    return normals / np.linalg.norm(normals, axis=1, keepdims=True)


FREE_KINDS = ["POINT", "FACE", "CORNER"] if bpy.app.version >= (4, 5, 0) else []


@pytest.mark.parametrize("kind", ["classic", *FREE_KINDS])
@pytest.mark.parametrize("editing", [False, True])
@pytest.mark.parametrize("scale", [(1, 1, 1), (-0.5, 2, 1.3)])
def test_custom_normals_follow(kind, editing, scale):
    square = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)])
    obj = s.mesh([*square, *square + 3], [(0, 1, 2, 3), (4, 5, 6, 7)], scale=scale)
    obj.data.shade_smooth()
    tilted = np.array([0.36, 0.48, 0.8])
    if kind == "classic":
        obj.data.normals_split_custom_set([tilted] * 8)
    else:
        data = obj.data.attributes.new("custom_normal", "FLOAT_VECTOR", kind).data
        data.foreach_set("vector", np.tile(tilted, len(data)))
        obj.data.update()
    before = world_normals(obj)
    if editing:
        s.pick(s.edit(obj), lambda co: co.z < 1)
        rotate(**s.custom(*OBLIQUE))
        s.leave_edit()
    else:
        api.rotate_vertices(obj, s.turn(*OBLIQUE), range(4))
    close(world_normals(obj)[:4], turned(before[:4], OBLIQUE[0], (0, 0, 0), OBLIQUE[2]), 2e-3)
    close(world_normals(obj)[4:], before[4:], 1e-3)


@pytest.mark.parametrize("axes", ["x", "y", "z", "xy", "xyz"])
@pytest.mark.parametrize(
    "where",
    [lambda co: min(co) > -0.1, lambda co: co.x < -0.1 and co.z > 0.1, lambda co: co.y > -0.6],
    ids=["octant", "negative side", "across"],
)
def test_symmetry_is_blenders(axes, where):
    results = []
    for ours in (True, False):
        obj = s.mesh(list(itertools.product((-1, -0.5, 0, 0.5, 1), repeat=3)))
        for axis in axes:
            setattr(obj.data, f"use_mirror_{axis}", True)
        s.pick(s.edit(obj), where)
        if ours:
            rotate(**s.custom((1, 0, 0) if "z" in axes else (0, 0, 1), (0.2, 0.3, 0.1), 25))
        else:
            bpy.ops.transform.rotate(
                value=math.radians(25),
                constraint_axis=("z" in axes, False, "z" not in axes),
                center_override=(0.2, 0.3, 0.1),
                mirror=True,
            )
        s.leave_edit()
        results.append(s.local(obj))
    close(*results)


@pytest.mark.parametrize("editing", [False, True])
@pytest.mark.parametrize(
    ("indices", "cause"),
    [
        ([0, 8], "no vertex 8"),
        ([-1], "no vertex -1"),
        ([0.5], "whole"),
        (3, "whole"),
        ([True], "whole"),
    ],
)
def test_bad_indices_change_nothing(editing, indices, cause):
    obj = s.cube()
    before = s.local(obj)
    if editing:
        s.edit(obj)
    with pytest.raises(api.AxisRotateError, match=cause):
        api.rotate_vertices(obj, s.turn(*OBLIQUE), indices)
    same(s.local(obj), before)


def test_an_index_given_twice_turns_once():
    obj = s.cube()
    api.rotate_vertices(obj, s.turn((0, 0, 1), (0, 0, 0), 90), [0, 0])
    same(s.local(obj)[0], (1, -1, -1))


def test_an_empty_mesh_has_nothing_to_turn_and_no_index():
    obj = s.mesh(np.empty((0, 3)))
    assert api.rotate_vertices(obj, s.turn(*OBLIQUE)) == []
    with pytest.raises(api.AxisRotateError, match="no vertex 0"):
        api.rotate_vertices(obj, s.turn(*OBLIQUE), [0])
