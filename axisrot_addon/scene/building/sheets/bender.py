"""One bend of a BMesh: measuring the sheet, cutting edge loops into it, and moving its vertices.

Most points here are in bend space, the coordinates of a `BendFrame`, whose unit is the world's:

- X is the run: the distance along the flat sheet, from the line where the bend starts.
- Y is the height: the sheet bends toward greater heights.
- Z is along the axis.

The bend allowance is the length of flat sheet that the arc uses up. So the base, with runs up to
0, stays. Runs from 0 to the allowance form the arc. The flange beyond that turns rigidly.
`geometry.sheets.flange` tells which vertices belong to them, and which to something else.
"""

import math
from dataclasses import dataclass
from functools import partial
from itertools import compress
from typing import Any

import numpy as np
from bmesh.types import BMesh, BMVert
from bpy.types import Mesh, Object
from mathutils.bvhtree import BVHTree

from ....core import AxisRotateError, Rotation
from ....core.checks import finite_number, whole_number
from ....geometry.arrays import Floats, Ints, Mask, as_float64, box_diagonal, transform_points
from ....geometry.contact.triangles import rotate_z
from ....geometry.sheets.bend import HEIGHT, RUN, Bend, BendFrame
from ....geometry.sheets.collisions import has_new_crossing, near_box_of
from ....geometry.sheets.flange import NEAR_MISS, find_flange
from ....geometry.tolerances import ANGLE_ROUNDING, FLOAT32_LIMIT, FLOAT32_TRANSFORM_ERROR
from ...access.mesh import meshes
from ...access.mesh.editing import set_selected
from ...access.placement import world_matrix
from ...turning.mesh.normals import turn_free_by_position
from ..size_limits import MAX_BEND_SEGMENTS, check_new_vertices
from .cuts import cut_along_planes, weld_collapsed_line
from .rigid_weights import unblend_cut_panels
from .surroundings import bone_warnings, child_warnings

# A share of the mesh's diagonal. With float32's error added it is the tolerance: a vertex this
# near a cut is on it.
_CUT_TOLERANCE = 2e-6

# These are multiples of that tolerance.
_WELD_DISTANCE = 4  # Vertices that should coincide may each be off to either side.
_MIN_STRIP_WIDTH = 8  # Twice `_WELD_DISTANCE`, so that neighboring cuts stay distinct.
_TOUCH_DEPTH = 4  # As for welding: faces that should touch may each be off to either side.

