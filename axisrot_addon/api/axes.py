"""Find an axis."""

from collections.abc import Iterable

from bpy.types import Object, Scene

from ..core import Axis
from ..scene.axes import derived, direct
from ..scene.axes.derived import Circle
from ..scene.axes.joints import joints_of
from ..scene.axes.poses import Poses, poses
from ._context import Indices, all_updated, context, mesh_selection, updated, visible_scene


def edge_axis(obj: Object, edge_index: int) -> Axis:
    """The axis along an edge, through its middle.

    If the edge borders exactly one selected face, a positive angle lifts that face toward its
    normal. Otherwise the axis points where its largest world component is positive.
    """
    return direct.edge_axis(updated(obj), edge_index)


def vertices_axis(obj: Object, start_index: int, end_index: int) -> Axis:
    """The axis that points from one vertex to another."""
    with mesh_selection(obj, [start_index, end_index]) as part:
        ends = part.verts if start_index < end_index else [part.verts[-1], part.verts[0]]
        return direct.between([(obj, part.bm, vert) for vert in ends])


def normal_axis(obj: Object, face_index: int) -> Axis:
    """The axis along a face's normal, through its center."""
    with mesh_selection(obj, faces=[face_index]) as part:
        return direct.along_normal(obj, part.faces[0])


def object_axis(obj: Object, local_axis: str = "Z") -> Axis:
    """An object's own X, Y or Z axis, through its origin."""
    return direct.object_axis(updated(obj), local_axis)


def bone_axis(obj: Object, name: str, local_axis: str = "X") -> Axis:
    """A bone's own X, Y or Z axis through its head, as it is posed or being edited."""
    return direct.bone_axis(all_updated([obj])[0], name, local_axis)


def cursor_axis(local_axis: str = "Z", scene: Scene | None = None) -> Axis:
    """The 3D cursor's own X, Y or Z axis."""
    return direct.cursor_axis(scene or context().scene, local_axis)


def border_axis(obj: Object, faces: Indices = None) -> Axis:
    """The straight line where some faces, by default the selected, meet the rest.

    A positive angle lifts them toward their normals.
    """
    with mesh_selection(obj, faces=faces) as part:
        return derived.border_axis([part])


def fit_circle(obj: Object, vertices: Indices = None) -> Circle:
    """The `axis`, `radius` and `error` of some vertices, by default the selected.

    They may be three points, an arc, a ring, two rings, or a cylinder's wall.
    """
    with mesh_selection(obj, vertices) as part:
        return derived.circle(part.points, obj)


def circle_axis(obj: Object, vertices: Indices = None) -> Axis:
    """The axis of `fit_circle` alone."""
    return fit_circle(obj, vertices).axis


def planes_axis(obj: Object, first_face: int, second_face: int) -> Axis:
    """The line where two faces' planes meet."""
    return derived.planes_axis(normal_axis(obj, first_face), normal_axis(obj, second_face))


def objects_axis(start: Object, end: Object) -> Axis:
    """The axis that points from one object's origin to another's."""
    return derived.objects_axis(updated(start), updated(end))


def poses_rotation(start: Object, end: Object) -> Poses:
    """The `turn` that takes one copy of an object to another, and the `slide` along its axis."""
    return poses(updated(start), updated(end))


def joint_axes(objects: Iterable[Object]) -> list[Axis]:
    """Guesses at where the objects hinge, the likeliest first, from them and what is near.

    Of meshes in Edit Mode, the selection is the part. A positive angle opens it, where anything
    decides that. Raises `AxisRotateError` if there is nothing to go by.
    """
    return [each.axis for each in joints_of(all_updated(objects), visible_scene())]
