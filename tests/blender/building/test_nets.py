import json
import math
from contextlib import nullcontext

import bmesh
import bpy
import mesh_checks as m
import numpy as np
import pytest
import staging as s
from reference import turned
from scipy.spatial.transform import Rotation
from staging import api, close

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

QUARTER = math.pi / 2
CORNERS = [(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)]


def cross(**placing):
    """A cube's net, with its base first. Returns it, and its sides' and its lid's creases."""
    cells, index = [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (2, 0)], {}
    square = ((0, 0), (1, 0), (1, 1), (0, 1))
    faces = [[index.setdefault((x + a, y + b, 0), len(index)) for a, b in square] for x, y in cells]
    obj = s.mesh(list(index), faces, name="Net", **placing)
    sides = [edge.index for edge in obj.data.edges if max(edge.vertices) < 4]
    lid = [e.index for e in obj.data.edges if all(list(index)[v][0] == 2 for v in e.vertices)]
    return obj, sides, lid


def test_a_cube_folds_from_the_current_frame_on():
    obj, sides, lid = cross()
    flat = m.played(obj, 5)
    rig = api.fold_net(obj, dict.fromkeys(sides + lid, QUARTER) | {len(obj.data.edges) - 1: 0}, 10)
    assert rig.type == "ARMATURE" and bpy.context.object == obj
    close(m.played(obj, 5), flat)
    m.same_places(m.played(obj, 15), CORNERS)


def test_a_positive_angle_folds_toward_the_normal_under_any_scale():
    obj, _, lid = cross(**s.AWKWARD)
    expected, x = s.world(obj), s.local(obj)[:, 0]
    start, end = expected[x == 2]
    normal = np.linalg.inv(s.matrix(obj)[:3, :3])[2]
    tips = [turned(expected[x == 3], end - start, start, degrees) for degrees in (30, -30)]
    expected[x == 3] = max(tips, key=lambda points: points[0] @ normal)
    api.fold_net(obj, {lid[0]: math.radians(30)})
    close(m.played(obj, 25), expected)


@pytest.mark.parametrize("how", ["here", "reopened", "gltf"])
def test_marked_steps_follow_each_other(how, round_trip, tmp_path):
    obj, sides, lid = cross()
    for step, edges in ((1, sides), (5, lid)):
        bm = s.edit(obj)
        for index in edges:
            bm.edges[index].select = True
        bpy.ops.axisrot.mark_fold(step=step)
    bpy.ops.axisrot.fold_net()
    assert bpy.context.mode == "EDIT_MESH"
    s.leave_edit()
    if how == "gltf":
        round_trip(how)
        assert len(bpy.data.actions) == 1
    elif how == "reopened":
        s.save_and_reopen(tmp_path)
        assert {c.driver.type for c in bpy.data.objects["Net Fold"].animation_data.drivers} == {
            "AVERAGE"
        }
    m.same_places(m.played(bpy.data.objects["Net"], 13), [*CORNERS, (1, 0, 2), (1, 1, 2)], 1e-4)
    m.same_places(m.played(bpy.data.objects["Net"], 25), CORNERS, 1e-4)


def test_a_second_run_updates_the_rig_and_keeps_the_rest():
    obj, sides, lid = cross()
    obj.vertex_groups.new(name="Base")
    obj.modifiers.new("Board", "SOLIDIFY").show_viewport = False
    rig = api.fold_net(obj, dict.fromkeys(sides, -1))
    obj.data.polygons.active = 1
    assert api.fold_net(obj, dict.fromkeys(sides + lid, QUARTER), 8) == rig
    assert [each.type for each in obj.modifiers] == ["ARMATURE", "SOLIDIFY"]
    assert (
        len(rig.data.bones)
        == len(obj.vertex_groups) - 1
        == len(rig.animation_data.drivers) + 1
        == 6
    )
    m.same_places(m.played(obj, 9), np.add(CORNERS, (1, 0, 0)))
    rig.animation_data.action, rig["Fold"] = None, 0.0
    rig.update_tag()
    close(m.played(obj, 9), s.local(obj))


