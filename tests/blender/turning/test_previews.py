import bpy
import pytest
import staging as s
from reference import OBLIQUE, turned
from staging import api, close


@pytest.mark.parametrize("kind", ["few", "bulk", "mirrored", "objects"])
def test_a_preview_shows_each_turn_and_restores_every_bit(kind):
    obj = s.grid(5 if kind == "few" else 60, parent=s.link(scale=(1, 2, 3)), **s.AWKWARD)
    obj.data.use_mirror_y = kind == "mirrored"
    moved = slice(None)
    if kind != "objects":
        moved = s.pick(s.edit(obj), lambda co: co.y > 0.01)
    before, turn = s.world(obj), s.turn(*OBLIQUE)
    (movable,) = s.addon("operators.support.from_context").movables_in(bpy.context)
    preview = movable.preview(turn.axis)
    for degrees in (10, 500, 37):
        preview.show(s.turn(*OBLIQUE[:2], degrees))
    close(s.world(obj)[moved], turned(before[moved], *OBLIQUE), 1e-4)
    preview.restore()
    assert s.world(obj).tobytes() == before.tobytes()


def test_without_a_viewport_drag_is_rotate_and_store():
    obj = s.cube()
    before = s.world(obj)
    bpy.ops.axisrot.drag(**s.custom(*OBLIQUE))
    close(s.world(obj), turned(before, *OBLIQUE))
    close(api.stored_axis().origin, OBLIQUE[1])


@pytest.mark.parametrize("meddling", ["free", "deselect", "tab"])
@pytest.mark.parametrize(("segments", "detach"), [(5, False), (60, False), (5, True)])
def test_a_preview_restores_every_bit_whatever_other_code_does(segments, detach, meddling):
    obj = s.grid(segments, **s.AWKWARD)
    s.pick(s.edit(obj), lambda co: co.y > 0.01)
    before, turn = s.local(obj), s.turn(*OBLIQUE)
    (movable,) = s.addon("operators.support.from_context").movables_in(bpy.context, detach)
    preview = movable.preview(turn.axis)
    for degrees in (10, 20):
        preview.show(s.turn(*OBLIQUE[:2], degrees))
        if meddling == "free":
            s.bmesh_of(obj).free()
        elif meddling == "deselect":
            bpy.ops.mesh.select_all(action="INVERT" if degrees == 20 else "SELECT")
        else:
            s.leave_edit()
            bpy.ops.object.mode_set(mode="EDIT")
    preview.restore()
    assert s.local(obj).tobytes() == before.tobytes()
    assert not any(face.hide for face in s.bmesh_of(obj).faces)


def test_a_preview_restores_the_objects_that_are_left():
    objects = [s.link(location=(index, 0, 0)) for index in range(120)]
    s.select(*objects)
    (movable,) = s.addon("operators.support.from_context").movables_in(bpy.context)
    preview = movable.preview(api.Axis((0, 0, 1)))
    preview.show(s.turn(*OBLIQUE))
    bpy.data.objects.remove(objects.pop())
    objects[0].name = "Zebra"
    preview.restore()
    s.same([obj.location for obj in objects], [(index, 0, 0) for index in range(119)])
