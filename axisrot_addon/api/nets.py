"""Mark creases, and fold a whole net."""

from collections.abc import Iterable, Mapping

from bpy.types import Object

from ..scene.access.mesh import fold_marks, meshes
from ..scene.building.rigs import nets
from ._context import all_updated, context, issue_warnings


def mark_fold(obj: Object, edges: Iterable[int], angle: float, step: int = 1) -> None:
    """Mark edges as creases, by storing a fold angle and a step on them. Nothing moves.

    Args:
        obj: A mesh object, in Object Mode or Edit Mode.
        edges: The indices of the edges.
        angle: How far they fold from flat, in radians within ±2π. A positive angle folds toward
            the faces' normal, and 0 removes the marks.
        step: When they fold, from 1 to 10,000. `fold_net` folds lower steps first.

    Raises:
        AxisRotateError: An argument is out of range, the mesh is linked from a library, or another
            attribute has the name that the marks need.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> api.mark_fold(cube, edges=[0, 3], angle=1.5)
        >>> api.marked_folds(cube)
        {0: 1.5, 3: 1.5}
    """
    mesh = meshes.mesh_of(obj)
    edge_count = len(meshes.edit_bmesh(mesh).edges if mesh.is_editmode else mesh.edges)
    indices = meshes.checked_indices(edges, edge_count, "edge", obj).tolist()
    fold_marks.check_markable(obj, angle, step)
    fold_marks.write_marks(obj, indices, angle, step)


def marked_folds(obj: Object) -> dict[int, float]:
    """Read the angles that `mark_fold` has stored on a mesh.

    Args:
        obj: A mesh object, in Object Mode or Edit Mode.

    Returns:
        The angle in radians of each marked edge by its index, as `fold_net` takes them.

    Raises:
        AxisRotateError: The object is no mesh.
    """
    marks = fold_marks.read_marks(meshes.mesh_of(obj))
    return {edge: mark.angle for edge, mark in marks.items()}


def fold_net(
    obj: Object, creases: Mapping[int, float], frames: int = 24, split_creases: bool = False
) -> Object:
    """Rig and animate a flat sheet so that it folds along its creases.

    Each panel gets a bone, and the armature's "Fold" property drives them all, from 0 for flat to
    1 for folded. The active face stays still. Open edges that overlap along a line are a crease
    if one of them has an angle, and a loose piece that lies on a panel folds with it.
    Creases that meet in loops keep pace with each other, so that the panels stay rigid.

    Calling this again updates the rig. Each panel keeps its bone, with its name and its children.
    The start frame stays, and so do keys that were set by hand, and all that is locked.

    Args:
        obj: A mesh object, in Object Mode or Edit Mode.
        creases: The angle in radians of each crease, by its edge's index. A positive angle folds
            toward the faces' normal. Edges marked with `mark_fold` fold in their steps.
        frames: The length of the animation from the current frame, from 1 to 100,000.
        split_creases: Whether each panel gets vertices of its own, so that an export is lit and
            shaped as in the viewport. A later call without it joins them again.

    Returns:
        The armature object.

    Raises:
        AxisRotateError: An argument is out of range, the creases are too many, none lies between
            two faces, or one joins more than two faces or faces whose normals disagree. Also if
            the mesh cannot be rigged, as when another armature deforms it, it is too small for
            bones, or a vertex is not a number.

    Warns:
        UserWarning: The rig was made, but the sheet will not fold quite as given, as when a crease
            lies on the rim. If the angles disagree and leave a gap, its edges are selected. If no
            rigid way is found and an edge stretches by over 1%, the worst one is selected. Also if
            something locked or set by hand was in the way, or an export would go wrong.

    Example:
        >>> _ = bpy.ops.mesh.primitive_grid_add(x_subdivisions=2, y_subdivisions=1)
        >>> sheet = bpy.context.object
        >>> left, right = sheet.data.polygons
        >>> (shared,) = set(left.edge_keys) & set(right.edge_keys)
        >>> crease = sheet.data.edge_keys.index(shared)
        >>> api.fold_net(sheet, {crease: math.pi / 2}, frames=24).type
        'ARMATURE'
    """
    all_updated([obj])
    folded = nets.fold_net(
        obj, creases, frames, split_creases, context().scene, context().view_layer
    )
    issue_warnings(folded.warnings)
    return folded.rig
