"""`help()` is enough: it explains every argument and result, and its examples run."""

import doctest
import inspect
import math
import re

import bpy
import pytest
from staging import addon

api = addon("api")


def public_members():
    """Return the functions and classes of `api`, and their methods and properties, by name."""
    members = {name: getattr(api, name) for name in api.__all__}
    for class_name, cls in list(members.items()):
        if not inspect.isclass(cls):
            continue
        for name in vars(cls):
            if not name.startswith("_"):
                members[f"{class_name}.{name}"] = getattr(cls, name)
    return members


MEMBERS = public_members()
DOCS = {name: inspect.cleandoc(member.__doc__ or "") for name, member in MEMBERS.items()}
DOCS["api"] = api.__doc__


def documented_arguments(doc):
    """Return the names that are explained under `Args:`, in order."""
    section = doc.partition("\nArgs:\n")[2].partition("\n\n")[0]
    return re.findall(r"^    (\w+): \S", section, re.MULTILINE)


@pytest.mark.parametrize("name", MEMBERS)
def test_help_explains_each_argument_and_the_result(name):
    member = MEMBERS[name]
    doc = DOCS[name]
    assert doc
    function = member.__init__ if inspect.isclass(member) else member
    if not (inspect.isfunction(function) or inspect.ismethod(function)):
        return  # A property or an exception has no arguments of its own.
    signature = inspect.signature(function)
    arguments = [argument for argument in signature.parameters if argument != "self"]
    assert documented_arguments(doc) == arguments
    if signature.return_annotation is not None:
        assert doc.startswith("Return ") or "\nReturns:\n" in doc


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", [name for name, doc in DOCS.items() if ">>>" in doc])
def test_an_example_runs_in_the_default_scene(name):
    bpy.ops.wm.read_homefile()
    names = {"api": api, "bpy": bpy, "math": math}
    if name != "api" and ".core." in MEMBERS[name].__module__:
        names |= {public: MEMBERS[public] for public in api.__all__}
    example = doctest.DocTestParser().get_doctest(DOCS[name], names, name, None, 0)
    report = []
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert attempted
    assert not failed, "".join(report)
