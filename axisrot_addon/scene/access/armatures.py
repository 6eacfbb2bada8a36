"""Which bones are shown."""

from typing import Any


def is_shown(bone: Any) -> bool:
    groups = bone.collections
    return not bone.hide and (not groups or any(each.is_visible_effectively for each in groups))
