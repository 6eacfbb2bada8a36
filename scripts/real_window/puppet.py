"""The hands of a play in the real window. This runs inside Blender: see stage.py."""

import inspect
import json
import os
import re
import runpy
import shutil
import sys
import traceback
from collections.abc import Generator, Iterator, Sequence
from pathlib import Path
from typing import Any

import bpy
from bpy_extras.view3d_utils import location_3d_to_region_2d
from mathutils import Vector

Steps = Iterator[None]
Pixel = Sequence[float]

context: Any = bpy.context  # The stubs make every member optional.

ADDON = "bl_ext.user_default.axisrot_addon"
FOLDER = Path(sys.argv[-1])

_pointer = {"x": 400, "y": 400}


def window() -> Any:
    return context.window_manager.windows[0]


def area() -> Any:
    return next(area for area in window().screen.areas if area.type == "VIEW_3D")


def region(kind: str = "WINDOW") -> Any:
    return next(region for region in area().regions if region.type == kind)


def in_view(kind: str = "WINDOW") -> Any:
    return context.temp_override(window=window(), area=area(), region=region(kind))


def wait(steps: int = 2) -> Steps:
    yield from [None] * steps


def look(toward_viewer: Sequence[float], at: Sequence[float], distance: float) -> Steps:
    view = area().spaces.active.region_3d
    view.view_rotation = Vector(toward_viewer).to_track_quat("Z", "Y")
    view.view_location, view.view_distance = at, distance
    yield from wait()


def pixel(point: Sequence[float]) -> Pixel:
    """Where in the window a point of the world is seen."""
    x, y = location_3d_to_region_2d(region(), area().spaces.active.region_3d, point)[:]
    return region().x + x, region().y + y


def send(key: str, value: str, **details: Any) -> None:
    window().event_simulate(key, value, **_pointer, **details)


def move(to: Pixel, **modifiers: bool) -> Steps:
    _pointer.update(x=round(to[0]), y=round(to[1]))
    send("MOUSEMOVE", "NOTHING", **modifiers)
    yield


def press(key: str, text: str = "", **modifiers: bool) -> Steps:
    send(key, "PRESS", **modifiers, **({"unicode": text} if text else {}))
    yield
    send(key, "RELEASE", **modifiers)
    yield


def click(at: Pixel, **modifiers: bool) -> Steps:
    yield from move(at)
    yield
    yield from press("LEFTMOUSE", "", **modifiers)


def type_text(text: str) -> Steps:
    names = ["ZERO", "ONE", "TWO", "THREE", "FOUR", "FIVE", "SIX", "SEVEN", "EIGHT", "NINE"]
    keys = dict(zip("0123456789-.,/", [*names, "MINUS", "PERIOD", "COMMA", "SLASH"]))
    keys |= {"*": "NUMPAD_ASTERIX", "+": "NUMPAD_PLUS", " ": "SPACE", "(": "NINE", ")": "ZERO"}
    for character in text:
        yield from press(keys.get(character, character.upper()), character)


def show_sidebar(*opened: str) -> Steps:
    """Show our tab, with the named subpanels open. Without names, that is the Hinge box."""
    opened = opened or ("hinge",)
    _main, *subpanels = sys.modules[f"{ADDON}.ui.panels"].classes
    for panel in subpanels:
        bpy.utils.unregister_class(panel)
        is_open = panel.__name__.removeprefix("AXISROT_PT_") in opened
        panel.bl_options = set() if is_open else {"DEFAULT_CLOSED"}
        panel.bl_idname = panel.__name__ + "_open" * is_open  # Blender remembers each by its name.
        bpy.utils.register_class(panel)
    area().spaces.active.show_region_ui = True
    yield from wait(4)
    region("UI").active_panel_category = "Edit"
    area().tag_redraw()
    yield from wait(4)


def find_button(command: str, across: float = 0.3) -> Generator[None, None, Pixel]:
    """Run the pointer down the sidebar, until Blender says that it is on the wanted button.

    Args:
        command: A part of an operator's call, or the end of a field's data path.
        across: Where the pointer runs, from 0 at the sidebar's left to 1 at its right.
    """
    sidebar = region("UI")
    for y in range(sidebar.y + sidebar.height - 30, sidebar.y, -15):
        spot = (sidebar.x + sidebar.width * across, y)
        yield from move(spot)
        yield
        with in_view("UI"):
            is_command = command in _copied(bpy.ops.ui.copy_python_command_button)
            data_path = re.sub(r"\[\d\]$", "", _copied(bpy.ops.ui.copy_data_path_button))
            if is_command or data_path.endswith(command):
                return spot
    raise LookupError(f"The sidebar has no enabled button for {command}")


def _copied(copy: Any) -> str:
    """Return what an operator copies from the button under the pointer, or "" if it cannot."""
    return str(context.window_manager.clipboard) if copy.poll() and copy() else ""


def fill_in(field: Pixel, text: str) -> Steps:
    """Click a number field, type a new value, and confirm it."""
    yield from click(field)
    yield from type_text(text)
    yield from press("RET")


def redo(**properties: Any) -> Steps:
    """Change the last operator, by the same route as its redo panel."""
    for name, value in properties.items():
        setattr(context.window_manager.operators[-1].properties, name, value)
    with in_view():
        bpy.ops.ed.undo_redo("EXEC_DEFAULT", True)
    yield from wait()


def ready() -> Steps:
    """Make what a scene has set up the state that undo returns to."""
    bpy.ops.ed.undo_push(message="Ready")
    yield from move((region().x + 100, region().y + 100))
    yield


def photograph(name: str, caption: str = "") -> Steps:
    """The simulated pointer is not on the screen, so its place is noted beside the picture."""
    area().tag_redraw()
    yield from wait(3)
    (FOLDER / f"{name}.json").write_text(json.dumps({**_pointer, "caption": caption}))
    shutil.copy(FOLDER / "Xvfb_screen0", FOLDER / f"{name}.xwd")


def _perform(archive: str, play: str) -> Steps:
    install: Any = bpy.ops.extensions
    install.package_install_files(filepath=archive, repo="user_default", enable_on_install=True)
    results = {}
    for name, scene in runpy.run_path(play).items():
        wanted = name.startswith("scene_") and os.environ.get("AXISROT_SCENE", "") in name
        if wanted and inspect.isgeneratorfunction(scene):
            bpy.ops.wm.read_homefile(use_empty=True)
            yield from wait()
            yield from look((0.6, -1, 0.8), (0, 0, 0), 11)
            try:
                yield from scene()
                results[name] = ""
            except Exception:
                results[name] = traceback.format_exc()
                yield from press("ESC")
            (FOLDER / "results.json").write_text(json.dumps(results))


def _start(archive: str, play: str) -> None:
    sys.dont_write_bytecode = True
    sys.path += [str(Path(__file__).parents[2] / folder) for folder in ("scripts", "tests")]
    view = context.preferences.view
    view.show_splash = view.show_tooltips = view.use_save_prompt = False
    view.smooth_view = 0
    steps = _perform(archive, play)

    def step() -> float | None:
        try:
            next(steps)
        except Exception as error:
            if not isinstance(error, StopIteration):
                traceback.print_exc()
            bpy.ops.wm.quit_blender()
            return None
        return 0.01

    bpy.app.timers.register(step, first_interval=0.5, persistent=True)


if __name__ == "__main__":
    _start(*sys.argv[-3:-1])
