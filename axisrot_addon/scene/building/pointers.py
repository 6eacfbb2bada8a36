"""Making a copied object point to other copies, where its original points to their originals."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from bpy.types import Object


class Reference(NamedTuple):
    holder: int  # its place among `_holders`, which is the same in a copy
    name: str
    target: Object


def references_of(obj: Object, among: set[Object]) -> Iterator[Reference]:
    for number, holder in enumerate(_holders(obj)):
        properties = holder.bl_rna.properties
        names = [p.identifier for p in properties if p.type == "POINTER" and not p.is_readonly]
        values = {name: getattr(holder, name) for name in names}
        if getattr(holder, "type", "") == "NODES" and not hasattr(holder, "properties"):
            values |= holder.items()  # Blender 4 keeps a node group's inputs as ID properties.
        for name, target in values.items():
            if isinstance(target, Object) and target in among:
                yield Reference(number, name, target)


def repoint(twin: Any, references: list[Reference], twins: Mapping[Any, Any]) -> None:
    """Blender resets the inverse matrix of a parent or a hook that is set, so those are kept."""
    if twin.parent in twins:
        kind, inverse = twin.parent_type, twin.matrix_parent_inverse.copy()
        twin.parent = twins[twin.parent]
        twin.parent_type, twin.matrix_parent_inverse = kind, inverse
    holders = _holders(twin) if references else []
    for number, name, target in references:
        holder = holders[number]
        if hasattr(holder, "matrix_inverse"):
            holder.object, holder.matrix_inverse = twins[target], holder.matrix_inverse.copy()
        elif hasattr(holder, name):
            setattr(holder, name, twins[target])
        else:
            holder[name] = twins[target]


def _holders(obj: Any) -> list[Any]:
    """The parts of an object that may point to another."""
    holders = [*obj.modifiers, *obj.constraints]
    for each in list(holders):
        holders += [*getattr(each, "targets", ()), *getattr(each, "projectors", ())]
        if inputs := getattr(getattr(each, "properties", None), "inputs", None):
            sockets = [p for p in inputs.bl_rna.properties if p.type == "POINTER"]
            holders += [
                getattr(inputs, p.identifier) for p in sockets if p.identifier != "rna_type"
            ]
    for curve in obj.animation_data.drivers if obj.animation_data else ():
        holders += [target for variable in curve.driver.variables for target in variable.targets]
    return holders
