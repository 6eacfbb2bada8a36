"""The step that takes a part and its axis with one click, when nothing is selected."""

from dataclasses import replace
from functools import cache

from bpy.types import Event, Object

from ...core import Axis, AxisRotateError
from ...core.rotation import HANDS
from ...geometry.arrays import Floats, as_float64
from ...geometry.dial import dial_limits, radial_direction, recenter_axis
from ...scene.access.blender_types import Context
from ...scene.access.hinges import HingeRef
from ...scene.axes.grabbing.offers import Offer, Offers
from ...scene.axes.grabbing.part import GrabbedPart
from ...scene.axes.joints import guess_text
from ...scene.turning.posed.hinges import room_to_turn
from ..support.from_context import as_selection, movables_in, picker_in, visible_scene_in
from .axis_keys import XYZ_KEYS
from .pick_axis import PickAxis
from .step import Pointer, Sketch, Step, Surface

# Each of these keeps the highlighted part, and starts the mode that it has in `PickAxis`.
_POINTING_KEYS = ("A", "E", "C", "N", "P", "S", *XYZ_KEYS)


class GrabPart(Step):
    """The artist clicks a part, and gets it with its hinge or with a guess at one.

    For a part without an axis, or after a key that asks for another, the part stays highlighted,
    and a `PickAxis` takes over. The results have the same names as those of that step.
    """

    key_hints = (
        "Click: Grab    J: Next Guess    O: Only This Object    "
        "A, E, C, X, Y, Z, N, P, S: Point at the Axis    F: Flip    Esc: Cancel"
    )

    def __init__(self, context: Context, *, hand: str, flipped: bool) -> None:
        self._context = context
        self._hand = hand
        self._is_flipped = flipped
        self._picker = picker_in(context)
        self._offers = Offers(visible_scene_in(context))
        self._surface = cache(_surface)  # The overlay keeps each one on the graphics card.

        self._offer: Offer | None = None  # the part under the pointer
        self._presses: dict[Offer, int] = {}  # how often J was pressed over each part
        self._is_alone = False  # After O, a handle no longer stands for its door.
        self._clicked: Object | None = None  # the object under the pointer
        self.grip: Floats | None = None  # (3,) the point of it that is under the pointer
        self._axis: Axis | None = None
        self._hinge: HingeRef | None = None  # the hinge that `_axis` is the axis of
        self._picking: PickAxis | None = None

    @property
    def part(self) -> GrabbedPart:
        assert self._offer is not None and self._clicked is not None
        return self._offer.part._replace(clicked=self._clicked)

    @property
    def picked_hinge(self) -> HingeRef | None:
        return self._picking.picked_hinge if self._picking else self._hinge

    @property
    def center(self) -> Floats | None:
        """The (3,) middle of the part, in world space. The arc starts on that side."""
        assert self._offer is not None
        return self._picking.center if self._picking else self._offer.center

    def picked_axis(self) -> Axis:
        if self._picking:
            return self._picking.picked_axis()
        assert self._axis is not None
        return self._axis

    def picked_pivot(self) -> Floats:
        """Return the point on the axis that the arc is drawn around, (3,) in world space."""
        assert self.sketch.axis is not None
        return as_float64(self.sketch.axis.origin)

    def uses_key(self, event: Event) -> bool:
        return event.type in (*_POINTING_KEYS, "F", "H", "J", "O")

    def press(self, event: Event) -> None:
        if self._picking:
            self._picking.press(event)
        elif event.type == "F":
            self._is_flipped = not self._is_flipped
        elif event.type == "O":
            self._is_alone = not self._is_alone
        elif self._offer is None:
            return
        elif event.type == "J":
            self._presses[self._offer] = self._presses.get(self._offer, 0) + 1
        elif event.type == "H":
            self._presses[self._offer] = 0
        elif event.type in _POINTING_KEYS:
            self._start_picking().press(event)

    def update(self, pointer: Pointer, event: Event) -> None:
        self._last_input = (pointer, event)
        if self._picking:
            self._picking.update(pointer, event)
            self._show_picking(self._picking)
            return
        self._picker.set_view(pointer.view, pointer.xray)
        hit = self._picker.face_at(pointer.pixel)
        self._clicked = hit.instance.owner if hit else None
        self.grip = hit.point if hit else None
        self._offer = None
        self._axis = None
        self._hinge = None
        self.header = "Point at a part to grab it"
        self.sketch = Sketch(hand=self._hand)
        try:
            self._offer = self._offers.at(hit, self._is_alone) if hit else None
        except AxisRotateError as error:
            self.header = str(error)
        if self._offer:
            self._show_offer(self._offer)

    def confirm(self) -> bool:
        if self._picking:
            return self._picking.confirm()
        if self._offer and self._axis is None:
            self._start_picking(cause=_why_no_axis(self._offer))
            self.update(*self._last_input)
            return False
        return self._axis is not None

    def _start_picking(self, cause: str = "") -> PickAxis:
        """Keep the highlighted part, and have the artist point at its axis from here on."""
        with as_selection(self._context, self.part):
            self._picking = PickAxis(
                self._context,
                hand=self._hand,
                flipped=self._is_flipped,
                movables=movables_in(self._context),
                cause=cause,
                offers_hinge=self.part.hinge is not None,
            )
        self.key_hints = self._picking.key_hints
        return self._picking

    def _show_picking(self, picking: PickAxis) -> None:
        assert self._offer is not None
        surface = self._surface(self._offer, picking.picked_hinge is not None)
        self.header = picking.header
        self.sketch = replace(picking.sketch, surface=surface)

    def _show_offer(self, offer: Offer) -> None:
        """Choose one of the part's axes, and put it in the header and the sketch."""
        axis = self._choose_axis(offer)
        self.sketch.surface = self._surface(offer, self._hinge is not None)
        if axis is None:
            return
        self._axis = axis.flipped() if self._is_flipped else axis
        self.sketch.axis = recenter_axis(self._axis, offer.center)
        self.sketch.spoke = radial_direction(self._axis, offer.center)
        if self._hinge:
            room = room_to_turn(self._hinge, self._axis)
            self.sketch.limits = dial_limits(room, HANDS[self._hand])

    def _choose_axis(self, offer: Offer) -> Axis | None:
        """Return the axis that J has stepped to: the known one, each guess, and around again."""
        name = offer.part.root.name
        index = self._presses.get(offer, 0)
        has_own_start = offer.axis is not None or bool(offer.why_no_guess)
        if has_own_start and index > 0:
            index %= len(offer.guesses) + 1
        if has_own_start and index == 0 and offer.axis is not None:
            self._hinge = offer.part.hinge
            known = f'the hinge "{self._hinge.name}"' if self._hinge else "the same axis as before"
            self.header = f'Click to turn "{name}" on {known}, or press J for a guess'
            return offer.axis
        if (has_own_start and index == 0) or not offer.guesses:
            self.header = f"{_why_no_axis(offer)}. Click to take it, and then point at an axis"
            return None

        guesses = offer.guesses
        index = (index - 1 if has_own_start else index) % len(guesses)
        self.header = (
            f'{guess_text(guesses, index)}. Click to grab "{name}", or press J for the next'
        )
        self.sketch.is_guess = True
        self.sketch.label = f"Guess {index + 1} of {len(guesses)}"
        return guesses[index].axis


def _why_no_axis(offer: Offer) -> str:
    return offer.why_no_guess or f'Nothing tells where "{offer.part.root.name}" hinges'


def _surface(offer: Offer, on_hinge: bool) -> Surface:
    """Return the faces to highlight, which depend on whether the part turns on its hinge."""
    return Surface(offer.faces if on_hinge else offer.all_faces)
