"""Pointing and swinging read only the meshes that they need, and cope with later changes."""

import math

import bpy
import numpy as np
import pytest
import staging as s
from mesh_checks import on_line
from staging import api

picked = s.addon("scene.axes.picked")
visible = s.addon("scene.access.visible")
View = s.addon("geometry.view").View

FROM_ABOVE = View(np.diag([0.1, 0.1, -0.01, 1]), (2000, 2000))  # 100 pixels to a unit


@pytest.fixture
def reads(monkeypatch):
    """The names of the meshes that are read, in order."""
    names = []
    read = visible.mesh_arrays

    def noting(mesh, edited):
        names.append(mesh.name)
        return read(mesh, edited)

    monkeypatch.setattr(visible, "mesh_arrays", noting)
    return names


@pytest.fixture
def no_read_ahead(monkeypatch):
    """Makes a scene of a few cubes count as heavy."""
    monkeypatch.setattr(s.addon("api.picking"), "_READ_AHEAD_VERTICES", 0)


def named(obj):
    obj.data.name = obj.name
    return obj


def cube(name, *location):
    return named(s.cube(name, location=location))


def sheet(name, *location):
    """A heavy square that is two units wide."""
    return named(s.grid(110, name, location=location))


def picker():
    result = picked.build_picker(bpy.context.evaluated_depsgraph_get(), lambda _: True)
    result.set_view(FROM_ABOVE, xray=False)
    return result


def feature_at(seen, x, y, xray=False):
    seen.set_view(FROM_ABOVE, xray)
    return seen.auto(FROM_ABOVE.pixels((x, y, 0)), reach=20)


def axis_at(script_picker, x, y):
    return script_picker.axis(FROM_ABOVE.matrix, FROM_ABOVE.size, FROM_ABOVE.pixels((x, y, 0)))


@pytest.mark.parametrize("modifier", [None, "SUBSURF", "TRIANGULATE"])
def test_only_the_mesh_at_the_pointer_is_read(reads, modifier):
    for index in range(3):
        obj = cube(f"Cube {index}", 4 * index, 0, 0)
        if modifier:
            obj.modifiers.new("Modifier", modifier)
    seen = picker()
    assert not reads
    assert feature_at(seen, 5, 0).instance.owner.name == "Cube 1"
    assert len(reads) == (2 if modifier == "SUBSURF" else 1)  # The cage is a mesh of its own.


def test_a_collection_instance_is_read_at_the_pointer(reads):
    source = cube("Source", 0, 0, 0)
    collection = bpy.data.collections.new("Kit")
    source.users_collection[0].objects.unlink(source)
    collection.objects.link(source)
    s.link(instance_type="COLLECTION", instance_collection=collection, location=(4, 0, 0))
    seen = picker()
    assert not reads
    s.close(feature_at(seen, 5, 0).origin, (5, 0, 1))


def test_a_heavy_mesh_is_read_only_where_it_shows(reads):
    cube("Cover", 0, 0, 0)
    sheet("Below", 1.5, 0, -3)
    seen = picker()
    feature_at(seen, 0.5, 0)
    assert reads == ["Cover"]
    s.close(feature_at(seen, 2.5, 0).origin, (2.5, 0, -3))


def test_x_ray_reaches_a_hidden_heavy_mesh():
    cube("Cover", 0, 0, 0)
    sheet("Below", 1.5, 0, -3)
    s.close(feature_at(picker(), 0.5, 0, xray=True).origin, (0.5, 0, -3))


def test_meshes_left_behind_are_released_and_read_again(reads, monkeypatch):
    monkeypatch.setattr(s.addon("geometry.picking.visibility"), "_KEPT_VERTICES", 0)
    places = range(-9, 10, 3)
    for x in places:
        cube(f"At {x}", x, 0, 0)
    seen = picker()
    for x in (*places, 9, 6):
        feature_at(seen, x + 1, 0)
    assert len(reads) == len(places)
    s.close(feature_at(seen, -8, 0).origin, (-8, 0, 1))
    assert reads.count("At -9") == 2