# A flat strip across more of the arc keeps less than half of the sheet's thickness.
_MAX_STRIP_ANGLE = math.radians(120)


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

    In Edit Mode only the selected faces can bend. Otherwise all faces and wire edges can.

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
        self._faces = {face for face in bm.faces if face.select or not self._in_edit_mode}

        with meshes.scratch_mesh(bm) as mesh:
            local = meshes.positions(mesh)
            edge_indices, triangles = self._bendable(mesh)
            edges = meshes.edge_vertices(mesh)[edge_indices]
        if not len(edges):
            raise AxisRotateError(f'No face of "{obj.name}" is selected. Select what should bend')
        meshes.check_finite(obj, local)
        points = self._to_bend_space(local)
        diagonal = self._size = box_diagonal(points)
        self._max_scale = float(np.linalg.norm(self._world[:3, :3], 2))  # The spectral norm.
        rounding = FLOAT32_TRANSFORM_ERROR * np.abs(local).max() * self._max_scale
        self._tolerance = float(_CUT_TOLERANCE * diagonal + rounding)

        fit = partial(self._fit_arc, abs(turn.angle), settings)
        flange = find_flange(points, edges, triangles, self._tolerance, fit)
        if flange is None:
            raise AxisRotateError(
                f'The line misses "{obj.name}", or nothing lies beyond it. '
                "Put the axis across the part, with Toward along the part"
            )
        self.bend = flange.bend
        max_strips = int(self.bend.allowance / (_MIN_STRIP_WIDTH * self._tolerance))
        self._strip_count = min(settings.segments, max_strips)  # With 0, it is a sharp crease.
        self._cut_runs = np.linspace(0, self.bend.allowance, self._strip_count + 1)
        self._curved_edges = edge_indices[flange.is_curved]
        curved_ends = edges[flange.is_curved]
        cuts_passed = np.searchsorted(self._cut_runs, points[curved_ends, RUN])
        check_new_vertices(int(np.ptp(cuts_passed, axis=1).sum()), "segments")

        # Each vertex's run, as `Bend.points` takes it. NaN stands for its own.
        self._fixed_runs = np.where(flange.is_moving, np.inf, 0)
        self._fixed_runs[curved_ends] = np.nan

        self.warnings = []
        if points[flange.is_moving, RUN].max() < self.bend.allowance - self._tolerance:
            self.warnings.append(
                f'The bend runs off the end of "{obj.name}". Use a smaller radius or angle'
            )
        bottom, top = flange.heights
        distance_to_sheet = max(bottom, -top) - self._tolerance
        if distance_to_sheet > top - bottom + settings.radius + NEAR_MISS * diagonal:
            self.warnings.append(
                f'The line misses "{obj.name}", so the bend starts where the part passes it'
            )
        segments_needed = math.ceil((self.bend.angle - ANGLE_ROUNDING) / _MAX_STRIP_ANGLE)
        if self._strip_count and settings.segments < segments_needed:
            self.warnings.append(
                f'With so few segments, the bend of "{obj.name}" collapses. '
                f"Use {segments_needed} or more"
            )

    def apply(self, check_result: bool = True) -> None:
        """Cut and bend the mesh.

        Args:
            check_result: Whether to warn if the mesh runs into itself or leaves something behind,
                which takes time.
        """
        if not self.bend.angle:
            return
        fixed_run_of = dict(zip(self._bm.verts, self._fixed_runs.tolist()))
        new_verts = self._cut_strips()
        fixed_run_of.update(dict.fromkeys(new_verts, np.nan))
        unblend_cut_panels(self._obj, self._bm, new_verts, self._size)
        if self._in_edit_mode:
            set_selected(self._faces, True)  # Cutting has made new ones.

        verts = list(self._bm.verts)
        runs = np.fromiter(map(fixed_run_of.__getitem__, verts), float)
        is_curved = np.isnan(runs)
        points = self._to_bend_space(meshes.coordinates(verts))
        points[is_curved] = self._snap_to_cuts(points[is_curved])
        runs[is_curved] = points[is_curved, RUN]
        radii = self.bend.center - points[:, HEIGHT]  # Negative beyond the arc's center.
        is_moving = runs > 0
        moving = list(compress(verts, is_moving))
        in_arc = is_curved & (runs >= 0) & (runs <= self.bend.allowance) & (self._strip_count > 0)
        if check_result:
            turns_inside_out = bool((radii[in_arc] < -self._tolerance).any())
            self._check_result(points, runs, turns_inside_out)
            self.warnings += bone_warnings(
                self._obj, self._bm, moving, self._frame, self._tolerance
            )

        has_come_back = np.isinf(runs) & (points[:, RUN] <= self.bend.allowance)
        self._turn_normals(moving, list(compress(verts, has_come_back)))
        self._move_vertices(moving, points[is_moving], runs[is_moving])

        # With no radius, the inside of the arc has shrunk to a line.
        collapsed = list(compress(verts, in_arc & (np.abs(radii) <= self._tolerance)))
        if collapsed:
            local_distance = _WELD_DISTANCE * self._tolerance / self._max_scale
            weld_collapsed_line(self._bm, collapsed, local_distance)
        self._bm.normal_update()

    def _bendable(self, mesh: Mesh) -> tuple[Ints, Ints]:
        """Return the (m,) edge indices and (t, 3) triangles that can bend, of the BMesh's copy."""
        triangles = _triangles(mesh)
        if not self._in_edit_mode:
            return np.arange(len(mesh.edges)), triangles
        is_selected = meshes.read_flags(mesh, ".select_poly", len(mesh.polygons))
        corner_counts = meshes.read_array(mesh.polygons, "loop_total", dtype=np.intc)
        edges = np.unique(meshes.corner_edges(mesh)[is_selected.repeat(corner_counts)])
        return edges, triangles[is_selected.repeat(corner_counts - 2)]

    def _fit_arc(self, angle: float, settings: BendSettings, heights: Floats) -> Bend:
        """Return the arc for a sheet whose cross section has the given heights."""
        height_range = np.ptp(heights)
        has_thickness = height_range > self._tolerance
        thickness = float(height_range) if has_thickness else 0.0
        neutral_radius = settings.radius + settings.k_factor * thickness
        min_length = _MIN_STRIP_WIDTH * self._tolerance
        if has_thickness and neutral_radius <= min_length:
            raise AxisRotateError(
                f'With no radius and no K-factor, "{self._obj.name}" has no length to bend with. '
                "Raise one of them"
            )
        allowance = float(angle * neutral_radius)
        is_sharp = allowance < min_length
        center_height = float(heights.max()) + settings.radius
        return Bend(angle, center_height, 0.0 if is_sharp else allowance)

    def _cut_strips(self) -> list[BMVert]:
        """Cut an edge loop at each end of the arc and between its strips. Return new vertices."""
        # The plane's equation gives a local point's run: `plane @ (x, y, z, 1)`.
        run_direction = self._frame.rows[RUN]
        plane = run_direction @ self._world[:3]
        plane[3] -= run_direction @ self._frame.origin
        edges = meshes.elements(self._obj, self._bm.edges, self._curved_edges, "edge")
        return cut_along_planes(edges, self._faces, plane, self._cut_runs, self._tolerance)

    def _snap_to_cuts(self, points: Floats) -> Floats:
        """Put (n, 3) bend-space points that are near a cut exactly on it, in place.

        Single precision leaves a cut's vertices a little off it, which a tight arc magnifies.
        """
        allowance = self.bend.allowance
        strip_width = allowance / self._strip_count if self._strip_count else 0
        runs = points[:, RUN]
        cut_numbers = (runs / (strip_width or 1)).round().clip(0, self._strip_count)
        nearest_cuts = cut_numbers * strip_width
        is_last_cut = nearest_cuts > allowance - strip_width / 2
        nearest_cuts[is_last_cut] = allowance  # The product may have missed it by rounding.
        is_on_cut = np.abs(runs - nearest_cuts) <= self._tolerance
        points[:, RUN] = np.where(is_on_cut, nearest_cuts, runs)
        return points

    def _move_vertices(self, verts: list[BMVert], points: Floats, runs: Floats) -> None:
        """Bend vertices that lie at (n, 3) bend-space points. Shape key offsets turn with them."""
        flat = meshes.coordinates(verts)
        bent = self._to_object_space(self.bend.points(points, runs))
        to_bend_space = self._linear_to_bend_space()
        for layer in self._bm.verts.layers.shape.values():
            flat_key = meshes.vectors_to_array(vert[layer] for vert in verts)
            offsets = (flat_key - flat) @ to_bend_space.T
            bent_offsets = rotate_z(offsets, self.bend.angles(runs))
            bent_key = bent + bent_offsets @ np.linalg.inv(to_bend_space).T
            for vert, position in zip(verts, meshes.array_to_tuples(bent_key)):
                vert[layer] = position
        meshes.set_coordinates(verts, bent)

    def _turn_normals(self, moving: list[BMVert], come_back: list[BMVert]) -> None:
        """Turn the free custom normals. Call it before anything is moved.

        Args:
            moving: All vertices that move.
            come_back: Those that go along with the flange though they are not beyond the arc.
        """
        mesh = meshes.mesh_of(self._obj)
        if "custom_normal" not in mesh.attributes:
            return
        for verts, is_remainder in ((moving, False), (come_back, True)):
            faces = self._faces.intersection(face for vert in verts for face in vert.link_faces)
            turned = partial(self._bend_normals, is_remainder)
            turn_free_by_position(mesh, self._bm, list(faces), turned)

    def _bend_normals(self, is_remainder: bool, positions: Floats, normals: Floats) -> Floats:
        """Turn (n, 3) local normals as the arc does at their positions, or by the angle left."""
        angles = self.bend.angles(self._to_bend_space(positions)[:, RUN])
        if is_remainder:
            angles = self.bend.angle - angles
        to_bend_space = self._linear_to_bend_space()
        flat_normals = normals @ np.linalg.inv(to_bend_space)  # Normals take the inverse transpose.
        return rotate_z(flat_normals, angles) @ to_bend_space

    def _check_result(self, points: Floats, runs: Floats, turns_inside_out: bool) -> None:
        """Warn if the cut mesh will run into itself, or leave children behind.

        Args:
            points, runs: The (n, 3) vertices before the bend, and their runs for `Bend.points`.
            turns_inside_out: Whether some of the arc lies beyond its own center.
        """
        with meshes.scratch_mesh(self._bm) as mesh:
            triangles = _triangles(mesh)
        flat = points[triangles]
        bent = self.bend.points(points, runs)[triangles]
        is_moving = runs[triangles].max(axis=1) > 0
        is_flange = is_moving & (runs[triangles].min(axis=1) >= self.bend.allowance)

        # A full turn closes a tube. A sharp crease lies on its base after half a turn.
        is_crease = not self.bend.allowance and not is_moving.all()
        max_angle = math.pi if is_crease else math.tau
        depth = _TOUCH_DEPTH * self._tolerance
        if (
            turns_inside_out
            or self.bend.angle > max_angle + ANGLE_ROUNDING
            or _run_into(flat, bent, is_moving, ~is_moving, depth)
            or _run_into(flat, bent, is_flange, is_moving & ~is_flange, depth)
        ):
            self.warnings.append(
                f'The bend runs "{self._obj.name}" into itself. '
                "Use a smaller angle, or a larger radius"
            )
        self.warnings += child_warnings(self._obj, self._frame, flat, is_moving)

    def _to_bend_space(self, local_points: Floats) -> Floats:
        return self._frame.to_local(transform_points(self._world, as_float64(local_points)))

    def _to_object_space(self, bend_points: Floats) -> Floats:
        return transform_points(np.linalg.inv(self._world), self._frame.to_world(bend_points))

    def _linear_to_bend_space(self) -> Floats:
        """Return the (3, 3) matrix that takes a vector from local space to bend space."""
        return self._frame.rows @ self._world[:3, :3]


