"""Bending a mesh with a radius: what is refused, and where it all goes."""

import math
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
from bmesh.types import BMesh
from bpy.types import Object
from mathutils.bvhtree import BVHTree

from ....core import AxisRotateError, Rotation
from ....core.checks import finite_number, whole_number
from ....geometry.arrays import Floats, as_float64, box_diagonal, transform_points
from ....geometry.sheets.bend import Bend, BendFrame, section
from ...access.mesh import meshes
from ...access.mesh.editing import set_selected
from ...access.placement import world_matrix
from ...turning.mesh.normals import turn_free_by_place
from ..size_limits import MOST_BEND_SEGMENTS, check_new_vertices
from .cuts import close_up, cut_across


@dataclass
class BendSettings:
    toward: Floats
    radius: float
    segments: int
    k_factor: float

    def check(self) -> None:
        whole_number(self.segments, "number of segments", 1, MOST_BEND_SEGMENTS)
        if not 0 <= finite_number(self.radius, "radius") < 1e30:
            raise AxisRotateError(f"The radius is {self.radius:g}. Give a length of zero or more")
        if not 0 <= finite_number(self.k_factor, "K-factor") <= 1:
            raise AxisRotateError(f"The K-factor is {self.k_factor:g}. Give one from 0 to 1")


class Bender:
    """One bend of a BMesh. Making it checks everything, and only `apply` changes the mesh."""

    def __init__(self, obj: Object, bm: BMesh, turn: Rotation, settings: BendSettings) -> None:
        settings.check()
        self._obj, self._bm, self._world = obj, bm, world_matrix(obj)
        self._frame = BendFrame.of(turn, settings.toward)
        self._is_edited = obj.mode == "EDIT"
        self._faces: list[Any] = [face for face in bm.faces if face.select or not self._is_edited]
        self._wires: list[Any] = [] if self._is_edited else [e for e in bm.edges if e.is_wire]

        bm.verts.index_update()
        edges = {edge for face in self._faces for edge in face.edges}.union(self._wires)
        ends = np.array([[vert.index for vert in edge.verts] for edge in edges], int).reshape(-1, 2)
        local = meshes.all_coordinates(bm)
        points = self._seen(local)
        if not len(ends):
            raise AxisRotateError(f'No face of "{obj.name}" is selected. Select what should bend')
        self._stretch = float(np.linalg.norm(self._world[:3, :3], 2))
        self._tolerance = float(
            2e-6 * box_diagonal(points) + 4e-7 * np.abs(local).max() * self._stretch
        )
        heights = section(points, ends, self._tolerance)
        if not len(heights):
            raise AxisRotateError(
                f'The line misses "{obj.name}", or nothing lies beyond it. '
                "Put the axis across the part, with Toward along the part"
            )
        self.bend = self._measured(abs(turn.angle), heights, settings)
        self._cuts = min(settings.segments, int(self.bend.allowance / (8 * self._tolerance)))
        check_new_vertices(len(heights) * (self._cuts + 1), "segments")

        self.warnings = []
        if points[ends, 0].max() < self.bend.allowance - self._tolerance:
            self.warnings.append(
                f'The bend runs off the end of "{obj.name}". Use a smaller radius or angle'
            )
        off = max(heights.min(), -heights.max()) - self._tolerance
        if off > np.ptp(heights) + settings.radius + 1e-3 * box_diagonal(points):
            self.warnings.append(
                f'The line misses "{obj.name}", so the bend starts where the part passes it'
            )

    def _measured(self, angle: float, heights: Floats, settings: BendSettings) -> Bend:
        thickness = float(np.ptp(heights)) * (np.ptp(heights) > self._tolerance)
        neutral = settings.radius + settings.k_factor * thickness
        if thickness and neutral <= 8 * self._tolerance:
            raise AxisRotateError(
                f'With no radius and no K-factor, "{self._obj.name}" has no length to bend with. '
                "Raise one of them"
            )
        allowance = angle * neutral
        is_sharp = allowance < 8 * self._tolerance
        return Bend(angle, float(heights.max()) + settings.radius, 0.0 if is_sharp else allowance)

    def apply(self, check_collisions: bool = True) -> None:
        """Unless it is `check_collisions`, it saves the time of looking for collisions."""
        if not self.bend.angle:
            return
        self._cut()
        verts = list(self._bm.verts)
        if self._is_edited:
            set_selected(self._faces, True)
            verts = list(dict.fromkeys(vert for face in self._faces for vert in face.verts))
        points = self._on_cuts(self._seen(meshes.coordinates(verts)))
        beyond, depths = points[:, 0] > 0, self.bend.center - points[:, 1]
        in_arc = (points[:, 0] >= 0) & (points[:, 0] <= self.bend.allowance) & (self._cuts > 0)
        if check_collisions and ((depths[in_arc] < -self._tolerance).any() or self._collides()):
            self.warnings.append(
                f'The bend runs "{self._obj.name}" into itself. '
                "Use a smaller angle, or a larger radius"
            )

        turn_free_by_place(meshes.mesh_of(self._obj), self._bm, self._faces, self._normals)
        self._move(list(compress(verts, beyond)), points[beyond])
        # With no radius, the inside of the arc has shrunk to a line.
        if inside := list(compress(verts, in_arc & (np.abs(depths) <= self._tolerance))):
            close_up(self._bm, inside, 4 * self._tolerance / self._stretch)
        self._bm.normal_update()

    def _cut(self) -> None:
        plane = self._frame.rows[0] @ self._world[:3]
        plane[3] -= self._frame.rows[0] @ self._frame.origin
        runs = np.linspace(0, self.bend.allowance, self._cuts + 1)
        near, elements = meshes.coordinates(self._bm.verts[:1])[0], self._faces + self._wires
        self._faces = cut_across(self._bm, elements, plane, runs, near, self._tolerance)

    def _on_cuts(self, points: Floats) -> Floats:
        """Single precision leaves a cut's vertices a little off it, which a tight arc magnifies."""
        step = self.bend.allowance / self._cuts if self._cuts else 0
        cuts = (points[:, 0] / (step or 1)).round().clip(0, self._cuts) * step
        cuts[cuts > self.bend.allowance - step / 2] = self.bend.allowance
        points[:, 0] = np.where(np.abs(points[:, 0] - cuts) <= self._tolerance, cuts, points[:, 0])
        return points

    def _move(self, verts: list[Any], points: Floats) -> None:
        """Each shape key's offset turns as its vertex does."""
        start, end = meshes.coordinates(verts), self._local(self.bend.points(points))
        forward = self._frame.rows @ self._world[:3, :3]
        for layer in self._bm.verts.layers.shape.values():
            offsets = (meshes.vectors_to_array(vert[layer] for vert in verts) - start) @ forward.T
            shape = end + self.bend.vectors(points, offsets) @ np.linalg.inv(forward).T
            for vert, position in zip(verts, meshes.array_to_tuples(shape)):
                vert[layer] = position
        meshes.set_coordinates(verts, end)

    def _normals(self, at: Floats, normals: Floats) -> Floats:
        forward = self._frame.rows @ self._world[:3, :3]
        return self.bend.vectors(self._seen(at), normals @ np.linalg.inv(forward)) @ forward

    def _collides(self) -> bool:
        """Whether the straight run, held a little clear of a mere touch, meets what stays."""
        if self.bend.angle >= math.tau - 1e-6:
            return self.bend.angle > math.tau + 1e-6
        if self.bend.angle <= math.pi / 2 + 1e-6:
            return False
        bending, (corners, faces) = set(self._faces), meshes.triangles(self._bm)
        points = self._on_cuts(self._seen(corners)).reshape(-1, 3, 3)
        is_chosen = np.fromiter(map(bending.__contains__, faces), np.bool_)
        is_tail = is_chosen & (points[..., 0].min(axis=1) >= self.bend.allowance)
        is_tail &= points[..., 0].max(axis=1) > 0
        tail = self.bend.points(points[is_tail].reshape(-1, 3))
        way = as_float64((math.cos(self.bend.angle), math.sin(self.bend.angle) + 2, 0))
        still = points[points[..., 0].max(axis=1) <= 0].reshape(-1, 3)
        return bool(_tree(tail + 20 * self._tolerance * way).overlap(_tree(still)))

    def _seen(self, local: Floats) -> Floats:
        return self._frame.to_local(transform_points(self._world, as_float64(local)))

    def _local(self, seen: Floats) -> Floats:
        return transform_points(np.linalg.inv(self._world), self._frame.to_world(seen))


def _tree(corners: Floats) -> Any:
    triangles = np.arange(len(corners)).reshape(-1, 3).tolist()
    return BVHTree.FromPolygons(corners.tolist(), triangles, all_triangles=True)
