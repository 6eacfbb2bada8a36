"""Hinge All on small models: what it builds, what it leaves, and what it says."""

import warnings

import bpy
import machines as m
import numpy as np
import pytest
import staging as s
from mathutils import Matrix
from staging import api

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def stage(model):
    return {
        name: s.mesh(points.tolist(), triangles.tolist(), name=name)
        for name, ((points, triangles), _) in model.items()
    }


def places(parts):
    return np.concatenate([s.world(obj) for obj in parts.values()])


def hierarchy():
    return {obj.name: obj.parent and obj.parent.name for obj in bpy.data.objects}


def moved_by(hinge, parts):
    before = {name: s.world(obj) for name, obj in parts.items()}
    hinge.angle += 0.5
    moved = {
        name for name, obj in parts.items() if np.abs(s.world(obj) - before[name]).max() > 1e-3
    }
    hinge.angle -= 0.5
    return moved


def parent_in_place(child, parent):
    inverse = Matrix(np.linalg.inv(s.matrix(parent)).tolist())
    child.parent = parent
    child.matrix_parent_inverse = inverse


def messages_of(objects, base=None):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        api.add_hinges(objects, base)
    return [str(each.message) for each in caught]


def assert_arm_is_rigged(parts):
    tip = {"Tip"}
    fore = tip | {"Fore", "Screw"}
    for name, followers in {
        "Tip": tip,
        "Fore": fore,
        "Upper": fore | {"Upper", "Cover", "Cap"},
    }.items():
        hinge = api.hinge_of(parts[name])
        height = m.ARM_AXLES[name]
        assert abs(hinge.axis.direction[1]) > 0.9999
        assert np.linalg.norm(hinge.axis.offset((0, 0, height))) < 0.01
        assert moved_by(hinge, parts) == followers


@pytest.mark.parametrize("scale", [None, (0.01, 0.01, 0.01), (-1, 1, 1), (1, 2, 3)])
@pytest.mark.parametrize("layout", ["root", "chain", "nodes"])
def test_an_arm_is_rigged_in_place_under_any_parents(layout, scale):
    model = m.dressed_arm()
    parts = stage(model)
    if scale:
        root = s.link(name="Root", scale=scale, rotation_euler=(1, 0.2, 0), location=(1, 2, 3))
        for name, (_, carrier) in model.items():
            parent = parts[carrier] if layout == "chain" and carrier else root
            if layout == "nodes":
                parent = s.link(name=f"{name} Node", scale=scale)
                parent_in_place(parent, root)
            parent_in_place(parts[name], parent)
    before = places(parts)
    hinges = api.add_hinges(bpy.data.objects)
    s.close(places(parts), before, 1e-4)
    assert hinges == [api.hinge_of(parts[name]) for name in ("Upper", "Fore", "Tip")]
    assert_arm_is_rigged(parts)
    if layout == "nodes" and scale:
        assert all(obj.parent.name == f"{name} Node" for name, obj in parts.items())


def test_parts_with_scales_of_their_own_stay_in_place():
    parts = stage(m.dressed_arm())
    for obj, scale in zip(parts.values(), [(1, 2, 3), (-1, 1, 1), (2, -1, 0.5)]):
        obj.data.transform(Matrix.Diagonal((*scale, 1)).inverted())
        obj.scale = scale
    before = places(parts)
    api.add_hinges(parts.values())
    s.close(places(parts), before)
    assert_arm_is_rigged(parts)


def test_each_hinge_hangs_on_the_part_that_carries_it():
    parts = stage(m.arm())
    hinges = api.add_hinges(parts.values())
    assert [hinge.obj.parent.name for hinge in hinges] == ["Foot", "Upper", "Fore"]
    assert all(hinge.obj.show_in_front for hinge in hinges)


def test_a_door_opens_with_its_handle_and_a_drawer_is_named():
    parts = stage(m.cabinet())
    assert any("drawer" in text and '"Drawer"' in text for text in messages_of(parts.values()))
    hinge = api.hinge_of(parts["Door"])
    assert moved_by(hinge, parts) == {"Door", "Handle"}
    assert api.hinge_of(parts["Knob"]) is None
    hinge.angle = 1
    assert s.world(parts["Handle"])[:, 1].max() < -0.5