def _triangles(mesh: Mesh) -> Ints:
    """Return the (t, 3) vertex indices of a mesh's triangles, face by face."""
    corners = meshes.read_array(mesh.loop_triangles, "loops", 3, np.intc)
    return np.asarray(meshes.corner_vertices(mesh)[corners])


def _run_into(flat: Floats, bent: Floats, some: Mask, others: Mask, depth: float) -> bool:
    """Tell whether a bend takes some of (t, 3, 3) triangles through others, by over `depth`."""
    first = np.flatnonzero(some)
    second = np.flatnonzero(others)
    first = first[near_box_of(bent[first], bent[second], depth)]
    second = second[near_box_of(bent[second], bent[first], depth)]
    if not len(second):
        return False
    overlaps = _bvh_tree(bent[first]).overlap(_bvh_tree(bent[second]))
    rows = np.array(overlaps, dtype=int).reshape(-1, 2)
    pairs = np.column_stack([first[rows[:, 0]], second[rows[:, 1]]])
    return has_new_crossing(flat, bent, pairs, depth)


def _bvh_tree(triangles: Floats) -> Any:
    """Return a bounding volume hierarchy of (n, 3, 3) triangles."""
    corners = list(meshes.array_to_tuples(triangles.reshape(-1, 3)))
    indices = [(first, first + 1, first + 2) for first in range(0, len(corners), 3)]
    return BVHTree.FromPolygons(corners, indices, all_triangles=True)
