"""What hangs on what, on models that are built from boxes."""

import itertools

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from axisrot_addon.geometry.mesh_arrays import TriangleSoup
from axisrot_addon.geometry.parts import part_tree, touch_points

QUADS = np.array(
    [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
)
TRIANGLES = np.concatenate([QUADS[:, :3], QUADS[:, [0, 2, 3]]])


def box(low, high):
    return TriangleSoup(np.array(list(itertools.product(*zip(low, high))), float), TRIANGLES)


def subdivided(soup, times):
    for _ in range(times):
        a, b, c = soup.corners().swapaxes(0, 1)
        ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
        points = np.stack([a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca], axis=1).reshape(-1, 3)
        soup = TriangleSoup(points, np.arange(len(points)).reshape(-1, 3))
    return soup


def carriers(parts, **options):
    names = list(parts)
    tree = part_tree(list(parts.values()), **options)
    return {names[part]: names[carrier] for part, carrier in tree.carriers.items()}


@pytest.mark.parametrize("times", [0, 4])
def test_crossed_bars_touch_where_they_cross_whatever_their_triangles(times):
    lower = subdivided(box((-5, -0.1, -1), (5, 0.1, 0)), times)
    upper = box((1.9, -5, 0.02), (2.1, 5, 1))
    points = touch_points(lower, upper, 0.03)
    np.testing.assert_allclose(points.min(axis=0), (1.9, -0.1, 0.01), atol=0.03)
    np.testing.assert_allclose(points.max(axis=0), (2.1, 0.1, 0.01), atol=0.03)
    assert touch_points(lower, upper, 0.019).shape == (0, 3)


def test_a_rod_touches_a_plate_where_it_cuts_through():
    points = touch_points(box((-5, -5, 0), (5, 5, 1)), box((1, 1, -3), (1.2, 1.2, 3)), 0.01)
    assert set(points[:, 2].round(1)) == {0, 1}
    np.testing.assert_allclose(np.abs(points[:, :2] - 1.1).max(axis=1), 0.1, atol=0.01)


# A model is a dict of parts, each with its carrier and two corners. All stand on z = 0.
CABINET = {
    "body": (None, (0, 0, 0), (1, 0.6, 1)),
    "left": ("body", (0, -0.035, 0), (0.5, -0.005, 1)),
    "right": ("body", (0.5, -0.035, 0), (1, -0.005, 1)),
    "handle": ("left", (0.42, -0.08, 0.4), (0.45, -0.035, 0.6)),
}
NEXT_CABINET = {
    "body 2": (None, (1, 0, 0), (1.6, 0.6, 1)),
    "door 2": ("body 2", (1, -0.035, 0), (1.6, -0.005, 1)),
}
ARM = {
    "foot": (None, (0, 0, 0), (0.2, 0.2, 0.1)),
    "shoulder": ("foot", (0.02, 0.02, 0.1), (0.18, 0.18, 0.3)),
    "upper": ("shoulder", (0.03, 0.18, 0.15), (0.17, 0.32, 0.8)),
    "fore": ("upper", (0.04, 0.06, 0.68), (0.7, 0.18, 0.8)),
    "screw": ("upper", (0.09, 0.17, 0.73), (0.11, 0.34, 0.75)),
    "hand": ("fore", (0.7, 0.06, 0.6), (0.8, 0.18, 0.8)),
}
DOG = {"body": (None, (0, 0, 0.5), (1, 0.3, 0.62))}
for x, (y, outer) in itertools.product((0, 0.9), ((-0.08, -0.14), (0.3, 0.38))):
    DOG[f"thigh {x} {y}"] = ("body", (x, y, 0.25), (x + 0.1, y + 0.08, 0.6))
    DOG[f"shin {x} {y}"] = (f"thigh {x} {y}", (x, outer, 0), (x + 0.1, outer + 0.06, 0.35))
HAND = {"palm": (None, (0, 0, 0), (0.9, 0.3, 0.8))}
for x in (0, 0.3, 0.6):
    HAND[f"finger {x}"] = ("palm", (x, 0, 0.8), (x + 0.3, 0.3, 1.3))
    HAND[f"tip {x}"] = (f"finger {x}", (x, 0, 1.3), (x + 0.3, 0.3, 1.7))
LAPTOP = {
    "keyboard": (None, (0, 0, 0), (1, 0.7, 0.04)),
    "screen": ("keyboard", (0, 0.7, 0), (1, 0.75, 0.75)),
    "key": ("keyboard", (0.4, 0.3, 0.04), (0.46, 0.36, 0.05)),
}
CART = {"body": (None, (0, 0, 0.2), (2, 1, 0.8))}
for x, y in itertools.product((0.1, 1.4), (-0.25, 1.05)):
    CART[f"loose wheel {x} {y}"] = ("body", (x, y, 0), (x + 0.5, y + 0.2, 0.5))
MODELS = {
    "cabinet": CABINET,
    "two cabinets": CABINET | NEXT_CABINET,
    "arm": ARM,
    "dog": DOG,
    "hand": HAND,
    "laptop": LAPTOP,
    "cart": CART,
}


def built(model):
    return {name: box(low, high) for name, (_, low, high) in model.items()}


def truth(model):
    return {name: carrier for name, (carrier, _, _) in model.items() if carrier}


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("floor_thickness", [None, 0, 0.3])
@pytest.mark.parametrize(("scale", "spin"), [(1, 0), (1e-3, 0.5), (1e3, 2)])
def test_each_part_hangs_on_its_carrier(name, floor_thickness, scale, spin):
    parts = built(MODELS[name])
    if floor_thickness is not None:
        back = max(soup.points[:, 1].max() for soup in parts.values())
        parts["floor"] = box((-3, -3, -floor_thickness), (3, back, 0))
        parts["wall"] = box((-3, back, 0), (3, back + 0.1, 3))
    turn = Rotation.from_rotvec((0, 0, spin))
    parts = {
        key: soup._replace(points=scale * turn.apply(soup.points)) for key, soup in parts.items()
    }
    assert carriers(parts) == truth(MODELS[name])


def test_a_folded_arm_does_not_hang_on_its_tip():
    model = ARM | {"tool": ("hand", (0.7, 0.06, 0.09), (0.8, 0.18, 0.6))}
    model["tip"] = ("tool", (0.203, 0.18, 0.095), (0.8, 0.2, 0.115))
    assert carriers(built(model)) == truth(model)


def test_an_arm_keeps_its_base_plate():
    model = ARM | {"plate": (None, (-0.2, -0.2, -0.02), (0.4, 0.4, 0))}
    assert carriers(built(model)) == truth(ARM) | {"foot": "plate"}


def test_a_room_door_hangs_on_its_wall_and_not_on_the_floor():
    sides = [box((-3, 0, 0), (0, 0.1, 2.5)), box((0.9, 0, 0), (3, 0.1, 2.5))]
    parts = {
        "floor": box((-3, -3, 0), (3, 3, 0)),
        "wall": TriangleSoup.joined([*sides, box((0, 0, 2), (0.9, 0.1, 2.5))]),
        "door": box((0, 0, 0), (0.9, 0.04, 2)),
        "handle": box((0.7, -0.06, 1), (0.85, 0, 1.03)),
    }
    assert carriers(parts) == {"door": "wall", "handle": "door"}


def test_a_gate_takes_neither_post_along():
    parts = {
        "left": box((-0.15, 0, 0), (0, 0.15, 1.2)),
        "gate": box((0, 0.05, 0.1), (1.5, 0.1, 1.1)),
        "right": box((1.5, 0, 0), (1.65, 0.15, 1.2)),
    }
    assert list(carriers(parts)) == ["gate"]


def test_a_far_part_hangs_on_nothing():
    assert carriers(built(CABINET) | {"far": box((0, -1, 0.5), (0.2, -0.8, 0.7))}) == truth(CABINET)


def test_a_given_base_and_known_carriers_come_first():
    parts = built(ARM)
    assert carriers(parts, base=5)["shoulder"] == "upper"
    assert carriers(parts, known={4: 3}) == truth(ARM) | {"screw": "fore"}
