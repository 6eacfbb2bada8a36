import bpy
import numpy as np
import pytest
import reference
import staging as s
from staging import close, same

IS_LEGACY = bpy.app.version < (4, 3, 0)


def turned_as_it_should(obj, points):
    """`points` reads the local positions, of which only the first should turn."""
    start = s.carried(s.matrix(obj), points())
    bpy.ops.axisrot.rotate(**s.custom(*reference.OBLIQUE))
    start[:1] = reference.turned(start[:1], *reference.OBLIQUE)
    close(s.carried(s.matrix(obj), points()), start)


def test_hair_points_turn():
    hair = bpy.data.hair_curves.new("Hair")
    hair.add_curves([3, 2])
    hair.attributes["position"].data.foreach_set("vector", np.arange(15.0) / 9)
    hair.attributes.new(".selection", "BOOLEAN", "POINT").data[0].value = True
    obj = s.link(hair, **s.AWKWARD)
    bpy.ops.object.mode_set(mode="EDIT")
    turned_as_it_should(obj, lambda: [point.position[:] for point in hair.points])


def test_grease_pencil_points_turn():
    (bpy.ops.object.gpencil_add if IS_LEGACY else bpy.ops.object.grease_pencil_add)(type="STROKE")
    obj = bpy.context.object
    obj.location, obj.scale = (1, 2, 3), (1, 2, 0.5)
    bpy.ops.object.mode_set(mode="EDIT_GPENCIL" if IS_LEGACY else "EDIT")
    (bpy.ops.gpencil if IS_LEGACY else bpy.ops.grease_pencil).select_all(action="DESELECT")

    def stroke():
        frame = obj.data.layers["Lines"].frames[0]
        return (frame if IS_LEGACY else frame.drawing).strokes[0]

    stroke().points[0].select = True
    name = "co" if IS_LEGACY else "position"
    turned_as_it_should(obj, lambda: [getattr(point, name)[:] for point in stroke().points])


def our_rotate():
    bpy.ops.axisrot.rotate(angle=0.5, origin=(1, 0, 0))


def blenders_rotate():
    bpy.ops.transform.rotate(
        value=0.5, constraint_axis=(False, False, True), center_override=(1, 0, 0)
    )


def cancelled_preview(while_shown=lambda: None):
    turn = s.turn(*reference.OBLIQUE)
    (movable,) = s.addon("operators.support.from_context").movables_in(bpy.context)
    preview = movable.preview(turn.axis)
    preview.show(turn)
    while_shown()
    preview.restore()


def edited_hair(curve_type, selection=".selection", points=(2,)):
    """Start a new file with one strand, of which some points or handles are selected."""
    bpy.ops.wm.read_homefile(use_empty=True)
    hair = bpy.data.hair_curves.new("Hair")
    hair.add_curves([4])
    hair.attributes["position"].data.foreach_set("vector", np.sin(np.arange(12.0) ** 2))
    obj = s.link(hair)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.curves.curve_type_set(type=curve_type)
    if curve_type == "BEZIER":
        bpy.ops.curves.handle_type_set(type="AUTO")
    bpy.ops.curves.select_all(action="DESELECT")
    for index in points:
        hair.attributes[selection].data[index].value = True
    return obj


def evaluated_bounds(obj):
    bpy.context.view_layer.update()
    return np.array(obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).bound_box)


def test_hair_is_evaluated_where_it_has_turned_to():
    obj = edited_hair("CATMULL_ROM")
    blenders_rotate()
    expected = evaluated_bounds(obj)
    obj = edited_hair("CATMULL_ROM")
    before, shown = evaluated_bounds(obj), []
    cancelled_preview(lambda: shown.append(evaluated_bounds(obj)))
    assert np.abs(shown[0] - before).max() > 0.05
    same(evaluated_bounds(obj), before)
    our_rotate()
    close(evaluated_bounds(obj), expected)


def handles(curves):
    sides = [curves.attributes[name].data for name in ("handle_left", "handle_right")]
    return np.array([item.vector[:] for side in sides for item in side])


@pytest.mark.parametrize("selection", [".selection", ".selection_handle_left"])
@pytest.mark.parametrize("points", [(2,), (1, 2)])
def test_automatic_handles_of_hair_end_up_as_in_blender(selection, points):
    obj = edited_hair("BEZIER", selection, points)
    blenders_rotate()
    expected = handles(obj.data)
    obj = edited_hair("BEZIER", selection, points)
    before = handles(obj.data)
    cancelled_preview()
    same(handles(obj.data), before)
    our_rotate()
    close(handles(obj.data), expected)


