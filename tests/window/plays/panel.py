import math

import bpy
import numpy as np
import staging as s
from real_window import puppet as p
from staging import api, close, same


def scene_the_panels_draw_in_each_mode_with_each_source():
    subpanels = [name[11:] for name in dir(bpy.types) if name.startswith("AXISROT_PT_")]
    yield from p.show_sidebar(*(name for name in subpanels if name != "main"))
    settings = bpy.context.scene.axisrot
    for prepare in (
        lambda: None,
        s.link,
        s.cube,
        lambda: s.edit(bpy.data.objects["Cube"]),
        lambda: s.lid_of(bpy.data.objects["Cube"]),
        lambda: bpy.ops.object.mode_set(mode="SCULPT"),
    ):
        prepare()
        for source in settings.bl_rna.properties["source"].enum_items:
            settings.source = source.identifier
            p.area().tag_redraw()
            yield
    assert p.region("UI").active_panel_category == "Edit"


def scene_click_rotate_then_redo_then_undo():
    s.cube()
    top = s.lid_of(bpy.context.object)
    before = s.local(bpy.context.object)
    yield from p.show_sidebar()
    yield from p.ready()
    yield from p.click((yield from p.find_button("axisrot.rotate")))
    same(s.local(bpy.data.objects["Cube"])[top, 1:], [(1, 3), (1, 1)] * 2)
    yield from p.redo(angle=math.pi)
    same(s.local(bpy.data.objects["Cube"])[top, 1:], [(3, 1), (1, 1)] * 2)
    yield from p.redo(angle=math.pi / 2, hand="LEFT", source="CUSTOM")
    same(s.local(bpy.data.objects["Cube"])[top, 1:], [(1, -1), (1, 1)] * 2)
    yield from p.ready()
    yield from p.press("F9")
    yield from p.press("ESC")
    for _ in range(2):
        yield from p.press("Z", ctrl=True)
    same(s.local(bpy.data.objects["Cube"]), before)


def scene_select_the_face_shift_click_the_hinge_and_rotate():
    obj = s.cube()
    top = s.local(obj)[:, 2] > 0
    s.edit(obj)
    yield from p.show_sidebar()
    yield from p.ready()
    yield from p.press("THREE")
    yield from p.click(p.pixel((0, 0, 1)))
    yield from p.press("TWO")
    yield from p.click(p.pixel((0.3, 1, 1)), shift=True)
    yield from p.click((yield from p.find_button("axisrot.rotate")))
    same(s.local(obj)[top, 1:], [(1, 3), (1, 1)] * 2)


def scene_a_stored_axis_turns_another_object_and_survives_undo():
    s.lid_of(s.cube())
    yield from p.show_sidebar()
    yield from p.ready()
    yield from p.click((yield from p.find_button("axisrot.set_axis", across=0.8)))
    s.leave_edit()
    s.link(name="Other", location=(0, 0, 1))
    yield from p.ready()
    yield from p.click((yield from p.find_button("axisrot.rotate")))
    close(bpy.data.objects["Other"].location, (0, 1, 2))
    yield from p.press("Z", ctrl=True)
    close(bpy.data.objects["Other"].location, (0, 0, 1))
    bpy.data.objects["Cube"].location.z = 4
    close(api.stored_axis().origin, (0, 1, 5))


def scene_f3_finds_the_command_in_both_modes():
    s.lid_of(s.cube())
    for mode in ("EDIT", "OBJECT"):
        bpy.ops.object.mode_set(mode=mode)
        before = s.world(bpy.context.object)
        yield from p.ready()
        yield from p.press("F3")
        yield from p.type_text("rotate around edge")
        yield from p.press("RET")
        assert abs(s.world(bpy.context.object) - before).max() > 1


def scene_copied_python_is_on_the_clipboard():
    obj = s.cube(location=(1, 0, 0))
    with p.in_view():
        bpy.ops.axisrot.copy_python()
    yield
    exec(bpy.context.window_manager.clipboard, {})
    close(obj.location, (0, 1, 0))


