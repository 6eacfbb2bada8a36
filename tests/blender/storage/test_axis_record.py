import bpy
import pytest
import staging as s
from staging import AWKWARD, api, is_line

rotate, set_axis = bpy.ops.axisrot.rotate, bpy.ops.axisrot.set_axis


@pytest.mark.parametrize("deletion", ["operator", "data"])
def test_a_stored_axis_follows_its_object_until_that_is_deleted(deletion, tmp_path):
    obj = s.cube()
    s.lid_of(obj)
    set_axis(source="EDGE")
    s.leave_edit()
    obj.name = "Renamed"
    s.save_and_reopen(tmp_path)
    obj = bpy.data.objects["Renamed"]
    for name, value in AWKWARD.items():
        setattr(obj, name, value)
    ends = s.carried(s.matrix(obj), [(1, 1, 1), (-1, 1, 1)])
    is_line(api.stored_axis(), *ends)
    bpy.ops.object.delete() if deletion == "operator" else bpy.data.objects.remove(obj)
    is_line(api.stored_axis(), *ends)
    s.save_and_reopen(tmp_path)
    is_line(api.stored_axis(), *ends)
    assert not bpy.data.objects


def test_the_stored_axis_keeps_double_precision_and_can_be_typed(tmp_path):
    axis = api.Axis((0, 0, 1), (20000.123456789, 1 / 3, 0))
    api.set_axis(axis)
    s.save_and_reopen(tmp_path)
    assert api.stored_axis() == axis
    settings = bpy.context.scene.axisrot
    settings.axis.origin.z = 5
    settings.axis.direction.z = 0
    with pytest.raises(api.AxisRotateError, match="direction is zero"):
        api.stored_axis()
    settings.axis.direction.x = 2
    assert api.stored_axis() == api.Axis((1, 0, 0), (20000.123456789, 1 / 3, 5))
    assert settings.version == 1


def test_choosing_an_object_to_follow_leaves_the_axis_in_place():
    api.set_axis(api.Axis((1, 0, 0), (0, 1, 0)))
    obj = bpy.context.scene.axisrot.axis.owner = s.link(location=(5, 5, 5))
    is_line(api.stored_axis(), (0, 1, 0), (1, 1, 0))
    obj.location.z += 1
    is_line(api.stored_axis(), (0, 1, 1), (1, 1, 1))


def test_a_newer_format_is_neither_read_nor_overwritten():
    bpy.context.scene.axisrot.version = 99
    for call in (api.stored_axis, lambda: api.set_axis(api.Axis((1, 0, 0)))):
        with pytest.raises(api.AxisRotateError, match="newer"):
            call()


def unlinked_pivot():
    """Return an object that had the stored and a saved axis along Z at x = 1, and is unlinked."""
    obj = s.link(name="Pivot", location=(1, 0, 0))
    set_axis(source="OBJECT")
    bpy.ops.axisrot.save_axis(source="OBJECT")
    bpy.context.view_layer.update()
    bpy.context.scene.collection.objects.unlink(obj)
    bpy.context.view_layer.update()
    return obj


@pytest.mark.parametrize("saved_meanwhile", [False, True])
def test_an_owner_that_is_linked_again_keeps_its_name_and_its_axes(saved_meanwhile, tmp_path):
    obj = unlinked_pivot()
    obj.location.x = 2
    assert api.stored_axis() == api.Axis((0, 0, 1), (1, 0, 0))
    if saved_meanwhile:
        bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "meanwhile.blend"))
    bpy.context.scene.collection.objects.link(obj)
    assert obj.name == "Pivot"
    assert api.stored_axis() == api.saved_axis("Pivot") == api.Axis((0, 0, 1), (2, 0, 0))
    s.save_and_reopen(tmp_path)
    bpy.data.objects["Pivot"].location.x = 3
    assert api.stored_axis() == api.saved_axis("Pivot") == api.Axis((0, 0, 1), (3, 0, 0))


def test_an_axis_stored_meanwhile_does_not_follow_the_old_owner():
    obj = unlinked_pivot()
    api.set_axis(api.Axis((1, 0, 0)))
    bpy.context.scene.collection.objects.link(obj)
    s.select(obj)
    assert (api.stored_axis(), api.stored_axis().owner) == (api.Axis((1, 0, 0)), None)


def test_a_namesake_of_a_removed_owner_does_not_take_the_axis():
    obj = unlinked_pivot()
    api.stored_axis()
    bpy.data.objects.remove(obj)
    s.select(s.link(name="Pivot", location=(5, 5, 5)))
    assert api.stored_axis() == api.Axis((0, 0, 1), (1, 0, 0))


def test_a_render_writes_nothing(tmp_path):
    obj, scene = s.cube(), bpy.context.scene
    scene.camera = s.link(bpy.data.cameras.new("Camera"))
    obj.driver_add("location", 0).driver.expression = "frame"
    scene.frame_set(1)
    api.set_axis(api.object_axis(obj))
    scene.render.engine, scene.cycles.samples, scene.frame_end = "CYCLES", 1, 3
    scene.render.resolution_percentage, scene.render.filepath = 1, str(tmp_path / "frame")
    noted = []

    def note(*_):
        noted.append(scene.axisrot.axis["world"][0])

    bpy.app.handlers.render_post.append(note)
    bpy.ops.render.render(animation=True)
    assert noted == [1, 1, 1]
    scene.frame_set(5)
    assert scene.axisrot.axis["world"][0] == 5


def test_the_axis_of_a_deleted_object_is_left_over_for_a_far_door():
    is_left_over = s.addon("scene.storage.hinge_axes").is_left_over
    flange, door = s.cube("Flange"), s.cube("Door", location=(9, 0, 0))
    api.set_axis(api.object_axis(flange))
    bpy.context.scene.collection.objects.unlink(flange)
    bpy.context.view_layer.update()
    assert is_left_over(api.stored_axis(), [door], bpy.context.scene)
    api.set_axis(api.Axis((0, 0, 1)))
    assert not is_left_over(api.stored_axis(), [door], bpy.context.scene)
