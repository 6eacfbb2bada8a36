import re
import subprocess
import sys
import tomllib
from pathlib import Path

import addon_utils
import bpy
import pytest
from build import ROOT, build
from sandbox.scratch_blender import ADDON


def test_the_zip_passes_blenders_validator(tmp_path):
    validator = next(Path(bpy.utils.resource_path("LOCAL")).rglob("blender_ext.py"))
    subprocess.run([sys.executable, validator, "validate", build(tmp_path)], check=True)


def traces():
    handlers = [getattr(bpy.app.handlers, name) for name in dir(bpy.app.handlers)]
    menus = [getattr(bpy.types, name) for name in dir(bpy.types) if name.startswith("VIEW3D_MT")]
    hooks = [each for each in handlers if isinstance(each, list)]
    hooks += [getattr(getattr(menu, "draw", None), "_draw_funcs", []) for menu in menus]
    keymaps = bpy.context.window_manager.keyconfigs.addon.keymaps
    return [
        *(name for name in dir(bpy.types) if "AXISROT" in name),
        *(hook.__name__ for each in hooks for hook in each if ADDON in hook.__module__),
        *(
            item.idname
            for keymap in keymaps
            for item in keymap.keymap_items
            if "axisrot" in item.idname
        ),
        *(["Scene.axisrot"] if hasattr(bpy.context.scene, "axisrot") else []),
    ]


def test_disabling_leaves_nothing_and_enabling_warns_of_nothing(capfd):
    def fail(error):
        raise error

    before = traces()
    addon_utils.disable(ADDON, default_set=True, handle_error=fail)
    assert traces() == []
    addon_utils.enable(ADDON, default_set=True, handle_error=fail)
    assert before and sorted(traces()) == sorted(before)
    assert tuple(capfd.readouterr()) == ("", "")
    assert ADDON not in addon_utils._extensions_warnings_get()


@pytest.mark.parametrize(("typed", "tab"), [("Hinges", "Hinges"), (" ", "Edit")])
def test_the_tab_is_a_preference(typed, tab):
    bpy.context.preferences.addons[ADDON].preferences.tab = typed
    assert bpy.types.AXISROT_PT_main.bl_category == tab


@pytest.mark.parametrize("ending", ["pass", "axisrot_addon.unregister()"])
def test_the_plain_package_registers_under_the_bpy_module(ending):
    script = (
        "import axisrot_addon, bpy; axisrot_addon.register()\n"
        "bpy.ops.axisrot.rotate(origin=(1, 0, 0))\n"
        f"print('at', bpy.data.objects['Cube'].location[:]); {ending}"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "at (1.0, -1.0, 0.0)" in done.stdout
    assert done.returncode == 0 and "Traceback" not in done.stderr


def test_the_extension_platforms_rules():
    assert "clipboard" in tomllib.loads((ROOT / "blender_manifest.toml").read_text())["permissions"]
    for path in (ROOT / "axisrot_addon").rglob("*.py"):
        assert not re.search(r"sys\.(modules|path)", path.read_text("utf-8")), path
