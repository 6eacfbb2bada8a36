"""How time and peak memory grow with ten times the work. Linear growth is a factor of 10."""

import tracemalloc
from collections.abc import Callable, Iterator

import bpy

from . import bench


def run() -> Iterator[str]:
    yield growth("Edit Mode, 100,000 to 1,000,000 vertices", _edited, 100_000)
    yield growth("rotate_vertices, every second of as many", _indexed, 100_000)
    yield growth("What the panels ask for, on as many", _panel, 100_000)
    yield growth("1,000 to 10,000 objects", _objects, 1000)
    yield growth("The same in one parent chain", lambda count: _objects(count, True), 1000)
    yield growth("Origin to Axis, 300 to 3,000 objects", _origins, 300)
    yield growth("The same, each with a modifier to try", lambda count: _origins(count, True), 300)


def growth(label: str, prepare: Callable[[int], bench.Work], small: int) -> str:
    """Memory is what Python and NumPy allocate."""
    figures = []
    for count in (small, 10 * small):
        times = []
        for traced in (False, False, True):
            bench.empty_file()
            work = prepare(count)
            bench.context.view_layer.update()
            if traced:
                tracemalloc.start()
            times.append(bench.seconds(work))
        figures.append((min(times[:2]), tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
    (time, memory), (later_time, later_memory) = figures
    return f"{label:<58} time x{later_time / time:5.1f}   memory x{later_memory / memory:5.1f}"


def _edited(count: int) -> bench.Work:
    bench.grid(count)
    bpy.ops.object.mode_set(mode="EDIT")
    return bench.our_rotate


def _panel(count: int) -> bench.Work:
    """With a face selected and its edge clicked, a hundred times over, each as after a change."""
    mesh = bench.grid(count).data
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="DESELECT")
    bm = bench.addon("scene.access.mesh.meshes").edit_bmesh(mesh)
    face = next(iter(bm.faces))
    face.select = True
    bm.select_history.add(face.edges[1])
    questions = (bench.addon("ui.panel_axis").panel_axis, bench.addon("ui.subpanels").fold_label)

    def redraw() -> object:
        bench.addon("scene.access.caches").clear_after_update()
        return [ask(bench.context) for ask in questions]

    redraw()  # Python's first touch of a BMesh walks all of it.
    return lambda: [redraw() for _ in range(100)]


def _indexed(count: int) -> bench.Work:
    api, obj = bench.addon("api"), bench.cloud(count)
    turn = api.Rotation(api.Axis((1, 2, 3)), bench.ANGLE)
    return lambda: api.rotate_vertices(obj, turn, range(0, count, 2))


def _objects(count: int, chained: bool = False) -> bench.Work:
    bench.empties(count, chained)
    return bench.our_rotate


def _origins(count: int, modified: bool = False) -> bench.Work:
    """Each object has a mesh of its own. Displace is a modifier that has to be evaluated."""
    objects = [bench.cloud(8) for _ in range(count)]
    for obj in objects if modified else ():
        obj.modifiers.new("Displace", "DISPLACE").strength = 0
    bpy.ops.object.select_all(action="SELECT")
    return lambda: bench.ours.set_origin(origin=bench.ORIGIN, direction=(1, 2, 3))
