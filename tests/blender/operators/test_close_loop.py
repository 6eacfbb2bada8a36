"""The Close Loop operator, and what Hinge All says of loops."""

import math
from cmath import rect
from types import SimpleNamespace

import bpy
import machines
import numpy as np
import pytest
from linkages import FourBar, bar, pin, rocker_pin, spot
from staging import addon, api, link, mesh, select


def solid(name, shape):
    points, triangles = shape
    return mesh(points, triangles.tolist(), name=name)


def flat_bar(name, start, end, layer):
    """A bar with round ends between two complex points of the XZ plane."""
    points, triangles = machines.bar(0, abs(end - start), 0.2 * layer, 0.2 * layer + 0.2)
    flat = start + (points[:, 0] + 1j * points[:, 2]) * (end - start) / abs(end - start) / 1j
    return solid(name, (np.column_stack([flat.real, points[:, 1], flat.imag]), triangles))


def modeled_four_bar():
    tip, joint = rect(1, 1.8), rocker_pin(1.8)
    return [
        solid("Base", machines.box((-1, 0, -2), (4, 0.2, 0.5))),
        flat_bar("Crank", 0, tip, 1),
        flat_bar("Coupler", tip, joint, 2),
        flat_bar("Rocker", 3.2, joint, 1),
    ]


def close_on_pin(linkage, **options):
    select(linkage.coupler, linkage.rocker)
    axis = pin(linkage.joint)
    return bpy.ops.axisrot.close_loop(origin=axis.origin, direction=axis.direction, **options)


def test_the_crank_leads_unless_another_is_named():
    linkage = FourBar()
    assert close_on_pin(linkage) == {"FINISHED"}
    assert linkage.error(range(-7, 7)) < 1e-3

    linkage = FourBar()
    close_on_pin(linkage, leader=linkage.rocker_hinge.obj.name)
    assert linkage.leader.leader == linkage.rocker_hinge
    linkage.rocker_hinge.angle = 0.3
    assert abs(spot(linkage.coupler) - 3.2 - (rocker_pin(0) - 3.2) * rect(1, 0.3)) < 1e-3


def test_an_unknown_leader_and_a_wrong_selection_are_refused():
    linkage = FourBar()
    with pytest.raises(RuntimeError, match='no hinge "Nothing"'):
        close_on_pin(linkage, leader="Nothing")
    select(linkage.coupler)
    assert not bpy.ops.axisrot.close_loop.poll()


@pytest.mark.filterwarnings("ignore:Unsure of")
def test_hinge_all_names_the_parts_that_joints_guess_then_joins():
    parts = modeled_four_bar()
    with pytest.warns(UserWarning, match="Close Loop") as caught:
        api.add_hinges(parts, base=parts[0])
    (message,) = [str(each.message) for each in caught if "Close Loop" in str(each.message)]
    named = [part for part in parts if f'"{part.name}"' in message]
    assert len(named) == 2

    select(*named)
    crank = api.hinge_of(parts[1])
    bpy.ops.axisrot.close_loop(source="JOINT", leader=crank.obj.name)
    joint = rocker_pin(1.8)
    for angle in range(7):
        crank.angle = angle
        expected = rocker_pin(1.8 - angle * crank.axis.direction[1])
        for part in parts[2:]:
            x, _, z, _ = np.array(part.matrix_world) @ (joint.real, 0, joint.imag, 1)
            assert abs(complex(x, z) - expected) < 1e-3
    assert api.add_hinges(parts, base=parts[0]) == []


