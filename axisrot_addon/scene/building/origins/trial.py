"""Evaluating objects before and after their origins change, to see whether anything moves.

This happens in a scratch scene. So it takes in hidden objects and those of other scenes, and it
can change the frame without costing the artist a pose that has no key yet.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import bpy
import numpy as np
from bpy.types import ID, Depsgraph, GeometryNodeTree, Object, Scene
from mathutils.kdtree import KDTree

from ....core import AxisRotateError
from ....geometry.arrays import Floats, as_float64, transform_points
from ...access.animation import fcurves_of
from ...access.mesh import meshes
from ..rollback import Rollback
from .dependencies import SHAPE_ONLY_MODIFIERS, Dependencies, constraints_of
from .spaces import OriginChanges, is_rigid

# A point has not moved if it stays within the sum of these, which allow for single precision in
# modifiers and in matrices. They are shares of the object's size and of its largest coordinate.
_DRIFT_PER_SIZE = 1e-4
_DRIFT_PER_COORDINATE = 1e-5

_MAX_KEYED_FRAMES = 12  # Each costs two evaluations, and baked animation has a key on every frame.
_POINTS_PER_INSTANCE = 8  # An instance moves as a whole, so a few of its points show that.

# An origin and a point on each axis, at unequal distances so that swapped axes show.
_TRIPOD = as_float64([(0, 0, 0), (1, 0, 0), (0, 0.75, 0), (0, 0, 0.5)])
_CURVE_TYPES = ("CURVE", "SURFACE", "FONT")

_Snapshot = dict[Object, Floats]  # (n, 3) world-space points of each object and its instances.


@contextmanager
def nothing_moves(
    changes: OriginChanges, dependencies: Dependencies, scene: Scene
) -> Iterator[None]:
    """Go around the block that makes the changes, and raise after it if anything has moved."""
    objects = _objects_at_risk(changes, dependencies)
    if not objects:
        yield
        return
    inputs = dependencies.upstream(objects)
    frames = _telling_frames(inputs, scene)
    with Rollback() as cleanup:
        stage = _scratch_scene(objects, scene, cleanup)
        before = list(_snapshots(stage, frames, inputs, {}))
        yield
        after = list(_snapshots(stage, frames, inputs, changes))
    for old, new in zip(before, after):
        for obj in objects:
            if not _are_same_points(old[obj], new[obj]):
                raise AxisRotateError(
                    f'"{obj.name}" would move, for a modifier, a constraint or another of its '
                    "settings goes by the origin. Apply that first, or use Add Hinge"
                )


def _objects_at_risk(changes: OriginChanges, dependencies: Dependencies) -> list[Object]:
    """Return the objects that only an evaluation can show to stay in place."""
    at_risk = []
    for obj in dependencies.downstream(changes):
        if not isinstance(obj, Object):
            continue
        if obj.parent and obj.parent.instance_type in ("VERTS", "FACES"):
            at_risk += [obj, obj.parent]
        elif not _surely_stays(obj, changes):
            at_risk.append(obj)
    return list(dict.fromkeys(at_risk))


def _surely_stays(obj: Object, changes: OriginChanges) -> bool:
    if obj.type in _CURVE_TYPES or constraints_of(obj):
        return False
    if obj.parent and (obj.parent_type != "OBJECT" or obj.parent.type == "CURVE"):
        return False
    if obj.modifiers and obj in changes and not is_rigid(changes[obj]):
        return False
    return all(modifier.type in SHAPE_ONLY_MODIFIERS for modifier in obj.modifiers)


def _telling_frames(inputs: list[ID], scene: Scene) -> list[int]:
    """Return the current frame, the scene's middle and end, and frames on and between keys."""
    keyed: set[float] = set()
    block: Any
    for block in inputs:
        if not getattr(block, "animation_data", None):
            continue
        for curve in fcurves_of(block):
            keyed.update(key.co.x for key in curve.keyframe_points)
        for track in block.animation_data.nla_tracks:
            for strip in track.strips:
                keyed.update((strip.frame_start, strip.frame_end))
    keyed.update([(first + second) / 2 for first, second in pairwise(sorted(keyed))])
    candidates = sorted({round(frame) for frame in keyed})
    count = min(len(candidates), _MAX_KEYED_FRAMES)
    frames = {candidates[round(index)] for index in np.linspace(0, len(candidates) - 1, count)}
    middle = (scene.frame_start + scene.frame_end) // 2
    return sorted(frames | {scene.frame_current, middle, scene.frame_end})


def _scratch_scene(objects: list[Object], scene: Scene, cleanup: Rollback) -> Scene:
    """Create a scene in which just these objects are visible, until `cleanup` ends."""
    stage = cleanup.add_block(bpy.data.scenes.new("Origin to Axis"))
    stage.render.fps = scene.render.fps
    for obj in objects:
        stage.collection.objects.link(obj)
        if obj.hide_viewport:
            cleanup.save_properties(obj, "hide_viewport")
            obj.hide_viewport = False
    return stage


