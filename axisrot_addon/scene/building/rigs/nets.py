"""Building the rig that folds a net, which is a flat sheet with creases, such as a carton's.

The creases divide the sheet into rigid panels. Each panel gets a bone on the crease that it hangs
from, and one slider, a custom property of the rig, drives all bones from flat to folded.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import bpy
import numpy as np
from bpy.types import FCurve, Mesh, Object, PoseBone, Scene, ViewLayer

from ....core import AxisRotateError
from ....core.checks import finite_number, whole_number
from ....geometry.arrays import (
    Floats,
    Ints,
    as_float64,
    box_diagonal,
    lengths,
    normalize,
    transform_points,
)
from ....geometry.sheets.net import Net, Sheet
from ...access.animation import fcurves_of
from ...access.mesh import meshes
from ...access.mesh.fold_marks import read_marks
from ...access.placement import world_matrix
from ...access.units import length_text
from ..rollback import Rollback, all_or_nothing
from ..size_limits import MAX_CREASES
from . import armature, modes
from .armature import BoneSpec

SLIDER = "Fold"
SLIDER_PATH = f'["{SLIDER}"]'

# A custom property that marks a net's rig, and those of its bones that a new run replaces.
_NET_TAG = "axisrot_fold"
_MAX_FRAMES = 100_000  # Over an hour at 24 frames a second, so more is a typing error.


class FoldedNet(NamedTuple):
    rig: Object
    warnings: list[str]


def is_net(rig: Any) -> bool:
    """Tell whether a rig was built by `fold_net`, and still has its slider."""
    return rig is not None and _NET_TAG in rig and SLIDER in rig


def fold_net(
    obj: Object, creases: Mapping[int, float], frames: int, scene: Scene, view_layer: ViewLayer
) -> FoldedNet:
    """Rig a sheet to fold along its creases, or rebuild the rig that an earlier run gave it.

    Args:
        obj: A mesh object. Its active face stays still.
        creases: The fold angle in radians, by edge index.
        frames: How long the folding takes, from the current frame.
    """
    whole_number(frames, "number of frames", 1, _MAX_FRAMES)
    _check_creases(creases)
    armature.check_riggable(obj, view_layer)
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

        rig = rig or armature.new_rig(obj, "Fold", scene, view_layer, rollback)
        bone_names = _replace_bones(obj, rig, net, box_diagonal(sheet.points), view_layer)
        _bind_panels(obj, net, bone_names, rollback)
        _add_slider(rig, scene.frame_float, frames, rollback)
        _drive_panels(rig, mesh, net, bone_names, angles)
        warnings = _report_problems(obj, net, scene) + armature.animation_warnings(obj, rig)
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

    points = transform_points(world, as_float64(meshes.positions(mesh)))
    return Sheet(points, corner_faces, edge_ends, meshes.corner_edges(mesh))


def _still_face(mesh: Mesh) -> int:
    """Return the index of the active face, or 0 if there is none."""
    active = mesh.polygons.active or 0
    return active if 0 <= active < len(mesh.polygons) else 0


def _fold_steps(mesh: Mesh, edges: list[int]) -> Ints:
    """Return the step in which each edge is marked to fold, renumbered from 0 without gaps."""
    marks = read_marks(mesh)
    steps = [max(1, marks[edge].step) if edge in marks else 1 for edge in edges]
    return np.unique(steps, return_inverse=True)[1]


# --- Bones and vertex groups ---


def _replace_bones(
    obj: Object, rig: Any, net: Net, mesh_size: float, view_layer: ViewLayer
) -> list[str]:
    """Replace the bones of an earlier run by new ones, and return each panel's bone name.

    All panels that stay still share the base bone.
    """
    old_names = {bone.name for bone in rig.data.bones if _NET_TAG in bone}
    _remove_groups_and_drivers(obj, rig, old_names)

    free_names = armature.unused_names("Fold", obj, rig, reusable=old_names)
    base_name = next(armature.unused_names("Base", obj, rig, reusable=old_names))
    bone_names = [base_name if panel.parent < 0 else next(free_names) for panel in net.panels]
    specs = [armature.base_bone(base_name, rig, mesh_size)]
    for name, panel in zip(bone_names, net.panels):
        if panel.parent >= 0:
            ends = _bone_ends(net.crease_ends(panel.corner), mesh_size)
            specs.append(BoneSpec(name, bone_names[panel.parent], ends))

    with modes.editing_bones(rig, view_layer) as edit_bones:
        old_bones = [bone for bone in edit_bones if bone.name in old_names]
        for bone in old_bones:
            edit_bones.remove(bone)
        for bone in armature.add_bones(rig, edit_bones, specs):
            bone[_NET_TAG] = True
    return bone_names


def _remove_groups_and_drivers(obj: Object, rig: Object, bone_names: set[str]) -> None:
    """Remove the vertex groups and the drivers that belong to some bones."""
    groups = [group for group in obj.vertex_groups if group.name in bone_names]
    for group in reversed(groups):
        obj.vertex_groups.remove(group)
    drivers: Any = rig.animation_data.drivers if rig.animation_data else []
    for curve in list(drivers):
        # A bone's path is like `pose.bones["Fold 2"].rotation_euler`. Others may have no quotes.
        first_quoted = curve.data_path.split('"')[1:2]
        if bone_names.intersection(first_quoted):
            drivers.remove(curve)


def _bone_ends(crease_ends: Floats, mesh_size: float) -> Floats:
    """Return the (2, 3) ends of a bone along a crease's edge.

    Single precision would aim a short bone badly, so it gets at least a twentieth of the mesh.
    """
    start, end = crease_ends
    edge_vector = end - start
    length = max(float(lengths(edge_vector)), mesh_size / 20)
    return as_float64([start, start + normalize(edge_vector) * length])


def _bind_panels(obj: Object, net: Net, bone_names: list[str], rollback: Rollback) -> None:
    """Bind each vertex to the bone of its panel."""
    vertices_of_bone: dict[str, list[int]] = {name: [] for name in bone_names}
    for vertex, panel in enumerate(net.panel_of_vertex.tolist()):
        vertices_of_bone[bone_names[panel]].append(vertex)
    for name, vertices in vertices_of_bone.items():
        armature.bind_vertices(obj, name, vertices, rollback)


# --- The slider and its drivers ---


def _add_slider(rig: Any, start_frame: float, frames: int, rollback: Rollback) -> None:
    """Give the rig its slider, animated from 0 to 1 over a number of frames."""
    rig[_NET_TAG] = True
    rig[SLIDER] = 0.0
    rig.id_properties_ui(SLIDER).update(min=0, max=1, description="From flat to fully folded")
    rollback.insert_key(rig, SLIDER_PATH, frame=start_frame)
    (slider_curve,) = (curve for curve in fcurves_of(rig) if curve.data_path == SLIDER_PATH)
    _set_ramp(slider_curve, start_frame, start_frame + frames, 1)


def _drive_panels(rig: Any, mesh: Mesh, net: Net, bone_names: list[str], angles: Floats) -> None:
    """Let the slider fold each panel, in an equal share of its range for each step.

    `angles` has a fold angle in radians for each edge of the mesh.
    """
    crease_of_bone = {
        name: net.angle_edge(panel.corner)
        for name, panel in zip(bone_names, net.panels)
        if panel.parent >= 0
    }
    steps = _fold_steps(mesh, list(crease_of_bone.values()))
    step_count = int(steps.max(initial=0)) + 1
    for (name, edge), step in zip(crease_of_bone.items(), steps.tolist()):
        bone = rig.pose.bones[name]
        armature.lock_as_hinge(bone)
        curve = _add_slider_driver(rig, bone)
        _set_ramp(curve, step / step_count, (step + 1) / step_count, angles[edge])


def _add_slider_driver(rig: Object, bone: PoseBone) -> Any:
    """Drive a bone's angle by the slider, and return the F-curve that maps one to the other.

    The driver has no expression, so it also runs in a file whose scripts are not trusted.
    """
    curve: Any = bone.driver_add("rotation_euler", armature.ANGLE_CHANNEL)
    curve.driver.type = "AVERAGE"
    target = curve.driver.variables.new().targets[0]
    target.id = rig
    target.data_path = SLIDER_PATH
    return curve


def _set_ramp(curve: FCurve, start: float, end: float, value: float) -> None:
    """Make an F-curve go straight from 0 at `start` to `value` at `end`, and be level outside."""
    for modifier in list(curve.modifiers):
        curve.modifiers.remove(modifier)
    curve.keyframe_points.clear()
    curve.keyframe_points.add(2)
    for key, position in zip(curve.keyframe_points, [(start, 0), (end, value)]):
        key.co = position
        key.interpolation = "LINEAR"
    curve.extrapolation = "CONSTANT"
    curve.update()


# --- Warnings ---


def _report_problems(obj: Object, net: Net, scene: Scene) -> list[str]:
    """Return warnings about the creases. If the folded net has a gap, select its edges."""
    warnings = []
    gap, gap_edges = net.largest_gap()
    if len(net.unused_marked_edges):
        warnings.append(
            f"{len(net.unused_marked_edges)} of the creases lie on the sheet's rim, "
            "and fold nothing"
        )
    if len(gap_edges):
        _select_only_edges(meshes.mesh_of(obj), gap_edges)
        scene.tool_settings.mesh_select_mode = (False, True, False)
        warnings.append(
            f"The angles do not agree, and leave a gap of {length_text(scene, gap)}. "
            "Its edges are selected: check the creases that meet there"
        )
    return warnings


def _select_only_edges(mesh: Mesh, edges: Ints) -> None:
    """Select some edges and their vertices in a mesh in Object Mode, and deselect all else."""
    vertices = meshes.edge_vertices(mesh)[edges]
    for elements, indices in ((mesh.vertices, vertices), (mesh.edges, edges), (mesh.polygons, [])):
        elements.foreach_set("select", np.isin(np.arange(len(elements)), indices))
    mesh.update()
