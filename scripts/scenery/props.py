"""Small models for the demo and the manual's pictures."""

from collections.abc import Sequence
from typing import Any

import bmesh
import bpy
from mathutils import Matrix, Vector

context: Any = bpy.context  # The stubs make every member optional.

WOOD = (0.45, 0.22, 0.08, 1.0)
PALE_WOOD = (0.75, 0.5, 0.22, 1.0)
BLUE = (0.05, 0.35, 1.0, 1.0)


def model(name: str, bm: Any, color: Sequence[float]) -> Any:
    """An object, in no scene yet, that takes over a BMesh."""
    mesh = bpy.data.meshes.new(name)
    bm.to_mesh(mesh)
    bm.free()
    return painted(mesh, color)


def painted(mesh: Any, color: Sequence[float]) -> Any:
    """An object, in no scene yet, for a mesh whose materials give way to one plain color."""
    material: Any = bpy.data.materials.new(mesh.name)
    material.diffuse_color = color
    if material.node_tree:
        material.node_tree.nodes["Principled BSDF"].inputs["Base Color"].default_value = color
    mesh.materials.clear()
    mesh.materials.append(material)
    return bpy.data.objects.new(mesh.name, mesh)


def block(
    name: str, size: Sequence[float], center: Sequence[float], color: Sequence[float] = WOOD
) -> Any:
    bm = bmesh.new()
    bmesh.ops.create_cube(bm, size=1, matrix=Matrix.Diagonal((*size, 1)))
    obj = model(name, bm, color)
    obj.location = center
    context.scene.collection.objects.link(obj)
    return obj


def chest() -> tuple[Any, int]:
    """An open box and its shut lid. Returns the lid, and the index of its hinge edge."""
    box = block("Box", (2, 1.4, 1), (0, 0, 0.5))
    bm = bmesh.new()
    bm.from_mesh(box.data)
    top = max(bm.faces, key=lambda face: face.normal.z)
    bmesh.ops.inset_individual(bm, faces=[top], thickness=0.1)
    bmesh.ops.inset_individual(bm, faces=[top], depth=-0.9)
    bm.to_mesh(box.data)
    bm.free()

    lid = block("Lid", (2, 1.4, 0.16), (0, 0, 1.08), PALE_WOOD)
    context.view_layer.update()
    for face in lid.data.polygons:  # A positive angle lifts the selected face toward its normal.
        face.select = face.normal.y > 0.5
    back_bottom = {vertex.index for vertex in lid.data.vertices if vertex.co.y > 0 > vertex.co.z}
    return lid, next(edge.index for edge in lid.data.edges if set(edge.vertices) == back_bottom)


def carton_net() -> tuple[Any, dict[int, list[Any]]]:
    """A tuck-end carton, lying flat. Returns it, and for each step the middles of its creases."""
    bm: Any = bmesh.new()
    creases: dict[int, list[Any]] = {1: [], 2: [], 3: [], 4: []}

    def flap(start: Any, end: Any, length: float, step: int, taper: float = 0) -> Any:
        """On the right of the way from start to end. Returns its far corners."""
        along = (end.co - start.co).normalized()
        out = along.cross((0, 0, length))
        far = [bm.verts.new(v.co + out + along * t) for v, t in ((start, taper), (end, -taper))]
        bm.faces.new([start, *far, end])
        creases[step].append((start.co + end.co) / 2)
        return far

    a, b, c, d = map(bm.verts.new, ((-0.7, -1, 0), (0.7, -1, 0), (0.7, 1, 0), (-0.7, 1, 0)))
    bm.faces.active = bm.faces.new([a, b, c, d])
    right, left = flap(b, c, 0.8, 1), flap(d, a, 0.8, 1)
    flap(right[0], right[1], 1.4, 1)
    for start, end in ((b, right[0]), (right[1], c), (d, left[0]), (left[1], a)):
        flap(start, end, 0.5, 2, taper=0.1)
    for start, end in ((a, b), (c, d)):
        first, last = flap(start, end, 0.79, 4)
        flap(first, last, 0.3, 3, taper=0.1)
    context.scene.collection.objects.link(obj := model("Carton", bm, PALE_WOOD))
    return obj, creases


def arrow(middle: Sequence[float], direction: Sequence[float], length: float) -> Any:
    bm = bmesh.new()
    thin, tip = length / 150, Matrix.Translation((0, 0, length / 2))
    bmesh.ops.create_cone(bm, segments=16, radius1=thin, radius2=thin, depth=length)
    bmesh.ops.create_cone(
        bm, cap_ends=True, segments=16, radius1=thin * 4, radius2=0, depth=thin * 12, matrix=tip
    )
    obj = model("Axis", bm, BLUE)
    obj.location = middle
    obj.rotation_euler = Vector(direction).to_track_quat("Z", "Y").to_euler()
    return obj
