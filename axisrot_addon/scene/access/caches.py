"""Everything that is remembered from one call to the next, and what clears it.

| Cache            | Holds                                 | Cleared by                           |
|------------------|---------------------------------------|--------------------------------------|
| `until_changed`  | Anything worked out from the scene    | Any update, frame change, undo, load |
| `until_edited`   | What was read from a mesh's own data  | A mesh update, undo, load            |
| `axis_owners`    | Where stored axes' owners last were   | Undo, load                           |
| `objects_by_uid` | The objects that were looked up       | Undo, load                           |
| `edit_bmeshes`   | The BMesh of each mesh in Edit Mode   | Nothing: each use replaces its entry |
| `last_selection` | The vertex indices found last         | Nothing: they are checked on use     |
| `pointed_axes`   | The axis just pointed at              | Nothing: it is checked on use        |
| `turned_parts`   | The axis of each part once grabbed    | Nothing: it is checked on use        |
| `GeometryWatch`  | The objects whose shape has changed   | Nothing: it ends with its last user  |

Redo clears what undo does, and disabling the add-on clears them all.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar
from weakref import WeakSet

import bpy
from bmesh.types import BMesh
from bpy.app.handlers import persistent
from bpy.types import Depsgraph, Object, ViewLayer
from mathutils import Matrix

Result = TypeVar("Result")

_scene_results: dict[Hashable, Any] = {}
_mesh_results: dict[Hashable, Any] = {}

# By a scene's `session_uid`: the owner of each stored axis, its user count and its world matrix.
axis_owners: dict[int, list[tuple[Object, int, Matrix]]] = {}

# By `session_uid`: the result of each search by `object_with_uid`.
_objects_by_uid: dict[Hashable, Object | None] = {}

# By a mesh's `session_uid`. Blender walks the whole mesh whenever Python takes up a BMesh's
# elements, and again when it lets go of the BMesh: 25 ms for a million vertices. So we hold on.
edit_bmeshes: dict[int, BMesh] = {}

# Whatever was turned last is likely to be turned again, so the search for a selection starts here.
last_selection: list[int] = []

# By a scene's `session_uid`, which is new after a load. It holds nothing of Blender's data.
pointed_axes: dict[int, Any] = {}

# By the `session_uid` of a grabbed part's root, and of the object that was clicked.
turned_parts: dict[int, Any] = {}


class GeometryWatch:
    """Notes which objects change their shape, for as long as anything refers to it."""

    def __init__(self) -> None:
        self.changed_uids: set[int] = set()
        self.is_reloaded = False  # After an undo or a load, anything may have changed.
        _watches.add(self)

    def has_changed(self, session_uid: int) -> bool:
        return self.is_reloaded or session_uid in self.changed_uids


_watches: WeakSet[GeometryWatch] = WeakSet()


def until_changed(key: Hashable, compute: Callable[[], Result]) -> Result:
    """Return the result of `compute`, which is remembered until anything in the scene changes.

    The key must hold whatever `compute` reads that Blender does not count as an update.
    """
    return _cached(_scene_results, key, compute)


def until_edited(key: Hashable, compute: Callable[[], Result]) -> Result:
    """Return the result of `compute`, which is remembered until any mesh's own data changes."""
    return _cached(_mesh_results, key, compute)


@contextmanager
def kept_while_reading(view_layer: ViewLayer) -> Iterator[None]:
    """Keep the cached results through a block that changes nothing but makes scratch data.

    Blender answers each new or removed data-block with an update of the whole scene, some time
    later. Here that update is run at once, so that it can be told from a real edit.
    """
    view_layer.update()  # Real edits that are still pending must clear the caches.
    scene_results = _scene_results.copy()
    mesh_results = _mesh_results.copy()
    yield
    view_layer.update()
    _scene_results.update(scene_results)
    _mesh_results.update(mesh_results)


def object_with_uid(session_uid: int) -> Object | None:
    """Return the object with a `session_uid`, or None. It may have been removed since."""
    matches = (obj for obj in bpy.data.objects if obj.session_uid == session_uid)
    return _cached(_objects_by_uid, session_uid, lambda: next(matches, None))


def _cached(cache: dict[Hashable, Any], key: Hashable, compute: Callable[[], Result]) -> Result:
    if key not in cache:
        cache[key] = compute()  # This may itself cause an update, which empties the cache.
    result: Result = cache[key]
    return result


@persistent  # type: ignore[untyped-decorator]
def clear_after_update(_scene: object = None, depsgraph: Depsgraph | None = None) -> None:
    """Drop the results that an update of the scene may have outdated."""
    _scene_results.clear()
    if depsgraph is None or depsgraph.id_type_updated("MESH"):
        _mesh_results.clear()
    if _watches and depsgraph is not None:
        updates: Any = depsgraph.updates
        reshaped = {each.id.original.session_uid for each in updates if each.is_updated_geometry}
        for watch in _watches:
            watch.changed_uids |= reshaped


@persistent  # type: ignore[untyped-decorator]
def clear_after_reload(*_handler_arguments: object) -> None:
    """Drop all that points into Blender's data, which undo, redo and loading replace."""
    clear_after_update()
    axis_owners.clear()
    _objects_by_uid.clear()
    for watch in _watches:
        watch.is_reloaded = True


_HANDLER_BY_EVENT = {
    "depsgraph_update_post": clear_after_update,
    "frame_change_post": clear_after_update,
    "undo_post": clear_after_reload,
    "redo_post": clear_after_reload,
    "load_pre": clear_after_reload,
    "load_post": clear_after_reload,
}


def register() -> None:
    for event, handler in _HANDLER_BY_EVENT.items():
        getattr(bpy.app.handlers, event).append(handler)


def unregister() -> None:
    for event, handler in _HANDLER_BY_EVENT.items():
        getattr(bpy.app.handlers, event).remove(handler)
    clear_after_reload()
    edit_bmeshes.clear()
    last_selection.clear()
    pointed_axes.clear()
    turned_parts.clear()
