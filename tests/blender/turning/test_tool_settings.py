"""Blender's own Rotate is the oracle for the options in its header."""

import warnings

import bpy
import numpy as np
import pytest
import reference
import staging as s
from staging import api, close, same

FALLOFFS = ("SMOOTH", "SPHERE", "ROOT", "INVERSE_SQUARE", "SHARP", "LINEAR", "CONSTANT")
ORIGIN = (3, -2, 5.5)


def tools():
    return bpy.context.scene.tool_settings


def two_sheets():
    """One lies just above the other, and is joined to it nowhere."""
    upper, lower = s.grid(8, location=(0, 0, 0.1)), s.grid(8)
    s.select(upper, lower)
    bpy.ops.object.join()
    for name, value in s.AWKWARD.items():
        setattr(lower, name, value)
    s.pick(s.edit(lower), lambda co: co.x > 0.7 and co.z < 0.05)
    return lower


@pytest.mark.parametrize("connected", [False, True])
@pytest.mark.parametrize("falloff", FALLOFFS)
def test_proportional_editing_is_blenders(falloff, connected):
    theirs = two_sheets()
    start = s.local(theirs)
    bpy.ops.transform.rotate(
        value=0.5, constraint_axis=(False, True, False), center_override=ORIGIN,
        use_proportional_edit=True, proportional_edit_falloff=falloff, proportional_size=0.8,
        use_proportional_connected=connected,
    )  # fmt: skip
    s.leave_edit()
    ours = two_sheets()
    tools().use_proportional_edit, tools().proportional_size = True, 0.8
    tools().proportional_edit_falloff, tools().use_proportional_connected = falloff, connected
    bpy.ops.axisrot.rotate(direction=(0, 1, 0), origin=ORIGIN, angle=0.5, use_tool_settings=True)
    close(s.local(ours), s.local(theirs))
    assert (abs(s.local(ours) - start).max(axis=1) > 1e-4).sum() > ours.data.total_vert_sel


@pytest.mark.parametrize("use_tool_settings", [False, True])
def test_the_selection_makes_the_true_turn_and_scripts_must_ask(use_tool_settings):
    obj = two_sheets()
    chosen, start = np.array([v.select for v in s.bmesh_of(obj).verts]), s.world(obj)
    tools().use_proportional_edit = True
    api.rotate_selected([obj], s.turn(*reference.OBLIQUE), use_tool_settings=use_tool_settings)
    close(s.world(obj)[chosen], reference.turned(start[chosen], *reference.OBLIQUE))
    assert (abs(s.world(obj) - start)[~chosen].max() > 0.01) == use_tool_settings


def test_auto_merge_closes_a_tube():
    section = [(0, 0), (1, 0), (1, 1), (0, 1), (-1, 1)]
    faces = [(2 * i, 2 * i + 2, 2 * i + 3, 2 * i + 1) for i in range(4)]
    obj = s.mesh([(x, y, z) for x, y in section for z in (0, 1)], faces)
    s.pick(s.edit(obj), lambda co: co.x < -0.5)
    tools().use_mesh_automerge = True
    bpy.ops.axisrot.rotate(**s.custom((0, 0, 1), (0, 1, 0), 90), use_tool_settings=True)
    assert len(s.bmesh_of(obj).verts) == 8


def test_a_clipped_mirror_plane_holds_its_vertices():
    obj = s.grid(2)
    obj.modifiers.new("Mirror", "MIRROR").use_clip = True
    s.pick(s.edit(obj), lambda co: co.x > -0.5)
    start = s.local(obj)
    api.rotate_selected([obj], s.turn((1, 2, 3), (0, 0, 0), 20), use_tool_settings=True)
    on_plane = start[:, 0] == 0
    same(s.local(obj)[on_plane, 0], 0)
    beside = start[:, 0] > 0.5
    close(s.local(obj)[beside], reference.turned(start[beside], (1, 2, 3), (0, 0, 0), 20))


def test_correct_face_attributes_keeps_a_texture_in_place():
    obj = s.grid(1)
    s.pick(s.edit(obj), lambda co: co.y > 0)
    tools().use_transform_correct_face_attributes = True
    api.rotate_selected([obj], s.turn((0, 0, 1), (0, 1, 0), 20), use_tool_settings=True)
    bm = s.bmesh_of(obj)
    loops, layer = bm.faces[0].loops, bm.loops.layers.uv.active
    close([loop[layer].uv for loop in loops], [np.add(loop.vert.co.xy, 1) / 2 for loop in loops])
    assert abs(s.local(obj)[:, 1]).max() > 1.3


def test_an_option_that_cannot_be_honored_is_named():
    obj = s.cube()
    tools().use_proportional_edit_objects = True
    parts = s.addon("operators.support.from_context").movables_in(
        bpy.context, use_tool_settings=True
    )
    assert "Proportional Editing is on" in parts[0].turn(s.turn((0, 0, 1), (0, 0, 0), 9))[0]
    s.lid_of(obj)
    tools().use_mesh_automerge = True
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        turn = s.turn((1, 0, 0), (0, 1, 1), 9)
        api.rotate_selected([obj], turn, detach=True, use_tool_settings=True)
    assert "Auto Merge is on" in str(caught[0].message)


def test_a_proportional_preview_gives_back_every_bit():
    obj = two_sheets()
    start, turn = s.local(obj), s.turn(*reference.OBLIQUE)
    tools().use_proportional_edit = tools().use_mesh_automerge = True
    (part,) = s.addon("operators.support.from_context").movables_in(
        bpy.context, use_tool_settings=True
    )
    preview = part.preview(turn.axis)
    preview.show(turn)
    assert (s.local(obj) != start).any(axis=1).sum() > obj.data.total_vert_sel
    preview.restore()
    same(s.local(obj), start)


def test_proportional_editing_reaches_a_curves_other_points():
    curve = bpy.data.curves.new("Curve", "CURVE")
    curve.dimensions = "3D"
    (points := curve.splines.new("POLY").points).add(2)
    for x, point in enumerate(points):
        point.co, point.select = (x, 0, 0, 1), x == 2
    s.link(curve)
    bpy.ops.object.mode_set(mode="EDIT")
    tools().use_proportional_edit, tools().proportional_size = True, 2
    tools().proportional_edit_falloff = "LINEAR"
    bpy.ops.axisrot.rotate(use_tool_settings=True)
    found = [point.co.xy for point in curve.splines[0].points]
    close(found, [(0, 0), (0.5**0.5, 0.5**0.5), (0, 2)])


def test_the_left_hand_applies_under_proportional_editing():
    obj = two_sheets()
    chosen, start = np.array([v.select for v in s.bmesh_of(obj).verts]), s.world(obj)
    tools().use_proportional_edit = True
    bpy.ops.axisrot.rotate(**s.custom((0, 1, 0), ORIGIN, 30), hand="LEFT", use_tool_settings=True)
    close(s.world(obj)[chosen], reference.turned(start[chosen], (0, 1, 0), ORIGIN, -30))


def test_the_artists_settings_are_as_before():
    two_sheets()
    settings = {
        "use_proportional_edit": True,
        "use_mesh_automerge": True,
        "use_transform_correct_face_attributes": True,
        "transform_pivot_point": "INDIVIDUAL_ORIGINS",
    }
    for name, value in settings.items():
        setattr(tools(), name, value)
    bpy.ops.axisrot.rotate(**s.custom((0, 1, 0), ORIGIN, 30), use_tool_settings=True)
    assert {name: getattr(tools(), name) for name in settings} == settings
