"""Finding an object's mesh again, when it is needed some time after the scene was listed.

Any update may free evaluated data, so only original objects are held on to.
"""

from collections.abc import Callable
from typing import Any

from bpy.types import Depsgraph, Object

from ....core import AxisRotateError
from ....geometry.arrays import Floats, as_float64
from ....geometry.mesh_arrays import MeshArrays
from ..caches import GeometryWatch
from .meshes import mesh_of


class DeferredReader:
    """Makes deferred meshes for the objects of one view layer.

    Args:
        depsgraph: The evaluated view layer. It is not kept.
        watch: If given, reading a mesh that has changed raises `AxisRotateError`. Without it, a
            mesh is read as it is by then, and is empty if it is gone.
    """

    def __init__(self, depsgraph: Depsgraph, watch: GeometryWatch | None = None) -> None:
        assert depsgraph.view_layer is not None
        self._scene: Any = depsgraph.scene
        self._view_layer_name = depsgraph.view_layer.name
        self._watch = watch

    def defer(self, obj: Object, box: Floats, read: Callable[[Any], MeshArrays]) -> MeshArrays:
        """Return a mesh that is read when it is needed.

        Args:
            obj: An original mesh object.
            box: The (2, 3) lowest and highest corner of a box around the mesh, in local space.
            read: Takes the evaluated object to the mesh.
        """
        name = obj.name
        session_uid = obj.session_uid

        def read_now() -> MeshArrays:
            evaluated = self._evaluated(obj, session_uid)
            if evaluated is not None:
                return read(evaluated)
            if self._watch is None:
                return MeshArrays.empty()
            raise AxisRotateError(
                f'"{name}" has been changed, hidden or deleted since the picker was made. '
                "Make a new picker"
            )

        return MeshArrays.deferred(box, len(mesh_of(obj).vertices), read_now)

    def _evaluated(self, obj: Object, session_uid: int) -> Object | None:
        """Return an object as it is evaluated now, or None if it is gone or known to differ."""
        if self._watch and self._watch.is_reloaded:
            return None  # The scene and the object may have been freed.
        try:
            view_layer = self._scene.view_layers[self._view_layer_name]
            view_layer.update()  # A deletion leaves the depsgraph unsafe until it is updated.
            evaluated = obj.evaluated_get(view_layer.depsgraph)
        except (KeyError, ReferenceError):
            return None
        if self._watch and self._watch.has_changed(session_uid):
            return None
        return evaluated if evaluated.is_evaluated and evaluated.type == "MESH" else None


def local_box(evaluated: Object) -> Floats:
    """Return the (2, 3) lowest and highest corner of the box that Blender keeps for an object."""
    corners: Any = evaluated.bound_box
    return as_float64((corners[0][:], corners[6][:]))