def test_parts_that_are_far_or_have_no_faces_are_named_and_left():
    parts = stage(m.arm())
    far = s.cube("Far", location=(50, 0, 3), scale=(0.2, 0.2, 0.2))
    wire = s.mesh([(0, 0, 2), (1, 0, 2)], edges=[(0, 1)], name="Wire")
    messages = messages_of([*parts.values(), far, wire])
    assert any("too far" in text and '"Far"' in text for text in messages)
    assert any("faces" in text and '"Wire"' in text for text in messages)
    assert (far.parent, wire.parent) == (None, None)


def test_a_plain_door_is_named_as_unsure():
    parts = stage({name: m.cabinet()[name] for name in ("Body", "Door")})
    assert any('Unsure of "Door Hinge"' in text for text in messages_of(parts.values()))


@pytest.mark.parametrize("model", [m.dressed_arm, m.cabinet])
@pytest.mark.parametrize("angle", [0, 0.7])
def test_a_second_run_changes_nothing(model, angle):
    for hinge in api.add_hinges(stage(model()).values()):
        hinge.angle = angle
    before = hierarchy()
    assert api.add_hinges(bpy.data.objects) == []
    assert hierarchy() == before


def test_a_hinge_that_is_there_stays_and_goes_along():
    parts = stage(m.dressed_arm())
    own = api.Hinge(api.add_hinge([parts["Tip"]], api.Axis((0, 1, 0), (0, 0, 4.5)), (-1, 1)))
    own.angle = 0.25
    before = places(parts)
    assert len(api.add_hinges(parts.values())) == 2
    s.close(places(parts), before)
    assert (api.hinge_of(parts["Tip"]), own.angle, own.limits) == (own, 0.25, (-1, 1))
    assert_arm_is_rigged(parts)


def test_a_base_that_is_a_child_keeps_its_parents_still():
    parts = stage(m.arm())
    parts["Upper"].parent = parts["Foot"]
    for hinge in api.add_hinges(parts.values(), parts["Upper"]):
        assert moved_by(hinge, parts) <= {"Fore", "Tip"}
    assert parts["Upper"].parent == parts["Foot"]


def test_a_part_that_cannot_be_hinged_leaves_all_as_it_was():
    parts = stage(m.arm())
    parts["Tip"].parent = s.link(bpy.data.lattices.new("Cage"), "Cage")
    parts["Tip"].parent_type = "LATTICE"
    s.mesh([(0, 0, 0)], name="Other").parent = parts["Tip"].parent
    before = hierarchy()
    with pytest.raises(api.AxisRotateError, match="deforms"):
        api.add_hinges(parts.values())
    assert hierarchy() == before


def test_bad_input_is_refused():
    cube = s.cube()
    empty = s.link()
    for objects, base, cause in [
        ([], None, "two"),
        ([cube, empty], None, "two"),
        ([cube, s.cube()], empty, "no visible faces"),
        ([cube], "Cube", "object"),
    ]:
        with pytest.raises(api.AxisRotateError, match=cause):
            api.add_hinges(objects, base)


@pytest.mark.parametrize(
    ("active", "guess_base", "base"),
    [("Fore", False, "Fore"), ("Fore", True, "Foot"), ("Root", False, "Foot")],
)
def test_the_operators_base_is_the_active_part_or_is_guessed(active, guess_base, base):
    parts = stage(m.arm())
    s.select(*parts.values(), s.link(name="Root"), bpy.data.objects[active])
    assert bpy.ops.axisrot.add_hinges(guess_base=guess_base) == {"FINISHED"}
    assert [name for name, obj in parts.items() if api.hinge_of(obj) is None] == [base]
    assert all(obj.select_get() for obj in bpy.data.objects)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_laptops_screen_and_keys_get_no_hinges():
    def box(name, low, high):
        return s.cube(name, location=np.add(low, high) / 2, scale=np.subtract(high, low) / 2)

    base = [box("Base", (0, 0, 0), (32, 22, 1.5)), box("Keys", (2, 9, 1.5), (30, 20, 1.65))]
    lid = [box("Lid", (0, 0, 1.5), (32, 22, 2.2)), box("Screen", (1, 1, 1.45), (31, 20, 1.5))]
    api.rotate_objects(lid, s.turn((-1, 0, 0), (0, 22, 1.5), 110))
    (hinge,) = api.add_hinges(base + lid)
    assert set(hinge.obj.children_recursive) == set(lid)
