"""The table of axis sources: the ways to get an axis from what the artist has selected.

Each `_from_...` function is one source. A new row in `SOURCES`, named in `SOURCE_GROUPS`, reaches
every operator and the panel.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np
from bmesh.types import BMEdge, BMFace, BMVert

from ...core import Axis, AxisRotateError
from ..access.armatures import active_bone
from ..access.mesh import meshes
from ..access.mesh.coincident import CoincidentEdges, unique_vertices
from ..access.mesh_selection import MeshSelection
from ..access.scene_settings import settings_of
from ..access.selection_context import SelectionContext
from . import derived, direct
from .anchored_axis import AnchoredAxis, canonical_direction
from .joints import guess_text, propose_joints
from .poses import poses

# In a split or triangulated mesh, what looks like one edge, vertex or face may be several.
# A selection larger than this is not taken for such copies, which saves comparing them.
_MAX_DUPLICATES = 200

_Element = TypeVar("_Element", BMEdge, BMFace)


class FoundAxis(NamedTuple):
    """What a source found."""

    axis: Axis
    note: str = ""  # What else the search turned up, for the artist to read.
    angle: float | None = None  # In radians, from a source that finds an angle too.


def _from_custom(context: SelectionContext) -> FoundAxis:
    return FoundAxis(Axis(context.direction, context.origin))


def _from_stored(context: SelectionContext) -> FoundAxis:
    return FoundAxis(settings_of(context.scene).axis.read())


def _from_edge(context: SelectionContext) -> FoundAxis:
    with context.mesh_selections() as selections:
        selection, edge = _intended_edge(selections)
        return FoundAxis(direct.bmesh_edge_axis(selection, edge))


def _from_vertices(context: SelectionContext) -> FoundAxis:
    """Go from the vertex clicked before last to the last, or through the only two selected."""
    with context.mesh_selections() as selections:
        for selection in selections:
            clicked = selection.select_history(BMVert)
            if len(clicked) >= 2:
                ends = [(selection.obj, selection.bm, vert) for vert in clicked[-2:]]
                return FoundAxis(direct.vertices_axis(ends))

        ends = []
        for selection in selections:
            ends += [(selection.obj, selection.bm, vert) for vert in _distinct_vertices(selection)]
        if len(ends) != 2:
            raise AxisRotateError(
                f"The axis needs 2 vertices, and the selection has {len(ends)}. "
                "Shift-click its start and then its end"
            )
        # Without clicks the two have no order, and their indices must not decide the sign.
        axis = direct.vertices_axis(ends)
        is_canonical = canonical_direction(axis.direction) == axis.direction
        return FoundAxis(axis if is_canonical else axis.flipped())


def _from_normal(context: SelectionContext) -> FoundAxis:
    with context.mesh_selections() as selections:
        selection, face = _intended_face(selections)
        return FoundAxis(direct.face_normal_axis(selection.obj, face))


def _from_object(context: SelectionContext) -> FoundAxis:
    if context.active is None:
        raise AxisRotateError("No object is active. Click the object whose axis you want")
    return FoundAxis(direct.object_axis(context.active, context.local_axis))


def _from_bone(context: SelectionContext) -> FoundAxis:
    bone = active_bone(context.active)
    if context.active is None or bone is None:
        raise AxisRotateError("No bone is active. Click one in Pose Mode or Edit Mode")
    return FoundAxis(direct.bone_axis(context.active, bone.name, context.local_axis))


def _from_hinge(context: SelectionContext) -> FoundAxis:
    hinge = context.hinge
    if hinge.bone and not context.for_redraw:
        context.visible_scene.depsgraph()  # Brings the pose up to date.
    axis = hinge.read_axis()
    return FoundAxis(AnchoredAxis(axis.direction, axis.origin, hinge.obj))


def _from_cursor(context: SelectionContext) -> FoundAxis:
    return FoundAxis(direct.cursor_axis(context.scene, context.local_axis))


def _from_border(context: SelectionContext) -> FoundAxis:
    with context.mesh_selections() as selections:
        if not any(selection.faces for selection in selections):
            raise AxisRotateError("No face is selected. Select the flap in Edit Mode")
        return FoundAxis(derived.border_axis(selections))


def _from_circle(context: SelectionContext) -> FoundAxis:
    with context.mesh_selections() as selections:
        largest = max(selections, key=lambda selection: len(selection.verts))
        points = np.vstack([selection.world_points for selection in selections])
        axis, radius, error = derived.fit_circle(points, largest.obj)
    return FoundAxis(
        axis, f"Radius {context.length_text(radius)}, fit error {context.length_text(error)}"
    )


def _from_planes(context: SelectionContext) -> FoundAxis:
    """Intersect the planes of two faces, or of more faces that lie in just two planes."""
    with context.mesh_selections() as selections:
        faces = [(selection.obj, face) for selection in selections for face in selection.faces]
        planes: list[Axis] = [
            direct.face_normal_axis(obj, face) for obj, face in faces[:_MAX_DUPLICATES]
        ]
        if 2 < len(faces) <= _MAX_DUPLICATES:
            planes = derived.distinct_planes(planes)
        if len(planes) != 2:
            raise AxisRotateError(
                f"The axis needs 2 faces, and the selection has {len(faces)}. Select just two"
            )
        return FoundAxis(derived.planes_axis(*planes))


def _from_objects(context: SelectionContext) -> FoundAxis:
    other, active = context.object_pair
    return FoundAxis(derived.objects_axis(other, active))


def _from_poses(context: SelectionContext) -> FoundAxis:
    other, active = context.object_pair
    turn, slide = poses(other, active)
    note = f", and a slide of {context.length_text(abs(slide))} along the axis" if slide else ""
    return FoundAxis(turn.axis, note, turn.angle)


def _from_joint(context: SelectionContext) -> FoundAxis:
    guesses = propose_joints(context.objects, context.visible_scene)
    index = (context.guess - 1) % len(guesses)  # The artist counts from 1, and may wrap around.
    return FoundAxis(guesses[index].axis, guess_text(guesses, index))


class Source(NamedTuple):
    """One way to find an axis, and its item in the Source menu."""

    number: int  # What a .blend file stores: never change one.
    find: Callable[[SelectionContext], FoundAxis]
    label: str
    description: str
    needs: tuple[type, int] | None = None  # The type of mesh element it reads, and the fewest.


SOURCES = {
    "CUSTOM": Source(0, _from_custom, "Custom", "Type an origin and a direction"),
    "STORED": Source(1, _from_stored, "Stored", "Use the axis that is stored in the scene"),
    "EDGE": Source(
        2, _from_edge, "Edge", "Use the edge clicked last, or the only selected one", (BMEdge, 1)
    ),
    "VERTICES": Source(
        3, _from_vertices, "Two Vertices", "Go through the two vertices clicked last", (BMVert, 2)
    ),
    "NORMAL": Source(
        4, _from_normal, "Face Normal", "Go through the active face along its normal", (BMFace, 1)
    ),
    "OBJECT": Source(5, _from_object, "Object", "Use a local axis of the active object"),
    "CURSOR": Source(6, _from_cursor, "3D Cursor", "Use a local axis of the 3D cursor"),
    "BORDER": Source(
        7,
        _from_border,
        "Border",
        "Use the line where the selected faces meet the rest",
        (BMFace, 1),
    ),
    "CIRCLE": Source(
        8,
        _from_circle,
        "Circle",
        "Use the center line of the selected ring or cylinder",
        (BMVert, 3),
    ),
    "PLANES": Source(
        9, _from_planes, "Two Planes", "Use the line where two faces' planes meet", (BMFace, 2)
    ),
    "OBJECTS": Source(10, _from_objects, "Two Objects", "Go through two selected objects' origins"),
    "POSES": Source(
        11, _from_poses, "Two Poses", "Find the hinge that takes a selected copy to the active one"
    ),
    "JOINT": Source(
        12,
        _from_joint,
        "Joint",
        "Propose a hinge from the shapes of the selection and its neighbors",
    ),
    "BONE": Source(13, _from_bone, "Bone", "Use a local axis of the active bone, through its head"),
    "HINGE": Source(14, _from_hinge, "Hinge", "Use the hinge that the selection is, or hangs on"),
}
WITH_LOCAL_AXIS = ("OBJECT", "CURSOR", "BONE")  # The sources that offer a choice of X, Y and Z.
_READ_FROM_CLICKS = ("EDGE", "VERTICES", "NORMAL")  # Those that look at the select history first.

# The headings of the Source menu, each with its sources.
SOURCE_GROUPS = {
    "Common": ("EDGE", "HINGE", "JOINT", "STORED", "CUSTOM"),
    "Mesh": ("VERTICES", "NORMAL", "BORDER", "CIRCLE", "PLANES"),
    "Scene": ("OBJECT", "BONE", "CURSOR", "OBJECTS", "POSES"),
}


def _menu_items() -> list[tuple[str, str, str, int]]:
    """Return the items of an EnumProperty. One without an identifier is a heading."""
    items = []
    for heading, names in SOURCE_GROUPS.items():
        items.append(("", heading, "", 0))
        for name in names:
            source = SOURCES[name]
            items.append((name, source.label, source.description, source.number))
    return items


SOURCE_ITEMS = _menu_items()


def is_quick(source: str, context: SelectionContext) -> bool:
    """Tell whether a source can be read without searching a large mesh, as a redraw requires."""
    needs = SOURCES[source].needs
    active = context.active
    if needs is None or active is None or active.type != "MESH":
        return True
    if active.mode != "EDIT":
        return len(meshes.mesh_of(active).vertices) <= meshes.SMALL_MESH_VERTICES
    if source in _READ_FROM_CLICKS:
        element_type, count = needs
        for selection in context.edit_mode_selections:
            if len(selection.select_history(element_type)) >= count:
                return True
    return context.has_quick_selection


def _intended_edge(selections: list[MeshSelection]) -> tuple[MeshSelection, BMEdge]:
    """Return the edge clicked last, or one that a shift-click deselected, or the only one."""
    clicked = _last_clicked(selections, BMEdge)
    if clicked:
        return clicked
    for selection in selections:
        if selection.deselected_hinge:
            return selection, selection.deselected_hinge
    edges = [(selection, edge) for selection in selections for edge in _distinct_edges(selection)]
    return _only_one(edges, "edge")


def _intended_face(selections: list[MeshSelection]) -> tuple[MeshSelection, BMFace]:
    """Return the face clicked last, or the active face if it is selected, or the only one."""
    clicked = _last_clicked(selections, BMFace)
    if clicked:
        return clicked
    active_mesh = selections[0]
    active_face = active_mesh.bm.faces.active
    if active_face is not None and active_face.select:
        return active_mesh, active_face
    faces = [(selection, face) for selection in selections for face in selection.faces]
    return _only_one(faces, "face")


def _last_clicked(
    selections: list[MeshSelection], element_type: type[_Element]
) -> tuple[MeshSelection, _Element] | None:
    """Return the edge or face clicked last, in the first mesh that has one."""
    for selection in selections:
        clicked = selection.select_history(element_type)
        if clicked:
            return selection, clicked[-1]
    return None


def _only_one(
    selected: list[tuple[MeshSelection, _Element]], noun: str
) -> tuple[MeshSelection, _Element]:
    """Return the one selected edge or face, and refuse none or several."""
    if not selected:
        raise AxisRotateError(f"No {noun} is selected. Click one in Edit Mode")
    if len(selected) > 1:
        raise AxisRotateError(
            f"{len(selected)} {noun}s are selected and none is active. "
            f"In {noun} select mode, shift-click the one for the axis"
        )
    return selected[0]


def _distinct_edges(selection: MeshSelection) -> list[BMEdge]:
    """Return the selected edges, but of several in one place only the first."""
    edges = selection.edges
    coincident = CoincidentEdges(edges if len(edges) <= _MAX_DUPLICATES else ())
    return [edge for edge in edges if coincident.edges_at(edge)[0] == edge]


def _distinct_vertices(selection: MeshSelection) -> list[BMVert]:
    """Return the selected vertices. If over two, then of several in one place only the first."""
    verts = selection.verts
    return unique_vertices(verts) if 2 < len(verts) <= _MAX_DUPLICATES else verts
