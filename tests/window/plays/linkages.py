import math

import bpy
import gesturing as g
import numpy as np
import staging as s
from real_window import puppet as p
from scenery import mechanisms
from scenery.mechanisms import CRANK, ROD
from staging import api


def piston_x(angle):
    return CRANK * math.cos(angle) + math.sqrt(ROD**2 - (CRANK * math.sin(angle)) ** 2)


def engine():
    """An engine whose crank is turned by 1 radian, with nothing selected."""
    crank, rod, piston, cylinder = mechanisms.engine()
    bpy.context.view_layer.update()
    for child, parent in ((rod, crank), (piston, rod)):
        child.parent = parent
        child.matrix_parent_inverse = parent.matrix_world.inverted()
    for part, x in ((crank, 0), (rod, CRANK), (piston, CRANK + ROD)):
        api.add_hinge([part], api.Axis((0, -1, 0), (x, 0, 0)))
    api.close_loop(api.hinge_of(crank), piston, cylinder, api.Axis((1, 0, 0), (0, 0, 0)), True)
    api.hinge_of(crank).angle = 1
    s.select()
    yield from p.look((0.2, -1, 0.3), (1, 0, 0), 7)


def crank_angle():
    return api.hinge_of(bpy.data.objects["Crank"]).angle


def on_piston(angle):
    return p.pixel((piston_x(angle) + 0.22, 0.06, 0.2))


def on_rod(angle):
    crank_pin = np.array([CRANK * math.cos(angle), -0.04, CRANK * math.sin(angle)])
    return p.pixel(0.6 * crank_pin + 0.4 * np.array([piston_x(angle), -0.04, 0]))


def scene_a_grabbed_piston_stays_under_the_pointer_and_its_turn_can_be_redone():
    yield from engine()
    yield from g.start()
    yield from p.click(on_piston(1))
    for angle in (1.4, 1.8, 2.2):
        yield from p.move(on_piston(angle))
        assert abs(crank_angle() - angle) < 0.03
    yield from p.photograph("pulled")
    yield from p.press("RET")
    assert abs(crank_angle() - 2.2) < 0.03

    yield from p.redo(angle=3)
    assert abs(crank_angle() - 4) < 1e-5
    yield from p.press("Z", ctrl=True)
    assert abs(crank_angle() - 1) < 1e-5


def scene_a_grabbed_rod_goes_all_the_way_around_by_either_hand():
    yield from engine()
    bpy.context.scene.axisrot.hand = "LEFT"
    yield from g.start()
    yield from p.click(on_rod(1))
    for angle in np.linspace(1, -7, 17):
        yield from p.move(on_rod(angle))
        assert abs(crank_angle() - angle) < 0.05
    yield from p.press("ESC")
    assert abs(crank_angle() - 1) < 1e-5


def scene_a_selected_piston_takes_a_typed_angle_for_its_crank():
    yield from engine()
    s.select(bpy.data.objects["Piston"])
    yield from g.grab((0, 0, 1.5))
    yield from g.enter("200")
    assert abs(crank_angle() - 1 - math.radians(200)) < 1e-5
    yield from p.press("R", shift=True)
    assert abs(crank_angle() - 1 - math.radians(400)) < 1e-5


def scene_a_small_gear_is_dragged_close_around_its_hub():
    gear = mechanisms.gear("Gear", 12, 0, mechanisms.STEEL)
    api.add_hinge([gear], api.Axis((0, -1, 0)))
    s.select()
    yield from p.look((0, -1, 0), (0, 0, 0), 25)
    x, y = p.pixel((0, 0, 0))
    yield from g.start()
    yield from p.click((x + 20, y))
    for angle in np.radians([20, 45, 70, 90]):
        yield from p.move((x + 25 * math.cos(angle), y + 25 * math.sin(angle)))
    yield from p.press("RET")
    assert abs(api.hinge_of(gear).angle - math.pi / 2) < 0.1
