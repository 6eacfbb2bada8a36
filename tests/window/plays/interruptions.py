"""Whatever happens in mid-gesture, nothing is lost."""

import random

import addon_utils
import bpy
import staging as s
from gesturing import HINGE, circle, cube, grab, is_running, lid
from real_window import puppet as p
from staging import same


def interrupted_by(action):
    lid()
    before = cube()
    bpy.ops.ed.undo_push(message="Earlier")
    yield from grab()
    yield from circle(0, 60)
    assert abs(cube() - before).max() > 0.5
    with p.in_view():
        action()
    yield from p.move((500, 400))
    yield from p.wait()
    assert not is_running()
    if bpy.data.objects:
        same(cube(), before)


def scene_undo_during_a_drag():
    yield from interrupted_by(bpy.ops.ed.undo)


def scene_loading_a_file_during_a_drag():
    yield from interrupted_by(lambda: bpy.ops.wm.read_homefile(use_empty=True))


def scene_closing_the_area_during_a_drag():
    yield from interrupted_by(bpy.ops.screen.area_close)


def scene_disabling_the_add_on_during_a_drag():
    with p.in_view():
        bpy.ops.wm.tool_set_by_id(name="axisrot.tool")
    yield from interrupted_by(lambda: addon_utils.disable(p.ADDON, default_set=True))
    addon_utils.enable(p.ADDON, default_set=True)


def scene_leaving_edit_mode_during_a_drag():
    yield from interrupted_by(s.leave_edit)


def scene_changing_the_frame_during_a_drag():
    yield from interrupted_by(lambda: bpy.context.scene.frame_set(5))


def scene_saving_during_a_drag():
    path = str(p.FOLDER / "saved.blend")
    yield from interrupted_by(lambda: bpy.ops.wm.save_as_mainfile(filepath=path, copy=True))
    with bpy.data.libraries.load(path) as (_, wanted):
        wanted.objects = ["Cube"]
    same(s.local(wanted.objects[0]), cube())


def scene_freeing_the_bmesh_during_a_drag():
    lid()
    before = cube()
    yield from grab()
    yield from circle(0, 30)
    s.bmesh_of(bpy.context.object).free()
    yield from circle(30, 60)
    assert is_running() and abs(cube() - before).max() > 0.5
    s.bmesh_of(bpy.context.object).free()
    yield from p.press("ESC")
    same(cube(), before)


KEYS = [
    *"ABCDEFGHIJKLMNOPQRSTUVWXYZ", "TAB", "DEL", "F3", "LEFT_ARROW", "UP_ARROW", "HOME", "ONE",
    "NUMPAD_7", "NUMPAD_PLUS", "ACCENT_GRAVE",
    *["WHEELUPMOUSE", "WHEELDOWNMOUSE", "MIDDLEMOUSE", "LEFTMOUSE", "RIGHTMOUSE"] * 6,
]  # fmt: skip


def mashing(keymap, seed):
    """Random keys and clicks, anywhere, and then Esc."""
    rng, obj = random.Random(seed), s.grid(40, "Cube", scale=(3, 3, 3))
    s.pick(s.edit(obj), lambda co: co.x > -0.5)
    presets = bpy.utils.preset_paths("keyconfig")[0]
    bpy.utils.keyconfig_set(f"{presets}/{keymap}.py")

    def state():
        selected, scene = bpy.data.objects["Cube"].data.total_vert_sel, bpy.context.scene
        return cube().tobytes(), selected, scene.frame_current, scene.cursor.location[:]

    before = state()
    yield from p.ready()
    for _ in range(70):
        if not is_running():  # A right click has cancelled it.
            assert state() == before
            with p.in_view():
                bpy.ops.axisrot.drag("INVOKE_DEFAULT", True, source="CUSTOM", direction=(1, 1, 1))
        key, held = rng.choice(KEYS), {k: rng.random() < 0.3 for k in ("shift", "ctrl", "alt")}
        held["alt"] |= key == "LEFTMOUSE"  # A plain click would confirm.
        yield from p.move((rng.uniform(300, 1250), rng.uniform(200, 700)))
        p.send(key, "PRESS", **held)
        p.send(key, "RELEASE", **held)
    yield from p.press("ESC")
    bpy.utils.keyconfig_set(f"{presets}/Blender.py")
    assert state() == before and not is_running()
    yield from p.ready()
    for step in (bpy.ops.ed.undo, bpy.ops.ed.redo):
        with p.in_view():
            step()
        assert state() == before


def scene_random_input_in_blenders_keymap():
    yield from mashing("Blender", 1)


def scene_random_input_in_the_industry_compatible_keymap():
    yield from mashing("Industry_Compatible", 2)


def scene_alt_click_orbits_only_where_the_keymap_says_so():
    lid()
    presets, view = bpy.utils.preset_paths("keyconfig")[0], p.area().spaces.active.region_3d
    for keymap, orbits in (("Industry_Compatible", True), ("Blender", False)):
        bpy.utils.keyconfig_set(f"{presets}/{keymap}.py")
        yield from p.ready()
        with p.in_view():
            bpy.ops.axisrot.drag("INVOKE_DEFAULT", source="CUSTOM")
        rotation = view.view_rotation.copy()
        yield from p.move(p.pixel(HINGE))
        p.send("LEFTMOUSE", "PRESS", alt=True)
        yield from p.move((500, 500), alt=True)
        p.send("LEFTMOUSE", "RELEASE", alt=True)
        yield from p.wait()
        assert is_running() and (view.view_rotation != rotation) == orbits, keymap
        yield from p.press("ESC")
        assert bpy.context.object.data.total_vert_sel == 4
