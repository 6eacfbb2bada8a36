"""What hangs on what, among rigid parts that are known only by their surfaces.

`touching` finds where two surfaces meet, and `graph` does so for all the parts of a scene.
`grounds` tells floors and walls from models, `bases` picks the part that a model stands on, and
`tree` hangs the other parts on it. `boxes` measures the parts for all of them.

All is in world space, and Z is up.
"""

from .boxes import Box
from .grounds import parts_around
from .touching import touch_points
from .tree import PartTree, part_tree

__all__ = ["Box", "PartTree", "part_tree", "parts_around", "touch_points"]
