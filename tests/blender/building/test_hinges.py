import math
import sys

import bpy
import numpy as np
import pytest
import staging as s
from reference import OBLIQUE, turn_matrix, turned
from staging import AWKWARD, api, close

DIRECTIONS = [*np.eye(3), *-np.eye(3), (1, -2, 0.5), (1, 1, -3)]


@pytest.mark.parametrize("direction", DIRECTIONS, ids=str)
@pytest.mark.parametrize("parent_type", [None, "OBJECT", "VERTEX_3"])
@pytest.mark.parametrize("limits", [None, (-170, 120)])
def test_z_is_the_hinges_angle(direction, parent_type, limits):
    parent = parent_type and s.cube(**AWKWARD)
    door = s.cube(parent=parent, **AWKWARD)
    if parent:
        door.parent_type, door.parent_vertices = parent_type, (0, 1, 2)
    handle = s.link(parent=door)
    before = s.matrix(door)
    axis = api.Axis(direction, (1, 2, 3))
    hinge = api.add_hinge([handle, door], axis, limits and np.radians(limits))
    assert (door.parent, handle.parent, hinge.rotation_euler.z) == (hinge, door, 0)
    assert [*hinge.lock_location, *hinge.lock_scale, *hinge.lock_rotation] == [True] * 8 + [False]
    assert parent is None or hinge in parent.children_recursive
    close(s.matrix(door), before)
    for degrees in (40, 110, 150, -160, -178):
        hinge.rotation_euler.z = math.radians(degrees)
        reached = np.clip(degrees, *limits) if limits else degrees
        close(s.matrix(door), turn_matrix(direction, (1, 2, 3), reached) @ before, 1e-4)


def test_rotating_a_hinge_around_its_own_axis_changes_only_z():
    s.cube()
    bpy.ops.axisrot.add_hinge(direction=OBLIQUE[0], origin=OBLIQUE[1])
    bpy.ops.axisrot.rotate(source="OBJECT", angle=math.radians(400))
    close(bpy.context.object.rotation_euler.z, math.radians(400))


def test_hinges_nest():
    first, second = s.cube(location=(1, 0, 0)), s.cube(location=(3, 0, 0))
    inner = api.add_hinge([second], api.Axis((0, 0, 1), (2, 0, 0)))
    outer = api.add_hinge([first, inner], api.Axis((0, 0, 1)))
    outer.rotation_euler.z, inner.rotation_euler.z = math.pi / 2, -math.pi / 2
    close([s.matrix(first)[:3, 3], s.matrix(second)[:3, 3]], [(0, 1, 0), (1, 2, 0)])


@pytest.fixture
def gltf():
    """Blender's glTF add-on crashes the bpy module of 4.2 at exit: see our `_outlive_callbacks`."""
    yield
    for name, module in sys.modules.items():
        if name.startswith("io_scene_gltf2"):
            vars(module)["_itself"] = module


def test_the_door_travels_the_arc_also_through_gltf(gltf, tmp_path):
    door = s.cube("Door", location=(3, 0, 0))
    start = s.matrix(door)[:3, 3]
    bpy.ops.axisrot.add_hinge(**s.custom(*OBLIQUE[:2], 150), use_keys=True, frames=20)
    path = str(tmp_path / "door.glb")
    for _ in range(2):
        for frame, degrees in ((1, 0), (11, 75), (21, 150)):
            bpy.context.scene.frame_set(frame)
            there = s.matrix(bpy.data.objects["Door"])[:3, 3]
            close(there, turned(start, *OBLIQUE[:2], degrees), 1e-3)
        bpy.ops.export_scene.gltf(filepath=path)
        bpy.ops.wm.read_homefile(use_empty=True)
        bpy.ops.import_scene.gltf(filepath=path)


def test_refusals_add_nothing():
    door, z = s.cube(), api.Axis((0, 0, 1))
    child, follower = s.link(parent=s.link()), s.link()
    follower.constraints.new("CHILD_OF").target = child
    for objects, options, message in (
        ([door, child], {}, "different parents"),
        ([follower], {}, "Child Of"),
        ([], {}, "No object"),
        ([door], {"limits": (0.1, 1)}, "starts at 0"),
        ([door], {"limits": 3}, "two finite"),
        ([door], {"limits": (0, 1), "keys": [(1, 0), (9, 2)]}, "beyond the limits"),
        ([door], {"keys": [(1, 0), (1, 2)]}, "same frame"),
    ):
        with pytest.raises(api.AxisRotateError, match=message):
            api.add_hinge(objects, z, **options)
    assert len(bpy.data.objects) == 4
