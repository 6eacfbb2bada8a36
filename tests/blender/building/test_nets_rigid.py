"""Nets whose creases meet in loops. The folded forms come from closed formulas."""

import math
import re

import bpy
import mesh_checks as m
import numpy as np
import pytest
import staging as s
from scipy.spatial.distance import pdist
from staging import api, close

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def sheet(flat, folded, faces, **placing):
    """A flat mesh, and the angles between the faces of its folded form."""
    obj = s.mesh(flat, faces, name="Net", **placing)
    sides = {}
    for face in faces:
        a, b, c = folded[list(face[:3])]
        normal = np.cross(b - a, c - a)
        for side in zip(face, np.roll(face, -1).tolist()):
            sides[side] = normal / np.linalg.norm(normal)
    creases = {}
    for edge in obj.data.edges:
        a, b = edge.vertices
        if (a, b) in sides and (b, a) in sides:
            along = (folded[b] - folded[a]) / np.linalg.norm(folded[b] - folded[a])
            left, right = sides[a, b], sides[b, a]
            creases[edge.index] = math.atan2(np.cross(right, left) @ along, left @ right)
    return obj, creases


def miura_points(count, sector, tilt):
    """Schenk and Guest's formulas, for sides of 1 and angles in degrees."""
    sector, tilt = np.radians([sector, tilt])
    height = math.sin(tilt) * math.sin(sector)
    length = math.sqrt(1 - height**2)
    shift = math.cos(sector) / length
    width = math.sqrt(1 - shift**2)
    i, j = np.indices((count + 1, count + 1)).reshape(2, -1)
    return np.column_stack([i * width, j * length + i % 2 * shift, j % 2 * height])


def miura(count, sector=60, tilt=70, **placing):
    row = count + 1
    firsts = [i * row + j for i in range(count) for j in range(count)]
    faces = [(k, k + row, k + row + 1, k + 1) for k in firsts]
    flat, folded = (miura_points(count, sector, each) for each in (0, tilt))
    return sheet(flat, folded, faces, **placing)


def waterbomb(degrees):
    """Eight triangles around a vertex, with every second crease that far from straight down."""
    around = np.arange(8) * math.pi / 4
    first = math.radians(degrees)
    x, z = math.sin(first) * math.cos(math.pi / 4), math.cos(first)
    second = math.atan2(x, z) + math.acos(math.cos(math.pi / 4) / math.hypot(x, z))

    def points(polar):
        rim = [np.sin(polar) * np.cos(around), np.sin(polar) * np.sin(around), -np.cos(polar)]
        return np.vstack([np.transpose(rim) * np.tile([[2**0.5], [1]], (4, 1)), (0, 0, 0)])

    faces = [(8, k, (k + 1) % 8) for k in range(8)]
    return sheet(points(np.full(8, math.pi / 2)), points(np.tile([first, second], 4)), faces)


def largest_stretch(obj, frames):
    ends = np.array([edge.vertices[:] for edge in obj.data.edges]).T
    flat = np.linalg.norm(np.subtract(*s.world(obj)[ends]), axis=1)
    seen = [np.linalg.norm(np.subtract(*m.played(obj, frame)[ends]), axis=1) for frame in frames]
    return np.abs(seen / flat - 1).max()


def key_counts(rig):
    return {len(curve.keyframe_points) for curve in rig.animation_data.drivers}


@pytest.mark.parametrize(
    ("count", "sector", "tilt"),
    [(8, 60, 70), (2, 45, 20), (4, 85, 88), (5, 60, 89.999), (4, 20, 60), (3, 88, 89.999)],
)
def test_a_miura_sheet_folds_rigidly_from_flat_to_its_form(count, sector, tilt):
    obj, creases = miura(count, sector, tilt)
    api.fold_net(obj, creases, 200)
    assert largest_stretch(obj, range(1, 202)) < 0.01
    close(m.played(obj, 1), s.world(obj))
    close(pdist(m.played(obj, 201)), pdist(miura_points(count, sector, tilt)), 1e-4)


@pytest.mark.parametrize("sector", [30, 60, 84])
def test_a_miura_sheet_folds_rigidly_until_it_is_pressed_flat(sector):
    obj, creases = miura(6, sector)
    api.fold_net(obj, {edge: math.copysign(math.pi, angle) for edge, angle in creases.items()}, 100)
    assert largest_stretch(obj, range(1, 102)) < 0.01


