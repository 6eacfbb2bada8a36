"""Outside Edit Mode, a large mesh is read as a submesh, with the same results as in Edit Mode."""

import bmesh
import bpy
import numpy as np
import pytest
import staging as s
from staging import api, close


def large(split=False):
    """A bumpy sheet, with a flap on its rim. Returns it in Edit Mode, and the flap."""
    obj = s.grid(75, **s.AWKWARD)
    bm = s.edit(obj)
    for vert, height in zip(bm.verts, np.random.default_rng(0).random(len(bm.verts))):
        vert.co.z = height / 100
    a, b = bm.verts[5], bm.verts[6]
    flap = bm.faces.new([b, a, *(bm.verts.new(v.co * 1.1) for v in (a, b))])
    if split:
        bmesh.ops.split_edges(bm, edges=bm.edges)
    return obj, s.bmesh_of(obj), flap


CHOICES = {
    "EDGE": lambda bm, flap: [s.click(bm, each) for each in (flap, flap.edges[0])],
    "VERTICES": lambda bm, flap: [s.click(bm, bm.verts[i]) for i in (9, 4000, 300)],
    "NORMAL": lambda bm, flap: [s.click(bm, bm.faces[i]) for i in (4000, 300)],
    "BORDER": lambda bm, flap: flap.select_set(True),
    "CIRCLE": lambda bm, flap: [bm.verts[i].select_set(True) for i in (0, 700, 5000)],
    "PLANES": lambda bm, flap: [bm.faces[i].select_set(True) for i in (70, 5000)],
}


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("source", CHOICES)
def test_each_source_reads_as_in_edit_mode(source, split):
    _, bm, flap = large(split)
    CHOICES[source](bm, flap)
    whole = s.stored(source)
    s.leave_edit()
    part = s.stored(source)
    close([part.origin, part.direction], [whole.origin, whole.direction], 1e-9)
    assert part.vertices == whole.vertices


def test_the_order_of_clicks_is_read_anew_after_an_edit():
    obj, _, _ = large()
    for order in ((9, 300), (300, 9)):
        bm = s.edit(obj)
        for index in order:
            s.click(bm, bm.verts[index])
        s.leave_edit()
        for _ in range(2):
            s.is_line(s.stored("VERTICES"), *s.world(obj)[list(order)])


def test_indices_are_those_of_the_whole_mesh_and_the_active_key_counts():
    obj, _, _ = large()
    s.leave_edit()
    obj.shape_key_add()
    obj.shape_key_add().data[4000].co.z = 1
    obj.active_shape_key_index = 1
    ends = [obj.active_shape_key.data[index].co for index in (4000, 17)]
    s.is_line(api.vertices_axis(obj, 4000, 17), *s.carried(s.matrix(obj), ends))
    bpy.context.view_layer.update()
    close(api.normal_axis(obj, 900).origin, obj.matrix_world @ obj.data.polygons[900].center)
