"""Moving and removing hinges that are bones, and editing a mesh that they hold in a pose."""

import math

import bpy
import mesh_checks as m
import numpy as np
import pytest
import staging as s
from reference import turned
from sandbox.environments import ROOT
from staging import api, close

editing = s.addon("scene.building.rigs.editing")
hinges = s.addon("scene.access.hinges")
curves_of = s.addon("scene.building.rollback").curves_of

QUARTER = math.pi / 2
ALONG = (0, -1, 0)


def strip(**placing):
    points = [(x, y, 0) for x in range(4) for y in (0, 1)]
    return s.mesh(points, [(i, i + 2, i + 3, i + 1) for i in (0, 2, 4)], name="Strip", **placing)


def creases(obj, *places):
    ends = s.local(obj)[:, 0][[edge.vertices[:] for edge in obj.data.edges]]
    return [index for index, (a, b) in enumerate(ends) if a == b and a in places]


def chain(places=(1, 2), **placing):
    """A strip with a keyed hinge at each x, and its rig."""
    obj = strip(**placing)
    for x in places:
        axis = api.Axis.through(*s.world(obj)[[2 * x + 1, 2 * x]])
        s.pick(s.edit(obj), lambda co, x=x: co.x > x - 0.5)
        keys = [(1, 0), (11, QUARTER)]
        rig = api.add_hinge([obj], axis, limits=(0, 2), keys=keys, use_bone=True)
        s.leave_edit()
    return obj, rig


def net(**options):
    obj = strip()
    api.mark_fold(obj, creases(obj, 1, 2), QUARTER)
    return obj, api.fold_net(obj, dict.fromkeys(creases(obj, 1, 2), QUARTER), 10, **options)


def label_on(rig, bone):
    return s.link(
        name="Label", parent=rig, parent_type="BONE", parent_bone=bone, location=(1, 2, 3)
    )


def remove(rig, bone):
    return editing.remove_bone_hinge(hinges.HingeRef(rig, bone), bpy.context.view_layer)


def move(rig, bone, axis):
    return editing.move_bone_hinge(hinges.HingeRef(rig, bone), axis, bpy.context.view_layer)


def is_plain(obj):
    locks = [*obj.lock_location, *obj.lock_rotation, *obj.lock_scale]
    return not (obj.modifiers or obj.vertex_groups or any(locks))


@pytest.mark.parametrize("scale", [(1, 1, 1), (-2, 2, 2)])
def test_a_moved_hinge_turns_around_the_axis_that_was_seen(scale):
    obj, rig = chain()
    rig.scale = scale
    label = label_on(rig, "Hinge 2")
    rest, label_rest = m.played(obj, 1), s.matrix(label)
    m.played(obj, 11)
    line = (1, 2, 3), (0.5, 0, 1)
    move(rig, "Hinge 2", api.Axis(*line))
    close(m.played(obj, 1), rest)
    close(s.matrix(label), label_rest)
    posed = m.played(obj, 11)
    rig.pose.bones["Hinge 2"].constraints[0].max_y = 0
    close(posed[4:], turned(m.played(obj, 11)[4:], *line, 90))


@pytest.mark.parametrize("bone", ["Hinge", "Hinge 2"])
def test_removing_one_of_a_chain_leaves_all_in_place(bone):
    obj, rig = chain(**s.AWKWARD)
    obj.shape_key_add()
    key = obj.shape_key_add()
    key.data[7].co.z += 0.5
    key.value = 1
    labels = [label_on(rig, name) for name in ("Hinge", "Hinge 2")]
    before, places = m.played(obj, 6), [s.matrix(label) for label in labels]
    assert remove(rig, bone) == []
    close(m.played(obj, 6), before)
    close([s.matrix(label) for label in labels], places)
    assert bone not in rig.data.bones and bone not in obj.vertex_groups
    assert len(curves_of(rig)) == 1


@pytest.mark.parametrize("mode", ["OBJECT", "POSE", "EDIT", "MESH"])
@pytest.mark.parametrize("has_parent", [False, True])
def test_the_last_hinge_takes_the_rig_along(mode, has_parent):
    parent = s.link(name="Shelf", location=(1, 2, 3), scale=(2, 2, 2)) if has_parent else None
    obj, rig = chain([1], parent=parent, location=(0, 1, 0))
    rig.location.x += 1
    rig.rotation_euler.z = 0.5
    label = label_on(rig, "Hinge")
    before, place = m.played(obj, 6), s.matrix(label)
    s.select(obj if mode == "MESH" else rig)
    bpy.ops.object.mode_set(mode="EDIT" if mode == "MESH" else mode)
    remove(rig, "Hinge")
    assert bpy.context.object == obj and obj.mode == ("EDIT" if mode == "MESH" else "OBJECT")
    bpy.ops.object.mode_set(mode="OBJECT")
    close(m.played(obj, 1), before)
    close(s.matrix(label), place)
    assert is_plain(obj) and obj.parent == parent and label.parent == obj
    assert not (bpy.data.armatures or bpy.data.actions)


