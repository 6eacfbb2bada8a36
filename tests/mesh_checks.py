"""Giving meshes data and a place, and checking what became of them."""

import math

import bpy
import numpy as np
import staging as s
from mathutils import Matrix
from reference import random_place
from scipy.spatial.distance import pdist
from staging import close, same


def sound(obj, closed):
    """No doubles, no faces without area, and normals that agree."""
    bm = s.bmesh_of(obj)
    assert pdist(s.local(obj)).min() > 1e-4
    assert min(face.calc_area() for face in bm.faces) > 1e-5
    assert all(edge.is_contiguous or (edge.is_boundary and not closed) for edge in bm.edges)
    return bm


def selected(obj):
    return s.world(obj)[[vert.select for vert in s.bmesh_of(obj).verts]]


def same_points(actual, expected, tolerance=2e-5):
    gaps = np.linalg.norm(np.array(actual)[:, None] - np.array(expected), axis=2)
    assert len(actual) == len(expected)
    close([gaps.min(axis=0), gaps.min(axis=1)], 0, tolerance)


def dress(obj):
    """Give a mesh a material index, UVs, weights and a shape key."""
    obj.vertex_groups.new().add(range(len(obj.data.vertices)), 0.25, "REPLACE")
    obj.data.polygons.foreach_set("material_index", [2] * len(obj.data.polygons))
    for corner in (obj.data.uv_layers.active or obj.data.uv_layers.new()).data:
        corner.uv = (0.3, 0.7)
    obj.shape_key_add(name="Basis")
    for point in obj.shape_key_add(name="Wide").data:
        point.co.x += 0.5


def still_dressed(obj):
    """Checks all but the shape key, and returns its offsets."""
    s.leave_edit()
    assert {vertex.groups[0].weight for vertex in obj.data.vertices} == {0.25}
    assert {face.material_index for face in obj.data.polygons} == {2}
    close([corner.uv[:] for corner in obj.data.uv_layers[0].data] - np.array([0.3, 0.7]), 0)
    basis, wide = ([p.co[:] for p in key.data] for key in obj.data.shape_keys.key_blocks)
    same(basis, s.local(obj))
    return np.subtract(wide, basis)


def anywhere(obj, rng, scale=(1, 1, 1)):
    obj.matrix_world = Matrix(random_place(rng))
    obj.scale = scale
    return s.matrix(obj)


def panel_degrees():
    return math.degrees(bpy.context.scene.axisrot.angle)


def as_imported(obj, seed=0):
    """Triangulate a mesh, split all its vertices and shuffle it. Selected faces stay selected."""
    rng, old = np.random.default_rng(seed), obj.data
    triangles = [old.loop_triangles[int(i)] for i in rng.permutation(len(old.loop_triangles))]
    points = s.local(obj)[[list(each.vertices) for each in triangles]].reshape(-1, 3)
    chosen = [old.polygons[each.polygon_index].select for each in triangles]
    order = rng.permutation(len(points))
    obj.data = new = bpy.data.meshes.new(old.name)
    new.from_pydata(points[order].tolist(), [], np.argsort(order).reshape(-1, 3).tolist())
    for vertex, row in zip(new.vertices, order):
        vertex.select = chosen[row // 3]
    for each in (*new.edges, *new.polygons):
        each.select = new.vertices[each.vertices[0]].select
    return obj


def on_line(axis, origin, direction, tolerance=2e-5):
    """Whichever way it points."""
    close(np.cross(axis.direction, direction) / np.linalg.norm(direction), 0, tolerance)
    close(axis.offset(origin), 0, tolerance)


def primitive(kind, **options):
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(**options)
    return bpy.context.object


def joined(*objects):
    s.select(*objects[::-1])
    bpy.ops.object.join()
    bpy.ops.object.transform_apply()
    return objects[0]


def played(obj, frame):
    """Where the vertices are seen on a frame."""
    bpy.context.scene.frame_set(frame)
    seen = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    return s.carried(np.array(seen.matrix_world), [vertex.co[:] for vertex in seen.data.vertices])


def same_places(actual, expected, tolerance=2e-5):
    """As `same_points`, where any number of vertices may be in one place."""
    gaps = np.linalg.norm(np.array(actual)[:, None] - np.array(expected), axis=2)
    close([gaps.min(axis=0).max(), gaps.min(axis=1).max()], 0, tolerance)
