import math

import bpy
import numpy as np
import staging as s
from gesturing import HINGE, OPEN, circle, cube, enter, grab, is_running, last_angle, lid, start
from real_window import puppet as p
from staging import api, close, same


def scene_type_confirm_redo_undo():
    top, before = lid(), cube()
    yield from grab()
    yield from enter("90")
    same(cube()[top, 1:], OPEN)
    assert api.stored_axis() == api.Axis((-1, 0, 0), (0, 1, 1))
    same([vert.select for vert in s.bmesh_of(bpy.context.object).verts], top)
    yield from p.redo(angle=math.pi)
    same(cube()[top, 1:], [(3, 1), (1, 1)] * 2)
    yield from p.press("Z", ctrl=True)
    same(cube(), before)
    yield from p.press("Z", ctrl=True, shift=True)
    same(cube()[top, 1:], [(3, 1), (1, 1)] * 2)


def scene_dragging_is_live_and_equals_typing():
    lid()
    before = cube()
    yield from grab()
    yield from circle(0, 400)
    assert abs(cube() - before).max() > 0.5
    yield from p.press("LEFTMOUSE")
    dragged, angle = cube(), last_angle()
    close(angle, 400, 8)
    yield from p.press("Z", ctrl=True)
    yield from grab()
    yield from enter(f"{angle:.1f}".replace(".", ","))
    assert cube().tobytes() == dragged.tobytes()


def scene_ctrl_snaps_and_shift_slows():
    top = lid()
    bpy.context.scene.tool_settings.snap_angle_increment_3d = math.radians(45)
    yield from grab()
    yield from circle(0, 80, ctrl=True)
    yield from p.press("LEFTMOUSE", ctrl=True)
    same(cube()[top, 1:], OPEN)
    yield from p.press("Z", ctrl=True)
    yield from grab()
    yield from circle(0, 90, shift=True)
    yield from p.press("LEFTMOUSE", shift=True)
    close(last_angle(), 9, 1)


def scene_keypad_minus_backspace_arithmetic_and_flip():
    top = lid()
    yield from grab()
    for key in ("NUMPAD_MINUS", "NUMPAD_4", "NUMPAD_7", "BACK_SPACE", "NUMPAD_5", "NUMPAD_ASTERIX"):
        yield from p.press(key)
    yield from p.press("RET")
    assert is_running()
    yield from p.press("F")
    yield from enter("2")
    same(cube()[top, 1:], OPEN)
    assert api.stored_axis().direction == (1, 0, 0)


def scene_a_key_detaches_the_lid():
    lid()
    before = cube()
    for ending, added in (("ESC", []), ("RET", [(-1, 1, 3), (1, 1, 3)])):
        yield from grab()
        yield from circle(0, 30)
        yield from p.press("D")
        yield from p.type_text("90")
        yield from p.press(ending)
        same(cube()[:8], before)
        assert sorted(map(tuple, cube()[8:])) == added
    yield from p.redo(detach=False)
    assert len(cube()) == 8


def scene_cancel_restores_every_bit():
    obj = s.grid(60, rotation_euler=(0.1, 0.2, 0.3), scale=(2, 1.5, 1))
    for key, editing in (("RIGHTMOUSE", False), ("ESC", True)):
        if editing:
            s.pick(s.edit(obj), lambda co: co.x > -0.5)
        before = s.world(obj)
        yield from grab((0, 0, 0))
        yield from circle(0, 100, (0, 0, 0))
        assert abs(s.world(obj) - before).max() > 0.1
        yield from p.press(key)
        assert s.world(obj).tobytes() == before.tobytes()
        assert not bpy.context.scene.axisrot.version


def scene_an_object_turns_around_another_objects_edge():
    s.cube()
    s.link(name="Other", location=(0, 0, 1))
    yield from grab()
    yield from enter("-90")
    close(bpy.data.objects["Other"].location, (0, 1, 2))
    assert [obj.name for obj in bpy.context.selected_objects] == ["Other"]
    yield from p.redo(angle=math.pi / 2)
    close(bpy.data.objects["Other"].location, (0, 1, 0))
    assert api.stored_axis().owner.name == "Cube"


def scene_edge_on_in_an_orthographic_view():
    lid()
    p.area().spaces.active.region_3d.view_perspective = "ORTHO"
    yield from p.look((0, -1, 0.15), (0, 0, 0), 11)
    yield from grab()
    x, y = p.pixel(HINGE)
    for rise in (40, 80, 120):
        yield from p.move((x, y + rise))
    yield from p.press("LEFTMOUSE")
    close(last_angle(), math.degrees(1) / bpy.context.preferences.system.ui_scale, 1)


def scene_the_view_orbits_and_zooms_during_the_drag():
    lid()
    view = p.area().spaces.active.region_3d
    yield from grab()
    yield from circle(0, 60)
    before, rotation, distance = cube(), view.view_rotation.copy(), view.view_distance
    yield from p.press("WHEELUPMOUSE")
    p.send("MIDDLEMOUSE", "PRESS")
    for x in (600, 650, 700):
        yield from p.move((x, 600))
    p.send("MIDDLEMOUSE", "RELEASE")
    yield from p.move((700, 600))
    assert view.view_rotation != rotation and view.view_distance < distance and is_running()
    same(cube(), before)
    yield from p.press("ESC")


def picked(*points, key="A"):
    """The axis that the eyedropper stores for some clicks, or None if it takes none."""
    with p.in_view():
        bpy.ops.axisrot.pick_axis("INVOKE_DEFAULT")
    yield from p.press(key)
    for point in points:
        yield from p.click(p.pixel(point))
    if is_running():
        yield from p.press("ESC")
        return None
    return api.stored_axis()


