"""Building the rig that folds a net, which is a flat sheet with creases, such as a carton's.

The creases divide the sheet into rigid panels. Each panel gets a bone on the crease that it hangs
from, and one slider, a custom property of the rig, drives all bones from flat to folded.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import bpy
import numpy as np
from bpy.types import Mesh, Object, Scene, ViewLayer

from ....core import AxisRotateError
from ....core.checks import finite_number, whole_number
from ....geometry.arrays import Floats, Ints, as_float64, box_diagonal, transform_points
from ....geometry.sheets.net import Net
from ....geometry.sheets.net_motion import MAX_LOOPS, NetMotion
from ....geometry.sheets.sheet import Sheet
from ...access.mesh import fold_marks, meshes
from ...access.placement import world_matrix
from ...access.units import length_text
from ..rollback import Rollback, all_or_nothing
from ..size_limits import MAX_CREASES
from . import armature, modes, net_bones, net_marks, net_slider, net_weights
from .net_bones import NET_TAG
from .net_slider import SLIDER, SLIDER_PATH, Ramp
from .splitting import has_split_creases, split_between, weld_creases

__all__ = ["SLIDER_PATH", "FoldedNet", "fold_net", "is_net"]

_MAX_FRAMES = 100_000  # Over an hour at 24 frames a second, so more is a typing error.

# The glTF exporter walks bones by recursion. A chain this long exports, and one of twice it fails.
_MAX_EXPORTED_DEPTH = 260

_MAX_STRETCH = 0.01  # A smaller change in an edge's length is hard to see in motion.


class FoldedNet(NamedTuple):
    rig: Object
    warnings: list[str]


def is_net(rig: Any) -> bool:
    """Tell whether a rig was built by `fold_net`, and still has its slider."""
    return rig is not None and NET_TAG in rig and SLIDER in rig


def fold_net(
    obj: Object,
    creases: Mapping[int, float],
    frames: int,
    split_creases: bool,
    scene: Scene,
    view_layer: ViewLayer,
    progress: Callable[[float], None] = lambda share: None,
) -> FoldedNet:
    """Rig a sheet to fold along its creases, or update the rig that an earlier run gave it.

    Args:
        obj: A mesh object. Its active face stays still.
        creases: The fold angle in radians, by edge index.
        frames: How long the folding takes, from the current frame or an earlier run's start.
        split_creases: Whether each panel gets vertices of its own. Without it, creases that an
            earlier run has split are welded again.
        progress: Is called now and then with the share of the loops that is solved.
    """
    whole_number(frames, "number of frames", 1, _MAX_FRAMES)
    _check_creases(creases)
    armature.check_riggable(obj, view_layer)
    fold_marks.check_attribute_names(obj)
    rig = armature.rig_of(obj)
    if rig:
        _check_rebuildable(rig, obj)

    with modes.object_mode(view_layer), all_or_nothing() as rollback:
        mesh = meshes.mesh_of(obj)
        sheet = _read_sheet(obj)
        angles = np.zeros(len(mesh.edges))
        crease_edges = meshes.checked_indices(creases, len(angles), "edge", obj)
        angles[crease_edges] = list(creases.values())
        net = Net(sheet, angles, _still_face(mesh))

        rig = armature.ensure_rig(obj, "Fold", scene, view_layer, rollback)
        plan = net_bones.plan_bones(obj, rig, net, box_diagonal(sheet.points))
        motion = NetMotion(net, sheet, angles, _edge_steps(mesh))
        motion.make_rigid(progress)

        # Nothing is refused from here on.
        warnings = _stop_sharing(obj, rig, split_creases or has_split_creases(obj), rollback)
        net_bones.build_bones(obj, rig, plan, view_layer)
        if split_creases:
            _split_panels(obj, sheet, net)
        rig[NET_TAG] = True
        ramps, tables = _driver_curves(motion, plan.panel_bones)
        warnings += net_weights.bind_panels(obj, net, plan)
        warnings += net_slider.key_slider(rig, scene.frame_float, frames, rollback)
        warnings += net_slider.drive_bones(rig, plan.kept_names(), ramps, tables)
        warnings += _report_problems(obj, net, motion, scene)
        if not split_creases:
            weld_creases(obj)  # This comes last, as it renumbers the edges.
        net_marks.remember_marks(obj, rig)
        warnings += armature.animation_warnings(obj, rig) + armature.export_warnings(obj)
        warnings += armature.child_warnings(obj, rig)
    view_layer.update()
    return FoldedNet(rig, warnings)


def _check_creases(creases: Mapping[int, float]) -> None:
    if not isinstance(creases, Mapping):
        raise AxisRotateError(f"The creases are {creases!r}. Give a dict of edge index and angle")
    count = sum(finite_number(angle, "angle of a crease") != 0 for angle in creases.values())
    if count > MAX_CREASES:
        raise AxisRotateError(
            f"The net has {count:,} creases, and the limit is {MAX_CREASES:,}. Split the sheet"
        )


def _check_rebuildable(rig: Object, obj: Object) -> None:
    """Raise unless a mesh's rig is that of a net, and deforms no other mesh."""
    if not is_net(rig):
        raise AxisRotateError(f'"{rig.name}" already deforms "{obj.name}". Remove that modifier')
    if any(other != obj and armature.rig_of(other) == rig for other in bpy.data.objects):
        raise AxisRotateError(
            f'"{rig.name}" folds another mesh too. Remove the Armature modifier from one of them'
        )