def test_an_artists_armature_stays():
    obj = strip()
    rig = obj.parent = s.link(bpy.data.armatures.new("Own"), "Own")
    obj.modifiers.new("Armature", "ARMATURE").object = rig
    s.pick(s.edit(obj), lambda co: co.x > 0.5)
    api.add_hinge([obj], api.Axis(ALONG, (1, 0, 0)), use_bone=True)
    remove(rig, "Hinge")
    assert obj.parent == rig and rig.data.bones.keys() == ["Base"]


@pytest.mark.skipif(bpy.app.version < (4, 5), reason="Free normals came with Blender 4.5")
def test_free_normals_turn_with_their_faces():
    obj, rig = chain([1])
    normals = obj.data.attributes.new("custom_normal", "FLOAT_VECTOR", "CORNER")
    normals.data.foreach_set("vector", [0, 0, 1] * 12)
    m.played(obj, 11)
    remove(rig, "Hinge")
    close([each.vector for each in obj.data.corner_normals], [(0, 0, 1)] * 4 + [(-1, 0, 0)] * 8)


def test_a_linked_copy_keeps_its_hinge():
    obj, rig = chain()
    twin, twin_rig = obj.copy(), rig.copy()
    twin.parent = twin.modifiers[0].object = twin_rig
    for copy in (twin, twin_rig):
        bpy.context.scene.collection.objects.link(copy)
    folded = m.played(twin, 11)
    m.played(obj, 6)
    assert len(remove(rig, "Hinge")) == 2
    close(m.played(twin, 11), folded)


@pytest.mark.parametrize("places", [(1,), (1, 2)])
@pytest.mark.parametrize("lock", ["group", "curve", "shape"])
def test_a_lock_refuses_and_nothing_changes(lock, places):
    obj, rig = chain(places)
    obj.shape_key_add().lock_shape = lock == "shape"
    obj.vertex_groups["Hinge"].lock_weight = lock == "group"
    curves_of(rig)[0].lock = lock == "curve"
    folded = m.played(obj, 11)
    m.played(obj, 6)
    with pytest.raises(api.AxisRotateError, match="locked"):
        remove(rig, "Hinge")
    close(m.played(obj, 11), folded)


@pytest.mark.parametrize("name", ["Chest", "Strip"])
def test_released_rigs_can_be_removed(name):
    bpy.ops.wm.open_mainfile(filepath=str(ROOT / "tests/blender/files/hinges_unmarked.blend"))
    obj = bpy.data.objects[name]
    assert not editing.has_outdated_marks(obj)
    flat, posed = s.world(obj), m.played(obj, 6)
    remove(obj.parent, hinges.hinge_of(obj).bone)
    close(m.played(obj, 6), flat if name == "Strip" else posed)
    assert is_plain(obj) and obj.parent is None


@pytest.mark.parametrize("split", [False, True])
def test_removing_a_crease_gives_back_the_sheet(split):
    obj, rig = net(split_creases=split)
    label = label_on(rig, "Fold 2")
    m.played(obj, 1)
    place = s.matrix(label)
    m.played(obj, 11)
    with pytest.raises(api.AxisRotateError, match="Change the marks"):
        move(rig, "Fold", api.Axis(ALONG))
    remove(rig, "Fold 2")
    close(m.played(obj, 11), s.world(strip()))
    close(s.matrix(label), place)
    marks = s.addon("scene.access.mesh.fold_marks").read_marks(obj.data)
    assert is_plain(obj) and list(marks) == creases(obj, 1, 2) and not bpy.data.armatures


def test_a_rerun_welds_the_creases_but_no_cut():
    points = [(x, y, 0) for x in range(3) for y in (0, 1)] + [(0, 2, 0), (1, 2, 0)]
    points += [(1, 2, 0), (2, 2, 0)]
    obj = s.mesh(points, [(0, 2, 3, 1), (2, 4, 5, 3), (1, 3, 7, 6), (3, 5, 9, 8)])
    faces = [face.vertices[:] for face in obj.data.polygons]
    angles = {obj.data.edge_keys.index(key): QUARTER for key in [(2, 3), (1, 3), (3, 5)]}
    api.fold_net(obj, angles, 10)
    folded = m.played(obj, 11)
    api.fold_net(obj, angles, 10, split_creases=True)
    api.fold_net(obj, angles, 10)
    assert [face.vertices[:] for face in obj.data.polygons] == faces
    close(m.played(obj, 11), folded)


