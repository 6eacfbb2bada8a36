"""One bend of a BMesh: measuring the sheet, cutting edge loops into it, and moving its vertices.

Most points here are in bend space, the coordinates of a `BendFrame`, whose unit is the world's:

- X is the run: the distance along the flat sheet, from the line where the bend starts.
- Y is the height: the sheet bends toward greater heights.
- Z is along the axis.

The bend allowance is the length of flat sheet that the arc uses up. So the base, with runs up to
0, stays. Runs from 0 to the allowance form the arc. The flange beyond that turns rigidly.
"""

import math
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
from bmesh.types import BMEdge, BMesh, BMVert
from bpy.types import Object
from mathutils.bvhtree import BVHTree

from ....core import AxisRotateError, Rotation
from ....core.checks import finite_number, whole_number
from ....geometry.arrays import Floats, Ints, as_float64, box_diagonal, transform_points
from ....geometry.sheets.bend import Bend, BendFrame, section_heights
from ....geometry.tolerances import ANGLE_ROUNDING, FLOAT32_LIMIT, FLOAT32_TRANSFORM_ERROR
from ...access.mesh import meshes
from ...access.mesh.editing import set_selected
from ...access.placement import world_matrix
from ...turning.mesh.normals import turn_free_by_position
from ..size_limits import MAX_BEND_SEGMENTS, check_new_vertices
from .cuts import cut_along_planes, weld_collapsed_line

# The columns of a point in bend space.
_RUN = 0
_HEIGHT = 1

# A share of the mesh's diagonal. With float32's error added it is the tolerance: a vertex this
# near a cut is on it.
_CUT_TOLERANCE = 2e-6

# These are multiples of that tolerance.
_WELD_DISTANCE = 4  # Vertices that should coincide may each be off to either side.
_MIN_STRIP_WIDTH = 8  # Twice `_WELD_DISTANCE`, so that neighboring cuts stay distinct.
_COLLISION_CLEARANCE = 20  # Well above all rounding, so that a mere touch is no collision.

# A share of the mesh's diagonal: a line placed by hand may be this far off without a warning.
_NEAR_MISS = 1e-3


@dataclass
class BendSettings:
    """All that describes a bend, besides its axis and its angle.

    Attributes:
        toward: (3,) a world-space vector from the axis into the side that bends.
        radius: The inside radius, in world units.
        segments: The number of flat strips that form the arc.
        k_factor: Where the neutral layer lies, which keeps its length: 0 inside, 1 outside.
    """

    toward: Floats
    radius: float
    segments: int
    k_factor: float

    def check(self) -> None:
        """Raise `AxisRotateError` if a number is out of range."""
        whole_number(self.segments, "number of segments", 1, MAX_BEND_SEGMENTS)
        if not 0 <= finite_number(self.radius, "radius") < FLOAT32_LIMIT:
            raise AxisRotateError(f"The radius is {self.radius:g}. Give a length of zero or more")
        if not 0 <= finite_number(self.k_factor, "K-factor") <= 1:
            raise AxisRotateError(f"The K-factor is {self.k_factor:g}. Give one from 0 to 1")