def scene_auto_keying_uses_the_active_keying_set():
    obj, scene = s.cube(location=(1, 0, 0)), bpy.context.scene
    scene.tool_settings.use_keyframe_insert_auto = True
    scene.tool_settings.use_keyframe_insert_keyingset = True
    scene.keying_sets_all.active = scene.keying_sets_all["Location"]
    with p.in_view():
        bpy.ops.axisrot.rotate()
    yield
    obj.location = obj.rotation_euler = (0, 0, 0)
    scene.frame_set(2)
    close([obj.location, obj.rotation_euler], [(0, 1, 0), (0, 0, 0)])


def scene_each_command_has_a_button_a_redo_and_one_undo_step():
    yield from p.show_sidebar("find", "build")

    def state():
        return [(obj.name, s.world(obj).round(4).tolist()) for obj in bpy.data.objects if obj.data]

    s.grid(1, "Ceiling", location=(0, 0, 2), scale=(9, 9, 9))
    s.lid_of(s.cube())
    for command, change in (
        ("fold", {"angle": math.pi}),
        ("swing", {"gap": 0.1}),
        ("extrude", {"segments": 3}),
        ("copies", {"count": 2}),
    ):
        before = state()
        yield from p.ready()
        yield from p.click((yield from p.find_button(f"axisrot.{command}")))
        first = state()
        yield from p.redo(**change)
        assert before != first != state() != before, command
        yield from p.press("Z", ctrl=True)
        assert state() == before, command


def scene_a_hinge_with_redo_and_undo():
    s.lid_of(s.cube())
    s.leave_edit()
    yield from p.ready()
    yield from p.press("F3")
    yield from p.type_text("add hinge")
    yield from p.press("RET")
    yield from p.redo(use_limits=True, use_keys=True)
    bpy.context.scene.frame_set(25)
    close(s.matrix(bpy.data.objects["Cube"])[:3, 3], (0, 0, 2))
    yield from p.press("Z", ctrl=True)
    assert bpy.data.objects.keys() == ["Cube"]


def scene_bones_and_lattices_draw_and_undo():
    yield from p.show_sidebar("find", "build", "math")
    bpy.context.scene.axisrot.source = "STORED"
    for add, mode, select, position in (
        ("ARMATURE", "EDIT", "armature", lambda obj: obj.data.edit_bones[0].tail),
        ("ARMATURE", "POSE", "pose", lambda obj: obj.pose.bones[0].tail),
        ("LATTICE", "EDIT", "lattice", lambda obj: obj.data.points[0].co_deform),
    ):
        bpy.ops.object.add(type=add) if add == "LATTICE" else bpy.ops.object.armature_add()
        bpy.ops.object.mode_set(mode=mode)
        getattr(bpy.ops, select).select_all(action="SELECT")
        api.set_axis(api.Axis((1, 0, 0)))
        x, y, z = position(bpy.context.object)
        yield from p.ready()
        yield from p.press("R", shift=True, alt=True)
        for key in ("S", "RET", "NINE", "ZERO", "RET"):
            yield from p.press(key)
        close(position(bpy.context.object), (x, -z, y))
        yield from p.press("Z", ctrl=True)
        close(position(bpy.context.object), (x, y, z))
        s.leave_edit()


def scene_an_axis_stored_in_edit_mode_takes_part_in_undo():
    s.lid_of(s.cube())
    yield from p.ready()
    with p.in_view():
        bpy.ops.axisrot.set_axis("EXEC_DEFAULT", True, source="EDGE")
    axis = api.stored_axis()
    yield from p.press("TAB")
    yield from p.press("Z", ctrl=True)
    assert bpy.context.mode == "EDIT_MESH" and api.stored_axis() == axis
    with p.in_view():
        bpy.ops.axisrot.set_axis("EXEC_DEFAULT", True, source="STORED", flip=True)
    yield from p.redo(flip=True)
    assert api.stored_axis() == axis.flipped()
    yield from p.press("Z", ctrl=True)
    assert api.stored_axis() == axis