def scene_hidden_edges_need_xray_and_local_view_counts():
    s.cube()
    behind = (-0.6, 1, -1)
    assert (yield from picked(behind)) is None
    p.area().spaces.active.shading.show_xray = True
    assert (yield from picked(behind)) == api.Axis((1, 0, 0), (0, 1, -1))
    p.area().spaces.active.shading.show_xray = False
    s.cube("Far", location=(0, 30, 0))
    with p.in_view():
        bpy.ops.view3d.localview(frame_selected=False)
    yield from p.wait()
    assert (yield from picked(HINGE)) is None


def scene_normal_two_points_and_stored():
    s.cube()
    assert (yield from picked((1, 0.3, 0.2), key="N")) == api.Axis((1, 0, 0), (1, 0, 0))
    axis = yield from picked((0.97, -1, 0.95), (1, -0.04, -0.97), key="P")
    close([axis.origin, axis.direction], [(1, -1, 1), np.divide((0, 1, -2), 5**0.5)], 1e-12)
    close((yield from picked((3, 3, 3), key="S")).direction, axis.direction, 1e-12)


def scene_the_circle_key_finds_a_rims_center_line():
    bpy.ops.mesh.primitive_cylinder_add(location=(0.5, 0, 0))
    axis = yield from picked((0.5 + math.cos(-1.3), math.sin(-1.3), 1), key="C")
    close([axis.origin, axis.direction], [(0.5, 0, 1), (0, 0, 1)], 1e-6)


def scene_a_rim_needs_no_key_and_j_steps_through_the_guesses():
    bpy.ops.mesh.primitive_cylinder_add(location=(0.5, 0, 0))
    axis = yield from picked((0.5 + math.cos(-1.3), math.sin(-1.3), 1))
    close([axis.origin, axis.direction], [(0.5, 0, 1), (0, 0, 1)], 1e-6)
    lid = s.cube(location=(0.5, 0, 1.1), scale=(1, 0.7, 0.1))
    second = api.joint_axes([lid])[1]
    yield from start()
    for key in ("J", "J", "LEFTMOUSE"):
        yield from p.press(key)
    yield from enter("20")
    close(
        [api.stored_axis().origin, api.stored_axis().direction], [second.origin, second.direction]
    )


def scene_align_by_two_clicks():
    s.cube()
    s.link(name="Hand", location=(2, 0, 0))
    yield from p.ready()
    with p.in_view():
        bpy.ops.axisrot.align("INVOKE_DEFAULT", True)
    for point in ((0.97, -0.97, 1), (1, 0.05, 1)):
        yield from p.click(p.pixel(point))
    close(bpy.data.objects["Hand"].location, (2**0.5, 2**0.5, 0))
    yield from p.redo(target=(1, 1, 0))
    close(bpy.data.objects["Hand"].location, (0, 2, 0))


def scene_the_panel_starts_the_gesture():
    top = lid()
    yield from p.show_sidebar()
    yield from p.click((yield from p.find_button("axisrot.drag")))
    yield from p.click(p.pixel(HINGE))
    yield from enter("90")
    same(cube()[top, 1:], OPEN)


def scene_the_tool_moves_the_axis_and_its_dial_turns():
    for mode in ("OBJECT", "EDIT"):
        obj = s.cube()
        if mode == "EDIT":
            s.pick(s.edit(obj), lambda co: True)
        before = s.world(obj)
        with p.in_view():
            bpy.ops.wm.tool_set_by_id(name="axisrot.tool")
        api.set_axis(api.Axis((0, 0, 1)))
        yield from p.ready()
        yield from p.click(p.pixel(HINGE))
        assert api.stored_axis() == api.Axis((1, 0, 0), (0, 1, 1))

        center = np.array(p.pixel((0, 1, 1)))
        radius = 75 / np.linalg.norm(p.pixel((0.857, 1.514, 1)) - center)
        rim = [
            p.pixel((0, 1 - radius * np.cos(a), 1 + radius * np.sin(a))) for a in np.arange(9) / 8
        ]
        for _ in range(3):
            yield from p.move(rim[0])
        p.send("LEFTMOUSE", "PRESS")
        for spot in rim:
            yield from p.move(spot)
        p.send("LEFTMOUSE", "RELEASE")
        yield from p.wait()
        assert not is_running()
        close(last_angle(), -50, 10)
        turn = api.Rotation.from_degrees(api.stored_axis(), last_angle())
        close(s.world(obj), [turn.apply(point) for point in before])
        s.leave_edit() if mode == "EDIT" else bpy.data.objects.remove(obj)


def scene_the_shortcut_is_free_and_shown_in_the_preferences():
    keymaps = bpy.context.window_manager.keyconfigs["Blender"].keymaps
    taken = [
        keymap.name
        for keymap in keymaps
        for item in keymap.keymap_items
        if item.type == "R" and (item.any or (item.shift and item.alt and not item.ctrl))
        if keymap.space_type in ("EMPTY", "VIEW_3D") and not keymap.is_modal
    ]
    assert len(keymaps["Mesh"].keymap_items) > 20 and not taken, taken
    area = p.area()
    area.type, bpy.context.preferences.active_section = "PREFERENCES", "ADDONS"
    bpy.context.window_manager.addon_search = "Axis Rotate"
    bpy.ops.preferences.addon_expand(module=p.ADDON)
    yield from p.wait(4)
    area.type = "VIEW_3D"
