"""One step of a gesture, the pointer that it follows, and the sketch that it has drawn."""

from dataclasses import dataclass, field
from typing import NamedTuple, cast

from bpy.types import Event, Region, RegionView3D, View3DShading

from ...core import Axis
from ...geometry.arrays import Floats, as_float64
from ...geometry.mesh_arrays import TriangleSoup
from ...geometry.view import View
from ...scene.access.blender_types import Context


@dataclass(frozen=True, eq=False)
class Surface:
    """World-space faces to tint. They are sent to the graphics card once, so use it again."""

    faces: TriangleSoup


@dataclass
class Sketch:
    """What the overlay draws, in world space and radians."""

    axis: Axis | None = None  # an arrow, with an arc around its origin
    spoke: Floats | None = None  # (3,) the direction from the axis to where the arc starts
    hand: str = "RIGHT"
    angle: float | None = None  # Without one, the arc shows the direction of a positive angle.
    label: str = ""  # the text beside the arc
    segments: Floats | None = None  # (n, 2, 3) lines to highlight
    points: list[Floats] = field(default_factory=list)  # (3,) each, to mark
    ticks: float = 0  # the angle between the dial's ticks, or 0 for none
    reach: tuple[Floats, float] | None = None  # the center and radius of proportional editing
    limits: tuple[float, float] | None = None  # the lowest and the highest that `angle` can be
    surface: Surface | None = None  # the part that would turn
    is_guess: bool = False  # A guessed axis is dashed.


class Pointer(NamedTuple):
    """Where the pointer is, and through which view it looks."""

    view: View
    pixel: Floats  # (2,) from the region's lower left corner
    xray: bool  # whether the viewport shows what is behind surfaces
    ui_scale: float  # the factor for distances in pixels

    @classmethod
    def from_event(cls, context: Context, event: Event) -> "Pointer":
        """Locate the pointer in the area's 3D region or, in quad view, the one that it is over."""
        regions = [region for region in context.area.regions if region.type == "WINDOW"]
        hovered = [region for region in regions if is_pointer_over(region, event)]
        region = hovered[0] if hovered else regions[0]
        pixel = as_float64([event.mouse_x - region.x, event.mouse_y - region.y])
        return cls(view_of(region), pixel, _is_xray(context.space_data.shading), ui_scale(context))


class Step:
    """One thing that a gesture asks of the artist. `GestureRunner` calls these methods."""

    header = ""  # the text in the viewport's header
    key_hints = ""  # the text in the status bar
    sketch = Sketch()

    def uses_key(self, event: Event) -> bool:
        """Return whether the step wants this key, which might otherwise change the view."""
        return False

    def press(self, event: Event) -> None:
        """Act on a key."""

    def update(self, pointer: Pointer, event: Event) -> None:
        """Bring the result, the header and the sketch up to date: on each event, after `press`."""

    def confirm(self) -> bool:
        """Act on a click or Enter, and return whether the step is complete."""
        return True

    def close(self) -> None:
        """Take back whatever the step has changed, whether it was completed or canceled."""


def is_pointer_over(region: Region, event: Event) -> bool:
    x = event.mouse_x - region.x
    y = event.mouse_y - region.y
    return 0 <= x < region.width and 0 <= y < region.height


def view_of(region: Region) -> View:
    """Return a 3D region's projection from world space to pixels."""
    view_3d = cast(RegionView3D, region.data)
    matrix = as_float64(view_3d.window_matrix) @ as_float64(view_3d.view_matrix)
    return View(matrix, (region.width, region.height))


def ui_scale(context: Context) -> float:
    """Return the interface's scale, or 1 where Blender has no window and gives 0."""
    return context.preferences.system.ui_scale or 1.0


def _is_xray(shading: View3DShading) -> bool:
    if shading.type == "WIREFRAME":
        return shading.show_xray_wireframe
    return shading.type == "SOLID" and shading.show_xray
