"""Find an axis. Nothing in the scene changes, and each axis is in world space."""

from collections.abc import Iterable

from bpy.types import Object, Scene

from ..core import Axis
from ..scene.axes import derived, direct
from ..scene.axes.derived import Circle
from ..scene.axes.joints import propose_joints
from ..scene.axes.poses import Poses, poses
from ._context import Indices, all_updated, context, mesh_selection, updated, visible_scene


def edge_axis(obj: Object, edge_index: int) -> Axis:
    """Return the axis along an edge, through its middle.

    If the edge borders exactly one selected face, a positive angle lifts that face toward its
    normal. Otherwise the axis points so that its largest world component is positive.

    Args:
        obj: A mesh object, in Object Mode or Edit Mode.
        edge_index: The index of the edge in the mesh.

    Returns:
        The axis, in world space.

    Raises:
        AxisRotateError: The object is no mesh, has no such edge, or the edge has zero length.

    Example:
        >>> api.edge_axis(bpy.data.objects["Cube"], 0)
        Axis((0.0, 1.0, 0.0), (-1.0, 0.0, -1.0))
    """
    return direct.edge_axis(updated(obj), edge_index)


def vertices_axis(obj: Object, start_index: int, end_index: int) -> Axis:
    """Return the axis that points from one vertex to another.

    Args:
        obj: A mesh object, in Object Mode or Edit Mode.
        start_index: The index of the vertex that becomes the axis's origin.
        end_index: The index of the vertex that the axis points to.

    Returns:
        The axis, in world space.

    Raises:
        AxisRotateError: The object is no mesh, has no such vertex, or the two are in one place.

    Example:
        >>> api.vertices_axis(bpy.data.objects["Cube"], 0, 1)
        Axis((0.0, 0.0, -1.0), (1.0, 1.0, 1.0))
    """
    with mesh_selection(obj, [start_index, end_index]) as selection:
        verts = selection.verts  # Sorted by index, and only one if the two indices are equal.
        ends = verts if start_index < end_index else [verts[-1], verts[0]]
        return direct.vertices_axis([(obj, selection.bm, vert) for vert in ends])


def normal_axis(obj: Object, face_index: int) -> Axis:
    """Return the axis along a face's normal, through the mean of its corners.

    Args:
        obj: A mesh object, in Object Mode or Edit Mode.
        face_index: The index of the face in the mesh.

    Returns:
        The axis, in world space.

    Raises:
        AxisRotateError: The object is no mesh, has no such face, or the face has no area.

    Example:
        >>> api.normal_axis(bpy.data.objects["Cube"], 0)
        Axis((0.0, 0.0, 1.0), (0.0, 0.0, 1.0))
    """
    with mesh_selection(obj, faces=[face_index]) as selection:
        return direct.face_normal_axis(obj, selection.faces[0])


def object_axis(obj: Object, local_axis: str = "Z") -> Axis:
    """Return one of an object's local axes, through its origin.

    Args:
        obj: An object of any type.
        local_axis: "X", "Y" or "Z".

    Returns:
        The axis, in world space.

    Raises:
        AxisRotateError: `local_axis` is none of the three, or the object's scale along it is zero.

    Example:
        >>> api.object_axis(bpy.data.objects["Cube"], "X")
        Axis((1.0, 0.0, 0.0), (0.0, 0.0, 0.0))
    """
    return direct.object_axis(updated(obj), local_axis)


def bone_axis(obj: Object, name: str, local_axis: str = "X") -> Axis:
    """Return one of a bone's local axes, through its head.

    Args:
        obj: An armature object. In Edit Mode the edit bone is read, and otherwise the posed bone.
        name: The name of the bone.
        local_axis: "X", "Y" or "Z". Y runs along the bone.

    Returns:
        The axis, in world space.

    Raises:
        AxisRotateError: The object is no armature, has no such bone, or has a zero scale, or
            `local_axis` is none of the three.
    """
    return direct.bone_axis(all_updated([obj])[0], name, local_axis)


def cursor_axis(local_axis: str = "Z", scene: Scene | None = None) -> Axis:
    """Return one of the 3D cursor's local axes, through the cursor.

    Args:
        local_axis: "X", "Y" or "Z".
        scene: The scene whose cursor to read, or None for the current scene.

    Returns:
        The axis, in world space.

    Raises:
        AxisRotateError: `local_axis` is none of the three.
    """
    return direct.cursor_axis(scene or context().scene, local_axis)


