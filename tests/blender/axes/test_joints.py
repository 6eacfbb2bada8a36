import bpy
import numpy as np
import pytest
import staging as s
from benchmarks import accuracy, joint_accuracy
from benchmarks.models import Model
from mathutils import Matrix
from mesh_checks import as_imported, joined, on_line, primitive
from staging import api, is_line, stored

X, Y, Z = np.eye(3)


def box(low, high):
    obj = s.cube(location=np.add(low, high) / 2, scale=np.subtract(high, low) / 2)
    bpy.ops.object.transform_apply()
    return obj


def rod(center, radius, depth, along="Z", **options):
    rotation = {"X": (0, np.pi / 2, 0), "Y": (np.pi / 2, 0, 0), "Z": (0, 0, 0)}[along]
    return primitive(
        "cylinder", location=center, radius=radius, depth=depth, rotation=rotation, **options
    )


def cabinet(*fittings):
    """A door from x = 1 to 2 and z = 0 to 1.4, with its back against a body at y = 0."""
    box((1, 0, 0), (2, 0.6, 1.4))
    door = box((1, -0.04, 0), (2, 0, 1.4))
    return joined(door, *fittings) if fittings else door


@pytest.mark.parametrize("imported", [False, True])
@pytest.mark.parametrize(
    ("handle", "start", "end"),
    [
        (lambda: rod((1.1, -0.06, 1.25), 0.025, 0.04, "Y"), (2, 0, 0), (2, 0, 1)),
        (lambda: rod((1.9, -0.08, 0.7), 0.012, 0.9), (1, 0, 1), (1, 0, 0)),
        (lambda: rod((1.5, -0.08, 1.25), 0.012, 0.7, "X"), (1, 0, 0), (2, 0, 0)),
    ],
    ids=["knob", "bar", "oven"],
)
def test_a_door_hinges_opposite_its_handle_and_opens_outward(handle, start, end, imported):
    door = cabinet(handle())
    for obj in bpy.data.objects if imported else ():
        as_imported(obj)
    axes = api.joint_axes([door])
    is_line(axes[0], start, end)
    assert len(set(axes)) == len(axes) >= 4


@pytest.mark.parametrize("parented", [False, True])
def test_a_handle_may_be_an_object_of_its_own(parented):
    door, knob = cabinet(), rod((1.9, -0.06, 0.7), 0.025, 0.04, "Y")
    knob.parent = door if parented else None
    on_line(api.joint_axes([door])[0], X, Z)


@pytest.mark.parametrize("x", [1, 2])
def test_barrels_and_an_origin_mark_the_hinge(x):
    door = cabinet(rod((x, -0.05, 0.3), 0.012, 0.12), rod((x, -0.05, 1.1), 0.012, 0.12))
    on_line(api.joint_axes([door])[0], (x, -0.05, 0), Z)
    bpy.ops.wm.read_homefile(use_empty=True)
    door = cabinet()
    door.data.transform(Matrix.Translation((-x, 0.04, 0)))
    door.location = (x, -0.04, 0)
    on_line(api.joint_axes([door])[0], door.location, Z)


def test_a_room_door_between_its_posts():
    for low, high in (
        ((-0.1, -0.1, 0), (0, 0.1, 2)),
        ((0.9, -0.1, 0), (1, 0.1, 2)),
        ((-9, -9, -1), (9, 9, 0)),
    ):
        box(low, high)
    door = joined(box((0, -0.02, 0), (0.9, 0.02, 2)), rod((0.08, 0, 1), 0.03, 0.16, "Y"))
    on_line(api.joint_axes([door])[0], (0.9, 0, 0), Z, 0.021)


def test_a_lid_hinges_opposite_its_latch():
    box((0, 0, 0), (1, 2, 1))
    lid = joined(box((0, 0, 1), (1, 2, 1.3)), box((1, 0.9, 0.85), (1.04, 1.1, 1.15)))
    is_line(api.joint_axes([lid])[0], (0, 1, 1), (0, 0, 1))


