"""Making copies of data-blocks point to each other, wherever their originals do.

Pointers are found by walking RNA, Blender's own description of its data, so that no list of
modifiers, constraints and settings has to be kept up with it.
"""

from collections import deque
from collections.abc import Container, Iterator, Mapping
from functools import reduce
from typing import Any, NamedTuple

from bpy.types import ID, bpy_struct

# Setting a parent, a hook or a target makes Blender reset these properties beside it.
_RESET_BY_BLENDER = ("parent_type", "matrix_parent_inverse", "matrix_inverse", "subtarget")


class Subscript(NamedTuple):
    """A step in square brackets: into a collection, or to a custom property."""

    key: int | str


# A data path such as `modifiers[0].object`, step by step. A string is an attribute's name.
DataPath = tuple[str | Subscript, ...]


class Pointer(NamedTuple):
    """A place in one data-block that refers to another."""

    path: DataPath  # It starts at the data-block, and so leads to the same place in a copy.
    target: ID


def find_pointers(block: ID, targets: Container[ID]) -> Iterator[Pointer]:
    """Yield each writable pointer from a data-block to one of `targets`, breadth first."""
    queue: deque[tuple[Any, DataPath]] = deque([(block, ())])
    visited: set[bpy_struct] = {block}
    while queue:
        owner, owner_path = queue.popleft()
        for steps, value in _members(owner):
            path = (*owner_path, *steps)
            if isinstance(value, ID):
                if value in targets:
                    yield Pointer(path, value)
            elif not isinstance(value, bpy_struct):  # A group of custom properties.
                queue.append((value, path))
            elif value not in visited and value.id_data == block and _may_hold_pointers(value):
                visited.add(value)
                queue.append((value, path))


def repoint(copy: ID, pointers: list[Pointer], copies: Mapping[ID, ID]) -> None:
    """Make a copied data-block point to the copies of its original's targets.

    Args:
        copy: The data-block to change.
        pointers: What `find_pointers` found in its original.
        copies: The copy of each target.
    """
    for path, target in pointers:
        *owner_path, last_step = path
        owner: Any = reduce(_follow, owner_path, copy)
        if isinstance(last_step, Subscript):
            owner[last_step.key] = copies[target]
        elif getattr(owner, last_step) != copies[target]:
            _set_pointer(owner, last_step, copies[target])


def _set_pointer(owner: bpy_struct, name: str, target: ID) -> None:
    """Set a pointer property, and restore the other properties that Blender resets with it."""
    saved = {}
    for other_name in _RESET_BY_BLENDER:
        if hasattr(owner, other_name):
            value = getattr(owner, other_name)
            saved[other_name] = value if isinstance(value, str) else value.copy()
    setattr(owner, name, target)
    for other_name, value in saved.items():
        if getattr(owner, other_name) != value:
            setattr(owner, other_name, value)


def _follow(owner: Any, step: str | Subscript) -> Any:
    return owner[step.key] if isinstance(step, Subscript) else getattr(owner, step)


def _members(owner: Any) -> Iterator[tuple[DataPath, Any]]:
    """Yield the path and value of each member that is a data-block, or may lead to one.

    `owner` is an RNA struct or a group of custom properties.
    """
    for key, value in _custom_properties(owner):
        is_group = hasattr(value, "to_dict")
        if isinstance(value, ID) or is_group:
            yield (Subscript(key),), value
    properties: Any = owner.bl_rna.properties if isinstance(owner, bpy_struct) else ()
    for prop in properties:
        name = prop.identifier
        if prop.type == "POINTER" and name != "rna_type":
            value = getattr(owner, name)
            if value is not None and not (isinstance(value, ID) and prop.is_readonly):
                yield (name,), value
        elif prop.type == "COLLECTION":
            for index, item in enumerate(getattr(owner, name)):
                if not isinstance(item, bpy_struct) or isinstance(item, ID):
                    break
                if item.bl_rna == prop.fixed_type and not _has_id_pointer(prop.fixed_type, set()):
                    break  # This spares walking a million vertices.
                yield (name, Subscript(index)), item


def _may_hold_pointers(struct: bpy_struct) -> bool:
    """Tell whether a struct is worth searching.

    Searching is not always harmless: reading a UV map's flags creates them.
    """
    return _has_id_pointer(struct.bl_rna, set()) or bool(_custom_properties(struct))


def _custom_properties(owner: Any) -> list[tuple[str, Any]]:
    try:
        return list(owner.items())
    except TypeError:  # Most kinds of data can have none.
        return []


def _has_id_pointer(rna_type: Any, visited: set[str]) -> bool:
    """Tell whether an RNA type, or any type within it, has a pointer to a data-block.

    `visited` collects the names of the types searched so far, since types can contain each other.
    """
    visited.add(rna_type.identifier)
    for prop in rna_type.properties:
        if prop.type not in ("POINTER", "COLLECTION") or prop.identifier == "rna_type":
            continue
        member_type = prop.fixed_type
        if not member_type or member_type.identifier in visited:
            continue
        if _is_id_type(member_type) or _has_id_pointer(member_type, visited):
            return True
    return False


def _is_id_type(rna_type: Any) -> bool:
    """Tell whether an RNA type is that of a data-block, which is to say derived from ID."""
    return rna_type is not None and (rna_type.identifier == "ID" or _is_id_type(rna_type.base))
