"""Sweeping the selected faces, edges or vertices around an axis.

A sweep copies the selection's outline once for each segment. Each such copy is a ring, and quads
bridge it to the ring before. Copies of the selected faces cap the end.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import bmesh
from bmesh.types import BMFace, BMLoop, BMVert
from bpy.types import Object

from ...core import AxisRotateError, Rotation
from ...core.notation import degrees
from ...core.rotation import check_rotation
from ...geometry.tolerances import ANGLE_ROUNDING
from ..access.garbage_collection import collector_paused
from ..access.mesh import meshes
from ..access.mesh.editing import VertexMap, copy_face, mapped_vertices, remove_faces, set_selected
from ..access.mesh_selection import MeshSelection
from ..access.placement import local_turn
from ..turning.kinds import edited_meshes
from ..turning.mesh import normals
from ..turning.mesh.shape_keys import turned_copies
from .extrusion_profile import Profile, Region
from .rollback import Rollback, all_or_nothing
from .size_limits import check_new_vertices, checked_repeats

# Radians. So small a turn moves each point along its tangent, which shows where it sets off to.
_NUDGE_ANGLE = 1e-3


@collector_paused()
def extrude(objects: Sequence[Object], turn: Rotation, segments: int) -> None:
    """Sweep the selection of each mesh in Edit Mode through a turn, and select the new end."""
    check_rotation(turn)
    segments = checked_repeats(segments, "segments")
    _check_angle(turn, segments)
    sweeps = [_Sweep(obj, turn, segments) for obj in edited_meshes(objects, "Extrude")]
    check_new_vertices(sum(sweep.new_vertex_count for sweep in sweeps), "segments")
    if not any(sweep.profile.moving_verts for sweep in sweeps):
        raise AxisRotateError("All of the selection is on the axis. Select something beside it")
    with all_or_nothing() as rollback:
        for sweep in sweeps:
            sweep.add_geometry(rollback)
    for sweep in sweeps:
        sweep.finish()


def _check_angle(turn: Rotation, segments: int) -> None:
    """Raise unless the sweep is at most a full turn, and each segment less than half a turn."""
    angle = abs(turn.angle)
    if not 0 < angle <= math.tau + ANGLE_ROUNDING:
        raise AxisRotateError(
            f"A sweep of {degrees(turn.angle)} would lie on itself. "
            "Give an angle other than 0°, within ±360°"
        )
    if angle / segments > math.pi - ANGLE_ROUNDING:
        raise AxisRotateError(
            f"A step of {degrees(angle / segments)} would pass through the axis. Use more segments"
        )


class _Strip(NamedTuple):
    """An outline edge, with what each face that is swept from it takes its data from."""

    start: BMVert
    end: BMVert
    template: BMFace | None
    source_loops: list[BMLoop]  # For each corner of a new face, a corner of the template.


class _Sweep:
    """The extrusion of one mesh: planned on creation, built by `add_geometry`, then `finish`.

    It creates each element directly, as Blender's own extrusion walks the whole mesh for each step.
    """

    def __init__(self, obj: Object, turn: Rotation, segments: int) -> None:
        self._obj = obj
        self._turn = turn
        self._segments = segments
        self._mesh = meshes.mesh_of(obj)
        self._bm = meshes.edit_bmesh(self._mesh)
        self._selection = MeshSelection(obj, self._bm)
        meshes.check_finite(obj, meshes.coordinates(self._selection.verts))

        nudge = Rotation(turn.axis, math.copysign(_NUDGE_ANGLE, turn.signed_angle))
        profile = Profile(self._selection, local_turn(obj, nudge))
        self.profile = profile
        self._is_full_turn = abs(turn.angle) > math.tau - ANGLE_ROUNDING
        if self._is_full_turn and any(region.is_attached for region in profile.regions):
            raise AxisRotateError(
                f'A full turn would run the end of "{obj.name}" back into it. '
                "Give a smaller angle, or select a profile that stands alone"
            )

        outline_verts = [
            vert
            for edge in profile.outline
            for vert in (edge.start, edge.end)
            if vert not in profile.axis_verts
        ]
        self._ring_verts = list(dict.fromkeys(outline_verts + profile.lone_verts))
        self.new_vertex_count = len(self._ring_verts) * (segments - 1)
        if not self._is_full_turn:
            self.new_vertex_count += len(profile.moving_verts)

        self._last_ring: VertexMap = {}
        self._end_caps: list[list[BMFace]] = []  # For each region of the profile.
        self._faces_needing_normals: list[BMFace] = []  # The new and the flipped ones.

    def add_geometry(self, rollback: Rollback) -> None:
        """Create the rings, the faces between them and the end caps. No old geometry changes."""
        selection = self._selection
        new_verts = rollback.track_new_vertices(selection)
        set_selected([*selection.faces, *selection.edges, *selection.verts], False)
        self._bm.select_history.clear()
        previous_ring: VertexMap = {}
        for step in range(1, self._segments + 1):
            ring = self._add_ring(step, new_verts)
            self._bridge(previous_ring, ring)
            previous_ring = ring
        self._last_ring = previous_ring
        self._end_caps = [self._add_end_cap(region) for region in self.profile.regions]

    def _add_ring(self, step: int, new_verts: list[BMVert]) -> VertexMap:
        """Create the vertices after `step` segments, add them to `new_verts`, and return the ring.

        A ring maps original vertices to their copies. A vertex that is not in it stands for itself,
        so the empty ring is the original profile, where a sweep starts and a full turn ends.
        """
        is_last = step == self._segments
        if is_last and self._is_full_turn:
            return {}
        # The end caps also need the vertices inside the outline.
        originals = self.profile.moving_verts if is_last else self._ring_verts
        angle = self._turn.signed_angle * (step / self._segments)
        turn = local_turn(self._obj, Rotation(self._turn.axis, angle))
        copies = turned_copies(self._bm, originals, turn)
        new_verts.extend(copies)
        normals.turn_free(self._mesh, self._bm, copies, [], turn)
        return dict(zip(originals, copies))

    def _bridge(self, before: VertexMap, after: VertexMap) -> None:
        """Join two rings: by a face for each outline edge, and by an edge for each lone vertex."""
        # This loop is where a sweep spends its time, so attributes are looked up before it.
        new_face = self._bm.faces.new
        faces = self._faces_needing_normals
        for a, b, template, source_loops in self._strips:
            corners = [before.get(a, a), before.get(b, b), after.get(b, b), after.get(a, a)]
            # An edge with one end on the axis sweeps out a triangle.
            if corners[0] is corners[3]:
                del corners[3]
            elif corners[1] is corners[2]:
                del corners[2]
            face = new_face(corners, template) if template else new_face(corners)
            faces.append(face)
            face.hide = False
            for loop, source in zip(face.loops, source_loops):
                loop.copy_from(source)
        for vert in self.profile.lone_verts:
            self._bm.edges.new((before.get(vert, vert), after.get(vert, vert)))

    @cached_property
    def _strips(self) -> list[_Strip]:
        """Each outline edge, with the corners that its new faces take their UVs from."""
        strips = []
        for start, end, template in self.profile.outline:
            source_loops = []
            if template:
                loops = {loop.vert: loop for loop in template.loops}
                moving = [vert for vert in (end, start) if vert not in self.profile.axis_verts]
                corners = [start, end, *moving]
                source_loops = [loops.get(vert) or _nearest_loop(loops, vert) for vert in corners]
            strips.append(_Strip(start, end, template, source_loops))
        return strips

    def _add_end_cap(self, region: Region) -> list[BMFace]:
        """Copy a region's faces to the last ring, and return them. A full turn has no end."""
        cap = []
        if not self._is_full_turn:
            cap = [copy_face(self._bm, face, self._last_ring) for face in region.faces]
        normals.turn_free(self._mesh, self._bm, [], cap, local_turn(self._obj, self._turn))
        return cap

    def finish(self) -> None:
        """Remove or flip the original faces, and select the end. This cannot be rolled back."""
        profile = self.profile
        ring = self._last_ring
        vertex_pairs: list[Any] = [edge.verts for edge in profile.lone_edges]
        vertex_pairs += [(edge.start, edge.end) for edge in profile.outline]
        end_edges = [self._bm.edges.get(mapped_vertices(pair, ring)) for pair in vertex_pairs]
        end_verts = [ring.get(vert, vert) for vert in profile.lone_verts]
        end_faces: list[BMFace] = []
        for region, end_cap in zip(profile.regions, self._end_caps):
            end_faces += end_cap
            self._finish_region(region, end_cap)
        set_selected([*end_verts, *end_faces, *end_edges], True)
        self._bm.normal_update()
        normals.reset_free(self._mesh, self._bm, self._faces_needing_normals)
        bmesh.update_edit_mesh(self._mesh)

    def _finish_region(self, region: Region, end_cap: list[BMFace]) -> None:
        """Remove a region's faces if they are now inside. Otherwise turn both caps outward."""
        if region.is_attached or self._is_full_turn:
            remove_faces(self._bm, region.faces)
            return
        facing_inward = end_cap if region.sweeps_backward else region.faces
        for face in facing_inward:
            face.normal_flip()
        self._faces_needing_normals += facing_inward


def _nearest_loop(loops: dict[BMVert, BMLoop], vert: BMVert) -> BMLoop:
    """Return a face's corner nearest to a vertex, for a face that is split off from that vertex."""
    nearest_vert = min(loops, key=lambda other: (other.co - vert.co).length)
    return loops[nearest_vert]
