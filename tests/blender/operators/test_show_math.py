import math

import bpy
import pytest
import staging as s
from reference import OBLIQUE, turned
from staging import api, close


def test_the_explanation_is_of_the_lids_far_corner():
    s.lid_of(s.cube())
    bpy.ops.axisrot.explain(source="EDGE", angle=math.pi / 2, method="SPLIT")
    assert "(-1, -1, 1) goes to (-1, 1, 3)" in bpy.data.texts[0].as_string()


@pytest.mark.parametrize("editing", [False, True])
def test_copied_python_runs(editing):
    obj = s.cube()
    before = s.world(obj)
    if editing:
        s.pick(s.edit(obj), lambda co: True)
    exec(api.as_python(s.turn(*OBLIQUE)), {})
    close(s.world(obj), turned(before, *OBLIQUE))
