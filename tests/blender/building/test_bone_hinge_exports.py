"""What a glTF viewer shows of a mesh with bone hinges."""

import warnings

import bpy
import gltf_skinning
import mesh_checks as m
import numpy as np
import pytest
import staging as s
from reference import turned
from staging import api, close

KEYS = [(1, 0), (21, np.radians(70))]


def strip(triangles=False, **properties):
    """Three unit squares in a row along X."""
    faces = [(i, i + 2, i + 3, i + 1) for i in (0, 2, 4)]
    if triangles:
        faces = [half for a, b, c, d in faces for half in ((a, b, c), (a, c, d))]
    return s.mesh([(x, y, 0.0) for x in range(4) for y in (0, 1)], faces, **properties)


def hinge_at(obj, x, selected_from=-0.5, **options):
    axis = api.Axis.through(*s.carried(s.matrix(obj), [(x, 1, 0), (x, 0, 0)]))
    s.pick(s.edit(obj), lambda co: co.x > x + selected_from)
    api.add_hinge([obj], axis, keys=KEYS, use_bone=True, **options)
    s.leave_edit()


@pytest.fixture
def viewed(tmp_path, round_trip):
    """A function that returns the viewport's points and the skinned export, at the last key."""

    def view(obj):
        seen = m.played(obj, 21)
        seconds = 21 / bpy.context.scene.render.fps
        round_trip("gltf", export_apply=True)
        return seen, gltf_skinning.skinned(tmp_path / "scene.glb", seconds)

    return view


@pytest.mark.parametrize("order", [(1, 2), (2, 1)])
@pytest.mark.parametrize("selected_from", [-0.5, 0.5], ids=["with the crease", "without"])
@pytest.mark.parametrize("solid", [False, True])
def test_split_creases_export_as_the_viewport_shows_them(order, selected_from, solid, viewed):
    obj = strip(triangles=solid, location=(1, 2, 3), rotation_euler=(0.3, 0.5, 1))
    if solid:
        obj.modifiers.new("Solidify", "SOLIDIFY").thickness = 0.1
    for x in order:
        hinge_at(obj, x, selected_from, split_creases=True)
    assert len(obj.data.vertices) == 12
    tip = turned(turned([(3, 0, 0)], (0, -1, 0), (2, 0, 0), 70), (0, -1, 0), (1, 0, 0), 70)
    tip = s.carried(s.matrix(obj), tip)
    seen, exported = viewed(obj)
    close(np.linalg.norm(seen - tip, axis=1).min(), 0)
    m.same_places(exported.positions, seen, 1e-4)
    assert exported.worst_normal_degrees() < 0.1


def test_by_default_nothing_is_split_and_the_crease_is_lit_wrongly(viewed):
    hinge_at(obj := strip(), 1)
    assert len(obj.data.vertices) == 8
    close(viewed(obj)[1].worst_normal_degrees(), 70, 0.1)


def test_a_split_lid_comes_free_of_its_box(viewed):
    start = s.world(obj := s.cube())
    top = s.lid_of(obj)
    line = (-1, 0, 0), (0, 1, 1)
    bpy.ops.axisrot.add_hinge(**s.custom(*line, 70), use_keys=True, frames=20, split_creases=True)
    s.leave_edit()
    _, exported = viewed(obj)
    m.same_places(exported.positions, [*start, *turned(start[top], *line, 70)], 1e-4)
    assert exported.worst_normal_degrees() < 0.1


def test_splitting_needs_a_bone_and_a_whole_face():
    s.pick(s.edit(obj := s.cube()), lambda co: min(co) > 0)
    for use_bone, message in ((False, "use_bone"), (True, "whole face")):
        with pytest.raises(api.AxisRotateError, match=message):
            api.add_hinge([obj], api.Axis((1, 0, 0)), use_bone=use_bone, split_creases=True)
    assert not (obj.parent or bpy.data.armatures)


@pytest.mark.parametrize(
    ("kind", "use_axis", "differs"),
    [("MIRROR", (1, 0, 0), True), ("MIRROR", (0, 1, 0), False), ("ARRAY", None, True)],
)
def test_a_modifier_is_named_just_if_the_export_differs(kind, use_axis, differs, viewed):
    modifier = (obj := strip()).modifiers.new("Twin", kind)
    if use_axis:
        modifier.use_axis = [bool(used) for used in use_axis]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        hinge_at(obj, 1)
    assert any('"Twin"' in str(warning.message) for warning in caught) == differs
    seen, exported = viewed(obj)
    strays = np.linalg.norm(exported.positions[:, None] - seen, axis=2).min(axis=1)
    assert (strays.max() > 1e-4) == differs
