"""Sweeping the selected faces, edges or vertices around an axis."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import bmesh
from bmesh.types import BMFace, BMLoop, BMVert
from bpy.types import Object

from ...core import AxisRotateError, Rotation
from ...core.notation import degrees
from ...core.rotation import check_rotation
from ..access.garbage_collection import collector_paused
from ..access.mesh import meshes
from ..access.mesh.editing import VertexMap, copy_face, mapped_vertices, remove_faces, set_selected
from ..access.placement import local_turn
from ..access.selection_context import MeshSelection
from ..turning.kinds import edited_meshes
from ..turning.mesh import normals
from ..turning.mesh.shape_keys import turned_copies
from .extrusion_profile import Profile, Region
from .rollback import Rollback, all_or_nothing
from .size_limits import check_new_vertices, checked_repeats


@collector_paused()
def extrude(objects: Sequence[Object], turn: Rotation, segments: int) -> None:
    check_rotation(turn)
    segments, angle = checked_repeats(segments, "segments"), abs(turn.angle)
    if not 0 < angle <= math.tau + 1e-6:
        raise AxisRotateError(
            f"A sweep of {degrees(turn.angle)} would lie on itself. "
            "Give an angle other than 0°, within ±360°"
        )
    if angle / segments > math.pi - 1e-6:
        raise AxisRotateError(
            f"A step of {degrees(angle / segments)} would pass through the axis. Use more segments"
        )
    sweeps = [_Sweep(obj, turn, segments) for obj in edited_meshes(objects, "Extrude")]
    check_new_vertices(sum(sweep.new_vertices for sweep in sweeps), "segments")
    if not any(sweep.profile.moving for sweep in sweeps):
        raise AxisRotateError("All of the selection is on the axis. Select something beside it")
    with all_or_nothing() as rollback:
        for sweep in sweeps:
            sweep.grow(rollback)
    for sweep in sweeps:
        sweep.finish()


class _Sweep:
    """Makes each element directly. Blender's own extrusion walks the whole mesh for each step."""

    def __init__(self, obj: Object, turn: Rotation, segments: int) -> None:
        self.obj, self.turn, self.segments = obj, turn, segments
        self.mesh = meshes.mesh_of(obj)
        self.bm = meshes.edit_bmesh(self.mesh)
        self.part = MeshSelection(obj, self.bm)
        nudge = Rotation(turn.axis, math.copysign(1e-3, turn.signed_angle))
        self.profile = profile = Profile(self.part, local_turn(obj, nudge))
        self.closes = abs(turn.angle) > math.tau - 1e-6
        if self.closes and any(region.attached for region in profile.regions):
            raise AxisRotateError(
                f'A full turn would run the end of "{obj.name}" back into it. '
                "Give a smaller angle, or select a profile that stands alone"
            )
        outline = [vert for side in profile.sides for vert in side[:2] if vert not in profile.still]
        self.rim = list(dict.fromkeys(outline + profile.points))
        self.new_vertices = len(self.rim) * (segments - 1) + len(profile.moving) * (not self.closes)
        self.reshaded: list[BMFace] = []  # new and flipped faces

    def grow(self, rollback: Rollback) -> None:
        """Make all that is new, and change nothing that was there."""
        self.made = rollback.growing(self.part)
        set_selected([*self.part.faces, *self.part.edges, *self.part.verts], False)
        self.bm.select_history.clear()
        ring: VertexMap = {}
        for step in range(1, self.segments + 1):
            previous, ring = ring, self._ring(step)
            self._bridge(previous, ring)
        self.end, self.caps = ring, [self._caps(region, ring) for region in self.profile.regions]

    def _ring(self, step: int) -> VertexMap:
        """The twins of the vertices that move, after a number of steps."""
        last = step == self.segments
        if last and self.closes:
            return {}
        verts = self.profile.moving if last else self.rim
        angle = self.turn.signed_angle * (step / self.segments)
        local = local_turn(self.obj, Rotation(self.turn.axis, angle))
        copies = turned_copies(self.bm, verts, local)
        self.made += copies
        normals.turn_free(self.mesh, self.bm, copies, [], local)
        return dict(zip(verts, copies))

    def _bridge(self, before: VertexMap, after: VertexMap) -> None:
        """Make one segment's faces. This loop is where a sweep spends its time."""
        new_face, made = self.bm.faces.new, self.reshaded
        for a, b, example, sources in self._strips:
            corners = [before.get(a, a), before.get(b, b), after.get(b, b), after.get(a, a)]
            if corners[0] is corners[3] or corners[1] is corners[2]:  # One end is on the axis.
                del corners[3 if corners[0] is corners[3] else 2]
            made.append(face := new_face(corners, example) if example else new_face(corners))
            face.hide = False
            for loop, source in zip(face.loops, sources):
                loop.copy_from(source)
        for point in self.profile.points:
            self.bm.edges.new((before.get(point, point), after.get(point, point)))

    @cached_property
    def _strips(self) -> list[tuple[BMVert, BMVert, BMFace | None, list[BMLoop]]]:
        """Each side, with the corner of its example that each new corner takes its UVs from."""
        strips, still = [], self.profile.still
        for a, b, example in self.profile.sides:
            loops = {loop.vert: loop for loop in example.loops} if example else {}
            origins = [a, b, *(vert for vert in (b, a) if vert not in still)] if example else []
            strips.append((a, b, example, [loops.get(v) or _nearest(loops, v) for v in origins]))
        return strips

    def _caps(self, region: Region, end: VertexMap) -> list[BMFace]:
        caps = [] if self.closes else [copy_face(self.bm, face, end) for face in region.faces]
        normals.turn_free(self.mesh, self.bm, [], caps, local_turn(self.obj, self.turn))
        return caps

    def finish(self) -> None:
        """Select the end. The start stays only where it closes a new solid."""
        end = self.end
        pairs: list[Any] = [
            *(edge.verts for edge in self.profile.edges),
            *(s[:2] for s in self.profile.sides),
        ]
        edges = [self.bm.edges.get(mapped_vertices(pair, end)) for pair in pairs]
        chosen: list[BMFace | BMVert] = [end.get(vert, vert) for vert in self.profile.points]
        for (faces, attached, backward), caps in zip(self.profile.regions, self.caps):
            chosen += caps
            flipped = caps if backward else faces
            if attached or self.closes:
                remove_faces(self.bm, faces)
            else:
                for face in flipped:
                    face.normal_flip()
                self.reshaded += flipped
        set_selected([*chosen, *edges], True)
        self.bm.normal_update()
        normals.reset_free(self.mesh, self.bm, self.reshaded)
        bmesh.update_edit_mesh(self.mesh)


def _nearest(loops: dict[BMVert, BMLoop], vert: BMVert) -> BMLoop:
    """The corner in a vertex's place, of a face across a seam."""
    return loops[min(loops, key=lambda other: (other.co - vert.co).length)]
