"""The rig that folds a net: a bone for each panel, and one slider that drives them all."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import bpy
import numpy as np
from bpy.types import Mesh, Object, Scene, ViewLayer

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
from ..size_limits import MOST_CREASES
from . import armature
from .armature import NewBone

SLIDER = "Fold"
SLIDER_PATH = f'["{SLIDER}"]'

_OURS = "axisrot_fold"  # marks the rig, and the bones that a new run replaces
_MOST_FRAMES = 100_000


class Folded(NamedTuple):
    rig: Object
    warnings: list[str]


def is_net(rig: Any) -> bool:
    return rig is not None and _OURS in rig and SLIDER in rig


def fold_net(
    obj: Object, creases: Mapping[int, float], frames: int, scene: Scene, view_layer: ViewLayer
) -> Folded:
    whole_number(frames, "number of frames", 1, _MOST_FRAMES)
    _check_creases(creases)
    armature.check_riggable(obj, view_layer)
    if (rig := armature.rig_of(obj)) and not is_net(rig):
        raise AxisRotateError(f'"{rig.name}" already deforms "{obj.name}". Remove that modifier')
    if rig and any(each != obj and armature.rig_of(each) == rig for each in bpy.data.objects):
        raise AxisRotateError(
            f'"{rig.name}" folds another mesh too. Remove the Armature modifier from one of them'
        )

    with armature.object_mode(view_layer), all_or_nothing() as rollback:
        mesh, sheet = meshes.mesh_of(obj), _sheet_of(obj)
        angles = np.zeros(len(mesh.edges))
        angles[meshes.checked_indices(creases, len(angles), "edge", obj)] = list(creases.values())
        still = mesh.polygons.active or 0
        net = Net(sheet, angles, still if 0 <= still < len(mesh.polygons) else 0)

        rig = rig or armature.new_rig(obj, "Fold", scene, view_layer, rollback)
        names = _build(obj, rig, net, box_diagonal(sheet.points), view_layer, rollback)
        _animate(rig, scene.frame_float, frames, rollback)
        hinges = {name: net.edge(p.corner) for name, p in zip(names, net.panels) if p.parent >= 0}
        steps = _steps(mesh, list(hinges.values()))
        count = int(steps.max(initial=0)) + 1
        for (name, edge), step in zip(hinges.items(), steps.tolist()):
            span = step / count, (step + 1) / count
            _drive(rig, rig.pose.bones[name], span, angles[edge])
        warnings = _report(obj, net, scene) + armature.animation_warnings(obj, rig)
    view_layer.update()
    return Folded(rig, warnings)


def _check_creases(creases: Any) -> None:
    if not isinstance(creases, Mapping):
        raise AxisRotateError(f"The creases are {creases!r}. Give a dict of edge index and angle")
    count = sum(finite_number(angle, "angle of a crease") != 0 for angle in creases.values())
    if count > MOST_CREASES:
        raise AxisRotateError(
            f"The net has {count:,} creases, and the limit is {MOST_CREASES:,}. Split the sheet"
        )


def _sheet_of(obj: Object) -> Sheet:
    mesh, world = meshes.mesh_of(obj), world_matrix(obj)
    if not mesh.polygons:
        raise AxisRotateError(f'"{obj.name}" has no faces to fold. Choose a sheet')
    sizes = meshes.read_array(mesh.polygons, "loop_total", dtype=np.int32)
    vertices, lasts = meshes.corner_vertices(mesh), np.cumsum(sizes) - 1
    following = np.arange(1, len(vertices) + 1)
    following[lasts] = lasts + 1 - sizes
    ends = np.column_stack([vertices, vertices[following]]).astype(int)
    return Sheet(
        transform_points(world, as_float64(meshes.positions(mesh))),
        np.arange(len(sizes)).repeat(sizes),
        ends[:, ::-1] if np.linalg.det(world) < 0 else ends,  # A mirror reverses the winding.
        meshes.corner_edges(mesh),
    )


def _build(
    obj: Object, rig: Any, net: Net, size: float, view_layer: ViewLayer, rollback: Rollback
) -> list[str]:
    """Put new bones and groups in the place of ours. Returns the name of each panel's bone."""
    old = {bone.name for bone in rig.data.bones if _OURS in bone}
    for group in [each for each in obj.vertex_groups if each.name in old][::-1]:
        obj.vertex_groups.remove(group)
    drivers: Any = rig.animation_data.drivers if rig.animation_data else []
    for curve in [each for each in drivers if old.intersection(each.data_path.split('"')[1:2])]:
        drivers.remove(curve)

    free = armature.unused_names("Fold", obj, rig, but=old)
    base = next(armature.unused_names("Base", obj, rig, but=old))
    names = [base if panel.parent < 0 else next(free) for panel in net.panels]
    bones = [armature.base_bone(base, rig, size)] + [
        NewBone(name, names[panel.parent], _long_enough(net.line(panel.corner), size))
        for name, panel in zip(names, net.panels)
        if panel.parent >= 0
    ]
    with armature.edit_bones(rig, view_layer) as edited:
        for bone in [each for each in edited if each.name in old]:
            edited.remove(bone)
        for bone in armature.add_bones(rig, edited, bones):
            bone[_OURS] = True

    vertices: dict[str, list[int]] = {bone.name: [] for bone in bones}
    for index, owner in enumerate(net.owners.tolist()):
        vertices[names[owner]].append(index)
    for name, indices in vertices.items():
        armature.bind(obj, name, indices, rollback)
    return names


