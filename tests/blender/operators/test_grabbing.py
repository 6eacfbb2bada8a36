"""Grabbing a part with nothing selected: what is offered for it, and what then turns."""

import math
from types import SimpleNamespace

import bpy
import machines
import numpy as np
import pytest
import staging as s
from reference import turned
from staging import api, close

GrabPart = s.addon("operators.gestures.grab_part").GrabPart
Pointer = s.addon("operators.gestures.step").Pointer
View = s.addon("geometry.view").View

FRONT = View([(0.1, 0, 0, 0), (0, 0, 0.1, 0), (0, 0.1, 0, 0), (0, 0, 0, 1)], (4000, 4000))
ABOVE = View(np.diag([0.1, 0.1, -0.1, 1]), (4000, 4000))
DOOR, HANDLE, DRAWER = (0.4, 0, 0.5), (0.88, 0, 0.5), (0.2, 0, 1.2)


def built(model):
    objects = {
        name: s.mesh(points, triangles.tolist(), name=name)
        for name, ((points, triangles), _) in model.items()
    }
    s.select()
    return objects


def send(step, point, key="", view=FRONT):
    event = SimpleNamespace(type=key, ctrl=False)
    if key:
        step.press(event)
    step.update(Pointer(view, view.pixels(point), False, 1.0), event)
    return step


def hover(point, view=FRONT):
    return send(GrabPart(bpy.context, hand="RIGHT", flipped=False), point, view=view)


def names(step):
    return {obj.name for obj in step.part.objects}


def turn(step, degrees):
    """Click, and run the operator as the end of the gesture and the redo panel do."""
    assert step.confirm()
    axis = step.picked_axis()
    source = "HINGE" if step.picked_hinge else "CUSTOM"
    custom = s.custom(axis.direction, axis.origin, degrees)
    assert bpy.ops.axisrot.drag(grabbed=step.part.to_json(), source=source, **custom) == {
        "FINISHED"
    }
    assert not bpy.context.selected_objects
    return axis


@pytest.mark.parametrize("point", [DOOR, HANDLE])
def test_a_door_is_grabbed_by_itself_or_its_handle_and_a_positive_angle_opens(point):
    cabinet = built(machines.cabinet())
    body = s.world(cabinet["Body"])
    step = hover(point)
    assert names(step) == {"Door", "Handle"} and step.sketch.is_guess
    close(step.sketch.surface.faces.points.min(axis=0), (0, -0.1, 0))
    turn(step, 90)
    assert s.world(cabinet["Handle"])[:, 1].max() < -0.8
    assert np.abs(s.world(cabinet["Door"])[:, 0]).max() < 0.1
    s.same(s.world(cabinet["Body"]), body)


def test_o_takes_the_handle_alone():
    built(machines.cabinet())
    step = send(hover(HANDLE), HANDLE, "O")
    assert names(step) == {"Handle"}
    assert names(send(step, HANDLE, "O")) == {"Door", "Handle"}


def test_a_link_takes_along_what_is_beyond_it_and_is_worked_out_once():
    arm = built(machines.dressed_arm())
    step = hover((0, 0, 2))  # on the cover
    assert names(step) == set(arm) - {"Foot", "Bolt"}
    close(step.picked_axis().offset((0, 5, 1)), 0, 1e-3)
    surface = step.sketch.surface
    assert names(send(step, (0, 0, 3.5))) == {"Fore", "Tip", "Screw"}
    assert send(step, (0, 0, 2.7)).sketch.surface is surface


def test_j_steps_through_the_guesses_and_comes_around():
    built(machines.cabinet())
    step = hover(DOOR)
    count = int(step.sketch.label.split()[-1])
    axes = [send(step, DOOR, "J").picked_axis() for _ in range(count)]
    assert count > 1 and len({(axis.direction, axis.origin) for axis in axes}) == count
    assert step.sketch.label == f"Guess 1 of {count}"


def test_another_key_keeps_the_part_and_points_at_an_axis():
    built(machines.cabinet())
    step = send(send(hover(DOOR), DOOR, "E"), (0.3, -0.04, 1.4))
    assert names(step) == {"Door", "Handle"} and step.sketch.surface and step.confirm()
    close(np.abs(step.picked_axis().direction), (1, 0, 0))
    close(step.picked_axis().origin[2], 1.4)


def test_a_base_is_taken_whole_and_asks_for_an_axis():
    arm = built(machines.dressed_arm())
    step = hover((0.6, 0, 0.2))
    assert step.sketch.axis is None and not step.confirm()
    assert names(step) == set(arm) and "Click an edge" in step.header
    assert send(step, (0.6, -1, 0)).confirm()


def test_a_drawer_asks_for_an_axis_and_empty_space_takes_nothing():
    built(machines.cabinet())
    step = hover((5, 0, 5))
    assert not step.confirm() and step.sketch.surface is None
    assert not send(step, DRAWER).confirm() and names(step) == {"Drawer", "Knob"}