def test_a_net_knows_when_its_marks_have_changed():
    obj, rig = net(split_creases=True)
    s.edit(obj)
    assert not editing.has_outdated_marks(obj)
    api.mark_fold(obj, creases(obj, 2), 1)
    bpy.context.view_layer.update()
    assert editing.has_outdated_marks(obj) and editing.has_outdated_marks(rig)
    api.fold_net(obj, {3: 0} | dict.fromkeys(creases(obj, 2), 1))
    assert not editing.has_outdated_marks(obj)


def test_creases_are_drawn_on_the_folded_form():
    obj, _ = net()
    m.played(obj, 11)
    s.edit(obj)
    ends = s.addon("ui.creases")._read_creases(obj).ends
    m.same_places(ends.reshape(-1, 3), [(1, y, z) for y in (0, 1) for z in (0, 1)])


@pytest.mark.parametrize("origin", [(2, 0, 0), (1, 0, 1)], ids=["at rest", "as seen"])
def test_a_hinge_is_added_on_a_posed_flap(origin):
    obj, _ = chain([1])
    m.played(obj, 11)
    s.pick(s.edit(obj), lambda co: co.x > 1.5)
    api.add_hinge([obj], api.Axis(ALONG, origin), keys=[(1, 0), (11, QUARTER)], use_bone=True)
    s.leave_edit()
    close(m.played(obj, 11)[::2], [(0, 0, 0), (1, 0, 0), (1, 0, 1), (0, 0, 1)])


def test_a_rerun_on_a_tiny_net_loses_nothing():
    obj, rig = net()
    angles = dict.fromkeys(creases(obj, 1, 2), QUARTER)
    obj.data.transform(np.diag([1.005e-6] * 3 + [1]).tolist())
    with pytest.raises(api.AxisRotateError, match="too small"):
        api.fold_net(obj, angles)
    assert rig.data.bones.keys() == obj.vertex_groups.keys() == ["Base", "Fold", "Fold 2"]


@pytest.mark.parametrize(("x", "angle", "expected"), [(1, 1, False), (1, 2, True), (2, 1, True)])
def test_a_net_without_a_checksum_is_judged_by_its_bones(x, angle, expected):
    obj = strip()
    api.mark_fold(obj, creases(obj, 1), 1)
    del api.fold_net(obj, dict.fromkeys(creases(obj, 1), 1))["axisrot_fold_marks"]
    api.mark_fold(obj, creases(obj, x), angle)
    bpy.context.view_layer.update()
    assert editing.has_outdated_marks(obj) == expected


def test_edit_mode_shows_the_pose_to_the_picker():
    obj, _ = net()
    folded = m.played(obj, 11)
    s.edit(obj)
    visible = s.addon("scene.access.visible")
    instances = visible.visible_instances(bpy.context.evaluated_depsgraph_get(), lambda _: True)
    (shown,) = visible.with_cages(instances)
    close(shown.shape.points, folded)


def test_an_axis_across_a_posed_flap_is_taken_as_seen():
    obj, _ = chain([1])
    before = m.played(obj, 11)
    s.pick(s.edit(obj), lambda co: co.x > 2.5)
    line = (1, 0, 0), (1, 0.5, 1.5)
    motion = s.addon("scene.building.hinges.motion").checked_motion(None, [], False)
    scene, view_layer = bpy.context.scene, bpy.context.view_layer
    add = s.addon("scene.building.rigs.bone_hinges").add_bone_hinge
    rig, _ = add([obj], api.Axis(*line), motion, scene, view_layer, as_seen=True)
    s.leave_edit()
    rig.pose.bones["Hinge 2"].rotation_euler.y = QUARTER
    close(m.played(obj, 11)[6:], turned(before[6:], *line, 90))


def test_moving_a_keyed_bone_hinge_keeps_an_angle_that_is_not_keyed():
    s.pick(s.edit(obj := s.cube()), lambda co: co.z > 0)
    line = api.Axis((-1, 0, 0), (0, 1, 1))
    hinge = api.hinge_of(api.add_hinge([obj], line, keys=[(1, 0), (20, 1.5)], use_bone=True))
    s.leave_edit()
    bpy.context.scene.frame_set(20)
    hinge.angle = 0.3
    hinge.move_to(api.Axis((-1, 0, 0), (0, 1, 1.2)))
    bpy.context.view_layer.update()
    s.close(hinge.angle, 0.3)