def edited_drawing(auto_keying=False):
    """Start a new file on frame 10, with a selected drawing from frame 1 and another key at 20."""
    bpy.ops.wm.read_homefile(use_empty=True)
    (bpy.ops.object.gpencil_add if IS_LEGACY else bpy.ops.object.grease_pencil_add)(type="MONKEY")
    obj = bpy.context.object
    obj.data.layers["Lines"].frames.new(20)
    bpy.context.scene.frame_set(10)
    bpy.context.scene.tool_settings.use_keyframe_insert_auto = auto_keying
    bpy.ops.object.mode_set(mode="EDIT_GPENCIL" if IS_LEGACY else "EDIT")
    if IS_LEGACY:
        for layer in obj.data.layers:
            for stroke in layer.frames[0].strokes:
                stroke.select = True
    else:
        bpy.ops.grease_pencil.select_all(action="SELECT")
    return obj


def strokes_of(frame):
    return (frame if IS_LEGACY else frame.drawing).strokes


def first_points(frame):
    name = "co" if IS_LEGACY else "position"
    return np.array([getattr(stroke.points[0], name)[:] for stroke in strokes_of(frame)])


def drawings(obj):
    """Return the first point of each stroke, by layer index and frame number."""
    return {
        (index, frame.frame_number): first_points(frame)
        for index, layer in enumerate(obj.data.layers)
        for frame in layer.frames
    }


def turned_around_z(points):
    return reference.turned(points, (0, 0, 1), (1, 0, 0), np.degrees(0.5))


def test_auto_keying_turns_a_new_drawing_and_a_cancelled_preview_leaves_none():
    obj = edited_drawing(auto_keying=True)
    before, active_layer = drawings(obj), obj.data.layers.active
    cancelled_preview()
    assert drawings(obj).keys() == before.keys()
    our_rotate()
    our_rotate()
    assert [frame.frame_number for frame in obj.data.layers["Lines"].frames] == [1, 10, 20]
    assert obj.data.layers.active == active_layer
    for layer in (0, 1):
        same(drawings(obj)[layer, 1], before[layer, 1])
        close(drawings(obj)[layer, 10], turned_around_z(turned_around_z(before[layer, 1])))


@pytest.mark.parametrize("flag", ["lock", "hide"])
def test_strokes_of_a_locked_or_hidden_material_stay(flag):
    obj = edited_drawing()
    frame = obj.data.layers["Lines"].frames[0]
    strokes_of(frame)[0].material_index = 1
    strokes_of(frame)[1].material_index = 0
    slots = np.array([stroke.material_index for stroke in strokes_of(frame)])
    setattr(obj.material_slots[int(slots[0])].material.grease_pencil, flag, True)
    stays, before = slots == slots[0], first_points(frame)
    assert not stays.all()
    our_rotate()
    same(first_points(frame)[stays], before[stays])
    close(first_points(frame)[~stays], turned_around_z(before[~stays]))


@pytest.mark.skipif(IS_LEGACY, reason="Blender 4.2's Rotate needs a window to turn strokes")
@pytest.mark.parametrize("case", ["plain", "multiframe", "locked layer", "ignored lock", "bezier"])
def test_drawings_end_up_as_in_blender(case):
    results = []
    for rotate in (blenders_rotate, our_rotate):
        obj = edited_drawing(auto_keying=True)
        lines = obj.data.layers["Lines"]
        if case == "multiframe":
            bpy.context.scene.tool_settings.use_grease_pencil_multi_frame_editing = True
            lines.frames[0].select = True
        if case == "bezier":
            bpy.ops.grease_pencil.set_curve_type(type="BEZIER")
            bpy.ops.grease_pencil.set_handle_type(type="AUTO")
            bpy.ops.grease_pencil.select_all(action="DESELECT")
            lines.frames[0].drawing.attributes[".selection"].data[0].value = True
        lines.lock = case == "locked layer"
        lines.ignore_locked_materials = case == "ignored lock"
        for slot in obj.material_slots if case == "ignored lock" else ():
            slot.material.grease_pencil.lock = True
        rotate()
        results.append(drawings(obj))
        if case == "bezier":
            results[-1]["handles"] = handles(lines.current_frame().drawing)
    expected, actual = results
    assert actual.keys() == expected.keys()
    for key, points in expected.items():
        close(actual[key], points)