def _snapshots(
    stage: Scene, frames: list[int], inputs: list[ID], applied: OriginChanges
) -> Iterator[_Snapshot]:
    """Yield a snapshot of each frame as in the viewport and then, if that differs, as rendered."""
    yield from (_snapshot(stage, frame, applied) for frame in frames)
    switches = list(_render_switches(inputs))
    if not switches:
        return
    with Rollback() as cleanup:
        for owner, name in switches:
            cleanup.callback(_flip, owner, name)
            _flip(owner, name)
        yield from (_snapshot(stage, frame, applied) for frame in frames)


def _flip(owner: Any, name: str) -> None:
    setattr(owner, name, not getattr(owner, name))
    owner.id_data.update_tag()  # Blender 5.2 does not notice a muted input node by itself.


def _render_switches(inputs: list[ID]) -> Iterator[tuple[Any, str]]:
    """Yield the owner and name of each switch to flip, for the viewport to match a render."""
    for block in inputs:
        if isinstance(block, Object):
            for modifier in block.modifiers:
                if modifier.show_viewport != modifier.show_render:
                    yield modifier, "show_viewport"
        elif isinstance(block, GeometryNodeTree):
            for node in block.nodes:
                if node.bl_idname == "GeometryNodeIsViewport" and not node.mute:
                    yield node, "mute"  # A muted one gives False.


def _snapshot(stage: Scene, frame: int, applied: OriginChanges) -> _Snapshot:
    """Evaluate a frame. `applied` are the changes that have been made by now."""
    # `ViewLayer.update` would write the scratch scene's animated values back to the objects.
    stage.frame_set(frame)
    depsgraph: Any = stage.view_layers[0].depsgraph
    instance_points = _instance_points(depsgraph)
    snapshot = {}
    for obj in stage.collection.objects:
        evaluated = obj.evaluated_get(depsgraph)
        points = _geometry_points(evaluated)
        if points is None:
            points = _frame_points(evaluated)
            if obj in applied:  # Its own axes are meant to move, by just this much.
                points = transform_points(np.linalg.inv(applied[obj]), points)
        world_points = transform_points(as_float64(evaluated.matrix_world), points)
        snapshot[obj] = np.vstack([world_points, *instance_points[obj]])
    return snapshot


def _instance_points(depsgraph: Depsgraph) -> dict[Object, list[Floats]]:
    """Return, for each instancing object, a few world-space points of each of its instances."""
    points_by_instancer = defaultdict(list)
    samples: dict[int, Floats] = {}  # By the address of the instanced data.
    instance: Any
    for instance in depsgraph.object_instances:
        source = instance.object
        if not instance.is_instance or source.type in ("EMPTY", "LATTICE"):
            continue
        address = (source.data or source).as_pointer()
        if address not in samples:
            points = _geometry_points(source)
            points = _TRIPOD if points is None else points
            samples[address] = points[:: len(points) // _POINTS_PER_INSTANCE + 1]
        world_points = transform_points(as_float64(instance.matrix_world), samples[address])
        points_by_instancer[instance.parent.original].append(world_points)
    return points_by_instancer


def _geometry_points(evaluated: Any) -> Floats | None:
    """Return an evaluated object's (n, 3) local points, or None if its type has none."""
    if evaluated.type in _CURVE_TYPES:
        mesh = evaluated.to_mesh()
        points = _positions(mesh) if mesh else np.empty((0, 3))
        evaluated.to_mesh_clear()
        return points
    if evaluated.type in ("MESH", "CURVES", "POINTCLOUD"):
        return _positions(evaluated.data)
    return None


def _positions(data: Any) -> Floats:
    attribute = data.attributes.get("position")
    if attribute is None:
        return np.empty((0, 3))
    return as_float64(meshes.read_array(attribute.data, "vector", 3))


def _frame_points(evaluated: Object) -> Floats:
    """Return (n, 3) local points that show the axes of an object and of its bones."""
    bones = evaluated.pose.bones if evaluated.pose else ()
    bone_points = [transform_points(as_float64(bone.matrix), _TRIPOD) for bone in bones]
    return np.vstack([_TRIPOD, *bone_points])


def _are_same_points(before: Floats, after: Floats) -> bool:
    """Tell whether two (n, 3) arrays hold the same points, in any order and but for rounding."""
    before = before[np.isfinite(before).all(axis=1)]
    after = after[np.isfinite(after).all(axis=1)]
    if before.shape != after.shape:
        return False
    if not len(before):
        return True
    size = np.ptp(before, axis=0).max()
    tolerance = _DRIFT_PER_SIZE * size + _DRIFT_PER_COORDINATE * np.abs(before).max()
    if (np.abs(before - after) <= tolerance).all():
        return True
    return _are_near(before, after, tolerance) and _are_near(after, before, tolerance)


def _are_near(points: Floats, others: Floats, distance: float) -> bool:
    """Tell whether each of the points has one of the others within a distance, by a k-d tree."""
    tree = KDTree(len(others))
    for index, other in enumerate(others.tolist()):
        tree.insert(other, index)
    tree.balance()
    return all(tree.find_range(point, distance) for point in points.tolist())
