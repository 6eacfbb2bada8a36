"""A net or a mesh with bone hinges moves whole, and its copies are independent of it."""

import math
from contextlib import nullcontext
from pathlib import Path

import bpy
import numpy as np
import pytest
import staging as s
from reference import OBLIQUE, turn_matrix
from staging import api, close

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

RELEASED = Path(__file__).parents[1] / "files" / "hinges_unmarked.blend"
fcurves_of = s.addon("scene.access.animation").fcurves_of


def shown(obj):
    """The deformed vertices, in world space."""
    evaluated = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    return s.carried(s.matrix(obj), [vertex.co[:] for vertex in evaluated.data.vertices])


def crease_of(obj):
    return next(edge.index for edge in obj.data.edges if set(edge.vertices) == {1, 4})


def folded_net():
    points = [(x, y, 0) for y in (0, 1) for x in (0, 1, 2)]
    obj = s.mesh(points, [(0, 1, 4, 3), (1, 2, 5, 4)], name="Net", location=(1, 2, 3))
    s.select(obj)
    api.fold_net(obj, {crease_of(obj): math.pi / 2})
    bpy.context.scene.frame_set(200)
    return obj


@pytest.fixture(
    params=["net", "hidden rig", "disabled rig", "mirrored", "hinged", "Strip", "Chest"]
)
def part(request):
    if request.param in ("Strip", "Chest"):
        bpy.ops.wm.open_mainfile(filepath=str(RELEASED))
        bpy.context.scene.frame_set(200)
        bpy.data.objects["Chest Rig"].animation_data_clear()
        bpy.data.objects["Chest Rig"].pose.bones["Hinge"].rotation_euler.y = 0.5
        obj = bpy.data.objects[request.param]
    else:
        obj = folded_net()
        if request.param == "mirrored":
            obj.parent.scale = (-2, 2, 2)
        if request.param == "hinged":
            api.add_hinge([obj], s.turn(*OBLIQUE).axis, limits=(0, 1)).rotation_euler.z = 0.4
        obj.parent.hide_set(request.param == "hidden rig")
        obj.parent.hide_viewport = request.param == "disabled rig"
    s.select(obj)
    assert np.abs(shown(obj) - s.world(obj)).max() > 0.01
    return obj


def turned(points, times=1):
    return s.carried(turn_matrix(*OBLIQUE[:2], times * OBLIQUE[2]), points)


def test_rotate_moves_it_whole_and_once(part):
    before = shown(part)
    bpy.ops.axisrot.rotate(source="CUSTOM", **s.custom(*OBLIQUE))
    close(shown(part), turned(before), 1e-4)
    api.rotate_objects([part, part.parent], s.turn(*OBLIQUE))
    close(shown(part), turned(before, 2), 1e-4)


def test_a_preview_moves_it_whole_and_back(part):
    before, turn = shown(part), s.turn(*OBLIQUE)
    (movable,) = s.addon("operators.support.from_context").movables_in(bpy.context)
    preview = movable.preview(turn.axis)
    preview.show(turn)
    close(shown(part), turned(before), 1e-4)
    preview.restore()
    close(shown(part), before)


def test_a_hinge_turns_it_whole(part):
    before = shown(part)
    hinge = api.add_hinge([part], s.turn(*OBLIQUE).axis)
    close(shown(part), before, 1e-4)
    hinge.rotation_euler.z = math.radians(OBLIQUE[2])
    close(shown(part), turned(before), 1e-4)


@pytest.mark.parametrize("linked", [False, True])
def test_each_copy_has_its_own_rig(part, linked):
    before = shown(part)
    copies = api.copy_objects([part], s.turn(*OBLIQUE), 2, linked=linked)
    assert [copy.data == part.data for copy in copies] == [linked, linked]
    assert len({obj.parent.data for obj in (part, *copies)}) == 3
    for step, copy in enumerate(copies, 1):
        close(shown(copy), turned(before, step), 1e-4)
    close(shown(part), before)


def test_copies_come_in_the_given_order():
    net, cube = folded_net(), s.link(name="Other")
    copies = api.copy_objects([cube, net, net.parent], s.turn(*OBLIQUE), 2)
    assert [copy.type for copy in copies] == ["EMPTY", "MESH", "ARMATURE"] * 2
    assert len(bpy.data.objects) == 9


def test_auto_keying_keys_the_rig():
    net = folded_net()
    before = shown(net)
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    bpy.context.preferences.edit.use_keyframe_insert_available = False
    api.rotate_objects([net], s.turn(*OBLIQUE))
    assert net.animation_data is None
    net.parent.location = (0, 0, 0)
    bpy.context.scene.frame_set(201)
    close(shown(net), turned(before))


def test_what_hangs_on_the_rig_swings_along():
    net = folded_net()  # Its base spans x = 1 to 2 at z = 3.
    s.cube("Label", parent=net.parent, location=(4, 0.5, 0), scale=(0.001, 0.001, 0.001))
    s.grid(1, "Floor", location=(0, 0, 1), scale=(20, 20, 1))
    swing = api.swing_rotation([net], s.turn((0, 1, 0), (1, 0, 3), 90))
    close(swing.angle, math.asin(2 / 4), 1e-3)