@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
def test_an_axle_is_the_round_that_both_parts_share(scale):
    arm = joined(
        box((0, -0.1, 0), (2, 0.1, 0.1)), rod((0, 0, 0), 0.2, 0.2), rod((2, 0, 0), 0.4, 0.2)
    )
    base = joined(box((-1, -1, -1), (1, 1, -0.2)), rod((0, 0, -0.15), 0.1, 0.1, vertices=12))
    for obj in (arm, base):
        obj.scale, obj.rotation_euler = [scale] * 3, (0.3, 0.2, 0.1)
    on_line(api.joint_axes([arm])[0], (0, 0, 0), s.matrix(arm)[:3, 2], 2e-5 * max(1, scale))


def test_a_lone_wheel_has_its_own_center_line():
    wheel = primitive("torus", location=(1, 2, 3), rotation=(1, 0.2, 0))
    on_line(api.joint_axes([wheel])[0], (1, 2, 3), s.matrix(wheel)[:3, 2], 1e-4)


def test_a_loose_part_in_edit_mode_and_the_next_guess():
    cabinet(rod((1.1, -0.06, 0.7), 0.025, 0.04, "Y"))
    obj = joined(*bpy.data.objects)
    bm = s.edit(obj)
    next(vert for vert in bm.verts if vert.co.y < -0.07).select = True
    next(vert for vert in bm.verts if vert.co.y < 0 and vert.co.z == 0).select = True
    bpy.ops.mesh.select_linked()
    axes = api.joint_axes([obj])
    is_line(axes[0], (2, 0, 0), (2, 0, 1))
    assert [stored("JOINT", guess=n) for n in (1, 2, len(axes) + 1)] == [*axes[:2], axes[0]]


def test_with_nothing_to_go_by_it_says_so():
    s.cube(location=(30, 0, 0))
    s.cube(location=(2, 0, 0)).hide_set(True)
    for obj, cause in ((s.cube(), "Nothing tells"), (s.link(), "no faces")):
        with pytest.raises(api.AxisRotateError, match=cause):
            api.joint_axes([obj])


@pytest.mark.filterwarnings("ignore:.*cuts into")
def test_published_models(models):
    shares = {label: hits / count for label, (hits, count) in accuracy.measure(models).items()}
    least = {
        "rim": 0.95,
        "sharp edge": 0.92,
        "open": 0.66,
    }
    for ending, share in least.items():
        (label,) = (each for each in shares if each.endswith(ending))
        assert shares[label] >= share, label


@pytest.mark.parametrize("x", [0, 2])
def test_a_link_between_two_others_turns_on_its_parent(x):
    link = joined(
        box((0, -0.1, 0), (2, 0.1, 0.1)), rod((0, 0, 0), 0.2, 0.2), rod((2, 0, 0), 0.2, 0.2)
    )
    neighbors = {
        0: joined(box((-1, -1, -1), (1, 1, -0.2)), rod((0, 0, -0.15), 0.1, 0.1)),
        2: joined(box((1.8, -0.2, 0.2), (2.2, 0.2, 0.3)), rod((2, 0, 0.15), 0.1, 0.1)),
    }
    link.parent = neighbors[x]
    on_line(api.joint_axes([link])[0], (x, 0, 0), Z)


def test_joints_of_the_published_models_in_the_top_folder(models):
    published = [Model.read(path) for path in sorted(models.glob("*.npz"))]
    counts = joint_accuracy.tally(
        joint_accuracy.outcomes(published, [joint_accuracy.from_two_parts])
    )
    for ending, least in {"first three": 0.95, "axle": 0.9, "door": 0.66}.items():
        ((hits, tries),) = (counts[label] for label in counts if label.endswith(ending))
        assert hits / tries >= least, ending


def test_an_origin_that_the_whole_model_shares_marks_no_hinge():
    door = cabinet(rod((1.9, -0.06, 0.7), 0.025, 0.04, "Y"))
    for obj in bpy.data.objects:
        obj.data.transform(Matrix.Translation((-1.5, 0, 0)))
        obj.location = (1.5, 0, 0)
    on_line(api.joint_axes([door])[0], X, Z)


def test_a_laptop_opens_away_from_its_base_and_not_from_the_desk():
    box((-0.6, -0.3, -0.03), (1, 0.5, 0))
    box((0, 0, 0), (0.32, 0.22, 0.015))
    lid = box((0, 0, 0.015), (0.32, 0.22, 0.022))
    api.rotate_objects([lid], s.turn((-1, 0, 0), (0, 0.22, 0.015), 110))
    s.close(api.joint_axes([lid])[0].direction, -X, 1e-3)