def _long_enough(ends: Floats, size: float) -> Floats:
    """Single precision would aim a short bone badly."""
    way = ends[1] - ends[0]
    return as_float64([ends[0], ends[0] + normalize(way) * max(float(lengths(way)), size / 20)])


def _animate(rig: Any, start: float, frames: int, rollback: Rollback) -> None:
    rig[_OURS], rig[SLIDER] = True, 0.0
    rig.id_properties_ui(SLIDER).update(min=0, max=1, description="From flat to fully folded")
    rollback.insert_key(rig, SLIDER_PATH, frame=start)
    (curve,) = (each for each in fcurves_of(rig) if each.data_path == SLIDER_PATH)
    _ramp(curve, (start, start + frames), 1)


def _steps(mesh: Mesh, edges: list[int]) -> Ints:
    """The marked step of each edge, counted from zero without gaps."""
    marks = read_marks(mesh)
    steps = [max(1, marks[edge].step) if edge in marks else 1 for edge in edges]
    return np.unique(steps, return_inverse=True)[1]


def _drive(rig: Any, bone: Any, span: tuple[float, float], angle: float) -> None:
    """The driver has no expression, so it needs no trust."""
    armature.make_hinge(bone)
    curve = bone.driver_add("rotation_euler", armature.TURNING)
    curve.driver.type = "AVERAGE"
    target = curve.driver.variables.new().targets[0]
    target.id, target.data_path = rig, SLIDER_PATH
    _ramp(curve, span, angle)


def _ramp(curve: Any, span: tuple[float, float], value: float) -> None:
    for modifier in list(curve.modifiers):
        curve.modifiers.remove(modifier)
    curve.keyframe_points.clear()
    curve.keyframe_points.add(2)
    for key, place in zip(curve.keyframe_points, zip(span, (0, value))):
        key.co, key.interpolation = place, "LINEAR"
    curve.extrapolation = "CONSTANT"
    curve.update()


def _report(obj: Object, net: Net, scene: Scene) -> list[str]:
    warnings, (gap, edges) = [], net.largest_gap()
    if len(net.loose_edges):
        warnings.append(
            f"{len(net.loose_edges)} of the creases lie on the sheet's rim, and fold nothing"
        )
    if len(edges):
        _select_edges(meshes.mesh_of(obj), edges)
        scene.tool_settings.mesh_select_mode = (False, True, False)
        warnings.append(
            f"The angles do not agree, and leave a gap of {length_text(scene, gap)}. "
            "Its edges are selected: check the creases that meet there"
        )
    return warnings


def _select_edges(mesh: Mesh, edges: Ints) -> None:
    chosen = meshes.edge_vertices(mesh)[edges]
    for items, rows in ((mesh.vertices, chosen), (mesh.edges, edges), (mesh.polygons, [])):
        items.foreach_set("select", np.isin(np.arange(len(items)), rows))
    mesh.update()
