"""The step in which the selection follows the pointer, or a typed angle."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from bpy.types import Event

from ...core import Axis, Rotation
from ...core.rotation import HANDS
from ...geometry.arrays import Floats, as_float64
from ...geometry.dial import radial_direction, recenter_axis
from ...scene.access.blender_types import Context
from ...scene.access.units import angle_text, length_text
from ...scene.axes.anchored_axis import AnchoredAxis, as_anchored
from ...scene.axes.scene_split import SceneSplit
from ...scene.turning.movable import Movable, Preview, center_of, first_warning
from ..from_context import chosen_objects
from .angle_input import AngleInput
from .axis_keys import KEYS, AxisKeys
from .pointing import picker_in
from .snapping import Snap
from .step import Pointer, Sketch, Step

_NOTCHES = {"WHEELDOWNMOUSE": 1, "PAGE_UP": 1, "WHEELUPMOUSE": -1, "PAGE_DOWN": -1}


class Radius(NamedTuple):
    """A property for the wheel to change, by a tenth for each notch as in Blender's Rotate."""

    owner: Any
    name: str
    least_step: float = 0  # With one, it can go down to zero and up from there.

    is_reach: bool = True  # so that it is drawn as a ball around what turns

    @property
    def value(self) -> float:
        return float(getattr(self.owner, self.name))

    def set(self, value: float) -> None:
        setattr(self.owner, self.name, value)

    def turn(self, notches: int) -> None:
        step = max(abs(self.value * (1.1**notches - 1)), self.least_step)
        self.set(max(0, self.value + notches * step))


class Turn(Step):
    """Once complete, `axis`, `angle`, `detach` and `size` are what the artist has settled on."""

    title = "Rotate"

    def __init__(
        self,
        context: Context,
        movables: Callable[[bool], Sequence[Movable]],
        axis: Axis,
        pivot: Floats,
        hand: str,
        detach: bool | None = None,
        radius: Radius | None = None,
        angle: float = 0,
    ) -> None:
        """`movables` gives what turns, with or without detaching. The pointer circles `pivot`.

        `detach` is None where that is no option, and `size` is the last value of the `radius`.
        """
        self.axis, self.angle, self.detach = axis, 0.0, detach
        self.size = self._first_size = radius.value if radius else 0.0
        self._scene, self._movables, self._radius = context.scene, movables, radius
        self._first_axis, self._pivot, self._hand = axis, pivot, hand
        self._input, self._axis_keys = AngleInput(context.scene), AxisKeys(context)
        self._input.dragged = angle
        self._snap = Snap(
            context.scene.tool_settings,
            lambda: SceneSplit(picker_in(context).instances, chosen_objects(context)),
        )
        self._is_grabbing = False
        self._previews: list[Preview] = []
        self._shown: float | None = None
        self._start()
        offered = {
            "Click, Enter: Confirm    Type an Angle    Ctrl: Steps    Shift: Fine": True,
            "X, Y, Z: Direction    F: Flip": True,
            "B: Grab a Point": self._snap.kinds,
            "D: Detach": detach is not None,
            "Wheel: Radius": radius,
            "Esc: Cancel": True,
        }
        self.keys = "    ".join(text for text, applies in offered.items() if applies)

    def takes(self, event: Event) -> bool:
        wheel = self._radius is not None and event.type in _NOTCHES
        return wheel or event.type in ("B", "D", "F", *KEYS) or self._input.takes(event)

    def press(self, event: Event) -> None:
        if event.type == "F":
            self.axis, self._shown = self.axis.flipped(), None
        elif event.type == "B":
            self._is_grabbing = bool(self._snap.kinds)
        elif event.type == "D" and self.detach is not None:
            self.detach = not self.detach
            self._start()
        elif event.type in KEYS:
            self._swap_direction(event.type)
        elif event.type in _NOTCHES and self._radius:
            self._radius.turn(_NOTCHES[event.type])
            self.size, self._shown = self._radius.value, None
        else:
            self._input.press(event)

    def follow(self, pointer: Pointer, event: Event) -> None:
        pivoted = recenter_axis(self.axis, self._pivot)
        self._input.follow(pointer, event, pivoted, self._spoke, HANDS[self._hand])
        step = self._input.increment(event) if event.ctrl != self._snap.in_steps else 0
        angle = self._angle(pointer, event, step)
        self.angle = self.angle if angle is None else angle
        turn = Rotation(self.axis, self.angle, self._hand)
        if self.angle != self._shown:
            for preview in self._previews:
                preview.show(turn)
            self._shown = self.angle

        label = "not a number yet" if angle is None else angle_text(self._scene, self.angle)
        self.header = "Click the point to grab" if self._is_grabbing else self._summary(label)
        self.sketch = Sketch(pivoted, self._spoke, self._hand, self.angle, label, ticks=step)
        if self._radius and self._radius.is_reach:
            self.sketch.reach = self._center, self.size
        if self._snap.grabbed is not None:
            points = as_float64(turn.apply(self._snap.grabbed)), self._snap.target
            self.sketch.points = [point for point in points if point is not None]

    def confirm(self) -> bool:
        was_grabbing, self._is_grabbing = self._is_grabbing, False
        typed = self._input.typed
        return not was_grabbing and (not typed.text or typed.angle is not None)

    def close(self) -> None:
        self._restore()
        if self._radius:
            self._radius.set(self._first_size)

    def _start(self) -> None:
        self._restore()
        movables, turn = self._movables(bool(self.detach)), Rotation(self.axis, 0)
        for movable in movables:
            movable.check(turn)
        self._center, self._warning = center_of(movables), first_warning(movables, self.axis)
        self._spoke = radial_direction(self.axis, self._center)
        self._snap.grab_farthest(self.axis, otherwise=self._center)
        self._previews = [movable.preview(self.axis) for movable in movables]
        self._shown = None

    def _restore(self) -> None:
        while self._previews:
            self._previews.pop().restore()

    def _swap_direction(self, key: str) -> None:
        self._axis_keys.press(key)
        self.axis, direction = self._first_axis, self._axis_keys.direction
        if direction is not None:
            self.axis = AnchoredAxis(direction, self._pivot, as_anchored(self.axis).owner)
        self._start()

    def _angle(self, pointer: Pointer, event: Event, step: float) -> float | None:
        if self._is_grabbing:
            self._snap.grab(pointer)
            self._input.dragged = 0.0
            return 0.0
        if self._input.typed.text:
            return self._input.typed.angle
        sign, dragged = HANDS[self._hand], self._input.rounded(event, step)
        snapped = None if event.ctrl else self._snap.angle(pointer, self.axis, sign * dragged)
        return dragged if snapped is None else sign * snapped

    def _summary(self, label: str) -> str:
        text, along = self._input.typed.text, self._axis_keys.name
        title = f"{self.title} Detached" if self.detach else self.title
        parts = (
            f"{title}: {f'[{text}|]  ' if text else ''}{label}",
            f"along {along}" if along else "",
            f"Radius: {length_text(self._scene, self.size)}" if self._radius else "",
            self._warning,
        )
        return "    ".join(filter(None, parts))