def test_the_border_of_what_is_looked_at_is_no_sharp_edge():
    bpy.ops.mesh.primitive_uv_sphere_add(segments=160, ring_count=120, radius=0.03)
    sharp, smooth = picker().edges(FROM_ABOVE.pixels((0, 0, 0)), reach=20)
    assert smooth
    assert not sharp


def test_a_swing_reads_only_what_is_within_reach(reads):
    door = cube("Door", 2, 0, 0)
    cube("Stop", 0, 3, 0)
    cube("Far", 20, 0, 0)
    cube("Above", 0, 3, 9)
    turn = api.swing_rotation([door], s.turn((0, 0, 1), (0, 0, 0), 180))
    assert set(reads) == {"Door", "Stop"}
    assert 0 < turn.angle < math.pi / 2


def test_a_large_selection_is_not_read_whole(reads, monkeypatch):
    scene_split = s.addon("scene.axes.scene_split")
    monkeypatch.setattr(scene_split, "_MAX_READ_VERTICES", 0)
    cubes = [cube(f"Cube {index}", 3 * index, 0, 0) for index in range(11)]
    center = scene_split.SceneSplit(picker().instances, cubes).turning_center()
    s.close(center, (15, 0, 0), tolerance=0.05)
    assert len(reads) < len(cubes)


def stretch(obj):
    obj.data.vertices[0].co.x -= 0.1


def modify(obj):
    obj.modifiers.new("Array", "ARRAY")


def disable(obj):
    obj.hide_viewport = True


def delete(obj):
    bpy.data.objects.remove(obj)


def load_another_file(_obj):
    bpy.ops.wm.read_homefile(use_empty=True)


@pytest.mark.parametrize("change", [stretch, modify, disable, delete, s.edit, load_another_file])
def test_a_script_is_told_of_a_change_to_an_unread_mesh(no_read_ahead, change):
    obj = cube("Changed", 0, 0, 0)
    script_picker = api.Picker([obj])
    change(obj)
    with pytest.raises(api.AxisRotateError, match=r'"Changed".*Make a new picker'):
        axis_at(script_picker, 1, 0)


def test_a_script_is_told_of_a_mesh_that_another_frame_deforms(no_read_ahead):
    obj = cube("Animated", 0, 0, 0)
    displace = obj.modifiers.new("Displace", "DISPLACE")
    for frame, strength in ((1, 0), (10, 1)):
        displace.strength = strength
        displace.keyframe_insert("strength", frame=frame)
    bpy.context.scene.frame_set(1)
    script_picker = api.Picker([obj])
    bpy.context.scene.frame_set(10)
    with pytest.raises(api.AxisRotateError, match="Make a new picker"):
        axis_at(script_picker, 1, 0)


def test_an_unread_object_is_seen_where_it_was(no_read_ahead):
    obj = cube("Moved", 0, 0, 0)
    other = cube("Other", 7, 0, 0)
    s.select()
    script_picker = api.Picker([obj, other])
    obj.location.x = 3
    obj.select_set(True)
    delete(other)
    on_line(axis_at(script_picker, 1, 0), (1, 0, 1), (0, 1, 0))


def test_a_hidden_object_is_seen_as_it_was(no_read_ahead):
    obj = cube("Hidden", 0, 0, 0)
    modify(obj)
    script_picker = api.Picker([obj])
    obj.hide_set(True)
    on_line(axis_at(script_picker, 3, 0), (3, 0, 1), (0, 1, 0))


def test_a_light_scene_is_seen_as_it_was_after_an_edit():
    obj = s.cube()
    script_picker = api.Picker([obj])
    obj.data.transform(np.diag([3.0, 3, 3, 1]).tolist())
    obj.data.update()
    on_line(axis_at(script_picker, 1, 0), (1, 0, 1), (0, 1, 0))
    delete(obj)
    with pytest.raises(api.AxisRotateError, match="deleted"):
        axis_at(script_picker, 1, 0)
