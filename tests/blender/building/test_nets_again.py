"""Running Fold Net again keeps what the artist has made."""

import math
import warnings

import bmesh
import bpy
import mesh_checks as m
import numpy as np
import pytest
import staging as s
from gltf_skinning import skinned
from sandbox.environments import ROOT
from staging import api, close

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

QUARTER = math.pi / 2


def strip(panels=3, **placing):
    points = [(x, y, 0) for x in range(panels + 1) for y in (0, 1)]
    faces = [(2 * i, 2 * i + 2, 2 * i + 3, 2 * i + 1) for i in range(panels)]
    return s.mesh(points, faces, name="Strip", **placing)


def at(obj, *places, angle=QUARTER):
    """The creases of a strip at some values of x."""
    x = s.local(obj)[:, 0]
    edges = [e for e in obj.data.edges if x[e.vertices[0]] == x[e.vertices[1]]]
    return {e.index: angle for e in edges if x[e.vertices[0]] in places}


def curves(rig):
    return s.addon("scene.access.animation").fcurves_of(rig)


def keys(rig):
    return [key.co[:] for key in curves(rig)[0].keyframe_points]


def label_on(rig, bone, place):
    bpy.context.scene.frame_set(1)
    label = s.link(name="Label", parent=rig, parent_type="BONE", parent_bone=bone)
    label.matrix_parent_inverse = label.matrix_world.inverted()
    label.location = place
    return label


def place_of(label, frame):
    bpy.context.scene.frame_set(frame)
    return s.matrix(label)[:3, 3]


def test_a_panel_keeps_its_renamed_bone_through_renumbering_and_a_new_crease():
    obj = strip(4)
    rig = api.fold_net(obj, at(obj, 3))
    rig.data.bones["Fold"].name = 'The "lid"'
    label = label_on(rig, 'The "lid"', (3.5, 0.5, 0))
    s.edit(obj)
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.mesh.sort_elements(type="REVERSE", elements={"VERT", "EDGE"})
    s.leave_edit()
    api.fold_net(obj, at(obj, 1, 3))
    assert label.parent_bone == 'The "lid"' and len(rig.animation_data.drivers) == 2
    close(place_of(label, 1), (3.5, 0.5, 0))
    close(place_of(label, 25), (0.5, 0.5, 2))


def test_labels_stay_on_their_panels_when_another_face_is_still():
    obj = strip()
    rig = api.fold_net(obj, at(obj, 1, 2))
    labels = [label_on(rig, n, (x + 0.5, 0, 0)) for x, n in enumerate(["Base", "Fold", "Fold 2"])]
    obj.data.polygons.active = 2
    api.fold_net(obj, at(obj, 1, 2))
    close([place_of(each, 25) for each in labels], [(2.5, 0, 1), (2, 0, 0.5), (2.5, 0, 0)])


def test_a_bone_that_loses_its_crease_keeps_its_children_and_returns():
    obj = strip(4)
    rig = api.fold_net(obj, at(obj, 1, 2, 3))
    label = label_on(rig, "Fold 2", (2.5, 0.5, 0))
    place_of(label, 25)
    api.fold_net(obj, at(obj, 1))
    assert set(rig.data.bones.keys()) == {"Base", "Fold", "Fold 2"}
    close([place_of(label, 1), place_of(label, 25)], [(2.5, 0.5, 0), (1, 0.5, 1.5)])
    api.fold_net(obj, at(obj, 1, 2))
    close(place_of(label, 25), (0.5, 0.5, 1))


def test_untouched_keys_follow_frames_and_others_stay():
    obj = strip()
    rig = api.fold_net(obj, at(obj, 1))
    bpy.context.scene.frame_set(9)
    api.fold_net(obj, at(obj, 1), 10)
    assert keys(rig) == [(1, 0), (11, 1)]
    curves(rig)[0].keyframe_points[1].co.x = 40
    api.fold_net(obj, at(obj, 1, 2), 10)
    with pytest.warns(UserWarning, match="set by hand"):
        api.fold_net(obj, at(obj, 1), 12)
    assert keys(rig) == [(1, 0), (40, 1)]


