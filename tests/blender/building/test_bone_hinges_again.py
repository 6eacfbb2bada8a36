"""Bone hinges on what is locked, shared, posed or broken."""

import bpy
import mesh_checks as m
import numpy as np
import pytest
import staging as s
from staging import api, close

fcurves_of = s.addon("scene.access.animation").fcurves_of
KEYS = [(1, 0), (21, np.pi / 2)]
BOTH_FOLDED = [(0, 0, 0), (1, 0, 0), (1, 0, 1), (0, 0, 1)]


def strip(**properties):
    points = [(x, y, 0.0) for x in range(4) for y in (0, 1)]
    return s.mesh(points, [(i, i + 2, i + 3, i + 1) for i in (0, 2, 4)], **properties)


def hinge_at(obj, x, keys=KEYS, **options):
    axis = api.Axis((0, -1, 0), s.carried(s.matrix(obj), (x, 0, 0)))
    s.pick(s.edit(obj), lambda co: co.x > x - 0.5)
    try:
        return api.add_hinge([obj], axis, keys=keys, use_bone=True, **options)
    finally:
        assert bpy.context.mode == "EDIT_MESH" and bpy.context.object == obj
        s.leave_edit()


def state(obj):
    """Everything that a bone hinge may change."""
    rig = obj.parent
    keys = obj.data.shape_keys.key_blocks if obj.data.shape_keys else []
    return (
        [blocks.keys() for blocks in (bpy.data.objects, bpy.data.armatures, bpy.data.actions)],
        (bpy.data.meshes.keys(), obj.data, obj.modifiers.keys(), obj.lock_location[:]),
        (obj.vertex_groups.keys(), obj.vertex_groups.active_index),
        [[(entry.group, entry.weight) for entry in v.groups] for v in obj.data.vertices],
        [[point.co[:] for point in key.data] for key in keys],
        [face.vertices[:] for face in obj.data.polygons],
        rig and [(bone.name, bone.parent and bone.parent.name) for bone in rig.pose.bones],
        rig and [(curve.data_path, len(curve.keyframe_points)) for curve in fcurves_of(rig)],
    )


def linked_duplicate(obj):
    rig, twin = s.link(obj.parent.data), obj.copy()
    bpy.context.scene.collection.objects.link(twin)
    twin.parent = twin.modifiers[0].object = rig
    for bone in rig.pose.bones:
        bone.rotation_mode = "YXZ"
    source = obj.parent.animation_data
    rig.animation_data_create().action = source.action
    if hasattr(source, "action_slot"):
        rig.animation_data.action_slot = source.action_slot
    return twin


def test_the_mesh_is_locked_and_the_operator_selects_its_rig():
    s.lid_of(obj := s.cube())
    bpy.ops.axisrot.add_hinge(source="EDGE")
    s.leave_edit()
    assert all((*obj.lock_location, *obj.lock_rotation, *obj.lock_scale))
    assert set(bpy.context.selected_objects) == {obj, obj.parent}


@pytest.mark.parametrize("order", [(1, 2), (2, 1)])
@pytest.mark.parametrize("keyed", [False, True])
def test_a_second_hinge_while_the_first_is_posed(order, keyed):
    rig = hinge_at(obj := strip(), order[0], KEYS if keyed else ())
    rig.pose.bones["Hinge"].rotation_euler.y = np.pi / 2
    posed = m.played(obj, 21)
    hinge_at(obj, order[1], ())
    close(m.played(obj, 21), posed)
    rig.pose.bones["Hinge 2"].rotation_euler.y = np.pi / 2
    close(m.played(obj, 21)[::2], BOTH_FOLDED)


def test_a_locked_group_is_refused_only_if_it_would_change():
    hinge_at(obj := strip(), 1)
    obj.vertex_groups["Hinge"].lock_weight = True
    before = state(obj)
    with pytest.raises(api.AxisRotateError, match=r'"Hinge" .* is locked'):
        hinge_at(obj, 2)
    assert state(obj) == before
    obj.vertex_groups["Hinge"].lock_weight = False
    obj.vertex_groups["Base"].lock_weight = True
    hinge_at(obj, 2)
    close(m.played(obj, 21)[::2], BOTH_FOLDED)