def test_a_mesh_on_another_armature_moves_alone():
    rig = s.link(bpy.data.armatures.new("Character"))
    obj = s.cube(parent=rig)
    obj.modifiers.new("Skin", "ARMATURE").object = rig
    api.rotate_objects([obj], s.turn(*OBLIQUE))
    close(s.matrix(rig), np.eye(4))
    close(s.matrix(obj), turn_matrix(*OBLIQUE))


@pytest.mark.parametrize("linked", [False, True])
def test_keying_and_folding_a_copy_leave_the_original(linked):
    net = folded_net()
    before = shown(net)
    (copy,) = api.copy_objects([net], s.turn(*OBLIQUE), 1, linked=linked)
    copy.parent["Fold"] = 0.0
    copy.parent.keyframe_insert('["Fold"]', frame=200)
    bpy.context.scene.frame_set(200)
    close(shown(copy), s.world(copy))
    close(shown(net), before)
    with pytest.warns(UserWarning, match="a mesh of its own") if linked else nullcontext():
        api.fold_net(copy, {crease_of(copy): -1.0})
    bpy.context.scene.frame_set(200)
    close(shown(net), before)


@pytest.mark.parametrize("tweaking", [False, True])
def test_copies_have_their_own_actions(tweaking):
    obj = s.cube()
    obj.shape_key_add()
    obj.shape_key_add(name="Wide").keyframe_insert("value")
    obj.data.keyframe_insert("vertices[0].co")
    obj.keyframe_insert("scale")
    animation = obj.animation_data
    animation.nla_tracks.new().strips.new("Grow", 1, animation.action)
    animation.action = bpy.data.actions.new("Tint")
    obj.keyframe_insert("color")
    if tweaking:
        animation.nla_tracks.active = animation.nla_tracks[0]
        animation.nla_tracks[0].strips[0].select = True
        animation.use_tweak_mode = True
    old_actions = set(bpy.data.actions)

    (copy,) = api.copy_objects([obj], s.turn(*OBLIQUE), 1)
    blocks = (copy, copy.data, copy.data.shape_keys)
    strip = copy.animation_data.nla_tracks[0].strips[0]
    assert old_actions.isdisjoint([strip.action, *(each.animation_data.action for each in blocks)])
    paths = [fcurves_of(block)[0].data_path for block in blocks]
    assert paths == ["color", "vertices[0].co", 'key_blocks["Wide"].value']
    assert s.addon("scene.access.animation").is_animated(copy)  # By the strip.


@pytest.mark.skipif(bpy.app.version < (4, 4), reason="Actions have no slots")
def test_copies_keep_their_slots_of_a_shared_action():
    first, second = s.link(name="First"), s.link(name="Second")
    first.keyframe_insert("color")
    action = first.animation_data.action
    second.animation_data_create().action = action
    second.animation_data.action_slot = action.slots.new("OBJECT", "Other")
    second.keyframe_insert("scale")
    copies = api.copy_objects([first, second], s.turn(*OBLIQUE), 1)
    assert [fcurves_of(copy)[0].data_path for copy in copies] == ["color", "scale"]
    assert copies[0].animation_data.action == copies[1].animation_data.action != action


@pytest.mark.parametrize("kind", ["ARMATURE", "LATTICE"])
def test_a_hinge_does_not_end_a_parents_deformation(kind):
    blocks = bpy.data.armatures if kind == "ARMATURE" else bpy.data.lattices
    parent = s.link(blocks.new("Data"), "Deformer")
    door = s.cube("Door", parent=parent, parent_type=kind)
    with pytest.raises(api.AxisRotateError, match='"Deformer" deforms "Door"'):
        api.add_hinge([door], api.Axis((0, 0, 1)))
    assert len(bpy.data.objects) == 2
    api.add_hinge([door, parent], api.Axis((0, 0, 1)))
    assert door.parent == parent


@pytest.mark.parametrize("kind", ["COPY_LOCATION", "COPY_ROTATION", "COPY_TRANSFORMS", "TRACK_TO"])
def test_a_constraint_that_holds_the_leaf_is_named(kind):
    door, target = s.cube("Door", location=(1, 0, 0)), s.link(location=(3, 1, 0))
    constraint = door.constraints.new(kind)
    constraint.target = target
    before, axis = s.matrix(door), s.turn(*OBLIQUE).axis
    with pytest.warns(UserWarning, match=f'keeps "Door" from turning.*"{constraint.name}"'):
        api.add_hinge([door], axis, limits=(0, 0.1))
    close(s.matrix(door), before)


def test_a_constraint_whose_target_goes_along_is_no_obstacle():
    door, target = s.cube("Door"), s.link(location=(3, 1, 0))
    door.constraints.new("COPY_TRANSFORMS").target = target
    before = s.matrix(door)
    hinge = api.add_hinge([door, target], s.turn(*OBLIQUE).axis)
    hinge.rotation_euler.z = math.radians(OBLIQUE[2])
    close(s.matrix(door), turn_matrix(*OBLIQUE) @ before)
