"""Binding a net's vertices to the bones of their panels."""

import math
from collections import defaultdict

from bpy.types import Object

from ....geometry.sheets.net import Net
from ...access.mesh import meshes
from .net_bones import BonePlan, weights_by_group

_WEIGHT_ROUNDING = 1e-4  # Blender interpolates weights in single precision.


def bind_panels(obj: Object, net: Net, plan: BonePlan) -> list[str]:
    """Fill each bone's vertex group with its panel, and remove the groups of removed bones.

    A locked group stays as it is, and its vertices go into no other.

    Returns:
        Warnings about locked groups that are not their panels, and about painted weights.
    """
    mesh = meshes.mesh_of(obj)
    owners = net.vertex_owners(meshes.corner_vertices(mesh), len(mesh.vertices))
    wanted: dict[str, set[int]] = {name: set() for name in plan.kept_names()}
    for vertex, panel in enumerate(owners.tolist()):
        wanted[plan.panel_bones[panel]].add(vertex)

    groups = {group.name: group for group in obj.vertex_groups}
    weights = weights_by_group(obj, [*wanted, *plan.removed])
    locked = [name for name in wanted if name in groups and groups[name].lock_weight]
    held = {vertex for name in locked for vertex in weights[name]}
    warnings = [
        f'The vertex group "{name}" is locked, so it may not match its panel. '
        "Unlock it, and run this again"
        for name in locked
        if weights[name] != dict.fromkeys(wanted.pop(name), 1)
    ]
    if _is_painted(weights, held):
        warnings.append(f'Weights painted on "{obj.name}" were reset. Lock a group to keep it')

    for name in plan.removed:
        if name in groups:
            obj.vertex_groups.remove(groups[name])
    for name, vertices in wanted.items():
        group = groups.get(name) or obj.vertex_groups.new(name=name)
        if name in weights:
            group.remove(list(weights[name]))
        group.add(list(vertices - held), 1, "REPLACE")
    return warnings


def _is_painted(weights: dict[str, dict[int, float]], ignored: set[int]) -> bool:
    """Tell whether a vertex's weights do not add up to 1, as they still do after a loop cut."""
    totals: dict[int, float] = defaultdict(float)
    for group_weights in weights.values():
        for vertex in group_weights.keys() - ignored:
            totals[vertex] += group_weights[vertex]
    return any(not math.isclose(total, 1, abs_tol=_WEIGHT_ROUNDING) for total in totals.values())
