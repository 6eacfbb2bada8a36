"""Which clicks the toolbar tool takes for the axis, and how long it remembers the scene."""

import bpy
import numpy as np
import pytest
import staging as s
from reference import camera

ON_TOP_FRONT_EDGE = np.array((0.0, -1, 1))
BELOW = np.array((0, 0, -0.02))  # a few pixels


def edge_taken(point, ctrl=False):
    view = s.addon("geometry.view").View(*camera((3, -8, 6)))
    pointer = s.addon("operators.gestures.step").Pointer(view, view.pixels(point), False, 1)
    bpy.context.view_layer.update()
    return s.addon("operators.gestures.hover").clicked_feature(bpy.context, pointer, ctrl)


def test_a_plain_click_takes_only_the_selections_edges_and_ctrl_any():
    other = s.cube("Other", location=(-3, 0, 0))
    own = s.cube()
    assert edge_taken(ON_TOP_FRONT_EDGE + BELOW).instance.owner == own
    on_other = ON_TOP_FRONT_EDGE + BELOW + (-3, 0, 0)
    assert edge_taken(on_other) is None
    assert edge_taken(on_other, ctrl=True).instance.owner == other


def test_a_click_on_a_neighbor_selects_it_even_beside_the_selections_edge():
    wall = s.cube("Wall", location=(0, 3, 0), scale=(9, 1, 9))
    own = s.cube()
    just_past_the_back_edge = (0, 1, 1.02)
    assert edge_taken(just_past_the_back_edge) is None
    wall.hide_select = True
    assert edge_taken(just_past_the_back_edge).instance.owner == own


@pytest.mark.parametrize("kind", ["empty", "light", "wire", "bone"])
def test_a_click_on_an_object_without_a_surface_selects_it(kind):
    if kind == "wire":
        s.mesh([(0, -1, 1), (0, -1, 3)], edges=[(0, 1)])
    elif kind == "bone":
        bpy.ops.object.armature_add(location=(0, -1, 0.5))
    elif kind == "light":
        s.link(bpy.data.lights.new("Lamp", "POINT"), location=ON_TOP_FRONT_EDGE)
    else:
        s.link(location=(0, -1, 1.5))
    s.cube()
    assert edge_taken(ON_TOP_FRONT_EDGE + BELOW) is None
    assert edge_taken(ON_TOP_FRONT_EDGE + BELOW + (0.5, 0, 0))


def test_in_face_mode_a_click_on_an_unselected_face_selects_it():
    bpy.context.scene.tool_settings.mesh_select_mode = (False, False, True)
    s.pick(s.edit(s.cube()), lambda co: co.z > 0)
    assert edge_taken(ON_TOP_FRONT_EDGE + BELOW) is None
    assert edge_taken((0, -0.98, 1))


@pytest.mark.parametrize("modifier", ["MIRROR", "SUBSURF"])
def test_the_highlight_outlasts_reading_a_cage_but_not_an_edit(modifier):
    obj = s.cube()
    obj.modifiers.new("Modifier", modifier)
    s.pick(s.edit(obj), lambda co: True)
    hover_sketch = s.addon("operators.gestures.hover").hover_sketch
    assert edge_taken(ON_TOP_FRONT_EDGE)
    sketch = hover_sketch(bpy.context)
    bpy.context.view_layer.update()
    assert hover_sketch(bpy.context) is sketch
    obj.location.x = 20
    assert edge_taken(ON_TOP_FRONT_EDGE) is None
    assert hover_sketch(bpy.context) is not sketch


def test_nothing_is_taken_from_an_object_that_the_view_layer_excludes():
    scene = bpy.context.scene
    collection = bpy.data.collections.new("Parts")
    scene.collection.children.link(collection)
    obj = s.cube()
    obj.users_collection[0].objects.unlink(obj)
    collection.objects.link(obj)
    without = scene.view_layers.new("Without")
    without.layer_collection.children["Parts"].exclude = True
    without.update()
    assert edge_taken(ON_TOP_FRONT_EDGE, ctrl=True)
    with bpy.context.temp_override(view_layer=without):
        assert edge_taken(ON_TOP_FRONT_EDGE, ctrl=True) is None
