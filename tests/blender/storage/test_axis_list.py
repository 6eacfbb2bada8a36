import math

import bpy
import pytest
import staging as s
from staging import api, close

ops = bpy.ops.axisrot


def test_saved_axes_follow_their_objects_and_names_are_only_text(tmp_path):
    name = "\"); raise SystemExit # \\ ' {0} é"
    s.link(name="Post", location=(1, 0, 0))
    for _ in range(2):
        ops.save_axis(source="OBJECT")
    ops.save_axis(name=name, direction=(0, 1, 0))
    s.save_and_reopen(tmp_path)
    assert api.saved_axes() == ["Post", "Post.001", name]
    bpy.data.objects["Post"].location.y = 2
    assert api.saved_axis("Post") == api.Axis((0, 0, 1), (1, 2, 0))
    ops.use_axis(name=name)
    assert api.stored_axis() == api.Axis((0, 1, 0))
    exec(api.as_python(api.Rotation(api.saved_axis(name), math.pi)), {})
    close(bpy.data.objects["Post"].location, (-1, 2, 0))
    ops.remove_axis()
    api.remove_axis("Post")
    with pytest.raises(api.AxisRotateError, match=r"Use one of 'Post\.001'"):
        api.saved_axis("Post")