@pytest.mark.parametrize("degrees", [60, 20, 2])
def test_a_waterbomb_folds_rigidly(degrees):
    obj, creases = waterbomb(degrees)
    api.fold_net(obj, creases, 200)
    assert largest_stretch(obj, range(1, 202)) < 0.01


def test_a_mirrored_sheet_far_away_stays_rigid_when_reopened(tmp_path):
    obj, creases = miura(4, location=(90, 5, 7), rotation_euler=(1, 2, 3), scale=(-0.1, 0.1, 0.1))
    obj.data.polygons.active = 6
    api.fold_net(obj, creases)
    s.save_and_reopen(tmp_path)
    assert largest_stretch(bpy.data.objects["Net"], range(25, 0, -1)) < 0.01


def test_split_creases_stay_closed_also_after_a_second_run():
    obj, creases = miura(3)
    for edge, angle in creases.items():
        api.mark_fold(obj, [edge], angle)
    for _ in range(2):
        api.fold_net(obj, api.marked_folds(obj), split_creases=True)
        coincide = pdist(s.local(obj)) < 1e-5
        assert max(pdist(m.played(obj, frame))[coincide].max() for frame in range(1, 26)) < 0.01


def test_a_loop_waits_for_its_step():
    obj, creases = miura(3)
    for edge, angle in creases.items():
        api.mark_fold(obj, [edge], angle, step=2)
    bm = s.edit(obj)
    bm.verts.ensure_lookup_table()
    bm.faces.new([bm.verts[0], bm.verts[1], bm.verts.new((-1, 0, 0))])
    s.leave_edit()
    (flap,) = (edge.index for edge in obj.data.edges if set(edge.vertices) == {0, 1})
    api.mark_fold(obj, [flap], math.pi / 2)
    obj.data.polygons.active = 0
    api.fold_net(obj, api.marked_folds(obj))
    close(m.played(obj, 13), [*s.local(obj)[:-1], (0, 0, 1)])
    assert largest_stretch(obj, range(1, 26)) < 0.01


def test_steps_that_allow_no_rigid_way_are_kept_and_the_stretch_is_reported():
    obj, creases = miura(3)
    for edge, angle in creases.items():
        api.mark_fold(obj, [edge], angle, step=1 if angle > 0 else 2)
    with pytest.warns(UserWarning, match="No rigid way") as caught:
        rig = api.fold_net(obj, creases)
    edge, percent = re.search(r"edge (\d+) .* by ([\d.]+)%", str(caught[0].message)).groups()
    assert key_counts(rig) == {2}
    assert float(percent) / 100 == pytest.approx(largest_stretch(obj, range(1, 26)), rel=0.02)
    assert [each.index for each in obj.data.edges if each.select] == [int(edge)]


def test_too_large_a_sheet_folds_evenly_and_says_so():
    obj, creases = miura(22)
    with pytest.warns(UserWarning, match="441 loops, and at most 400"):
        assert key_counts(api.fold_net(obj, creases)) == {2}


def test_a_second_run_replaces_tables_but_not_one_that_the_artist_has_edited():
    obj, creases = miura(2)
    rig = api.fold_net(obj, creases)
    _, gentler = miura(2, tilt=40)
    api.fold_net(obj, gentler)
    close(pdist(m.played(obj, 25)), pdist(miura_points(2, 60, 40)), 1e-4)

    rig.animation_data.drivers[0].keyframe_points[1].co.y = 0.5
    api.fold_net(obj, gentler)
    with pytest.warns(UserWarning, match="set by hand"):
        api.fold_net(obj, creases)
    assert rig.animation_data.drivers[0].keyframe_points[1].co.y == 0.5


def test_tables_give_way_to_ramps_and_go_with_the_rig():
    obj, creases = miura(2)
    rig = api.fold_net(obj, creases)
    for _ in range(2):
        api.fold_net(obj, dict.fromkeys(creases, 1e-6))
        assert key_counts(rig) == {2}
    api.fold_net(obj, creases)
    api.hinge_of(rig, rig.data.bones[1].name).remove()
    assert not obj.modifiers
    close(m.played(obj, 20), s.local(obj))
