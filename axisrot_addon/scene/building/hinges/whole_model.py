"""Hinge All: parenting a model's objects link by link, with a hinge between each two links.

Nothing moves, so every world matrix stays valid, and the view layer is updated only at the end.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from bpy.types import Object, Scene, ViewLayer

from ....geometry.links import Link, find_links
from ....geometry.links.riders import SURE
from ....geometry.loops.pins import spare_axles
from ...access.relations import is_in_hierarchy, shear_warnings
from ...access.visible import VisibleScene
from ...axes.joints import opening_axis
from .. import parenting
from ..rollback import Rollback, all_or_nothing
from . import mounts
from .adding import insert_hinge
from .display import show_arrow
from .loops.guesses import are_joined
from .model import Model, read_model


class HingedModel(NamedTuple):
    """What Hinge All has done.

    Attributes:
        base: The object that stays still.
        hinges: The new hinges' empties, each after the one that it hangs on.
        warnings: What the artist should check.
    """

    base: Object
    hinges: list[Object]
    warnings: list[str]


def add_hinges(
    objects: Sequence[Object],
    base: Object | None,
    visible_scene: VisibleScene,
    scene: Scene,
    view_layer: ViewLayer,
    progress: Callable[[float], None] = lambda share: None,
) -> HingedModel:
    """Give each link of a model a hinge on the part that carries it.

    Args:
        objects: The model's objects, in an up-to-date view layer.
        base: The object that stays still, or None to have it guessed.
        progress: Is called now and then with the share of the work that is done.
    """
    model = read_model(objects, base, visible_scene)
    links = find_links(model.pieces, progress)

    hinges: dict[Link, Object] = {}
    with all_or_nothing() as rollback:
        for link in links:
            outermost = _hang_link(model, link, rollback)
            if link.joint is not None and not model.pieces[link.members[0]].is_hinged:
                children = parenting.checked_hinge_children(outermost)
                axis = opening_axis(link.joint)
                hinges[link] = insert_hinge(children, axis, scene, view_layer, rollback)
        view_layer.update()
        for link, hinge in hinges.items():
            parts = [model.objects[index] for index in link.members]
            show_arrow(hinge, mounts.own_mount(hinge), parts)

    warnings = _warnings(model, links, hinges)
    warnings += _loop_warnings(model, links)
    warnings += shear_warnings(filter(None, model.holders), "Apply the parent's scale first")
    return HingedModel(model.objects[0], list(hinges.values()), warnings)


def _hang_link(model: Model, link: Link, rollback: Rollback) -> list[Object]:
    """Parent a link's pieces to their carriers, and return the holders that hang on another link.

    Those get one parent, so that one hinge can take them all.
    """
    outermost: list[Object] = []
    members = set(link.members)
    for index in link.members:
        holder = model.holders[index]
        carrier_index = model.pieces[index].carrier
        if holder is None or carrier_index is None:
            continue
        carrier = model.objects[carrier_index]
        is_outermost = carrier_index not in members
        if is_outermost and outermost:
            _attach(holder, outermost[0].parent or carrier, rollback)
        elif not is_in_hierarchy(holder, {carrier}):
            _attach(holder, carrier, rollback)
        if is_outermost:
            outermost.append(holder)
    return outermost


def _attach(child: Object, parent: Object, rollback: Rollback) -> None:
    if child.parent != parent:
        parenting.checked_hinge_children([child])
        parenting.attach(child, parent, rollback)


def _warnings(model: Model, links: list[Link], hinges: dict[Link, Object]) -> list[str]:
    """Name the hinges that are unsure, and the objects that got none for a reason."""
    unsure = [
        hinge for link, hinge in hinges.items() if link.joint and link.joint.confidence < SURE
    ]
    drawers = [model.objects[link.members[0]] for link in links if link.kind == "drawer"]
    findings = (
        (unsure, "Unsure of {}. Check each, and use Move Axis or Remove in the Hinge box"),
        (drawers, "Left fixed, since a drawer slides: {}. For a door, use Add Hinge"),
        (model.far, "Left alone, too far from the others or standing by itself: {}"),
        (model.faceless, "Left alone, without visible faces: {}"),
    )
    return [text.format(_names(found)) for found, text in findings if found]


def _loop_warnings(model: Model, links: list[Link]) -> list[str]:
    """Name the parts that share an axle which got no hinge, because it would close a loop."""
    # What was left fixed on the base may be a piston, which only looks fixed to its cylinder.
    left_fixed = {index for link in links if link.joint is None for index in link.members}
    warnings = []
    for pair in spare_axles(model.pieces, links):
        part, other = sorted(pair, key=left_fixed.__contains__)
        first, second = model.objects[part], model.objects[other]
        if are_joined(first, second):
            continue
        text = (
            f'"{first.name}" and "{second.name}" share a second axle, which would close a loop. '
            "Select the two, and use Close Loop"
        )
        if other in left_fixed and model.pieces[other].carrier is not None:
            text += f'. If "{second.name}" slides, first parent it to "{first.name}" and hinge it'
        warnings.append(text)
    return warnings


def _names(objects: Iterable[Object]) -> str:
    return ", ".join(f'"{obj.name}"' for obj in objects)
