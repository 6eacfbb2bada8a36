"""One step of a gesture, and the sketch by which it shows itself."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bpy.types import Event

from ...core import Axis
from ...geometry.arrays import Floats, as_float64
from ...geometry.view import View
from ...scene.access.blender_types import Context

CONFIRM = {"LEFTMOUSE", "RET", "NUMPAD_ENTER", "SPACE"}


@dataclass
class Sketch:
    """What the overlay draws, in world space."""

    axis: Axis | None = None  # with the arc around its origin
    spoke: Floats | None = None  # where the arc starts
    hand: str = "RIGHT"
    angle: float | None = None  # without one, the arc shows the way of a positive angle
    label: str = ""
    segments: Floats | None = None
    points: list[Floats] = field(default_factory=list)
    ticks: float = 0  # the angle between the dial's ticks, if it has any
    reach: tuple[Floats, float] | None = None  # the center and the radius of a ball to outline


class Pointer(NamedTuple):
    """Where the pointer is, and through which view it looks."""

    view: View
    pixel: Floats
    xray: bool
    scale: float  # the interface's

    @classmethod
    def of(cls, context: Context, event: Event) -> "Pointer":
        """In the area's 3D region or, in quad view, the one that the pointer is over."""
        x, y = event.mouse_x, event.mouse_y
        regions = [region for region in context.area.regions if region.type == "WINDOW"]
        region = max(regions, key=lambda r: 0 <= x - r.x < r.width and 0 <= y - r.y < r.height)
        shading = context.space_data.shading
        xray = {"WIREFRAME": shading.show_xray_wireframe, "SOLID": shading.show_xray}
        pixel = as_float64([x - region.x, y - region.y])
        return cls(view_of(region), pixel, xray.get(shading.type, False), ui_scale(context))


class Step:
    """It names its header text and its keys, and keeps its sketch up to date."""

    header = ""
    keys = ""
    sketch = Sketch()

    def follow(self, pointer: Pointer, event: Event) -> None:
        """Catch up with the pointer. Called for every event, after `press`."""

    def press(self, event: Event) -> None:
        """Act on a key."""

    def confirm(self) -> bool:
        """Act on a click or Enter, and return whether the step is complete."""
        return True

    def takes(self, event: Event) -> bool:
        """Whether the step wants a key that would otherwise change the view."""
        return False

    def close(self) -> None:
        """Take back whatever the step has changed."""


def view_of(region: Any) -> View:
    matrix = as_float64(region.data.window_matrix) @ as_float64(region.data.view_matrix)
    return View(matrix, (region.width, region.height))


def ui_scale(context: Context) -> float:
    return context.preferences.system.ui_scale or 1.0
