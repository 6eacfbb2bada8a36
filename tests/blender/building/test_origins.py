import bpy
import numpy as np
import pytest
import staging as s
from staging import api, close, same

AXIS = api.Axis((1, 2, 2), (3, -1, 4))


@pytest.mark.parametrize("along", "XYZ")
@pytest.mark.parametrize("placing", [{}, s.AWKWARD])
def test_the_origin_goes_to_the_axis_and_nothing_moves(along, placing):
    door = s.cube(**placing)
    handle = s.cube("Handle", parent=door, location=(1, 0, 0))
    twin = s.link(door.data, "Twin", location=(9, 0, 0), scale=door.scale)
    before = [s.world(obj) for obj in (door, handle, twin)]
    s.select(door)
    bpy.ops.axisrot.set_origin(direction=AXIS.direction, origin=AXIS.origin, along=along)
    close([s.world(obj) for obj in (door, handle, twin)], before)
    matrix = s.matrix(door)
    s.is_line(AXIS, matrix[:3, 3], matrix[:3, 3] + matrix[:3, "XYZ".index(along)])
    assert twin.data == door.data


def test_shape_keys_normals_and_a_stored_axis_stay():
    door = s.cube(**s.AWKWARD)
    door.shape_key_add()
    key = door.shape_key_add()
    key.data[0].co.z += 1
    door.data.normals_split_custom_set([(0, 0.6, 0.8)] * 24)
    api.set_axis(api.edge_axis(door, 3))

    def seen():
        matrix, stored = s.matrix(door), api.stored_axis()
        normals = [each.vector for each in door.data.corner_normals] @ np.linalg.inv(matrix[:3, :3])
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        shape = s.carried(matrix, [point.co for point in key.data])
        return np.vstack([shape, normals, stored.origin, stored.direction])

    before = seen()
    api.set_origin([door], AXIS)
    close(seen(), before, 2e-3)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda obj: obj.modifiers.new("Mirror", "MIRROR"), "goes by the origin"),
        (lambda obj: obj.keyframe_insert("location"), "is animated"),
    ],
)
def test_what_depends_on_the_origin_is_refused(spoil, message):
    spoil(door := s.cube(**s.AWKWARD))
    points, matrix = s.local(door), s.matrix(door)
    with pytest.raises(api.AxisRotateError, match=message):
        api.set_origin([door], AXIS)
    same(s.local(door), points)
    same(s.matrix(door), matrix)
    assert len(bpy.data.meshes) == 1


def test_what_follows_by_child_of_stays():
    door, label = s.cube(**s.AWKWARD), s.cube("Label", location=(1, 0, 0))
    label.constraints.new("CHILD_OF").target = door
    before = s.world(label)
    api.set_origin([door], AXIS)
    close(s.world(label), before)


@pytest.mark.parametrize(("old_height", "new_height"), [(0.5, 0.5), (40, 1), (-40, 1)])
def test_the_origin_keeps_its_height_unless_that_is_beyond_the_object(old_height, new_height):
    corners = [(x, 0, z - old_height) for x, z in ((0, 0), (1, 0), (1, 2), (0, 2))]
    door = s.mesh(corners, [range(4)], location=(0, 0, old_height))
    api.set_origin([door], api.Axis((0, 0, 1), (1, 0, 900)))
    close(s.matrix(door)[:3, 3], (1, 0, new_height))
