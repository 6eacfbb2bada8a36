"""One vertex that is not a number, as a broken import leaves it."""

import math

import bpy
import pytest
import staging as s
from reference import camera
from staging import api

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

LINE = s.custom((0, 1, 0), (-2, 0, 0), 40)
REFUSAL = '"Broken" has a vertex whose position is not a number'


def broken(**placing):
    obj = s.cube("Broken", **placing)
    obj.data.vertices[7].co.x = math.nan
    return obj


@pytest.mark.parametrize(
    ("command", "options"),
    [
        ("extrude", LINE),
        ("swing", LINE),
        ("set_axis", {"source": "JOINT"}),
        ("set_axis", {"source": "CIRCLE"}),
        ("set_axis", {"source": "BORDER"}),
    ],
)
def test_a_command_that_measures_the_selection_refuses_it_by_name(command, options):
    s.cube(location=(0, 0, -2))
    bm = s.edit(obj := broken())
    s.pick(bm, lambda co: co.z > 0)
    before = s.local(obj)
    with pytest.raises(RuntimeError, match=REFUSAL):
        getattr(bpy.ops.axisrot, command)(**options)
    s.same(s.local(obj), before)


def test_whole_objects_are_refused_too():
    sound, obj = s.cube(location=(0, 0, -2)), broken()
    for work in (
        lambda: api.joint_axes([obj]),
        lambda: api.swing_rotation([obj], s.turn((0, 1, 0), (-2, 0, 0), 90)),
        lambda: api.poses_rotation(sound, obj),
    ):
        with pytest.raises(api.AxisRotateError, match=REFUSAL):
            work()


def test_a_broken_bystander_hinders_nothing():
    s.cube(location=(0, 0, -2))
    lid = s.cube("Lid")
    matrix, size = camera((3, -5, 4))
    clip = matrix @ (0, -1, 1, 1)
    pixel = (clip[:2] / clip[3] + 1) / 2 * size

    def answers():
        picked = api.Picker(bpy.data.objects).axis(matrix, size, pixel)
        swung = api.swing_rotation([lid], s.turn((0, 1, 0), (1, 0, -1), 270))
        return api.joint_axes([lid])[0], picked, swung.angle

    before = answers()
    broken(location=(0, 40, 0))
    assert answers() == before