def test_the_locked_curve_of_a_deleted_bone_is_left_alone():
    rig = hinge_at(obj := strip(), 1)
    rig.keyframe_insert("location", index=0, frame=5)
    stale = fcurves_of(rig)[-1]
    stale.data_path, stale.array_index = 'pose.bones["Hinge 2"].rotation_euler', 1
    for curve in fcurves_of(rig):
        curve.lock = True
    hinge_at(obj, 2)
    assert [key.co[:] for key in stale.keyframe_points] == [(5, 0)]
    close(m.played(obj, 21)[::2], BOTH_FOLDED)


@pytest.mark.parametrize("split_creases", [False, True])
def test_a_linked_duplicate_stays_as_it_was(split_creases):
    hinge_at(original := strip(), 1)
    twin = linked_duplicate(original)
    before, posed = state(original)[2:], m.played(original, 21)
    with pytest.warns(UserWarning, match="own copy"):
        hinge_at(twin, 2, split_creases=split_creases)
    assert state(original)[2:] == before
    close(m.played(original, 21), posed)
    m.same_places(m.played(twin, 21) * (1, 0, 1), BOTH_FOLDED)


@pytest.mark.parametrize("overridden", ["object", "data"])
def test_an_overridden_rig_is_refused(overridden, tmp_path):
    rig = hinge_at(obj := strip(), 1)
    path = str(tmp_path / "library.blend")
    bpy.data.libraries.write(path, {rig})
    with bpy.data.libraries.load(path, link=True) as (_, linked):
        linked.objects = [rig.name]
        linked.armatures = [rig.data.name]
    if overridden == "object":
        override = linked.objects[0].override_create()
        override.data = rig.data
        bpy.context.scene.collection.objects.link(override)
        obj.modifiers[0].object = override
    else:
        override = linked.armatures[0].override_create()
        rig.data = override
    override.override_library.is_system_override = False
    before = state(obj)
    with pytest.raises(api.AxisRotateError, match=r"override.*Make it local"):
        hinge_at(obj, 2)
    assert state(obj) == before


def test_a_vertex_that_is_no_number_is_refused():
    (obj := strip()).data.vertices[0].co.z = np.nan
    with pytest.raises(api.AxisRotateError, match='"Mesh" has a vertex'):
        hinge_at(obj, 1)
    assert not bpy.data.armatures


@pytest.mark.parametrize("has_rig", [False, True])
@pytest.mark.parametrize("split_creases", [False, True])
def test_a_mesh_too_small_for_bones_stays_as_it_was(has_rig, split_creases):
    obj = strip()
    obj.shape_key_add()
    obj.shape_key_add().data[3].co.z = 1
    if has_rig:
        hinge_at(obj, 2)
    obj.scale = (1e-7,) * 3
    before = state(obj)
    with pytest.raises(api.AxisRotateError, match="too small"):
        hinge_at(obj, 1, split_creases=split_creases)
    assert state(obj) == before


@pytest.mark.filterwarnings("ignore:.*own copy")
@pytest.mark.parametrize("shared", [False, True])
def test_a_failure_at_the_very_end_is_undone(shared, monkeypatch):
    hinge_at(obj := strip(), 2)
    if shared:
        linked_duplicate(obj)
    before, posed = state(obj), m.played(obj, 21)

    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(s.addon("scene.building.hinges.motion"), "_make_linear", fail)
    with pytest.raises(MemoryError):
        hinge_at(obj, 1, endless=True, split_creases=True)
    assert state(obj) == before
    m.played(obj, 1)
    close(m.played(obj, 21), posed)


def test_a_rig_that_cannot_be_selected_gets_its_bone():
    hinge_at(obj := strip(), 1).hide_select = True
    hinge_at(obj, 2)
    close(m.played(obj, 21)[::2], BOTH_FOLDED)