def scene_the_edge_context_menu_has_the_command():
    top = s.lid_of(obj := s.cube())
    bpy.ops.mesh.select_mode(type="EDGE")
    yield from p.ready()
    with p.in_view():
        bpy.ops.wm.search_single_menu(
            "INVOKE_DEFAULT", menu_idname="VIEW3D_MT_edit_mesh_context_menu"
        )
    yield from p.type_text("rotate around edge")
    yield from p.press("RET")
    same(s.local(obj)[top, 1:], [(1, 3), (1, 1)] * 2)


def axis_pixels():
    """How much of the screen is pure magenta."""
    yield from p.photograph("overlay")
    data = (p.FOLDER / "overlay.xwd").read_bytes()
    return data.count(bytes([255, 0, 255, 0])) + data.count(bytes([255, 0, 255, 255]))


def scene_the_overlay_takes_the_theme_and_the_scale_and_keeps_out_of_the_way():
    preferences, space = bpy.context.preferences, p.area().spaces.active
    preferences.themes[0].user_interface.gizmo_secondary = (1, 0, 1)
    api.set_axis(api.Axis((0, 0, 1)))
    unused = yield from axis_pixels()
    yield from p.show_sidebar()
    shown = yield from axis_pixels()
    preferences.view.ui_scale = 1.5
    larger = yield from axis_pixels()
    preferences.view.ui_scale, space.overlay.show_overlays = 1, False
    hidden = yield from axis_pixels()
    assert max(unused, hidden) + 200 < shown < larger / 1.5, (unused, hidden, shown, larger)


def scene_the_overlay_follows_the_source_and_the_selection():
    bpy.context.preferences.themes[0].user_interface.gizmo_secondary = (1, 0, 1)
    obj = s.cube()
    yield from p.show_sidebar()
    nothing_to_read = yield from axis_pixels()
    bpy.context.scene.axisrot.source = "CURSOR"
    cursor = yield from axis_pixels()
    bpy.context.scene.axisrot.source = "EDGE"
    s.edit(obj)
    yield from p.ready()
    yield from p.press("TWO")
    yield from p.click(p.pixel((0.3, 1, 1)))
    edge = yield from axis_pixels()
    assert nothing_to_read + 200 < min(cursor, edge), (nothing_to_read, cursor, edge)


def sidebar_pixels(name):
    """The sidebar's pixels without its tabs, with row 0 at the window's bottom."""
    yield from p.move((p.region().x + 100, p.region().y + 100))
    yield from p.photograph(name)
    width, height, sidebar = p.window().width, p.window().height, p.region("UI")
    data = (p.FOLDER / f"{name}.xwd").read_bytes()[-4 * width * height :]
    screen = np.frombuffer(data, np.uint8).reshape(height, width, 4)[::-1]
    return screen[:, sidebar.x + 20 : sidebar.x + sidebar.width - 50, :3].astype(int)


