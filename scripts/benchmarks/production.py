"""Our Rotate beside Blender's, on characters, curves, rigs and large files."""

import statistics
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import bmesh
import bpy
import numpy as np

from . import bench
from .bench import blenders_rotate, context, our_rotate, race

State = Callable[[], Any]

ops: Any = bpy.ops


def run() -> Iterator[str]:
    for label, prepare in CASES.items():
        yield case(label, prepare)
    yield from sources()
    yield handler()


def case(label: str, prepare: Callable[[], State]) -> str:
    bench.empty_file()
    bench.check_same(prepare())
    return race(label, our_rotate, blenders_rotate, rounds=7)


def _quarter(symmetric: bool = False, keys: int = 0) -> State:
    obj = bench.grid(250_000)
    obj.data.use_mirror_x = symmetric
    for _ in range(keys):
        obj.shape_key_add()
    x, y, _ = bench.positions(obj).T
    _select(obj, np.flatnonzero((x > 0) & (y > 0)))
    return partial(bench.positions, obj)


def _select(obj: Any, vertices: Any) -> None:
    ops.object.mode_set(mode="EDIT")
    ops.mesh.select_all(action="DESELECT")
    bm: Any = bmesh.from_edit_mesh(obj.data)
    bm.verts.ensure_lookup_table()
    for index in vertices:
        bm.verts[index].select = True
    bm.select_flush(True)


def _curve(kind: str, share: float = 1) -> State:
    """A hundred splines, with some share of each selected."""
    curve: Any = bpy.data.curves.new("Curve", "CURVE")
    curve.dimensions, curve.resolution_u = "3D", 1
    is_bezier, rng = kind == "BEZIER", np.random.default_rng(0)
    names = ("co", "handle_left", "handle_right") if is_bezier else ("co",)
    flags = ("select_control_point", "select_left_handle", "select_right_handle")

    def points_of(spline: Any) -> Any:
        return spline.bezier_points if is_bezier else spline.points

    for _ in range(100):
        (points := points_of(curve.splines.new(kind))).add(999)
        for name in names:
            points.foreach_set(name, rng.random(3000 if is_bezier else 4000))
        for flag in flags if is_bezier else ("select",):
            points.foreach_set(flag, np.arange(1000) < 1000 * share)
    context.scene.collection.objects.link(obj := bpy.data.objects.new("Curve", curve))
    context.view_layer.objects.active = obj
    ops.object.mode_set(mode="EDIT")
    return lambda: np.array([point.co[:3] for point in points_of(curve.splines[0])])


def _objects(constrained: bool = False, keyed: bool = False) -> State:
    objects = bench.empties(2000)
    for obj in objects if constrained else ():
        obj.constraints.new("LIMIT_SCALE")
    context.scene.tool_settings.use_keyframe_insert_auto = keyed
    context.preferences.edit.use_keyframe_insert_available = False  # It is on in Blender 5.
    return partial(_matrices, objects, "matrix_world")


def _chains() -> State:
    """Blender turns each bone around its own head, unless the pivot is the 3D cursor."""
    ops.object.armature_add(enter_editmode=True)
    bones = (obj := context.object).data.edit_bones
    bones.remove(bones[0])
    for chain, link in np.ndindex(20, 25):
        bone = bones.new(f"{chain} {link}")
        bone.head, bone.tail = (chain / 20, 0, link / 25), (chain / 20, 0, (link + 1) / 25)
        bone.parent, bone.use_connect = bones.get(f"{chain} {link - 1}"), link > 0
    ops.object.mode_set(mode="POSE")
    ops.pose.select_all(action="SELECT")
    context.scene.tool_settings.transform_pivot_point = "CURSOR"
    return partial(_matrices, obj.pose.bones, "matrix")


def _matrices(owners: Any, name: str) -> Any:
    context.view_layer.update()
    return np.array([getattr(owner, name) for owner in owners])


CASES: dict[str, Callable[[], State]] = {
    "A quarter of 250,000 vertices": _quarter,
    "The same with X symmetry": partial(_quarter, symmetric=True),
    "The same with 5 shape keys": partial(_quarter, keys=5),
    "100,000 poly curve points": partial(_curve, "POLY"),
    "100,000 Bézier points": partial(_curve, "BEZIER"),
    "Half of 100,000 Bézier points": partial(_curve, "BEZIER", 0.5),
    "2,000 objects with a constraint each": partial(_objects, constrained=True),
    "2,000 objects with auto keying": partial(_objects, keyed=True),
    "500 pose bones in chains of 25": _chains,
}


def sources() -> Iterator[str]:
    """Each mesh source in Object Mode, beside one copy of the mesh into a BMesh."""
    bench.empty_file()
    obj = bench.grid(1_000_000)
    obj.data.vertices[5005].co.z = 0.01
    _select(obj, (0, 1))
    ops.mesh.extrude_edges_move(TRANSFORM_OT_translate={"value": (0, -0.1, 0)})
    selections = {
        "EDGE": (5005, 5006),
        "VERTICES": (5005, 7007),
        "NORMAL": (5005, 5006, 6005, 6006),
        "CIRCLE": (5005, 5006, 6005),
        "PLANES": (5005, 5006, 5007, 6005, 6006, 6007),
        "BORDER": (0, 1, 1_000_000, 1_000_001),
    }

    def copy() -> None:
        (bm := bmesh.new()).from_mesh(obj.data)
        bm.free()

    for source, vertices in selections.items():
        _select(obj, vertices)
        ops.object.mode_set(mode="OBJECT")
        find = partial(bench.ours.set_axis, source=source)
        yield race(f"{source.title()} in Object Mode, beside a BMesh copy", find, copy, rounds=3)

    def edit() -> None:
        _select(obj, selections["VERTICES"])
        ops.object.mode_set(mode="OBJECT")

    find = partial(bench.ours.set_axis, source="VERTICES")
    yield race("The first time after an edit, where clicks count", find, copy, edit, rounds=3)


def handler() -> str:
    """Ours is the handler alone, and Blender's the update in which one of the owners has moved."""
    bench.empty_file()
    api, objects = bench.addon("api"), bench.empties(10_000)
    api.set_axis(api.object_axis(objects[-1]))
    for obj in objects[::1000]:
        api.save_axis(obj.name, api.object_axis(obj))
    track, times = bench.addon("scene.storage.tracking").track_owners, []
    bpy.app.handlers.depsgraph_update_post.remove(track)
    for _ in range(50):
        objects[0].location.x += 1
        update = bench.seconds(lambda: None)
        times.append((bench.seconds(partial(track, context.scene), update=False), update))
    bpy.app.handlers.depsgraph_update_post.append(track)
    label = "Keeping up 11 stored axes among 10,000 objects"
    return bench.line(label, *map(statistics.median, zip(*times)))