def test_joints_guess_along_a_cylinder_slides():
    base = solid("Base", machines.box((-1, -1, -1), (3, 1, -0.5)))
    arm = solid("Arm", machines.box((0, -0.1, 2.1), (2, 0.1, 2.3)))
    barrel = solid("Barrel", machines.cylinder((2, 0, 0), machines.Z, 1.2, 0.2))
    rod = solid("Rod", machines.cylinder((2, 0, 0.8), machines.Z, 1.2, 0.1))
    rod.parent = arm
    for part, origin in ((barrel, (2, 0, 0)), (rod, (2, 0, 2)), (arm, (0, 0, 2))):
        part.parent = part.parent or base
        api.add_hinge([part], api.Axis((0, -1, 0), origin))
    select(barrel, rod)
    bpy.ops.axisrot.close_loop(source="JOINT")
    api.hinge_of(arm).angle = 0.5
    expected = np.angle(2j + rect(2, 0.5) - 2) - math.pi / 2
    assert api.hinge_of(barrel).angle == pytest.approx(expected, abs=1e-4)


def test_j_guesses_the_pin_between_the_two_parts():
    select(*modeled_four_bar()[2:])
    step = addon("operators.hinges.loops")._PickPin(bpy.context)
    view = addon("geometry.view").View(np.diag([0.1, 0.1, -0.1, 1]), (2000, 2000))
    event = SimpleNamespace(type="J", unicode="", ctrl=False, shift=False, oskey=False)
    step.press(event)
    step.update(addon("operators.gestures.step").Pointer(view, np.zeros(2), False, 1.0), event)
    assert step.confirm()
    x, _, z = step.picked_axis().origin
    assert abs(complex(x, z) - rocker_pin(1.8)) < 1e-3


def test_a_pin_across_the_leader_turns_where_it_cannot_slide():
    bend = 0.6
    cross, shaft = link(name="Cross"), link(name="Shaft")
    inner = api.add_hinge([cross], api.Axis((0, 1, 0)))
    leader = api.Hinge(api.add_hinge([inner], api.Axis((1, 0, 0))))
    output = api.Hinge(api.add_hinge([shaft], api.Axis((math.cos(bend), math.sin(bend), 0))))
    select(cross, shaft)
    bpy.ops.axisrot.close_loop(direction=(0, 0, 1), pointed=True)
    leader.angle = 1
    assert math.tan(output.angle) == pytest.approx(math.tan(1) / math.cos(bend), abs=1e-3)


def test_the_crank_stands_in_for_a_motor_whose_ratio_never_repeats():
    linkage = FourBar()
    _, motor = bar(-2, -1, "Motor")
    api.link_hinges(motor, linkage.leader, -17 / 23)
    assert close_on_pin(linkage) == {"FINISHED"}
    linkage.leader = motor
    assert linkage.error(range(-70, 70, 9), lambda t: rocker_pin(-17 / 23 * t)) < 1e-3


def test_a_hinge_that_turns_all_around_leads_rather_than_one_that_locks():
    joint = rocker_pin(0)
    rocker, _ = bar(3.2, joint, "Rocker")
    coupler, _ = bar(joint, 1, "Coupler", rocker)
    crank, crank_hinge = bar(0, 1, "Crank")
    select(coupler, crank)
    bpy.ops.axisrot.close_loop(origin=pin(1).origin, direction=pin(1).direction)
    crank_hinge.angle = 10
    assert abs(spot(rocker) - rocker_pin(10)) < 1e-3


def test_j_finds_a_pin_that_is_an_object_of_its_own():
    first = solid("First", machines.box((-2, 0, -0.2), (0.3, 0.1, 0.2)))
    second = solid("Second", machines.box((-0.2, 0.1, -0.3), (0.2, 0.2, 3)))
    solid("Pin", machines.cylinder((0.05, -0.05, -0.04), machines.Y, 0.3, 0.08))
    solid("Knob", machines.cylinder((-1, -0.2, 0), machines.Y, 0.2, 0.08))
    link(bpy.data.curves.new("Nothing", "CURVE"), "Empty Curve")
    guesses = addon("scene.building.hinges.loops.guesses")
    visible = addon("operators.support.from_context").visible_scene_in(bpy.context)
    axis = guesses.propose_pins(first, second, visible)[0].axis
    assert np.abs(axis.direction) == pytest.approx((0, 1, 0), abs=1e-3)
    assert axis.offset((0.05, 0, -0.04)) == pytest.approx((0, 0, 0), abs=1e-3)
