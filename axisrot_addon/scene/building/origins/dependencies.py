"""What refers to what in the file, across all scenes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import bpy
from bpy.types import ID, Object, Scene

# These modifiers go by the shape alone, so a rigid change of the local space does not affect them.
SHAPE_ONLY_MODIFIERS = frozenset(
    {
        "ARMATURE",
        "BEVEL",
        "BOOLEAN",
        "BUILD",
        "CLOTH",
        "COLLISION",
        "DECIMATE",
        "EDGE_SPLIT",
        "MASK",
        "MULTIRES",
        "SOFT_BODY",
        "SOLIDIFY",
        "SUBSURF",
        "TRIANGULATE",
        "WEIGHTED_NORMAL",
        "WELD",
        "WIREFRAME",
    }
)


class Dependencies:
    """The references between the file's data-blocks, read once."""

    def __init__(self) -> None:
        blend_data: Any = bpy.data
        self._users: dict[ID, set[ID]] = blend_data.user_map()
        self._used: dict[ID, set[ID]] = defaultdict(set)
        for block, users in self._users.items():
            for user in users:
                self._used[user].add(block)

    def direct_users(self, blocks: Iterable[ID]) -> list[ID]:
        """Return the data-blocks that refer to any of these, sorted by name."""
        users = set().union(*(self._users[block] for block in blocks))
        return sorted(users, key=lambda user: user.name)

    def downstream(self, blocks: Iterable[ID]) -> list[ID]:
        """Return these data-blocks, and all that depends on them."""
        return _reachable(blocks, self._users)

    def upstream(self, blocks: Iterable[ID]) -> list[ID]:
        """Return these data-blocks, and all that they depend on."""
        return _reachable(blocks, self._used)


def constraints_of(obj: Object) -> list[Any]:
    """Return the constraints of an object and of its bones."""
    constraints = list(obj.constraints)
    for bone in obj.pose.bones if obj.pose else ():
        constraints += bone.constraints
    return constraints


def _reachable(start: Iterable[ID], links: Mapping[ID, set[ID]]) -> list[ID]:
    """Search breadth first, and sort by name. Scenes are left out, as they link everything."""
    queue = list(start)
    visited = set(queue)
    for block in queue:
        for other in links.get(block, ()):
            if other not in visited and not isinstance(other, Scene):
                visited.add(other)
                queue.append(other)
    return sorted(visited, key=lambda block: block.name)
