import math

import bpy
import pytest
import staging as s
from mesh_checks import dress, same_points, selected, still_dressed
from reference import turned
from staging import AWKWARD, api, close, same

ops = bpy.ops.axisrot


@pytest.mark.parametrize("select_mode", ["VERT", "EDGE", "FACE"])
def test_a_detached_lid_opens_and_leaves_the_sides(select_mode):
    obj = s.cube(**AWKWARD)
    top, before = s.lid_of(obj), s.world(obj)
    axis = s.stored("EDGE")
    bpy.ops.mesh.select_mode(type=select_mode)
    ops.rotate(source="STORED", angle=math.pi / 4, detach=True)
    ops.rotate(source="STORED", angle=math.pi / 4, detach=True)
    bm = s.bmesh_of(obj)
    assert (len(bm.verts), len(bm.edges), len(bm.faces)) == (10, 15, 6)
    same(s.world(obj)[:8], before)
    same_points(selected(obj), turned(before[top], axis.direction, axis.origin, 90))
    assert (obj.data.total_vert_sel, obj.data.total_edge_sel, obj.data.total_face_sel) == (4, 4, 1)


def test_detaching_keeps_data_and_mirrors():
    obj = s.grid(8)
    dress(obj)
    obj.data.use_mirror_x = True
    s.pick(s.edit(obj), lambda co: 0.4 < co.x < 0.8 and -0.1 < co.y < 0.3)
    api.rotate_selected([obj], s.turn((0, -1, 0), (0.5, 0, 0), 90), detach=True)
    offsets, new = still_dressed(obj), s.local(obj)[81:]
    same_points(new, [(x, y, 0.25) for x in (-0.5, 0.5) for y in (0, 0.25)])
    close(offsets[81:][new[:, 0] > 0], [(0, 0, 0.5)] * 2)
    same(s.local(obj)[:81, 2], 0)


def test_the_preview_of_a_tear_leaves_no_trace():
    obj = s.cube()
    s.lid_of(obj)

    def state():
        bm = s.bmesh_of(obj)
        flags = [(e.select, e.hide) for e in (*bm.verts, *bm.edges, *bm.faces)]
        return s.local(obj).tolist(), flags, obj.data.total_vert_sel, len(bm.select_history)

    before, turn = state(), s.turn((-1, 0, 0), (0, 1, 1), 90)
    (movable,) = s.addon("operators.support.from_context").movables_in(bpy.context, detach=True)
    preview = movable.preview(turn.axis)
    preview.show(turn)
    assert s.local(obj)[:8].tolist() == before[0] and s.local(obj)[:, 2].max() == 3
    preview.restore()
    assert state() == before
