import math

import bpy
import numpy as np
import pytest
import staging as s
from mesh_checks import same_points
from reference import OBLIQUE, turn_matrix, turned
from staging import AWKWARD, api, close

DIRECTIONS = [*np.eye(3), *-np.eye(3), (1, -2, 0.5), (1, 1, -3)]


@pytest.mark.parametrize("direction", DIRECTIONS, ids=str)
@pytest.mark.parametrize("parent_type", [None, "OBJECT", "VERTEX_3"])
@pytest.mark.parametrize("limits", [None, (-170, 120)])
@pytest.mark.filterwarnings("ignore:.*leaves shear")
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


def test_the_door_travels_the_arc_also_through_gltf(round_trip):
    door = s.cube("Door", location=(3, 0, 0))
    start = s.matrix(door)[:3, 3]
    bpy.ops.axisrot.add_hinge(**s.custom(*OBLIQUE[:2], 150), use_keys=True, frames=20)
    for _ in range(2):
        for frame, degrees in ((1, 0), (11, 75), (21, 150)):
            bpy.context.scene.frame_set(frame)
            there = s.matrix(bpy.data.objects["Door"])[:3, 3]
            close(there, turned(start, *OBLIQUE[:2], degrees), 1e-3)
        round_trip("gltf")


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
        ([door], {"limits": (-3, 4)}, "less than 360"),
        ([door], {"endless": True}, "two or more"),
        ([door], {"limits": (0, 1), "keys": [(1, 0), (9, 1)], "endless": True}, "its limits"),
    ):
        with pytest.raises(api.AxisRotateError, match=message):
            api.add_hinge(objects, z, **options)
    assert len(bpy.data.objects) == 4


@pytest.mark.parametrize("older", [False, True])
def test_limits_hold_in_the_hinges_own_frame(older):
    a, b = s.cube(location=(0.5, 0, 0)), s.cube(location=(1.5, 0, 0))
    inner = api.add_hinge([b], api.Axis((0, 0, 1), (1, 0, 0)), np.radians((-45, 45)))
    if older:  # The first release gave such a hinge no mount, and a limit in world space.
        bpy.data.objects.remove(inner.parent)
        inner.constraints[0].owner_space = "WORLD"
    outer = api.add_hinge([inner, a], api.Axis((0, 0, 1)))
    outer.rotation_euler.z = math.pi / 2
    close(s.matrix(b)[:3, 3], (0, 1.5, 0))
    inner.rotation_euler.z = math.pi / 2
    close(s.matrix(b)[:3, 3], turned((0, 1.5, 0), (0, 0, 1), (0, 1, 0), 45))


@pytest.mark.parametrize("direction", DIRECTIONS, ids=str)
@pytest.mark.parametrize("way", [1, -1])
def test_a_flap_opens_225_degrees(direction, way):
    flap = s.cube(**AWKWARD)
    before = s.matrix(flap)
    hinge = api.add_hinge([flap], api.Axis(direction), np.radians(sorted((0, way * 225))))
    for degrees in (-20, 100, 180, 200, 225, 260):
        hinge.rotation_euler.z = math.radians(way * degrees)
        expected = turn_matrix(direction, np.zeros(3), way * np.clip(degrees, 0, 225))
        close(s.matrix(flap), expected @ before, 1e-4)


def test_an_endless_hinge_turns_steadily():
    s.cube()
    bpy.ops.axisrot.add_hinge(angle=math.tau, frames=24, endless=True)
    for frame, degrees in ((7, 90), (19, 270), (31, 450)):
        bpy.context.scene.frame_set(frame)
        close(math.degrees(bpy.context.object.rotation_euler.z), degrees, 1e-3)


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("kind", ["gltf", "fbx"])
@pytest.mark.parametrize("case", ["square", "oblique", "ajar"])
def test_a_door_in_a_stretched_cabinet_exports_rightly(kind, case, round_trip):
    cabinet = s.cube("Cabinet", scale=(0.6, 0.3, 1), rotation_euler=(0, 0, 0.4))
    door = s.cube("Door", parent=cabinet, location=(0, -1.1, 0), scale=(1, 0.1, 1))
    door.rotation_euler.z = 0.5 * (case == "ajar")
    line, start = (OBLIQUE[0] if case == "oblique" else (0, 0, 1), (0.6, -0.3, 0)), s.world(door)
    api.add_hinge([door], api.Axis(*line), (0, 2), [(1, 0), (21, math.radians(100))])
    round_trip(kind)
    for frame, degrees in ((1, 0), (11, 50), (21, 100)):
        bpy.context.scene.frame_set(frame)
        there = np.unique(s.world(bpy.data.objects["Door"]).round(5), axis=0)
        same_points(there, turned(start, *line, degrees), 1e-3)


def test_the_hinge_stays_out_of_the_simulation():
    door = s.cube()
    bpy.ops.rigidbody.object_add()
    hinge = api.add_hinge([door], api.Axis((0, 0, 1)), (0, 1))
    assert hinge.users_collection == hinge.parent.users_collection == (bpy.context.collection,)


def test_blenders_own_rotate_stops_the_channel_at_a_limit():
    hinge = api.add_hinge([s.cube()], api.Axis((0, 0, 1)), limits=(0, 1))
    s.select(hinge)
    bpy.ops.transform.rotate(value=1.5, constraint_axis=(False, False, True))
    s.close(hinge.rotation_euler.z, 1)
