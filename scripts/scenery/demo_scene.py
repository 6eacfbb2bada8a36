"""The part of the demo that runs inside Blender."""

from argparse import Namespace
from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
from mathutils import Vector

from scenery import props

context: Any = bpy.context  # The stubs make every member optional.


def run(api: Any, given: Namespace) -> str:
    """Turn the object, save the file and the picture, and return what to print."""
    angle = api.parse_angle(given.angle)
    if given.file is None:
        bpy.ops.wm.read_homefile(use_empty=True)
        obj, edge = props.chest()
    else:
        obj, edge = _open(api, given), given.edge or 0

    turn = api.Rotation(api.edge_axis(obj, edge), angle, given.hand)
    corners = [obj.matrix_world @ vertex.co for vertex in obj.data.vertices]
    example = max(corners, key=lambda corner: Vector(turn.axis.offset(corner)).length)
    api.set_axis(turn.axis)
    if obstacles := api.rotate_objects([obj], turn):
        raise api.AxisRotateError(obstacles[0])

    given.output.mkdir(parents=True, exist_ok=True)
    name = f"{given.file.stem}_rotated" if given.file else "box"
    blend, picture = (given.output.resolve() / f"{name}.{ending}" for ending in ("blend", "png"))
    try:
        bpy.ops.wm.save_as_mainfile(filepath=str(blend), copy=True)
        _render(obj, turn.axis, str(picture))
    except RuntimeError as error:
        raise OSError(f"{str(error).strip()}. Choose another folder with --output") from error

    lines = ["", api.explain(turn, example), "", f"Saved {blend}", f"Saved {picture}"]
    if obj.animation_data and obj.animation_data.action:
        lines.append(f'"{obj.name}" is animated, so its keys take over when the frame changes.')
    return "\n".join(lines)


def _open(api: Any, given: Namespace) -> Any:
    try:
        bpy.ops.wm.open_mainfile(filepath=str(given.file.resolve()), use_scripts=False)
    except RuntimeError as error:
        raise OSError(f"{str(error).strip()}. Give a .blend file, or a newer --release") from error
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    meshes = {obj.name: obj for obj in context.scene.objects if obj.type == "MESH"}
    if given.object not in meshes:
        cause = f'There is no mesh "{given.object}"' if given.object else "No object was named"
        raise api.AxisRotateError(f"{cause}. Give --object one of: {', '.join(meshes) or 'none'}")
    return meshes[given.object]


def _render(turned: Any, axis: Any, path: str) -> None:
    """Picture the meshes and the axis, in a scene of our own so that no file's setup matters."""
    shown = [obj for obj in context.visible_objects if obj.type == "MESH"]
    corners = np.array([obj.matrix_world @ Vector(at) for obj in shown for at in obj.bound_box])
    corners = np.vstack([corners.reshape(-1, 3), axis.origin])
    center = Vector((corners.min(axis=0) + corners.max(axis=0)) / 2)
    size = float(np.linalg.norm(np.ptp(corners, axis=0))) or 1.0

    scene: Any = bpy.data.scenes.new("Picture")
    scene.frame_current = context.scene.frame_current
    camera: Any = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    camera.data.clip_start, camera.data.clip_end = size / 100, size * 100
    toward_viewer = Vector((1.0, -1.1, 0.7)).normalized()
    camera.location = center + toward_viewer * size * 2.5
    camera.rotation_euler = toward_viewer.to_track_quat("Z", "Y").to_euler()
    sun: Any = bpy.data.objects.new("Sun", bpy.data.lights.new("Sun", "SUN"))
    sun.data.energy, sun.rotation_euler = 3, (0.7, 0.1, 0.3)

    arrow = props.arrow(axis.origin, axis.direction, size * 0.9)
    models = [_frozen(obj, props.PALE_WOOD if obj == turned else props.WOOD) for obj in shown]
    for obj in (camera, sun, arrow, *models):
        scene.collection.objects.link(obj)
    scene.camera, scene.world = camera, bpy.data.worlds.new("Picture")
    scene.world.color = (0.25, 0.27, 0.3)
    scene.render.engine, scene.cycles.samples = "CYCLES", 16
    scene.render.resolution_x, scene.render.resolution_y = 800, 500
    scene.render.filepath = path
    bpy.ops.render.render(write_still=True, scene=scene.name)


def _frozen(obj: Any, color: Sequence[float]) -> Any:
    """The object's present shape, with no animation to take it back when rendering starts."""
    evaluated = obj.evaluated_get(context.evaluated_depsgraph_get())
    mesh = bpy.data.meshes.new_from_object(evaluated)
    mesh.transform(evaluated.matrix_world)
    return props.painted(mesh, color)
