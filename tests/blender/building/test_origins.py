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
