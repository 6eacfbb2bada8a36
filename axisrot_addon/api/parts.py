"""Find what hangs on an object."""

from bpy.types import Object

from ..scene.axes.parts import parts_of
from ._context import all_updated, visible_scene


def part_of(obj: Object) -> list[Object]:
    """Return an object and all that hangs on it, among what is visible. The object comes first.

    Parents, hinges and bones say what hangs on what. Where there are none, parts that touch hang
    on each other, outward from the model's base. A floor or a wall never goes along, and takes
    only its children along.

    Args:
        obj: Any object, in Object Mode.

    Returns:
        The object, and then the others. Lights among its children count, but empties do not.

    Raises:
        AxisRotateError: `obj` is not an object.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> _ = bpy.ops.mesh.primitive_uv_sphere_add(radius=0.2, location=(0, 0, 1.2))
        >>> [obj.name for obj in api.part_of(cube)]
        ['Cube', 'Sphere']
    """
    return parts_of(all_updated([obj]), visible_scene())