class Bender:
    """One bend of a BMesh. The constructor checks everything, and only `apply` changes the mesh.

    In Edit Mode the selected faces bend. Otherwise all faces and wire edges do.

    Attributes:
        bend: The arc, as measured for this sheet.
        warnings: What the artist should be told. `apply` may add to it.
    """

    def __init__(self, obj: Object, bm: BMesh, turn: Rotation, settings: BendSettings) -> None:
        settings.check()
        self._obj = obj
        self._bm = bm
        self._world = world_matrix(obj)
        self._frame = BendFrame.of(turn, settings.toward)
        self._in_edit_mode = obj.mode == "EDIT"
        self._faces = [face for face in bm.faces if face.select or not self._in_edit_mode]
        self._wires: list[BMEdge] = []
        if not self._in_edit_mode:
            self._wires = [edge for edge in bm.edges if edge.is_wire]

        edges = self._bending_edges()
        if not len(edges):
            raise AxisRotateError(f'No face of "{obj.name}" is selected. Select what should bend')
        local = meshes.all_coordinates(bm)
        points = self._to_bend_space(local)
        diagonal = box_diagonal(points)
        self._max_scale = float(np.linalg.norm(self._world[:3, :3], 2))  # The spectral norm.
        rounding = FLOAT32_TRANSFORM_ERROR * np.abs(local).max() * self._max_scale
        self._tolerance = float(_CUT_TOLERANCE * diagonal + rounding)

        # The sheet's cross section: the heights at which its edges pass the start of the bend.
        heights = section_heights(points, edges, self._tolerance)
        if not len(heights):
            raise AxisRotateError(
                f'The line misses "{obj.name}", or nothing lies beyond it. '
                "Put the axis across the part, with Toward along the part"
            )
        self.bend = self._fit_arc(abs(turn.angle), heights, settings)
        max_strips = int(self.bend.allowance / (_MIN_STRIP_WIDTH * self._tolerance))
        self._strip_count = min(settings.segments, max_strips)  # With 0, it is a sharp crease.
        check_new_vertices(len(heights) * (self._strip_count + 1), "segments")

        self.warnings = []
        if points[edges, _RUN].max() < self.bend.allowance - self._tolerance:
            self.warnings.append(
                f'The bend runs off the end of "{obj.name}". Use a smaller radius or angle'
            )
        distance_to_sheet = max(heights.min(), -heights.max()) - self._tolerance
        if distance_to_sheet > np.ptp(heights) + settings.radius + _NEAR_MISS * diagonal:
            self.warnings.append(
                f'The line misses "{obj.name}", so the bend starts where the part passes it'
            )

    def apply(self, check_collisions: bool = True) -> None:
        """Cut and bend the mesh.

        Args:
            check_collisions: Whether to warn if the mesh runs into itself, which takes time.
        """
        if not self.bend.angle:
            return
        self._cut_strips()
        verts = list(self._bm.verts)
        if self._in_edit_mode:
            set_selected(self._faces, True)  # Cutting has made new ones.
            verts = list(dict.fromkeys(vert for face in self._faces for vert in face.verts))

        points = self._snap_to_cuts(self._to_bend_space(meshes.coordinates(verts)))
        runs = points[:, _RUN]
        radii = self.bend.center - points[:, _HEIGHT]  # Negative beyond the arc's center.
        is_moving = runs > 0
        in_arc = (runs >= 0) & (runs <= self.bend.allowance) & (self._strip_count > 0)
        if check_collisions:
            turns_inside_out = (radii[in_arc] < -self._tolerance).any()
            if turns_inside_out or self._flange_hits_base():
                self.warnings.append(
                    f'The bend runs "{self._obj.name}" into itself. '
                    "Use a smaller angle, or a larger radius"
                )

        turn_free_by_position(meshes.mesh_of(self._obj), self._bm, self._faces, self._bend_normals)
        self._move_vertices(list(compress(verts, is_moving)), points[is_moving])

        # With no radius, the inside of the arc has shrunk to a line.
        collapsed = list(compress(verts, in_arc & (np.abs(radii) <= self._tolerance)))
        if collapsed:
            local_distance = _WELD_DISTANCE * self._tolerance / self._max_scale
            weld_collapsed_line(self._bm, collapsed, local_distance)
        self._bm.normal_update()

    def _bending_edges(self) -> Ints:
        """Return the (n, 2) vertex indices of the edges of all that bends."""
        self._bm.verts.index_update()
        edges = {edge for face in self._faces for edge in face.edges}.union(self._wires)
        indices = [vert.index for edge in edges for vert in edge.verts]
        return np.array(indices, int).reshape(-1, 2)

    def _fit_arc(self, angle: float, heights: Floats, settings: BendSettings) -> Bend:
        """Return the arc for a sheet whose cross section has the given heights."""
        height_range = np.ptp(heights)
        has_thickness = height_range > self._tolerance
        thickness = np.float64(height_range if has_thickness else 0)
        neutral_radius = settings.radius + settings.k_factor * thickness
        min_length = _MIN_STRIP_WIDTH * self._tolerance
        if has_thickness and neutral_radius <= min_length:
            raise AxisRotateError(
                f'With no radius and no K-factor, "{self._obj.name}" has no length to bend with. '
                "Raise one of them"
            )
        allowance = angle * neutral_radius
        is_sharp = allowance < min_length
        center_height = float(heights.max()) + settings.radius
        return Bend(angle, center_height, 0.0 if is_sharp else allowance)

    def _cut_strips(self) -> None:
        """Cut an edge loop at each end of the arc, and between its strips."""
        # The plane's equation gives a local point's run: `plane @ (x, y, z, 1)`.
        run_direction = self._frame.rows[_RUN]
        plane = run_direction @ self._world[:3]
        plane[3] -= run_direction @ self._frame.origin
        runs = np.linspace(0, self.bend.allowance, self._strip_count + 1)
        any_vertex = meshes.coordinates(self._bm.verts[:1])[0]
        self._faces = cut_along_planes(
            self._bm, [*self._faces, *self._wires], plane, runs, any_vertex, self._tolerance
        )

    def _snap_to_cuts(self, points: Floats) -> Floats:
        """Put (n, 3) bend-space points that are near a cut exactly on it, in place.

        Single precision leaves a cut's vertices a little off it, which a tight arc magnifies.
        """
        allowance = self.bend.allowance
        strip_width = allowance / self._strip_count if self._strip_count else 0
        runs = points[:, _RUN]
        cut_numbers = (runs / (strip_width or 1)).round().clip(0, self._strip_count)
        nearest_cuts = cut_numbers * strip_width
        is_last_cut = nearest_cuts > allowance - strip_width / 2
        nearest_cuts[is_last_cut] = allowance  # The product may have missed it by rounding.
        is_on_cut = np.abs(runs - nearest_cuts) <= self._tolerance
        points[:, _RUN] = np.where(is_on_cut, nearest_cuts, runs)
        return points

    def _move_vertices(self, verts: list[BMVert], points: Floats) -> None:
        """Bend vertices that lie at (n, 3) bend-space points. Shape key offsets turn with them."""
        flat = meshes.coordinates(verts)
        bent = self._to_object_space(self.bend.points(points))
        to_bend_space = self._linear_to_bend_space()
        for layer in self._bm.verts.layers.shape.values():
            flat_key = meshes.vectors_to_array(vert[layer] for vert in verts)
            offsets = (flat_key - flat) @ to_bend_space.T
            bent_offsets = self.bend.vectors(points, offsets)
            bent_key = bent + bent_offsets @ np.linalg.inv(to_bend_space).T
            for vert, position in zip(verts, meshes.array_to_tuples(bent_key)):
                vert[layer] = position
        meshes.set_coordinates(verts, bent)

    def _bend_normals(self, positions: Floats, normals: Floats) -> Floats:
        """Turn (n, 3) custom normals as the sheet turns at their positions, all in local space."""
        to_bend_space = self._linear_to_bend_space()
        flat_normals = normals @ np.linalg.inv(to_bend_space)  # Normals take the inverse transpose.
        return self.bend.vectors(self._to_bend_space(positions), flat_normals) @ to_bend_space

    def _flange_hits_base(self) -> bool:
        """Tell whether the flange will cut into what stays. Call it before anything is moved."""
        angle = self.bend.angle
        if angle >= math.tau - ANGLE_ROUNDING:  # A full turn closes a tube, and more overlaps it.
            return angle > math.tau + ANGLE_ROUNDING
        if angle <= math.pi / 2 + ANGLE_ROUNDING:  # The flange does not lean back over the base.
            return False

        bending_faces = set(self._faces)
        corners, triangle_faces = meshes.triangles(self._bm)
        triangles = self._snap_to_cuts(self._to_bend_space(corners)).reshape(-1, 3, 3)
        min_runs = triangles[..., _RUN].min(axis=1)
        max_runs = triangles[..., _RUN].max(axis=1)
        # `map` keeps this loop over every triangle out of Python.
        is_bending = np.fromiter(map(bending_faces.__contains__, triangle_faces), np.bool_)
        is_flange = is_bending & (min_runs >= self.bend.allowance) & (max_runs > 0)
        flange = self.bend.points(triangles[is_flange].reshape(-1, 3))
        base = triangles[max_runs <= 0].reshape(-1, 3)

        # Slide the flange off the crease, along its own direction, and lift it by twice as much.
        # The lift then wins even where the flange points down.
        away = as_float64((math.cos(angle), math.sin(angle) + 2, 0))
        cleared_flange = flange + _COLLISION_CLEARANCE * self._tolerance * away
        return bool(_bvh_tree(cleared_flange).overlap(_bvh_tree(base)))

    def _to_bend_space(self, local_points: Floats) -> Floats:
        return self._frame.to_local(transform_points(self._world, as_float64(local_points)))

    def _to_object_space(self, bend_points: Floats) -> Floats:
        return transform_points(np.linalg.inv(self._world), self._frame.to_world(bend_points))

    def _linear_to_bend_space(self) -> Floats:
        """Return the (3, 3) matrix that takes a vector from local space to bend space."""
        return self._frame.rows @ self._world[:3, :3]


def _bvh_tree(corners: Floats) -> Any:
    """Return a bounding volume hierarchy of n triangles, given as (3 * n, 3) corners."""
    triangles = np.arange(len(corners)).reshape(-1, 3).tolist()
    return BVHTree.FromPolygons(corners.tolist(), triangles, all_triangles=True)