@pytest.mark.parametrize("what", ["keys", "driver", "group"])
def test_what_is_locked_stays_and_is_named(what):
    obj = strip()
    rig = api.fold_net(obj, at(obj, 1))
    before = m.played(obj, 25)
    curves(rig)[0].lock = what == "keys"
    rig.animation_data.drivers[0].lock = what == "driver"
    obj.vertex_groups["Fold"].lock_weight = what == "group"
    api.fold_net(obj, at(obj, 1))
    changes = {
        "keys": (at(obj, 1), 99),
        "driver": (at(obj, 1, angle=1),),
        "group": (at(obj, 1, 2),),
    }
    with pytest.warns(UserWarning, match='"Fold" .*locked'):
        api.fold_net(obj, *changes[what])
    close(m.played(obj, 25), before)


def test_an_overridden_net_is_refused(tmp_path):
    obj = strip()
    creases = at(obj, 1)
    api.fold_net(obj, creases)
    path = str(tmp_path / "library.blend")
    bpy.data.libraries.write(path, {obj})
    with bpy.data.libraries.load(path, link=True) as (_, linked):
        linked.objects = ["Strip"]
    override = linked.objects[0].override_create()
    override.data = override.data.override_create()
    override.data.override_library.is_system_override = False
    bpy.context.scene.collection.objects.link(override)
    with pytest.raises(api.AxisRotateError, match="library"):
        api.mark_fold(override, creases, 1)
    with pytest.raises(api.AxisRotateError, match="library"):
        api.fold_net(override, creases)


def test_painted_weights_are_not_reset_in_silence():
    obj = strip()
    api.fold_net(obj, at(obj, 1))
    obj.vertex_groups["Fold"].add([7], 0.5, "REPLACE")
    with pytest.warns(UserWarning, match="painted"):
        api.fold_net(obj, at(obj, 1))


def test_a_released_net_keeps_its_bones_and_its_start():
    bpy.ops.wm.open_mainfile(filepath=str(ROOT / "tests/blender/files/hinges_unmarked.blend"))
    obj = bpy.data.objects["Strip"]
    rig = obj.parent
    rig.data.bones["Fold 2"].name = "Lid"
    label = label_on(rig, "Lid", (23.5, 0.5, 0))
    bpy.context.scene.frame_set(7)
    api.fold_net(obj, at(obj, 23), 10)
    assert rig.data.bones.keys() == ["Base", "Lid"] and keys(rig) == [(1, 0), (11, 1)]
    close(place_of(label, 11), (23, 0.5, 0.5))


def test_refolding_a_linked_copy_leaves_the_original():
    obj = strip()
    rig = api.fold_net(obj, at(obj, 1))
    before = m.played(obj, 13)
    twin, twin_rig = obj.copy(), rig.copy()
    twin.parent = twin.modifiers[0].object = twin_rig
    for each in (twin, twin_rig):
        bpy.context.scene.collection.objects.link(each)
    with pytest.warns(UserWarning, match="mesh of its own"):
        api.fold_net(twin, at(twin, 2), 4)
    close(m.played(obj, 13), before)
    close(m.played(twin, 5)[-1], (2, 1, 1))


@pytest.mark.parametrize("is_second_run", [False, True])
@pytest.mark.parametrize("fault", ["too small", "not a number"])
def test_a_failure_leaves_everything(fault, is_second_run):
    obj = strip()
    creases = at(obj, 1, 2)
    if is_second_run:
        api.fold_net(obj, at(obj, 1))
    if fault == "too small":
        obj.scale = (1e-7,) * 3
    else:
        obj.data.vertices[0].co.z = math.nan

    def state():
        bones = [each.bones.keys() for each in bpy.data.armatures]
        blocks = bpy.data.objects.keys() + bpy.data.actions.keys()
        return bones, blocks, obj.vertex_groups.keys(), len(obj.data.vertices), obj.parent

    before = state()
    with pytest.raises(api.AxisRotateError, match=f'"Strip".*{fault}'):
        api.fold_net(obj, creases, split_creases=True)
    assert state() == before