def test_a_crease_that_an_import_has_split_still_holds():
    obj, sides, lid = cross()
    api.mark_fold(obj, sides + lid, QUARTER)
    bmesh.ops.split_edges(bm := s.edit(obj), edges=bm.edges)
    s.leave_edit()
    api.fold_net(obj, api.marked_folds(obj))
    m.same_places(m.played(obj, 25), CORNERS)


def pattern(path):
    """The flat mesh of a FOLD file, its creases, and its folded points if it has any."""
    top = json.loads(path.read_text())
    frames = [top, *({**top, **each} for each in top.get("file_frames", ()))]
    forms = {frame["frame_classes"][0]: frame["vertices_coords"] for frame in frames}
    flat, folded = (
        np.array([(*point, 0)[:3] for point in forms.get(kind, ())], dtype=float)
        for kind in ("creasePattern", "foldedForm")
    )
    obj = s.mesh(flat, top["faces_vertices"], top["edges_vertices"])
    letters = [{"V": 180, "M": -180}.get(each, 0) for each in top["edges_assignment"]]
    angles = dict(zip(map(frozenset, top["edges_vertices"]), top.get("edges_foldAngle", letters)))
    return (
        obj,
        {e.index: math.radians(angles[frozenset(e.vertices)]) for e in obj.data.edges},
        folded,
    )


@pytest.mark.parametrize("name", ["command-strip", "moosers-train", "panels-zig-zag"])
def test_published_patterns_reach_their_folded_forms(folds, name):
    obj, creases, expected = pattern(folds / f"{name}.fold")
    bends_on_the_way = name == "moosers-train"
    with pytest.warns(UserWarning, match="No rigid way") if bends_on_the_way else nullcontext():
        api.fold_net(obj, creases)
    ours, theirs = (each - each.mean(axis=0) for each in (m.played(obj, 25), expected))
    size = np.ptp(s.local(obj), axis=0).max()
    close(Rotation.align_vectors(theirs, ours)[0].apply(ours), theirs, 1e-4 * size)


def test_angles_that_disagree_are_reported_and_shown(folds):
    obj, creases, _ = pattern(folds / "invalid-box-pleat-3d.fold")
    with pytest.warns(UserWarning, match="gap of"):
        api.fold_net(obj, creases)
    selected = [edge.index for edge in obj.data.edges if edge.select]
    assert 0 < len(selected) < 4 and all(creases[index] for index in selected)


def test_a_refusal_changes_nothing():
    obj, sides, lid = cross()
    bm = s.edit(obj)
    bm.faces.new([*bm.edges[lid[0]].verts, bm.verts.new((2, 0, 1))])
    s.bmesh_of(obj).faces[3].normal_flip()
    for creases, frames, message in (
        ({lid[0]: 1}, 24, "More than two faces"),
        (dict.fromkeys(sides, 1), 24, "normals disagree"),
        ({sides[0]: 0}, 24, "No crease"),
        ({99: 1}, 24, "no edge 99"),
        ({0: math.inf}, 24, "finite"),
        ([1], 24, "Give a dict"),
        ({0: 1}, 0, "frames"),
        (dict.fromkeys(range(10_001), 1), 24, "limit is 10,000"),
    ):
        with pytest.raises(api.AxisRotateError, match=message):
            api.fold_net(obj, creases, frames)
        assert obj.mode == "EDIT" and not (obj.parent or obj.vertex_groups or bpy.data.armatures)


def test_a_sheet_that_another_armature_deforms_is_refused():
    obj, sides, _ = cross()
    foreign = s.link(bpy.data.armatures.new("Puppet"), "Puppet")
    obj.modifiers.new("Armature", "ARMATURE").object = foreign
    with pytest.raises(api.AxisRotateError, match='"Puppet" already deforms'):
        api.fold_net(obj, dict.fromkeys(sides, QUARTER))
    assert not (foreign.data.bones or foreign.keys() or obj.vertex_groups)
