"""Warning of materials whose textures go by an object's origin or axes."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from .dependencies import Dependencies
from .spaces import OriginChanges, changes_anything, turns_axes

# With nothing linked to their Vector input, all texture nodes but these use Generated coordinates.
_NOT_GENERATED = ("TEX_IMAGE", "TEX_ENVIRONMENT", "TEX_SKY", "TEX_IES", "TEX_WHITE_NOISE")

# A longer list of names would not fit in the status bar.
_MAX_NAMES = 3


def texture_warnings(changes: OriginChanges, dependencies: Dependencies) -> list[str]:
    """Return a warning for each kind of texture coordinates that will not stay in place.

    Generated coordinates go by the texture space, which follows the geometry but cannot turn.
    """
    changes = {obj: change for obj, change in changes.items() if changes_anything(change)}
    coordinates_of = cache(_own_coordinates)
    shifted: dict[str, set[str]] = {"Generated": set(), "Object": set()}
    for obj, new_to_old in changes.items():
        for slot in obj.material_slots:
            for kind in coordinates_of(slot.material):
                if kind == "Object" or turns_axes(new_to_old):
                    shifted[kind].add(obj.name)
    for user in dependencies.direct_users(changes):
        for node in _nodes(getattr(user, "node_tree", user)):
            if node.type == "TEX_COORD" and node.object in changes and _is_used(node, "Object"):
                shifted["Object"].add(node.object.name)
    return [
        f"Textures that use the {kind} coordinates of {_listed(names)} will shift. "
        "To keep them, undo and use Add Hinge, or bake them to a UV map first"
        for kind, names in shifted.items()
        if names
    ]


def _own_coordinates(material: Any) -> set[str]:
    """Return which of "Generated" and "Object" a material takes from the object that it is on."""
    kinds = set()
    for node in _nodes(material and material.node_tree):
        if node.type == "TEX_COORD":
            if _is_used(node, "Generated"):
                kinds.add("Generated")
            if _is_used(node, "Object") and node.object is None:
                kinds.add("Object")
        elif node.type == "OBJECT_INFO" and _is_used(node, "Location"):
            kinds.add("Object")
        elif node.type.startswith("TEX_") and node.type not in _NOT_GENERATED:
            vector = node.inputs.get("Vector")
            if vector and not vector.is_linked and any(out.is_linked for out in node.outputs):
                kinds.add("Generated")
    return kinds


def _nodes(tree: Any) -> Iterator[Any]:
    """Yield the nodes of a tree and of the groups in it, or none if this is no node tree."""
    for node in getattr(tree, "nodes", ()):
        yield node
        yield from _nodes(getattr(node, "node_tree", None))


def _is_used(node: Any, output: str) -> bool:
    return bool(node.outputs[output].is_linked)


def _listed(names: set[str]) -> str:
    shown = ", ".join(f'"{name}"' for name in sorted(names)[:_MAX_NAMES])
    return shown if len(names) <= _MAX_NAMES else f"{shown} and {len(names) - _MAX_NAMES} more"
