import itertools
import math

import bpy
import pytest
import staging as s
from reference import OBLIQUE
from staging import api, same

rotate, set_axis = bpy.ops.axisrot.rotate, bpy.ops.axisrot.set_axis


@pytest.mark.parametrize(
    ("where", "options", "message"),
    [
        (lambda co: True, {"direction": (0, 0, 0)}, "direction is zero"),
        (lambda co: True, {"direction": (math.inf, 0, 0)}, "three finite"),
        (lambda co: True, {"origin": (math.nan, 0, 0)}, "three finite"),
        (lambda co: True, {"angle": math.inf}, "finite number"),
        (lambda co: True, {"angle": math.nan}, "finite number"),
        (lambda co: True, {"source": "EDGE"}, "12 edges are selected.*shift-click"),
        (lambda co: True, {"source": "VERTICES"}, "selection has 8"),
        (lambda co: True, {"source": "NORMAL"}, "6 faces"),
        (lambda co: min(co) > 0, {"source": "EDGE"}, "No edge is selected"),
        (lambda co: False, {}, "No vertex is selected"),
    ],
)
def test_bad_input_changes_nothing(where, options, message):
    obj = s.cube()
    s.pick(s.edit(obj), where)
    before = s.local(obj)
    with pytest.raises(RuntimeError, match=message):
        rotate(**options)
    same(s.local(obj), before)


def test_wrong_modes_and_objects_are_explained():
    with pytest.raises(RuntimeError, match="No object is selected"):
        rotate()
    empty = s.link(name="Empty")
    with pytest.raises(RuntimeError, match="read from a mesh"):
        rotate(source="EDGE")
    speck = s.mesh([(1, 1, 1)] * 2, edges=[(0, 1)])
    for call, message in (
        (lambda: api.edge_axis(speck, 0), "zero length"),
        (lambda: api.edge_axis(speck, 1), "no edge 1"),
        (lambda: api.edge_axis(empty, 0), "Choose a mesh"),
        (lambda: api.rotate_objects(empty, s.turn(*OBLIQUE)), "Give a list"),
        (lambda: api.rotate_objects([None], s.turn(*OBLIQUE)), "Expected an object"),
        (lambda: api.rotate_objects([empty], 90), "such as Rotation"),
        (lambda: api.rotate_objects([empty], s.turn(*OBLIQUE[:2], 1e300)), "smaller one"),
        (lambda: api.rotate_selected([speck], s.turn(*OBLIQUE)), "Edit Mode"),
    ):
        with pytest.raises(api.AxisRotateError, match=message):
            call()
    s.cube()
    bpy.ops.object.mode_set(mode="VERTEX_PAINT")
    with pytest.raises(RuntimeError, match="Switch to Object Mode"):
        rotate()


def test_no_operator_shows_a_traceback_in_any_state_with_any_source():
    states = (
        lambda: None,
        s.link,
        lambda: s.edit(s.cube()),
        lambda: s.lid_of(s.cube()),
        lambda: (s.lid_of(s.cube()), s.leave_edit()),
        lambda: s.pick(s.edit(s.cube()), lambda co: True),
        lambda: bpy.ops.object.armature_add(enter_editmode=True),
    )
    outcomes = set()
    for prepare, name in itertools.product(states, dir(bpy.ops.axisrot)):
        bpy.ops.wm.read_homefile(use_empty=True)
        prepare()
        operator = getattr(bpy.ops.axisrot, name)
        sources = operator.get_rna_type().properties.get("source")
        for options in [{"source": i.identifier} for i in sources.enum_items] if sources else [{}]:
            try:
                outcomes |= operator(**options)
            except RuntimeError as error:
                assert "Traceback" not in str(error)
                outcomes.add("refused")
    assert outcomes == {"FINISHED", "CANCELLED", "refused"}
