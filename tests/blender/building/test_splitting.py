"""Splitting a mesh between labeled faces."""

import numpy as np
import pytest
import staging as s
from staging import close

split_between = s.addon("scene.building.rigs.splitting").split_between


def corners(mesh):
    return np.array([loop.vertex_index for loop in mesh.loops])


@pytest.mark.parametrize("active_key", [0, 1])
def test_labels_share_no_vertex_and_copies_keep_their_data(active_key):
    rng = np.random.default_rng(1)
    obj = s.grid(4)
    mesh = obj.data
    before, old_corners = s.local(obj), corners(mesh)
    old_edges = np.array([edge.vertices for edge in mesh.edges])
    obj.shape_key_add()
    shape = rng.random(before.shape)
    obj.shape_key_add().data.foreach_set("co", shape.ravel())
    obj.active_shape_key_index = active_key
    weights = rng.random(len(before))
    group = obj.vertex_groups.new()
    for index, weight in enumerate(weights):
        group.add([index], weight, "REPLACE")
    mesh.attributes.new("Number", "INT", "EDGE").data.foreach_set("value", range(len(old_edges)))
    mesh.polygons.active = 5
    labels = rng.integers(3, size=len(mesh.polygons))

    origins = split_between(obj, labels)

    assert not mesh.validate() and mesh.polygons.active == 5
    assert not any(edge.is_loose for edge in mesh.edges)
    assert len(set(zip(corners(mesh), labels.repeat(4)))) == len(mesh.vertices) > len(before)
    assert (origins[corners(mesh)] == old_corners).all()
    close(s.local(obj), before[origins])
    close([point.co for point in mesh.shape_keys.key_blocks[0].data], before[origins])
    close([point.co for point in mesh.shape_keys.key_blocks[1].data], shape[origins])
    close([vertex.groups[0].weight for vertex in mesh.vertices], weights[origins])
    numbers = [item.value for item in mesh.attributes["Number"].data]
    assert numbers[: len(old_edges)] == list(range(len(old_edges)))
    assert (origins[np.array([edge.vertices for edge in mesh.edges])] == old_edges[numbers]).all()


def test_custom_normals_stay():
    mesh = (obj := s.cube()).data
    mesh.shade_smooth()
    mesh.normals_split_custom_set_from_vertices([v.co.normalized() for v in mesh.vertices])
    before = np.array([normal.vector for normal in mesh.corner_normals])
    split_between(obj, range(6))
    close([normal.vector for normal in mesh.corner_normals], before, 1e-3)
