"""What hangs on what in a scene: `part_of`, Select Part, and the carrier that Joint goes by."""

import bpy
import numpy as np
import pytest
import staging as s
from benchmarks import joint_accuracy
from benchmarks.models import Model
from mesh_checks import joined, on_line, primitive
from staging import api


def box(name, low, high):
    obj = s.cube(name, location=np.add(low, high) / 2, scale=np.subtract(high, low) / 2)
    bpy.context.view_layer.update()
    return obj


def attach(child, parent):
    child.parent = parent
    child.matrix_parent_inverse = parent.matrix_world.inverted()


def names(obj):
    return [each.name for each in api.part_of(obj)]


def cabinet():
    return (
        box("Body", (0, 0, 0), (1, 0.6, 1)),
        box("Door", (0, -0.03, 0), (1, 0, 1)),
        box("Handle", (0.9, -0.08, 0.4), (0.93, -0.03, 0.6)),
    )


@pytest.mark.parametrize("under_one_empty", [False, True])
def test_a_part_takes_along_what_touches_it_but_no_floor(under_one_empty):
    body, door, handle = cabinet()
    floor = box("Floor", (-5, -5, -0.1), (5, 5, 0))
    root = s.link()
    for obj in (body, door, handle, floor) if under_one_empty else ():
        attach(obj, root)
    assert names(body) == ["Body", "Door", "Handle"]
    assert names(door) == ["Door", "Handle"]
    assert names(floor) == ["Floor"]
    handle.hide_set(True)
    assert names(door) == ["Door"]


def test_parents_come_before_contact():
    body, door, handle = cabinet()
    attach(handle, body)
    attach(box("Far", (9, 9, 9), (10, 10, 10)), door)
    attach(s.link(bpy.data.lights.new("Lamp", "POINT"), "Lamp"), door)
    assert set(names(door)) == {"Door", "Far", "Lamp"}


def test_what_is_on_a_hinge_is_one_link_and_no_base():
    body, door, handle = cabinet()
    api.add_hinge([body, handle], api.Axis((0, 0, 1), (0, 0, 0)))
    assert names(body) == ["Body", "Handle"]
    assert names(door) == ["Door", "Body", "Handle"]


def test_no_far_mesh_is_read(monkeypatch):
    _, door, _ = cabinet()
    box("Floor", (-20, -20, -0.1), (20, 20, 0))
    primitive("uv_sphere", location=(9, 9, 1))
    visible = s.addon("scene.access.visible")
    read = visible.mesh_arrays
    sizes = []

    def counting(mesh, edited):
        sizes.append(len(mesh.vertices))
        return read(mesh, edited)

    monkeypatch.setattr(visible, "mesh_arrays", counting)
    assert names(door) == ["Door", "Handle"]
    assert set(sizes) == {8}


def test_odd_objects_are_parts_of_their_own():
    cabinet()
    flat = s.cube("Flat", scale=(0, 0, 0))
    for obj in (s.link(), s.mesh([(0, 0, 0)]), s.mesh(np.empty((0, 3))), flat):
        assert api.part_of(obj) == [obj]
    with pytest.raises(api.AxisRotateError):
        api.part_of("Door")


def test_select_part_extends_the_selection():
    _, door, handle = cabinet()
    s.select(door)
    door.select_set(False)
    assert not bpy.ops.axisrot.select_part.poll()
    s.select(door)
    assert bpy.ops.axisrot.select_part() == {"FINISHED"}
    assert set(bpy.context.selected_objects) == {door, handle}
    assert bpy.context.active_object == door


def test_a_link_turns_on_its_carrier_though_its_follower_has_the_larger_axle():
    def rod(x, z, radius, depth):
        return primitive("cylinder", location=(x, 0, z), radius=radius, depth=depth)

    joined(box("Base", (-0.6, -0.6, -1), (0.6, 0.6, -0.2)), rod(0, -0.15, 0.1, 0.1))
    link = joined(
        box("Link", (0, -0.1, 0), (2, 0.1, 0.1)), rod(0, 0, 0.2, 0.2), rod(2, 0, 0.4, 0.2)
    )
    joined(box("Next", (2, -0.1, 0.2), (5, 0.1, 0.3)), rod(2, 0.2, 0.4, 0.2))
    on_line(api.joint_axes([link])[0], (0, 0, 0), (0, 0, 1))


def test_followers_in_the_published_models(models):
    published = [Model.read(path) for path in sorted(models.glob("*.npz"))]
    found = joint_accuracy.outcomes(published, [joint_accuracy.followers])
    assert np.mean([outcome.is_right for outcome in found]) >= 0.9


def test_a_group_beside_a_floor_tells_nothing():
    root, group = s.link(), s.link()
    group.parent = root
    attach(box("Floor", (-5, -5, -0.1), (5, 5, 0)), root)
    for obj in cabinet():
        attach(obj, group)
    assert names(bpy.data.objects["Door"]) == ["Door", "Handle"]


def test_the_door_of_a_cabinet_of_panels_is_no_wall():
    box("Bottom", (0, 0, 0), (0.5, 0.5, 0.02))
    box("Top", (0, 0, 0.98), (0.5, 0.5, 1))
    box("Left", (0, 0, 0.02), (0.02, 0.5, 0.98))
    box("Right", (0.48, 0, 0.02), (0.5, 0.5, 0.98))
    door = box("Door", (0, -0.02, 0), (0.5, 0, 1))
    box("Handle", (0.4, -0.1, 0.4), (0.43, -0.02, 0.6))
    assert names(door) == ["Door", "Handle"]
