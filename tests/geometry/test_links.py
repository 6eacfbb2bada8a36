"""Which pieces of a model form one link, and where its joint is."""

import machines as m
import numpy as np
import pytest
from machines import Y

from axisrot_addon.geometry.links import Link, Piece, find_links, spare_contacts
from axisrot_addon.geometry.mesh_arrays import TriangleSoup


def pieces_of(model, hinged=(), scale=1):
    names = list(model)
    pieces = []
    for name, ((points, triangles), carrier) in model.items():
        soup = TriangleSoup(scale * points, triangles)
        pieces.append(Piece(soup, names.index(carrier) if carrier else None, name in hinged))
    return pieces


def links_of(model, **options):
    """Return the links by the sorted names of their pieces."""
    names = list(model)
    links = find_links(pieces_of(model, **options))
    return {" ".join(sorted(names[index] for index in link.members)): link for link in links}


def assert_axle(link, point, direction):
    assert abs(np.dot(link.joint.axis.direction, direction)) > 0.9999
    assert np.linalg.norm(link.joint.axis.offset(point)) < 0.01


@pytest.mark.parametrize("scale", [0.001, 1, 1000])
def test_screws_and_covers_ride_but_a_fingertip_turns(scale):
    links = links_of(m.dressed_arm(), scale=scale)
    assert set(links) == {"Bolt Foot", "Cap Cover Upper", "Fore Screw", "Tip"}


def test_a_handle_rides_on_its_door_and_tells_the_side():
    links = links_of(m.cabinet())
    assert {name: link.kind for name, link in links.items()} == {
        "Body": "base",
        "Door Handle": "door",
        "Drawer Knob": "drawer",
    }
    axis = links["Door Handle"].joint.axis
    assert abs(axis.direction[2]) > 0.999
    assert abs(axis.origin[0]) < 0.05


def test_a_tiny_wheel_turns_but_a_badge_of_its_shape_does_not():
    model = {
        "Cart": (m.box((0, 0, 0.05), (4, 2, 1)), None),
        "Wheel": (m.cylinder((0.5, 2, 0.07), Y, 0.04, 0.07), "Cart"),
        "Badge": (m.cylinder((2, 2, 0.6), Y, 0.04, 0.07), "Cart"),
    }
    links = links_of(model)
    assert set(links) == {"Badge Cart", "Wheel"}
    assert_axle(links["Wheel"], (0.5, 0, 0.07), Y)


def test_a_wheel_turns_with_its_hub():
    model = {
        "Cart": (m.box((0, 0, 0.3), (3, 2, 1)), None),
        "Hub": (m.cylinder((0.5, 2, 0.5), Y, 0.1, 0.2), "Cart"),
        "Tire": (m.cylinder((0.5, 2.1, 0.5), Y, 0.2, 0.5), "Hub"),
        "Other": (m.cylinder((0.5, -0.2, 0.5), Y, 0.2, 0.5), "Cart"),
    }
    assert set(links_of(model)) == {"Cart", "Hub Tire", "Other"}


def test_a_joint_may_lie_on_a_motor_that_rides():
    motor = m.joined(
        m.box((-0.2, 0.2, 2.3), (0.2, 0.5, 3.2)), m.cylinder((0, 0.5, 3), Y, 0.1, 0.15)
    )
    arm = m.arm()
    model = {
        "Foot": arm["Foot"],
        "Upper": arm["Upper"],
        "Motor": (motor, "Upper"),
        "Fore": (m.bar(3, 4.5, 0.6, 0.8), "Motor"),
    }
    links = links_of(model)
    assert set(links) == {"Foot", "Motor Upper", "Fore"}
    assert_axle(links["Motor Upper"], (0, 0, 1), Y)
    assert_axle(links["Fore"], (0, 0, 3), Y)


def test_the_sides_of_a_fork_share_a_joint():
    arm = m.arm()
    model = {
        "Foot": arm["Foot"],
        "Left": arm["Upper"],
        "Right": (m.bar(1, 3, -0.4, -0.2), "Foot"),
        "Spacer": (m.box((-0.1, -0.2, 1.9), (0.1, 0, 2.1)), "Left"),
    }
    links = links_of(model)
    assert set(links) == {"Foot", "Left Right Spacer"}


def test_screws_tell_a_cover_from_a_door():
    model = {name: m.cabinet()[name] for name in ("Body", "Door", "Handle")}
    corners = [(x, -0.05, z) for x in (0.02, 0.98) for z in (0.2, 0.5, 0.8)]
    screws = {f"Screw{n}": (m.cylinder(at, Y, 0.07, 0.01), "Door") for n, at in enumerate(corners)}
    assert len(links_of(model)) == 2
    assert len(links_of(model | screws)) == 1


@pytest.mark.parametrize(
    "solid",
    [
        m.box((0.04, 0.05, 0.5), (0.96, 0.56, 0.52)),
        m.box((0, 0.6, 1.3), (1, 0.63, 1.4)),
        m.cylinder((0.1, 0.1, -0.6), m.Z, 0.6, 0.04),
    ],
    ids=["shelf", "trim", "leg"],
)
def test_a_cabinet_may_be_built_of_many_pieces(solid):
    assert len(links_of({"Body": (m.carcass(), None), "Piece": (solid, "Body")})) == 1


def test_a_lid_is_no_shelf():
    lid = m.box((0, 0, 1.4), (1, 0.6, 1.43))
    assert len(links_of({"Body": (m.carcass(), None), "Lid": (lid, "Body")})) == 2


def test_a_motor_within_a_link_rides():
    housing = m.joined(m.bar(1, 3, 0, 0.5, 0.4), m.cylinder((0, 0.05, 2), Y, 0.1, 0.35))
    motor = m.cylinder((0, 0.15, 2), Y, 0.3, 0.35)
    model = {"Foot": m.arm()["Foot"], "Upper": (housing, "Foot"), "Motor": (motor, "Upper")}
    assert set(links_of(model)) == {"Foot", "Motor Upper"}


def test_a_cabinet_stays_on_a_floor_and_keeps_its_door():
    model = {"Floor": (m.box((-20, -20, -0.1), (20, 20, 0)), None)} | m.cabinet()
    model["Body"] = (m.carcass(), "Floor")
    assert set(links_of(model)) == {"Body Floor", "Door Handle", "Drawer Knob"}


def test_a_hinge_that_is_there_makes_a_link_even_of_a_screw():
    assert "Screw" in links_of(m.dressed_arm(), hinged=["Screw"])


def test_contacts_that_would_close_a_loop_are_kept():
    model = m.dressed_arm() | {"Stay": (m.box((0.1, 0.2, 0.4), (0.2, 0.25, 3.1)), "Fore")}
    pieces = pieces_of(model)
    links = [Link(members, "axle") for members in ([0, 7], [1, 4, 6], [2, 5, 8], [3])]
    assert spare_contacts(pieces, links) == [(0, 8)]