def border_axis(obj: Object, faces: Indices = None) -> Axis:
    """Return the straight line where some faces meet the rest of the mesh.

    Args:
        obj: A mesh object, in Object Mode or Edit Mode.
        faces: The indices of the flap's faces, or None for the selected faces.

    Returns:
        The axis, in world space. A positive angle lifts the faces toward their normals.

    Raises:
        AxisRotateError: An index is out of range, the faces meet no others, or their border is not
            one straight line.
    """
    with mesh_selection(obj, faces=faces) as selection:
        return derived.border_axis([selection])


def fit_circle(obj: Object, vertices: Indices = None) -> Circle:
    """Fit a circle to vertices: three points, an arc, a ring, two rings, or a cylinder's wall.

    Args:
        obj: A mesh object, in Object Mode or Edit Mode.
        vertices: The indices of the vertices, or None for the selected vertices.

    Returns:
        A named tuple, all in world space. `axis` is the center line, and `radius` the distance from
        it. `error` is the root mean square of how far the vertices are from round.

    Raises:
        AxisRotateError: An index is out of range, or no circle fits, as when the vertices are
            fewer than three or lie on a line.

    Example:
        >>> circle = api.fit_circle(bpy.data.objects["Cube"], vertices=[0, 2, 4, 6])
        >>> round(circle.radius, 3), round(circle.error, 3)
        (1.414, 0.0)
    """
    with mesh_selection(obj, vertices) as selection:
        return derived.fit_circle(selection.world_points, obj)


def circle_axis(obj: Object, vertices: Indices = None) -> Axis:
    """Return the center line of the circle that `fit_circle` fits to some vertices.

    Args:
        obj: A mesh object, in Object Mode or Edit Mode.
        vertices: The indices of the vertices, or None for the selected vertices.

    Returns:
        The axis, in world space.

    Raises:
        AxisRotateError: An index is out of range, or no circle fits.
    """
    return fit_circle(obj, vertices).axis


def planes_axis(obj: Object, first_face: int, second_face: int) -> Axis:
    """Return the line where the planes of two faces meet. The faces need not touch.

    Args:
        obj: A mesh object, in Object Mode or Edit Mode.
        first_face: The index of one face.
        second_face: The index of the other face.

    Returns:
        The axis, in world space. It points so that its largest component is positive.

    Raises:
        AxisRotateError: An index is out of range, a face has no area, or the faces are parallel.
    """
    return derived.planes_axis(normal_axis(obj, first_face), normal_axis(obj, second_face))


def objects_axis(start: Object, end: Object) -> Axis:
    """Return the axis that points from one object's origin to another's.

    Args:
        start: The object whose origin becomes the axis's origin.
        end: The object that the axis points to.

    Returns:
        The axis, in world space.

    Raises:
        AxisRotateError: The two origins are in the same place.
    """
    return derived.objects_axis(updated(start), updated(end))


def poses_rotation(start: Object, end: Object) -> Poses:
    """Find the hinge and the angle that take one copy of an object to another.

    Args:
        start: The object in its first pose, such as a shut door.
        end: A copy of it in the second pose, such as the open door.

    Returns:
        A named tuple, in world space. `turn` is a `Rotation` by at most π radians. `slide` is the
        distance that remains to go along `turn.axis`: 0 for a pure hinge. Nothing is moved.

    Raises:
        AxisRotateError: The two differ in scale or shape, are mirror images, or face the same way.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> hinge = api.Axis((0, 0, 1), (1, 1, 0))
        >>> (opened,) = api.copy_objects([cube], api.Rotation(hinge, 0.5), count=1)
        >>> turn, slide = api.poses_rotation(cube, opened)
        >>> round(turn.angle, 3), slide
        (0.5, 0.0)
    """
    return poses(updated(start), updated(end))


def joint_axes(objects: Iterable[Object]) -> list[Axis]:
    """Guess where a part hinges, from its shape and from the visible geometry near it.

    Args:
        objects: The part, with its children. Of meshes in Edit Mode, it is the selected faces.

    Returns:
        One or more axes in world space, the likeliest first. A positive angle opens the part,
        if its surroundings show which way that is.

    Raises:
        AxisRotateError: The part has no faces, or no axle, handle or neighbor to go by.
    """
    return [guess.axis for guess in propose_joints(all_updated(objects), visible_scene())]