def test_a_cabinet_on_a_floor_is_taken_without_the_floor():
    floor = {"Floor": (machines.box((-6, -6, -0.1), (6, 6, 0)), None)}
    built(floor | machines.cabinet())
    assert names(hover((0.5, 0.3, 1.4), ABOVE)) == set(machines.cabinet())
    assert names(hover(HANDLE)) == {"Door", "Handle"}
    assert names(hover((4, 4, 0), ABOVE)) == {"Floor"}


def test_a_part_that_stands_open_gets_the_axis_that_it_was_turned_around():
    cabinet = built(machines.cabinet())
    step = send(hover(HANDLE), HANDLE, "J")
    axis = turn(step, 20)
    for obj in cabinet.values():
        obj.location.x += 2
    again = hover(s.world(cabinet["Handle"]).mean(axis=0))
    assert names(again) == {"Door", "Handle"} and not again.sketch.is_guess
    s.is_line(
        again.picked_axis(),
        np.add(axis.origin, (2, 0, 0)),
        np.add(axis.origin, (2, 0, 0)) + axis.direction,
    )


def test_the_axis_is_forgotten_when_the_origin_changes():
    cabinet = built(machines.cabinet())
    turn(hover(DOOR), 0)
    s.select(cabinet["Door"])
    bpy.ops.object.origin_set(type="ORIGIN_GEOMETRY")
    s.select()
    assert hover(DOOR).sketch.is_guess


def test_a_hinge_comes_before_any_guess_and_turns_by_its_own_angle():
    cabinet = built(machines.cabinet())
    axis = api.Axis((0, 0, 1), (1, -0.04, 0))
    hinge = api.add_hinge([cabinet["Door"], cabinet["Handle"]], axis, limits=(0, 2))
    s.select()
    step = hover(HANDLE)
    assert names(step) == {"Door", "Handle"} and not step.sketch.is_guess
    close(step.sketch.limits, (0, 2))
    assert send(step, HANDLE, "J").picked_hinge is None and step.sketch.is_guess
    turn(send(step, HANDLE, "H"), 40)
    close(hinge.rotation_euler.z, math.radians(40))


def test_a_loose_handle_leads_to_the_hinge_of_its_door():
    cabinet = built(machines.cabinet())
    hinge = api.add_hinge([cabinet["Door"]], api.Axis((0, 0, -1), (0, -0.04, 0)))
    s.select()
    step = hover(HANDLE)
    assert step.picked_hinge.obj == hinge and names(step) == {"Door"}


def test_a_part_is_not_torn_off_a_hinge_that_cannot_follow():
    arm = built(machines.arm())
    api.add_hinge([arm["Tip"]], api.Axis((0, 1, 0), (0, 0, 4.5)))
    s.select()
    tip = s.world(arm["Tip"])
    turn(hover((0, 0, 3.5)), 30)
    close(s.world(arm["Tip"]), tip)


def strip_with_two_flaps():
    """Three squares along X. The second hinges on the first, and the third on the second."""
    points = [(x, y, 0) for x in range(4) for y in (0, 1)]
    strip = s.mesh(points, [(2 * x, 2 * x + 2, 2 * x + 3, 2 * x + 1) for x in range(3)])
    for x in (1, 2):
        s.pick(s.edit(strip), lambda co, x=x: co.x >= x)
        api.add_hinge([strip], api.Axis((0, -1, 0), (x, 0, 0)), use_bone=True)
        s.leave_edit()
    s.select()
    return strip


@pytest.mark.parametrize("crease", [1, 2])
def test_a_flap_turns_on_its_own_bone(crease):
    strip = strip_with_two_flaps()
    expected = s.world(strip)
    beyond = expected[:, 0] > crease
    expected[beyond] = turned(expected[beyond], (0, -1, 0), (crease, 0, 0), 50)
    step = hover((crease + 0.9, 0.5, 0), ABOVE)
    close(step.sketch.surface.faces.points[:, 0].min(), crease)
    turn(step, 50)
    shown = strip.evaluated_get(bpy.context.evaluated_depsgraph_get())
    close(s.world(shown), expected)


def test_the_still_panel_of_a_rigged_mesh_has_no_hinge():
    strip_with_two_flaps()
    step = hover((0.9, 0.5, 0), ABOVE)
    assert step.picked_hinge is None and not step.confirm()
    assert not send(step, (0.5, 0, 0), view=ABOVE).picked_hinge


def test_a_deleted_part_is_refused():
    cabinet = built(machines.cabinet())
    grabbed = hover(DOOR).part.to_json()
    bpy.data.objects.remove(cabinet["Door"])
    with pytest.raises(RuntimeError, match="has been deleted"):
        bpy.ops.axisrot.drag(grabbed=grabbed, angle=1)
