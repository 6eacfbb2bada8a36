import subprocess
import sys

import bpy
import numpy as np
import staging as s
from PIL import Image
from reference import turned
from sandbox.environments import ROOT


def demo(*words):
    release = "{}.{}".format(*bpy.app.version)
    command = [sys.executable, ROOT / "scripts/demo.py", "--release", release, *words]
    return subprocess.run(command, capture_output=True, text=True)


def test_the_demo_opens_its_box(tmp_path):
    assert "Normalize the axis" in demo("--output", tmp_path).stdout
    assert np.asarray(Image.open(tmp_path / "box.png").convert("L")).std() > 5
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "box.blend"))
    corner = s.world(bpy.data.objects["Lid"])[0]
    s.close(corner, turned((-1, -0.7, 1), (-1, 0, 0), (0, 0.7, 1), 70))


def test_the_demo_turns_a_copy_of_a_given_file(tmp_path):
    s.mesh([(1, 0, 0), (1, 0, 1), (2, 0, 0)], [(0, 1, 2)], [(0, 1)], name="Flag")
    bpy.context.object.data.polygons[0].select = False
    bpy.ops.wm.save_as_mainfile(filepath=str(path := tmp_path / "flag.blend"))
    original = path.read_bytes()
    assert "one of: Flag" in demo(path, "--object", "Pole").stderr
    demo(path, "--object", "Flag", "--edge", "0", "--angle", "90°", "--output", tmp_path)
    assert path.read_bytes() == original
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "flag_rotated.blend"))
    s.close(s.world(bpy.data.objects["Flag"])[2], (1, 1, 0))
