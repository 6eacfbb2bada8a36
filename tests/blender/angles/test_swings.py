import math

import bpy
import pytest
import staging as s
from mesh_checks import joined, panel_degrees, primitive
from staging import AWKWARD, api, close, same

ops = bpy.ops.axisrot


def plank_and_wall():
    s.grid(9, "Floor", scale=(5, 5, 5))
    wall = s.grid(
        4, "Wall", location=(1, 0, 0), rotation_euler=(0, math.pi / 2, 0), scale=(3, 3, 3)
    )
    return wall, s.cube("Plank", location=(-0.05, 0, 1), scale=(0.05, 0.3, 1))


def test_swing_leans_a_plank_on_a_visible_wall():
    wall, plank = plank_and_wall()
    limit = s.turn((0, 1, 0), (0, 0, 0), 120)
    close(math.degrees(api.swing_rotation([plank], limit, gap=0.2).angle), 23.578, 0.01)
    wall.hide_set(True)
    close(math.degrees(api.swing_rotation([plank], limit).angle), 90, 0.01)
    wall.hide_set(False)
    plank.parent = s.link(name="Handle")
    ops.swing(direction=(0, -1, 0), angle=2, hand="LEFT")
    close(s.world(plank)[:, 0].max(), 1)
    close(panel_degrees(), -30, 0.01)


@pytest.mark.parametrize(
    ("degrees", "cause"), [(20, "Nothing is hit within 20°"), (-20, '"Floor"')]
)
def test_a_swing_with_nowhere_to_go_moves_nothing(degrees, cause):
    _, plank = plank_and_wall()
    before = s.matrix(plank)
    with pytest.raises(api.AxisRotateError, match=cause):
        api.swing_rotation([plank], s.turn((0, 1, 0), (0, 0, 0), degrees))
    ops.swing(direction=(0, 1, 0), angle=math.radians(degrees))
    same(s.matrix(plank), before)


def test_a_flap_swings_shut_on_its_own_mesh():
    obj = s.grid(4, **{**AWKWARD, "scale": (1, 1, 1)})
    s.pick(s.edit(obj), lambda co: co.x > 0.4)
    ops.swing(source="BORDER", angle=6)
    close(panel_degrees(), 180, 0.01)
    close(s.local(obj)[:, 0].max(), 0.5)


def test_a_wire_cutter_is_no_obstacle():
    _, plank = plank_and_wall()
    for display in ("WIRE", "BOUNDS"):
        s.cube(location=(0.5, 0, 1), scale=(0.2, 1, 0.5), display_type=display)
    close(
        math.degrees(api.swing_rotation([plank], s.turn((0, 1, 0), (0, 0, 0), 90)).angle), 30, 0.01
    )


@pytest.mark.filterwarnings("ignore:.*cuts into")
def test_a_free_hinge_lets_a_heel_and_a_knuckle_pass():
    s.cube("Frame", location=(0.5, 0.6, 0), scale=(0.8, 0.5, 1))
    primitive("cylinder", radius=0.05, vertices=8)
    leaf = s.cube("Door", location=(0.45, 0.05, 0), scale=(0.55, 0.05, 0.9))
    door = joined(leaf, primitive("cylinder", radius=0.051, vertices=8, depth=1))
    api.rotate_objects([door], s.turn((0, 0, 1), (0, 0, 0), -60))
    limit = s.turn((0, 0, 1), (0, 0, 0), 120)
    close(math.degrees(api.swing_rotation([door], limit, free_hinge=True).angle), 60, 0.01)
    ops.swing(angle=2, free_hinge=True)
    close(panel_degrees(), 60, 0.01)
