"""The table of axis sources. A new row reaches every operator, and the panel."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from bmesh.types import BMEdge, BMFace, BMVert

from ...core import Axis, AxisRotateError
from ..access.armatures import active_bone
from ..access.mesh import meshes
from ..access.mesh.coincident import CoincidentEdges, unique_vertices
from ..access.scene_settings import settings_of
from ..access.selection_context import MeshSelection, SelectionContext
from . import derived, direct
from .anchored_axis import canonical_direction
from .joints import guess_text, joints_of
from .poses import poses

_FEW = 200  # The most elements that are taken for split or triangulated copies of one or two.


class FoundAxis(NamedTuple):
    axis: Axis
    note: str = ""  # what else the search turned up, for the artist to read
    angle: float | None = None


def _custom(choice: SelectionContext) -> FoundAxis:
    return FoundAxis(Axis(choice.direction, choice.origin))


def _stored(choice: SelectionContext) -> FoundAxis:
    return FoundAxis(settings_of(choice.scene).axis.read())


def _edge(choice: SelectionContext) -> FoundAxis:
    with choice.mesh_selections() as parts:
        deselected_hinge = (
            (part, part.deselected_hinge) for part in parts if part.deselected_hinge
        )
        selected = ((part, edge) for part in parts for edge in _distinct_edges(part))
        part, edge = (
            _last_clicked(parts, BMEdge) or next(deselected_hinge, None) or _only(selected, "edge")
        )
        return FoundAxis(direct.along_edge(part, edge))


def _vertices(choice: SelectionContext) -> FoundAxis:
    with choice.mesh_selections() as parts:
        for part in parts:
            if len(clicked := part.clicked(BMVert)) >= 2:
                return FoundAxis(
                    direct.between([(part.obj, part.bm, vert) for vert in clicked[-2:]])
                )
        ends = [(part.obj, part.bm, v) for part in parts for v in _distinct_vertices(part)]
        if len(ends) != 2:
            raise AxisRotateError(
                f"The axis needs 2 vertices, and the selection has {len(ends)}. "
                "Shift-click its start and then its end"
            )
        axis = direct.between(ends)
        return FoundAxis(
            axis if canonical_direction(axis.direction) == axis.direction else axis.flipped()
        )


def _normal(choice: SelectionContext) -> FoundAxis:
    with choice.mesh_selections() as parts:
        remembered = parts[0].bm.faces.active
        active = (parts[0], remembered) if remembered is not None and remembered.select else None
        selected = ((part, face) for part in parts for face in part.faces)
        part, face = _last_clicked(parts, BMFace) or active or _only(selected, "face")
        return FoundAxis(direct.along_normal(part.obj, face))


def _object(choice: SelectionContext) -> FoundAxis:
    if choice.active is None:
        raise AxisRotateError("No object is active. Click the object whose axis you want")
    return FoundAxis(direct.object_axis(choice.active, choice.local_axis))


def _bone(choice: SelectionContext) -> FoundAxis:
    bone = active_bone(choice.active)
    if choice.active is None or bone is None:
        raise AxisRotateError("No bone is active. Click one in Pose Mode or Edit Mode")
    return FoundAxis(direct.bone_axis(choice.active, bone.name, choice.local_axis))


def _cursor(choice: SelectionContext) -> FoundAxis:
    return FoundAxis(direct.cursor_axis(choice.scene, choice.local_axis))


def _border(choice: SelectionContext) -> FoundAxis:
    with choice.mesh_selections() as parts:
        if not any(part.faces for part in parts):
            raise AxisRotateError("No face is selected. Select the flap in Edit Mode")
        return FoundAxis(derived.border_axis(parts))


def _circle(choice: SelectionContext) -> FoundAxis:
    with choice.mesh_selections() as parts:
        owner = max(parts, key=lambda part: len(part.verts)).obj
        axis, radius, error = derived.circle(np.vstack([part.points for part in parts]), owner)
    return FoundAxis(axis, f"Radius {choice.length(radius)}, fit error {choice.length(error)}")


def _planes(choice: SelectionContext) -> FoundAxis:
    with choice.mesh_selections() as parts:
        faces = [(part.obj, face) for part in parts for face in part.faces]
        planes: list[Axis] = [direct.along_normal(*face) for face in faces[:_FEW]]
        if len(faces) > 2:
            planes = derived.distinct_planes(planes) if len(faces) <= _FEW else []
        if len(planes) != 2:
            raise AxisRotateError(
                f"The axis needs 2 faces, and the selection has {len(faces)}. Select just two"
            )
        return FoundAxis(derived.planes_axis(*planes))


def _objects(choice: SelectionContext) -> FoundAxis:
    return FoundAxis(derived.objects_axis(*choice.pair))


def _poses(choice: SelectionContext) -> FoundAxis:
    turn, slide = poses(*choice.pair)
    note = f", and a slide of {choice.length(abs(slide))} along the axis" if slide else ""
    return FoundAxis(turn.axis, note, turn.angle)


def _joint(choice: SelectionContext) -> FoundAxis:
    found = joints_of(choice.objects, choice.visible_scene)
    number = (choice.guess - 1) % len(found)
    return FoundAxis(found[number].axis, guess_text(found, number))


class Source(NamedTuple):
    number: int  # what a .blend file holds: never change one
    find: Callable[[SelectionContext], FoundAxis]
    label: str
    description: str
    needs: tuple[type, int] | None = None  # the kind of mesh element that it reads, and the fewest


SOURCES = {
    "CUSTOM": Source(0, _custom, "Custom", "Type an origin and a direction"),
    "STORED": Source(1, _stored, "Stored", "Use the axis that is stored in the scene"),
    "EDGE": Source(
        2, _edge, "Edge", "Use the edge clicked last, or the only selected one", (BMEdge, 1)
    ),
    "VERTICES": Source(
        3, _vertices, "Two Vertices", "Go through the two vertices clicked last", (BMVert, 2)
    ),
    "NORMAL": Source(
        4, _normal, "Face Normal", "Go through the active face along its normal", (BMFace, 1)
    ),
    "OBJECT": Source(5, _object, "Object", "Use a local axis of the active object"),
    "CURSOR": Source(6, _cursor, "3D Cursor", "Use a local axis of the 3D cursor"),
    "BORDER": Source(
        7, _border, "Border", "Use the line where the selected faces meet the rest", (BMFace, 1)
    ),
    "CIRCLE": Source(
        8, _circle, "Circle", "Use the center line of the selected ring or cylinder", (BMVert, 3)
    ),
    "PLANES": Source(
        9, _planes, "Two Planes", "Use the line where two faces' planes meet", (BMFace, 2)
    ),
    "OBJECTS": Source(10, _objects, "Two Objects", "Go through two selected objects' origins"),
    "POSES": Source(
        11, _poses, "Two Poses", "Find the hinge that takes a selected copy to the active one"
    ),
    "JOINT": Source(
        12, _joint, "Joint", "Propose a hinge from the shapes of the selection and its neighbors"
    ),
    "BONE": Source(13, _bone, "Bone", "Use a local axis of the active bone, through its head"),
}
WITH_LOCAL_AXIS = ("OBJECT", "CURSOR", "BONE")
SOURCE_ITEMS = [(name, row.label, row.description, row.number) for name, row in SOURCES.items()]


def is_quick(source: str, choice: SelectionContext) -> bool:
    """Whether reading the source takes a short time that no mesh's size can add to."""
    needs, active = SOURCES[source].needs, choice.active
    if needs is None or active is None or active.type != "MESH":
        return True
    if active.mode != "EDIT":
        return len(meshes.mesh_of(active).vertices) <= meshes.SMALL_MESH_VERTICES
    kind, count = needs
    by_clicks = source in ("EDGE", "VERTICES", "NORMAL")
    return (
        by_clicks and any(len(part.clicked(kind)) >= count for part in choice.edit_mode_selections)
    ) or choice.is_small


def _distinct_edges(part: MeshSelection) -> list[BMEdge]:
    seams = CoincidentEdges(part.edges if len(part.edges) <= _FEW else ())
    return [edge for edge in part.edges if seams.edges_at(edge)[0] == edge]


def _distinct_vertices(part: MeshSelection) -> list[BMVert]:
    return unique_vertices(part.verts) if 2 < len(part.verts) <= _FEW else part.verts


def _last_clicked(parts: list[MeshSelection], kind: type) -> tuple[MeshSelection, Any] | None:
    for part in parts:
        if clicked := part.clicked(kind):
            return part, clicked[-1]
    return None


def _only(elements: Iterable[tuple[MeshSelection, Any]], noun: str) -> tuple[MeshSelection, Any]:
    selected = list(elements)
    if not selected:
        raise AxisRotateError(f"No {noun} is selected. Click one in Edit Mode")
    if len(selected) > 1:
        raise AxisRotateError(
            f"{len(selected)} {noun}s are selected and none is active. "
            f"In {noun} select mode, shift-click the one for the axis"
        )
    return selected[0]