# --- Reading the mesh ---


def _read_sheet(obj: Object) -> Sheet:
    """Return a mesh as arrays in world space, with a row for each face corner."""
    mesh = meshes.mesh_of(obj)
    world = world_matrix(obj)
    if not mesh.polygons:
        raise AxisRotateError(f'"{obj.name}" has no faces to fold. Choose a sheet')
    face_sizes = meshes.read_array(mesh.polygons, "loop_total", dtype=np.intc)
    corner_faces = np.arange(len(face_sizes)).repeat(face_sizes)
    corner_vertices = meshes.corner_vertices(mesh)

    # Each corner is followed by the next row, but a face's last corner by its first.
    last_corners = np.cumsum(face_sizes) - 1
    next_corners = np.arange(1, len(corner_vertices) + 1)
    next_corners[last_corners] = last_corners + 1 - face_sizes
    edge_ends = np.column_stack([corner_vertices, corner_vertices[next_corners]]).astype(int)
    if np.linalg.det(world) < 0:  # A mirror reverses the winding.
        edge_ends = edge_ends[:, ::-1]

    local_points = as_float64(meshes.positions(mesh))
    meshes.check_finite(obj, local_points)
    return Sheet(
        points=transform_points(world, local_points),
        faces=corner_faces,
        ends=edge_ends,
        edges=meshes.corner_edges(mesh),
        triangles=meshes.read_array(mesh.loop_triangles, "loops", 3, np.intc),
        was_split=fold_marks.read_integers(mesh, fold_marks.SPLIT) != 0,
    )


def _still_face(mesh: Mesh) -> int:
    """Return the index of the active face, or 0 if there is none."""
    active = mesh.polygons.active or 0
    return active if 0 <= active < len(mesh.polygons) else 0


def _edge_steps(mesh: Mesh) -> Ints:
    """Return the (e,) step in which each edge folds, which is 1 where it is not marked."""
    steps = np.ones(len(mesh.edges), dtype=int)
    for edge, mark in fold_marks.read_marks(mesh).items():
        steps[edge] = max(1, mark.step)
    return steps


def _driver_curves(
    motion: NetMotion, panel_bones: list[str]
) -> tuple[dict[str, Ramp], dict[str, Floats]]:
    """Return by the bone's name how the slider folds it: its ramp, and its table if it has one."""
    ramps = {}
    tables = {}
    for hinge, panel in enumerate(motion.hanging_panels.tolist()):
        keys = motion.keys(hinge)
        start, _ = keys[0].tolist()
        end, angle = keys[-1].tolist()
        ramps[panel_bones[panel]] = Ramp(start, end, angle)
        if len(keys) > 2:
            tables[panel_bones[panel]] = keys
    return ramps, tables


# --- Changing the mesh ---


