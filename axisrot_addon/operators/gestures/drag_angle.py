"""The step in which the selection follows the pointer, or a typed angle."""

from collections.abc import Callable, Sequence

import numpy as np
from bpy.types import Event

from ...core import Axis, Rotation
from ...core.rotation import HANDS
from ...geometry.arrays import Floats, as_float64
from ...geometry.dial import clamp, dial_limits, radial_direction, recenter_axis
from ...geometry.pulling import Pull
from ...scene.access.blender_types import Context
from ...scene.access.hinges import HingeRef
from ...scene.access.units import angle_text, length_text
from ...scene.axes.anchored_axis import AnchoredAxis, as_anchored
from ...scene.turning.movable import Movable, Preview, angle_range_of, center_of, first_warning
from ..support.from_context import chosen_objects
from .angle_input import AngleInput
from .axis_keys import XYZ_KEYS, AxisKeys
from .snapping import Snapping
from .step import Pointer, Sketch, Step
from .wheel_radius import NOTCHES_BY_KEY, WheelRadius

_SEPARATOR = "    "  # between the items of the header, and of the status bar


class DragAngle(Step):
    """The artist drags or types an angle, and sees a preview of the turn.

    Once complete, `axis`, `angle`, `detach` and `radius_value` are what the artist settled on.
    So is `hinge`, which is None unless a hinge turns.
    """

    def __init__(
        self,
        context: Context,
        *,
        get_movables: Callable[[Axis, bool, bool], Sequence[Movable]],
        axis: Axis,
        pivot: Floats,
        hand: str,
        detach: bool | None = None,
        radius: WheelRadius | None = None,
        start_angle: float = 0,
        title: str = "Rotate",
        hinge: HingeRef | None = None,
        arc_start: Floats | None = None,
        pull: Pull | None = None,
    ) -> None:
        """Check that the turn can be made, and start its preview.

        Args:
            get_movables: Returns what turns, given the axis, Detach and whether the hinge turns.
            axis: The axis to start with. Keys can flip it or give it another direction.
            pivot: (3,) the point on the axis that the pointer circles, in world space.
            hand: "RIGHT" or "LEFT".
            detach: Whether to start with Detach on, or None where that is no option.
            radius: What the mouse wheel changes, if anything.
            start_angle: In radians.
            title: The header's first word.
            hinge: The hinge that turns, for as long as the axis stays on its line.
            arc_start: (3,) a point toward which the arc starts, if not the movables' center.
            pull: A point that the hinge drives, by right-handed turns around `axis`. While the
                hinge turns, the pointer pulls that point rather than circle the pivot.
        """
        self.axis = axis
        self.angle = 0.0
        self.detach = detach
        self.radius_value = radius.get() if radius else 0.0
        self.hinge = hinge

        self._scene = context.scene
        self._get_movables = get_movables
        self._start_axis = axis
        self._pivot = pivot
        self._hand = hand
        self._radius = radius
        self._start_radius = self.radius_value
        self._start_hinge = hinge
        self._title = title
        self._arc_start = arc_start
        self._pull = pull

        self._input = AngleInput(context.scene, start_angle)
        self._axis_keys = AxisKeys(context)
        # A hinge's empty takes along all that hangs on it, selected or not.
        turning_objects = [hinge.obj] if hinge and not hinge.bone else chosen_objects(context)
        self._snapping = Snapping(context, turning_objects)
        self._is_grabbing = False  # After B, the next click chooses the point that snaps.
        self._limits: tuple[float, float] | None = None  # of `angle`, where hinges have any
        self._previews: list[Preview] = []
        self._previewed_angle: float | None = None  # None if the preview is out of date
        self._restart_preview()
        self.key_hints = self._key_hints()

    def uses_key(self, event: Event) -> bool:
        if event.type in NOTCHES_BY_KEY:
            return self._radius is not None
        return event.type in ("B", "D", "F", *XYZ_KEYS) or self._input.uses_key(event)

    def press(self, event: Event) -> None:
        if event.type == "F":
            self.axis = self.axis.flipped()
            if self._limits:
                self._limits = dial_limits(self._limits, -1)
            self._previewed_angle = None
        elif event.type == "B":
            self._is_grabbing = bool(self._snapping.elements)
        elif event.type == "D" and self.detach is not None:
            self.detach = not self.detach
            self._restart_preview()
        elif event.type in XYZ_KEYS:
            self._change_direction(event.type)
        elif event.type in NOTCHES_BY_KEY and self._radius:
            self._radius.scroll(NOTCHES_BY_KEY[event.type])
            self.radius_value = self._radius.get()
            self._previewed_angle = None
        else:
            self._input.press(event)

    def update(self, pointer: Pointer, event: Event) -> None:
        axis_at_pivot = recenter_axis(self.axis, self._pivot)
        pull = self._pull if self.hinge else None
        if pull:
            self._input.pull(pointer, event, pull, self._start_sense())
        else:
            self._input.drag(pointer, event, axis_at_pivot, self._spoke, HANDS[self._hand])
        # What is dragged past a limit is dropped, so that the way back starts at once.
        self._input.dragged = clamp(self._input.dragged, self._limits)
        is_snapping = self._is_grabbing or self._snapping.uses_geometry(event)
        if is_snapping and not self._snapping.has_read_scene:
            self._restore_previews()
            self._snapping.read_scene()
            self._restart_preview()
        increment = self._input.increment(event) if self._snapping.uses_increments(event) else 0
        angle = self._wanted_angle(pointer, event, increment)
        self.angle = clamp(self.angle if angle is None else angle, self._limits)

        turn = Rotation(self.axis, self.angle, self._hand)
        if self.angle != self._previewed_angle:
            for preview in self._previews:
                preview.show(turn)
            self._previewed_angle = self.angle

        label = "not a number yet" if angle is None else angle_text(self._scene, self.angle)
        self.header = self._header_text(label)
        self.sketch = Sketch(
            axis=axis_at_pivot,
            spoke=self._spoke,
            hand=self._hand,
            angle=self.angle,
            label=label,
            points=self._snap_points(turn) if is_snapping else [],
            ticks=increment,
            limits=self._limits,
        )
        if pull:
            self.sketch.points.append(pull.path(self._start_sense() * self.angle))
        if self._radius and self._radius.is_drawn:
            self.sketch.reach = (self._center, self.radius_value)

    def confirm(self) -> bool:
        if self._is_grabbing:
            self._is_grabbing = False
            return False
        typed = self._input.typed
        return not typed.text or typed.angle is not None

    def close(self) -> None:
        self._restore_previews()
        if self._radius:
            self._radius.set(self._start_radius)

    def _start_sense(self) -> int:
        """Return 1 if a positive angle is right-handed around the first axis, and otherwise -1."""
        is_flipped = np.dot(self.axis.direction, self._start_axis.direction) < 0
        return HANDS[self._hand] * (-1 if is_flipped else 1)

    def _restart_preview(self) -> None:
        """Take back the preview, and begin one for the present axis and Detach."""
        self._restore_previews()
        movables = self._get_movables(self.axis, bool(self.detach), self.hinge is not None)
        no_turn = Rotation(self.axis, 0)
        for movable in movables:
            movable.check(no_turn)
        self._center = center_of(movables)
        self._limits = dial_limits(angle_range_of(movables, self.axis), HANDS[self._hand])
        self._warning = first_warning(movables, self.axis)
        arc_start = self._center if self._arc_start is None else self._arc_start
        self._spoke = radial_direction(self.axis, arc_start)
        self._snapping.grab_farthest(self.axis, fallback=self._center)
        self._previews = [movable.preview(self.axis) for movable in movables]
        self._previewed_angle = None

    def _restore_previews(self) -> None:
        while self._previews:
            self._previews.pop().restore()

    def _change_direction(self, key: str) -> None:
        """Turn around X, Y or Z through the pivot or, on the third press, the first axis again."""
        self._axis_keys.press(key)
        direction = self._axis_keys.direction
        if direction is None:
            self.axis = self._start_axis
            self.hinge = self._start_hinge
        else:
            self.hinge = None
            self.axis = AnchoredAxis(direction, self._pivot, as_anchored(self._start_axis).owner)
        self._restart_preview()

    def _wanted_angle(self, pointer: Pointer, event: Event, increment: float) -> float | None:
        """Return the typed, snapped or dragged angle, or None if what is typed is no number."""
        if self._is_grabbing:  # The selection waits at its start, where its points were read.
            self._snapping.grab_under(pointer)
            self._input.dragged = 0.0
            return 0.0
        if self._input.typed.text:
            return self._input.typed.angle
        dragged = self._input.dragged
        if not self._is_at_limit(dragged):  # Rounding would keep a limit out of reach.
            dragged = self._input.rounded(event, increment)
        if not self._snapping.uses_geometry(event):
            return dragged
        sign = HANDS[self._hand]
        snapped = self._snapping.snapped_angle(pointer, self.axis, near=sign * dragged)
        return dragged if snapped is None else sign * snapped

    def _is_at_limit(self, angle: float) -> bool:
        return self._limits is not None and angle in self._limits

    def _snap_points(self, turn: Rotation) -> list[Floats]:
        """Return the points to mark: the grabbed one after the turn, and its target."""
        if self._snapping.grabbed is None:
            return []
        points = [as_float64(turn.apply(self._snapping.grabbed))]
        if self._snapping.target is not None:
            points.append(self._snapping.target)
        return points

    def _header_text(self, angle_label: str) -> str:
        if self._is_grabbing:
            return "Click the point to grab"
        title = f"{self._title} Detached" if self.detach else self._title
        typed = f"[{self._input.typed.text}|]  " if self._input.typed.text else ""
        items = [f"{title}: {typed}{angle_label}"]
        if self.hinge:
            items.append(f"Hinge: {angle_text(self._scene, self.hinge.read_angle())}")
        if self._is_at_limit(self.angle) and not self._warning:
            items.append("At the limit")
        if self._axis_keys.label:
            items.append(f"along {self._axis_keys.label}")
        if self._radius:
            items.append(f"Radius: {length_text(self._scene, self.radius_value)}")
        if self._warning:
            items.append(self._warning)
        return _SEPARATOR.join(items)

    def _key_hints(self) -> str:
        snap = "Snap" if self._snapping.elements else "Steps"
        hints = [
            f"Click, Enter: Confirm    Type an Angle    Ctrl: {snap}    Shift: Fine",
            "X, Y, Z: Direction    F: Flip",
        ]
        if self._snapping.elements:
            hints.append("B: Grab a Point")
        if self.detach is not None:
            hints.append("D: Detach")
        if self._radius:
            hints.append("Wheel: Radius")
        hints.append("Esc: Cancel")
        return _SEPARATOR.join(hints)
