"""The parts of the gesture that need no window."""

import bpy
import numpy as np
import pytest
import staging as s
from mesh_checks import as_imported, on_line, primitive
from reference import camera
from staging import api, close

picked = s.addon("scene.axes.picked")
View = s.addon("geometry.view").View


def picker(eye=(5, -8, 6), perspective=True, xray=False):
    result = picked.build_picker(
        bpy.context.evaluated_depsgraph_get(), lambda obj: obj.visible_get()
    )
    result.set_view(View(*camera(eye, perspective)), xray)
    return result


def edge_at(point, **view):
    """The middle of the edge that is picked where a point is seen."""
    seen = picker(**view)
    hit = seen.edge(seen.view.pixels(point) + 1, reach=10)
    return hit and tuple(np.round(picked.feature_axis(hit).origin, 5))


@pytest.mark.parametrize("perspective", [True, False])
@pytest.mark.parametrize("editing", [True, False])
def test_only_xray_picks_a_hidden_edge(perspective, editing):
    obj = s.cube()
    if editing:
        s.edit(obj)
    assert edge_at((0.3, 1, 1), perspective=perspective) == (0, 1, 1)
    assert edge_at((-0.5, 1, -1), perspective=perspective) is None
    assert edge_at((-0.5, 1, -1), perspective=perspective, xray=True) == (0, 1, -1)


def test_hidden_faces_and_wire_display_hide_nothing():
    obj = s.cube(display_type="WIRE")
    assert edge_at((-0.5, 1, -1)) == (0, 1, -1)
    obj.display_type = "SOLID"
    s.pick(s.edit(obj), lambda co: co.y < 0)
    bpy.ops.mesh.hide()
    assert edge_at((-0.5, 1, -1)) == (0, 1, -1)
    assert edge_at((0, -1, -1)) is None


@pytest.mark.parametrize("editing", [True, False])
def test_modifiers(editing):
    obj = s.cube()
    obj.modifiers.new("Array", "ARRAY").relative_offset_displace = (0, 0, -1.25)
    if editing:
        s.edit(obj)
    assert edge_at((0.2, -1, -3.5), eye=(5, -14, 3)) == (0, -1, -3.5)


def test_the_cage_of_a_subdivided_mesh_is_seen_in_both_modes():
    obj = s.cube()
    obj.modifiers.new("Smooth", "SUBSURF").levels = 2
    assert edge_at((0.9, 1, 1)) == (0, 1, 1)
    s.edit(obj)
    assert edge_at((0.9, 1, 1)) == (0, 1, 1)


def test_an_instance_belongs_to_its_instancer():
    source, collection = s.cube(), bpy.data.collections.new("Parts")
    collection.objects.link(source)
    bpy.context.scene.collection.objects.unlink(source)
    empty = s.link(instance_type="COLLECTION", instance_collection=collection, location=(0, 0, -1))
    seen = picker()
    axis = picked.feature_axis(seen.edge(seen.view.pixels((0.3, 1, 0)), 10))
    assert (axis, axis.owner) == (api.Axis((1, 0, 0), (0, 1, 0)), empty)


def test_a_wire_that_runs_past_the_viewer_and_a_loose_vertex():
    s.mesh([(1, 50, 0), (1, -50, 0), (0, 0, 2)], edges=[(0, 1)])
    s.mesh(np.empty((0, 3)))
    assert edge_at((1, 0, 0), eye=(0, -8, 1)) == (1, 0, 0)
    seen = picker()
    close(seen.snap_point(seen.view.pixels((0, 0, 2)) + 3, 10).point, (0, 0, 2), 0)


def test_a_dense_hidden_mesh_does_not_crowd_out_the_edge_before_it():
    s.grid(300, location=(0, 0, -1), scale=(3, 3, 3))
    s.mesh(
        [(-2, -2, 0), (0, -2, 0), (2, -2, 0), (2, 2, 0), (0, 2, 0), (-2, 2, 0)],
        [(0, 1, 4, 5), (1, 2, 3, 4)],
    )
    assert edge_at((0.06, 0, 0)) == (0, 0, 0)


def test_every_edge_of_a_grid_is_found():
    obj = s.grid(30, scale=(3, 3, 3))
    seen, points = picker(eye=(1, -3, 9)), s.world(obj)
    for edge in list(obj.data.edges)[::37]:
        middle = points[list(edge.vertices)].mean(axis=0)
        assert seen.edge(seen.view.pixels(middle), 20).edges[0] == edge.index


def test_a_mirrored_objects_face_points_outward():
    obj = s.cube(scale=(-1, 1, 1))
    for _ in range(2):
        seen = picker()
        axis, outline = picked.face_axis(seen, seen.face_at(seen.view.pixels((0.3, 0.2, 1))))
        close([axis.direction, axis.origin], [(0, 0, 1)] * 2, 1e-15)
        assert len(outline) == 4
        as_imported(obj)


@pytest.mark.parametrize("shape", ["cylinder", "circle", "cone", "torus"])
def test_asking_for_a_circle_follows_any_ring(shape):
    obj = primitive(shape, rotation=(1, 2, 3))
    seen, points, place = picker(xray=True), s.world(obj), s.matrix(obj)
    level = [e.vertices[:] for e in obj.data.edges if np.ptp(s.local(obj)[e.vertices[:], 2]) < 1e-6]
    for ends in level[::29]:
        ring = seen.circle(seen.view.pixels(points[list(ends)].mean(axis=0)), 0.01)
        on_line(picked.feature_axis(ring), place[:3, 3], place[:3, 2])
        assert len(np.unique(ring.segments.mean(axis=1), axis=0)) == (
            48 if shape == "torus" else 32
        )


def test_a_box_has_no_circle():
    s.cube()
    seen = picker()
    assert seen.circle(seen.view.pixels((0.3, 1, 1)), 20) is None