def _stop_sharing(obj: Object, rig: Any, changes_edges: bool, rollback: Rollback) -> list[str]:
    """Give the rig and the mesh their own data, where a change would reach another object.

    Returns:
        A warning if the mesh was a linked duplicate, and is one no longer.
    """
    if rig.data.users - rig.data.use_fake_user > 1:
        rollback.save_properties(rig, "data")
        rig.data = rollback.add_block(rig.data.copy())
    mesh = meshes.mesh_of(obj)
    twins = [other for other in bpy.data.objects if other.data == mesh and other != obj]
    affected = [twin for twin in twins if changes_edges or armature.rig_of(twin)]
    if not affected:
        return []
    rollback.save_properties(obj, "data")
    obj.data = rollback.add_block(mesh.copy())
    return [f'"{obj.name}" now has a mesh of its own, so that "{affected[0].name}" stays as it is']


def _split_panels(obj: Object, sheet: Sheet, net: Net) -> None:
    """Split the mesh between its panels, and flag those edges, so that none is taken for a cut."""
    mesh = meshes.mesh_of(obj)
    split_between(obj, net.panel_of_face)
    new_edges = meshes.corner_edges(mesh)
    is_copy = new_edges != sheet.edges
    was_split = fold_marks.read_integers(mesh, fold_marks.SPLIT)
    was_split[new_edges[is_copy]] = 1
    was_split[sheet.edges[is_copy]] = 1
    fold_marks.write_integers(mesh, fold_marks.SPLIT, was_split)


# --- Warnings ---


def _report_problems(obj: Object, net: Net, motion: NetMotion, scene: Scene) -> list[str]:
    """Return warnings about the creases. Select the edges of a gap, or one that stretches."""
    warnings = []
    gap, gap_edges = net.largest_gap()
    if len(net.unused_marked_edges):
        warnings.append(
            f"{len(net.unused_marked_edges)} of the creases lie on the sheet's rim, "
            "and fold nothing"
        )
    if net.has_cut_off_pieces():
        warnings.append(
            f'Pieces of "{obj.name}" touch the net along doubled edges, and do not fold with it. '
            "If an import has split the sheet, use Merge by Distance"
        )
    if net.depth() > _MAX_EXPORTED_DEPTH:
        warnings.append(
            f"A chain of {net.depth():,} creases may be too deep for glTF export. "
            "Keep a face in the middle still, or divide the sheet"
        )
    if len(gap_edges):
        _select_only_edges(meshes.mesh_of(obj), gap_edges, scene)
        warnings.append(
            f"The angles do not agree, and leave a gap of {length_text(scene, gap)}. "
            "Its edges are selected: check the creases that meet there"
        )
    else:
        warnings += _report_stretch(obj, motion, scene)
    return warnings


def _report_stretch(obj: Object, motion: NetMotion, scene: Scene) -> list[str]:
    """Return a warning if an edge stretches on the way to the folded form, and select that edge."""
    stretch = motion.largest_stretch()
    if stretch.share <= _MAX_STRETCH:
        return []
    _select_only_edges(meshes.mesh_of(obj), np.array([stretch.edge]), scene)
    if motion.loop_count > MAX_LOOPS:
        cause = f"The net has {motion.loop_count:,} loops, and at most {MAX_LOOPS} fold rigidly"
        remedy = "divide the sheet"
    else:
        cause = "No rigid way to fold the net was found"
        remedy = "check the steps of the creases that meet there, or add a crease"
    return [
        f"{cause}, so edge {stretch.edge} stretches or shrinks by {stretch.share:.1%} when "
        f'"{SLIDER}" is {stretch.slider:.2f}. It is selected: {remedy}'
    ]


def _select_only_edges(mesh: Mesh, edges: Ints, scene: Scene) -> None:
    """Select some edges and their vertices in a mesh in Object Mode, and deselect all else."""
    vertices = meshes.edge_vertices(mesh)[edges]
    for elements, indices in ((mesh.vertices, vertices), (mesh.edges, edges), (mesh.polygons, [])):
        elements.foreach_set("select", np.isin(np.arange(len(elements)), indices))
    mesh.update()
    scene.tool_settings.mesh_select_mode = (False, True, False)
