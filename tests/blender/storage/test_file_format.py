"""files/ holds one .blend file for each version of the format. Each must open, whole, for good."""

from pathlib import Path

import bpy
from staging import api

FILES = Path(__file__).parents[1] / "files"


def test_version_1_as_blender_4_2_saved_it():
    bpy.ops.wm.open_mainfile(filepath=str(FILES / "format_1.blend"))
    bpy.data.objects["Chest"].location.z += 1
    assert api.stored_axis() == api.Axis((-1, 0, 0), (1, 3, 5))
    assert sorted(api.stored_axis().vertices) == [3, 7]
    assert {name: api.saved_axis(name) for name in api.saved_axes()} == {
        "Post": api.Axis((0, 1, 0), (1, 2, 4)),
        "Far": api.Axis((0, 3, 4), (20000.123456789, 0, 0)),
    }
    expected = {
        "source": "CIRCLE", "local_axis": "X", "flip": True, "hand": "LEFT", "angle": 0.5,
        "fold_angle": 1.25, "swing_limit": -2.0, "gap": 0.125, "segments": 5, "count": 7,
        "spacing": "TOTAL", "linked": True, "saved_index": 1,
    }  # fmt: skip
    assert {name: getattr(bpy.context.scene.axisrot, name) for name in expected} == expected