@pytest.mark.parametrize("split_again", [False, True])
def test_a_split_net_takes_new_marks(split_again):
    obj = strip(4)
    (first,), (second,), (third,) = (at(obj, x) for x in (1, 2, 3))
    api.mark_fold(obj, [first, second], QUARTER)
    api.fold_net(obj, api.marked_folds(obj), split_creases=True)
    assert len(obj.data.vertices) == 14
    api.mark_fold(obj, [second], 0)
    api.mark_fold(obj, [third], -QUARTER)
    api.fold_net(obj, api.marked_folds(obj), split_creases=split_again)
    profile = [(0, 0), (1, 0), (1, 1), (1, 2), (2, 2)]
    m.same_places(m.played(obj, 25), [(x, y, z) for x, z in profile for y in (0, 1)])


def test_a_split_net_is_lit_and_shaped_rightly_in_a_viewer(tmp_path):
    obj = strip()
    obj.modifiers.new("Board", "SOLIDIFY").thickness = 0.05
    api.fold_net(obj, at(obj, 1, 2), split_creases=True)
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "net.glb"), export_apply=True)
    seen = skinned(tmp_path / "net.glb", 25 / 24)
    assert seen.worst_normal_degrees() < 0.1
    m.same_places(seen.positions, m.played(obj, 25), 1e-4)


