"""Making copies point to each other, wherever their originals do.

Pointers are found by walking Blender's own description of its data, so that no list of
modifiers, constraints and settings has to be kept up with it.
"""

from collections import deque
from collections.abc import Container, Iterator, Mapping
from functools import reduce
from typing import Any, NamedTuple

from bpy.types import ID, bpy_struct

# Setting a parent, a hook or a target makes Blender reset these.
_RESET = ("parent_type", "matrix_parent_inverse", "matrix_inverse", "subtarget")


class Key(NamedTuple):
    """A step by square brackets: into a collection, or to a custom property."""

    key: int | str


Step = str | Key


class Pointer(NamedTuple):
    path: tuple[Step, ...]  # from the data-block, which leads to the same place in a copy
    target: ID


def pointers_of(block: ID, among: Container[Any]) -> Iterator[Pointer]:
    """Each pointer in a data-block that can be set, and is to one of some others."""
    waiting: deque[tuple[Any, tuple[Step, ...]]] = deque([(block, ())])
    seen: set[Any] = {block}
    while waiting:
        holder, path = waiting.popleft()
        for steps, value in _members(holder):
            if isinstance(value, ID):
                if value in among:
                    yield Pointer((*path, *steps), value)
            elif not isinstance(value, bpy_struct):
                waiting.append((value, (*path, *steps)))
            elif value not in seen and value.id_data == block and _is_worth_a_look(value):
                seen.add(value)
                waiting.append((value, (*path, *steps)))


def repoint(twin: ID, pointers: list[Pointer], twins: Mapping[Any, Any]) -> None:
    for (*way, last), target in pointers:
        holder = reduce(_follow, way, twin)
        if isinstance(last, Key):
            holder[last.key] = twins[target]
        elif getattr(holder, last) != twins[target]:
            kept = {name: getattr(holder, name) for name in _RESET if hasattr(holder, name)}
            kept = {name: old if isinstance(old, str) else old.copy() for name, old in kept.items()}
            setattr(holder, last, twins[target])
            for name, old in kept.items():
                if getattr(holder, name) != old:
                    setattr(holder, name, old)


def _follow(holder: Any, step: Step) -> Any:
    return holder[step.key] if isinstance(step, Key) else getattr(holder, step)


def _members(holder: Any) -> Iterator[tuple[tuple[Step, ...], Any]]:
    """The data-blocks that a holder points to, and the parts of it that may point to more."""
    for key, value in _custom_properties(holder):
        if isinstance(value, ID) or hasattr(value, "to_dict"):
            yield (Key(key),), value
    fields: Any = holder.bl_rna.properties if isinstance(holder, bpy_struct) else ()
    for field in fields:
        name = field.identifier
        if field.type == "POINTER" and name != "rna_type":
            value = getattr(holder, name)
            if value is not None and not (isinstance(value, ID) and field.is_readonly):
                yield (name,), value
        elif field.type == "COLLECTION":
            for index, item in enumerate(getattr(holder, name)):
                if not isinstance(item, bpy_struct) or isinstance(item, ID):
                    break
                if item.bl_rna == field.fixed_type and not _may_point(field.fixed_type, set()):
                    break  # Such as a million vertices.
                yield (name, Key(index)), item


def _is_worth_a_look(part: Any) -> bool:
    """Looking is not always harmless: a UV map's flags are made on being read."""
    return _may_point(part.bl_rna, set()) or bool(_custom_properties(part))


def _custom_properties(holder: Any) -> list[tuple[str, Any]]:
    try:
        return list(holder.items())
    except TypeError:  # Most kinds of data can have none.
        return []


def _may_point(kind: Any, asked: set[str]) -> bool:
    """Whether a kind of data, or any part of it, has a pointer to a data-block."""
    asked.add(kind.identifier)
    return any(
        _is_block(field.fixed_type) or _may_point(field.fixed_type, asked)
        for field in kind.properties
        if field.type in ("POINTER", "COLLECTION") and field.identifier != "rna_type"
        if field.fixed_type and field.fixed_type.identifier not in asked
    )


def _is_block(kind: Any) -> bool:
    return kind is not None and (kind.identifier == "ID" or _is_block(kind.base))
