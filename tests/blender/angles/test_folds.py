import math

import bpy
import numpy as np
import pytest
import staging as s
from mesh_checks import anywhere, panel_degrees
from reference import turned
from staging import api, close, stored

ops = bpy.ops.axisrot
seeds = pytest.mark.parametrize("seed", range(8))


@seeds
@pytest.mark.parametrize("target", [0, 45, 90, 180, 270])
def test_fold_sets_the_angle_whatever_it_was(seed, target):
    rng, obj = np.random.default_rng(seed), s.grid(2)
    flap, start = s.local(obj)[:, 0] > 0.5, rng.uniform(5, 355)
    api.rotate_vertices(obj, s.turn((0, -1, 0), (0, 0, 0), 180 - start), np.flatnonzero(flap))
    anywhere(obj, rng, (1.5, -1.5, 1.5) if seed % 2 else (1, 1, 1))
    bm = s.edit(obj)
    for face in bm.faces:
        if any(flap[vert.index] for vert in face.verts):
            face.select = True
    close(math.degrees(api.fold_angle(obj, api.border_axis(obj))), start, 1e-3)
    ops.fold(source="BORDER", angle=math.radians(target), flip=seed > 3)
    close(s.local(obj)[flap][:, [0, 2]], [(-math.cos(a := math.radians(target)), math.sin(a))] * 3)
    close(abs(panel_degrees()), abs(start - target), 1e-3)


def test_a_cubes_outside_corner_is_270_degrees():
    obj = s.cube()
    s.lid_of(obj)
    axis = stored("EDGE")
    s.leave_edit()
    assert api.fold_angle(obj, axis) == pytest.approx(1.5 * math.pi)
    assert api.fold_rotation(obj, axis, math.pi).angle == math.pi / 2


def test_align():
    obj = s.link(location=(1, 0, 0))
    ops.align(start=(1, 0, 0), target=(0, 2, 5))
    close([*obj.location, panel_degrees()], (0, 1, 0, 90))
    for seed in range(20):
        rng = np.random.default_rng(seed)
        (direction, origin, start), degrees = rng.normal(size=(3, 3)), rng.uniform(-179, 179)
        target = origin + 3 * (turned(start, direction, origin, degrees) - origin) + direction
        turn = api.align_rotation(api.Axis(direction, origin), start, target)
        close(math.degrees(turn.angle), degrees, 1e-9)