@pytest.mark.parametrize("steps", [100, 250])
def test_many_steps_start_flat_and_follow_each_other(steps):
    obj = strip(steps + 1)
    for step, edge in enumerate(sorted(at(obj, *range(1, steps + 1))), 1):
        api.mark_fold(obj, [edge], 0.01, step)
    rig = api.fold_net(obj, api.marked_folds(obj), steps)
    rig.animation_data.drivers[-1].update()  # This merges its keys, which a new run repairs.
    api.fold_net(obj, api.marked_folds(obj), steps)
    for done in (0, steps // 2, steps):
        bpy.context.scene.frame_set(1 + done)
        angles = sorted(bone.rotation_euler.y for bone in rig.pose.bones)
        close(angles, [0] * (steps + 1 - done) + [0.01] * done)


def test_exports_that_would_go_wrong_are_warned_of():
    obj = strip(521)
    obj.modifiers.new("Twin", "MIRROR")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        api.fold_net(obj, at(obj, *range(1, 521), angle=0.01))
    assert "520 creases" in str(caught[0].message) and '"Twin"' in str(caught[1].message)


def test_the_operator_leaves_a_net_that_moves_whole():
    obj = strip()
    api.mark_fold(obj, at(obj, 1), QUARTER)
    bpy.ops.axisrot.fold_net(split_creases=True)
    assert bpy.context.object == obj and obj.select_get() and obj.parent.select_get()
    before = m.played(obj, 25)
    bpy.ops.transform.translate(value=(1, 2, 3))
    close(m.played(obj, 25), np.add(before, (1, 2, 3)))


# --- Sheets of several pieces ---


def rectangles(*boxes, **placing):
    """Separate faces, each from x0, x1, y0, y1 and z."""
    points = [
        (x, y, z)
        for x0, x1, y0, y1, z in boxes
        for x, y in ((x0, y0), (x1, y0), (x1, y1), (x0, y1))
    ]
    return s.mesh(points, np.arange(len(points)).reshape(-1, 4).tolist(), **placing)


def lifted(obj, is_moving):
    """The world points, with some turned up by 90° around the line x = 80."""
    points = s.local(obj)
    x, y, z = points[is_moving].T
    points[is_moving] = np.column_stack([80 - z, y, x - 80])
    return s.carried(s.matrix(obj), points)


@pytest.mark.parametrize("marked", [[0], [1, 2], [0, 1, 2]])
@pytest.mark.parametrize("scale", [1, 0.001])
def test_edges_that_overlap_are_a_crease(marked, scale):
    boxes = (0, 80, 0, 80, 0), (80, 99, 3, 40, 0), (80, 99, 42, 85, 0)
    obj = rectangles(*boxes, rotation_euler=(0.3, -0.8, 2.1), scale=(scale,) * 3)
    edges = sorted(at(obj, 80), key=lambda index: obj.data.edges[index].vertices[0])
    api.fold_net(obj, {edges[index]: QUARTER for index in marked})
    close(m.played(obj, 25), lifted(obj, np.arange(12) >= 4), 1e-4 * scale)


@pytest.mark.parametrize(
    ("piece", "rides"),
    [
        ((90, 150, 10, 70, 0.2), True),  # a film
        ((80, 160, 0, 80, 0), True),  # a lining, up to the crease
        ((140, 170, 10, 30, 0), True),  # a label that overhangs
        ((160, 170, 10, 30, 0), False),  # beside the panel
        ((90, 150, 10, 70, 20), False),  # far above it
        ((-200, 400, -200, 300, 0), False),  # a table
    ],
)
def test_a_loose_piece_folds_with_the_panel_that_it_lies_on(piece, rides):
    obj = rectangles((0, 80, 0, 80, 0), (80, 160, 0, 80, 0), piece, rotation_euler=(1, 2, 3))
    creases = {e: QUARTER for e in at(obj, 80) if obj.data.edges[e].vertices[0] < 8}
    api.fold_net(obj, creases)
    is_moving = np.repeat([False, True, rides], 4)
    close(m.played(obj, 25), lifted(obj, is_moving), 2e-4)


def test_a_pane_that_fills_a_hole_folds_with_its_frame():
    obj = strip(2, scale=(80, 80, 80))
    bpy.ops.object.transform_apply()
    bm = s.edit(obj)
    pane = bm.faces[1]
    bmesh.ops.inset_individual(bm, faces=[pane], thickness=10)
    bmesh.ops.split_edges(bm, edges=pane.edges[:])
    s.leave_edit()
    api.fold_net(obj, at(obj, 80))
    close(m.played(obj, 25), lifted(obj, s.local(obj)[:, 0] > 80), 1e-4)


def test_pieces_that_an_import_has_cut_off_are_warned_of():
    points = [(x, y, 0) for x in (0, 1, 2) for y in (0, 1)]
    obj = m.as_imported(s.mesh(points, [(0, 2, 3, 1), (2, 4, 5, 3)]))
    on_crease = s.local(obj)[:, 0] == 1
    creases = {edge.index: 1.0 for edge in obj.data.edges if on_crease[list(edge.vertices)].all()}
    with pytest.warns(UserWarning, match="Merge by Distance"):
        api.fold_net(obj, creases)


def test_a_child_that_stays_behind_and_an_edit_while_folded_are_warned_of():
    points = [(x, y, 0) for x in (0, 1, 2) for y in (0, 1)]
    obj = s.mesh(points, [(0, 2, 3, 1), (2, 4, 5, 3)])
    s.link(name="Label", parent=obj)
    crease = next(edge.index for edge in obj.data.edges if set(edge.vertices) == {2, 3})
    with pytest.warns(UserWarning, match='do not fold with it: "Label"'):
        api.fold_net(obj, {crease: 1.0})
    bpy.context.scene.frame_set(25)
    s.pick(s.edit(obj), lambda co: co.x > 1.5)
    with pytest.warns(UserWarning, match="shown folded"):
        api.rotate_selected([obj], s.turn((0, 1, 0), (1, 0, 0), 10))
