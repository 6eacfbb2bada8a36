"""Building and measuring scenes, for tests in the bpy module and in the real window."""

import importlib

import bpy  # isort: skip  (as a module, it is what provides bmesh)
import bmesh
import numpy as np


def addon(module):
    return importlib.import_module(f"bl_ext.user_default.axisrot_addon.{module}")


api = addon("api")

AWKWARD = {"location": (3, -2, 5), "rotation_euler": (0.3, -0.8, 2.1), "scale": (-0.5, 2, 1.3)}


def link(data=None, name="Thing", **properties):
    obj = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(obj)
    for key, value in properties.items():
        setattr(obj, key, value)
    select(obj)
    return obj


def mesh(points, faces=(), edges=(), name="Mesh", **properties):
    data = bpy.data.meshes.new(name)
    data.from_pydata(np.asarray(points).tolist(), edges, faces)
    return link(data, name, **properties)


def made(operation, options, name, properties):
    bm, data = bmesh.new(), bpy.data.meshes.new(name)
    bm.loops.layers.uv.new("UVMap")
    operation(bm, calc_uvs=True, **options)
    bm.to_mesh(data)
    bm.free()
    return link(data, name, **properties)


def cube(name="Cube", **properties):
    return made(bmesh.ops.create_cube, {"size": 2}, name, properties)


def grid(segments, name="Grid", **properties):
    options = {"x_segments": segments, "y_segments": segments, "size": 1}
    return made(bmesh.ops.create_grid, options, name, properties)


def select(*objects):
    """Select just these, with the last one active."""
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[-1] if objects else None


def edit(*objects):
    select(*objects)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="DESELECT")
    return bmesh_of(objects[-1])


def leave_edit():
    bpy.ops.object.mode_set(mode="OBJECT")


def bmesh_of(obj):
    bm = bmesh.from_edit_mesh(obj.data)
    for sequence in (bm.verts, bm.edges, bm.faces):
        sequence.ensure_lookup_table()
    return bm


def pick(bm, where):
    """Select the vertices whose local position passes a test, and what lies between them."""
    for vert in bm.verts:
        if where(vert.co):
            vert.select = True
    bm.select_flush(True)
    return np.array([vert.select for vert in bm.verts])


def click(bm, element):
    element.select = True
    bm.select_history.add(element)
    return element


def edge_at(bm, middle):
    return min(
        bm.edges, key=lambda e: np.linalg.norm(sum(np.array(v.co) for v in e.verts) / 2 - middle)
    )


def lid_of(obj):
    """Select a cube's top, and click its back edge, around which a positive angle opens it."""
    bm = edit(obj)
    top = pick(bm, lambda co: co.z > 0)
    click(bm, edge_at(bm, (0, 1, 1)))
    return top


def local(obj):
    vertices = bmesh_of(obj).verts if obj.data.is_editmode else obj.data.vertices
    return np.array([vertex.co[:] for vertex in vertices], dtype=float)


def matrix(obj):
    bpy.context.view_layer.update()
    return np.array(obj.matrix_world, dtype=float)


def carried(by, points):
    return np.asarray(points) @ by[:3, :3].T + by[:3, 3]


def world(obj):
    return carried(matrix(obj), local(obj))


def close(actual, expected, tolerance=2e-5):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance)


def same(actual, expected):
    np.testing.assert_array_equal(actual, expected)


def turn(direction, origin, degrees):
    return api.Rotation.from_degrees(api.Axis(direction, origin), degrees)


def custom(direction, origin, degrees):
    """The same turn as operator properties."""
    return {"direction": direction, "origin": origin, "angle": np.radians(degrees)}


def save_and_reopen(folder):
    path = str(folder / "saved.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.open_mainfile(filepath=path)


def is_line(axis, start, end, tolerance=2e-5):
    direction = np.subtract(end, start)
    close(axis.direction, direction / np.linalg.norm(direction), tolerance)
    close(np.cross(np.subtract(start, axis.origin), axis.direction), 0, tolerance)


def stored(source, **options):
    bpy.ops.axisrot.set_axis(source=source, **options)
    return api.stored_axis()
