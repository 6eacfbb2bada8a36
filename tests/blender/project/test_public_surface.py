"""public_surface.txt lists what scripts may rely on, one fact to a line. It only grows.

Run the tests with AXISROT_RECORD=1 to add what is new.
"""

import inspect
import os
from pathlib import Path

import bpy
from staging import addon

RECORD = Path(__file__).with_name("public_surface.txt")
SPECIAL = ("__init__", "__matmul__", "__eq__", "__hash__")


def callable_facts(path, function):
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        default = "" if argument.default is argument.empty else f"={argument.default!r}"
        yield f"{path} argument {place} {argument.kind.name} {argument.name}{default}"
    for place, field in enumerate(getattr(function.__annotations__.get("return"), "_fields", ())):
        yield f"{path} result {place} {field}"


def python_facts(path, value):
    yield path
    if inspect.isfunction(value):
        yield from callable_facts(path, value)
    elif inspect.isclass(value):
        yield from (f"{path} is a {base.__name__}" for base in value.__mro__[1:-1])
        for owner in (each for each in value.__mro__ if each.__module__ != "builtins"):
            for name in vars(owner):
                if not name.startswith("_") or name in SPECIAL:
                    member = getattr(value, name)
                    yield from python_facts(f"{path}.{name}", getattr(member, "__func__", member))


def property_facts(path, struct):
    for each in struct.properties:
        name = f"{path}.{each.identifier}"
        if each.identifier == "rna_type":
            continue
        if each.type in ("POINTER", "COLLECTION"):
            yield f"{name} {each.type}"
            if each.fixed_type.identifier != "Object":
                yield from property_facts(name, each.fixed_type)
            continue
        default = each.default_array[:] if getattr(each, "is_array", False) else each.default
        yield f"{name} {each.type} default {default!r}"
        for item in getattr(each, "enum_items", ()):
            yield f"{name} item {item.identifier} is {item.value}"


def facts():
    for layer in ("core", "api"):
        for name in addon(layer).__all__:
            yield from python_facts(f"{layer}.{name}", getattr(addon(layer), name))
    for name in dir(bpy.ops.axisrot):
        yield f"ops.{name}"
        yield from property_facts(f"ops.{name}", getattr(bpy.ops.axisrot, name).get_rna_type())
    yield from property_facts("Scene.axisrot", bpy.context.scene.axisrot.bl_rna)


def recorded():
    return set(RECORD.read_text("utf-8").splitlines())


def test_nothing_public_is_gone_or_changed():
    assert sorted(recorded() - set(facts())) == []


def test_all_that_is_public_is_recorded():
    if os.environ.get("AXISROT_RECORD"):
        RECORD.write_text("".join(f"{line}\n" for line in sorted({*recorded(), *facts()})), "utf-8")
    assert sorted(set(facts()) - recorded()) == []