def scene_sidebar_buttons_stay_in_place():
    obj, settings = s.cube(), bpy.context.scene.axisrot
    yield from p.show_sidebar()
    _, rotate = yield from p.find_button("axisrot.rotate")
    _, add_hinge = yield from p.find_button("axisrot.add_hinge")
    below_the_box = range(add_hinge - 280, add_hinge - 150)
    rows = [*range(rotate - 25, rotate), *range(add_hinge - 5, add_hinge + 20), *below_the_box]
    first = yield from sidebar_pixels("first")
    hinge_all = np.s_[add_hinge - 20 : add_hinge + 20, first.shape[1] // 2 - 10 :]

    def fold_a_net():
        s.pick(s.edit(s.grid(2)), lambda co: abs(co.x) < 0.1)
        bpy.ops.axisrot.mark_fold()
        bpy.ops.axisrot.fold_net()

    for name, change in {
        "local_axis": lambda: setattr(settings, "source", "CURSOR"),
        "long_note": lambda: setattr(settings, "source", "POSES"),
        "stored": lambda: bpy.ops.axisrot.set_axis(origin=(-0.075, 1, 12.5), direction=(1, 1, 0)),
        "hinge": lambda: bpy.ops.axisrot.add_hinge(),
        "limits": lambda: (s.select(obj), bpy.ops.axisrot.limit_hinge(action="ADD")),
        "net": fold_a_net,
        "changed_marks": lambda: bpy.ops.axisrot.mark_fold(angle=1),
    }.items():
        change()
        now = yield from sidebar_pixels(name)
        assert (now != first).any(), name
        # The panel lets the scene shine through a little. Text that moves changes far more.
        changes = abs(now - first)
        if bpy.context.mode == "EDIT_MESH":
            changes[hinge_all] = 0  # That one button is grayed out there.
        assert changes[rows].max() < 40, name


def scene_sidebar_fields_of_a_hinge_stop_at_the_limits_and_take_keys():
    scene = bpy.context.scene
    s.cube()
    bpy.ops.axisrot.add_hinge(origin=(1, 1, 0), use_limits=True)
    name = bpy.context.object.name

    def degrees_seen():
        return math.degrees(bpy.data.objects[name].matrix_world.to_euler().z)

    yield from p.show_sidebar()
    yield from p.ready()
    angle = yield from p.find_button("rotation_euler")
    lowest = yield from p.find_button("min_z")
    yield from p.fill_in(angle, "300")
    close(degrees_seen(), 90, 1e-3)
    yield from p.fill_in(angle, "10")
    yield from p.press("Z", ctrl=True)
    close(degrees_seen(), 90, 1e-3)

    yield from p.fill_in(angle, "10")
    yield from p.move(angle)
    p.send("LEFTMOUSE", "PRESS")
    for distance in (10, 20, 200, 400):
        yield from p.move((angle[0] - distance, angle[1]))
    p.send("LEFTMOUSE", "RELEASE")
    yield from p.wait()
    assert bpy.data.objects[name].rotation_euler.z == 0

    for typed, kept in (("20", 0), ("-400", -269), ("-30", -30)):
        yield from p.fill_in(lowest, typed)
        close(math.degrees(bpy.data.objects[name].constraints[0].min_z), kept, 1e-3)

    yield from p.move(angle)
    yield from p.press("I")
    scene.frame_set(10)
    scene.tool_settings.use_keyframe_insert_auto = True
    yield from p.fill_in(angle, "300")
    for frame, expected in ((1, 0), (10, 90)):
        scene.frame_set(frame)
        close(degrees_seen(), expected, 1e-3)


def scene_sidebar_field_of_a_bone_hinge_stops_at_the_limits():
    s.lid_of(s.cube())
    bpy.ops.axisrot.add_hinge(source="EDGE", use_limits=True)
    yield from p.show_sidebar()
    yield from p.ready()
    yield from p.fill_in((yield from p.find_button("rotation_euler")), "300")
    (rig,) = (obj for obj in bpy.data.objects if obj.type == "ARMATURE")
    close(max(bone.rotation_euler.y for bone in rig.pose.bones), math.pi / 2)


def scene_sidebar_buttons_keep_what_the_redo_panel_set():
    s.grid(1, "Ceiling", location=(0, 0, 2), scale=(9, 9, 9))
    s.lid_of(s.cube())
    yield from p.show_sidebar("find")
    swing = yield from p.find_button("axisrot.swing")

    def press_swing():
        yield from p.ready()
        yield from p.click(swing)
        return bpy.context.window_manager.operators[-1].properties

    assert (yield from press_swing()).free_hinge
    yield from p.redo(gap=0.25, free_hinge=False)
    yield from p.press("Z", ctrl=True)
    used = yield from press_swing()
    assert (used.gap, used.free_hinge) == (0.25, False)
    yield from p.photograph("remembered")
    yield from p.press("Z", ctrl=True)
    bpy.context.scene.axisrot.gap = 0.5
    p.area().tag_redraw()
    assert (yield from press_swing()).gap == 0.5
    yield from p.redo(gap=0, free_hinge=True)
