"""The overlay's pixels, drawn offscreen on each release."""

import math

import bpy
import gpu
import numpy as np
import pytest
import staging as s
from mathutils import Matrix
from reference import camera
from staging import api

WIDTH, HEIGHT = 800, 600


@pytest.fixture(scope="module", autouse=True)
def graphics():
    if hasattr(gpu, "init"):
        gpu.init()
        return
    bpy.ops.wm.read_homefile()  # Before Blender 5, only a render starts the GPU.
    render = bpy.context.scene.render
    render.engine, render.resolution_percentage = "BLENDER_WORKBENCH", 1
    bpy.ops.render.render()


def drawn(sketch):
    """The view, and its pixels: the axis in red, the arc in green and the highlight in blue."""
    theme, view = (
        bpy.context.preferences.themes[0],
        s.addon("geometry.view").View(*camera((3, -8, 6))),
    )
    theme.user_interface.gizmo_secondary, theme.user_interface.gizmo_primary = (1, 0, 0), (0, 1, 0)
    theme.view_3d.editmesh_active = (0, 0, 1, 1)
    screen = gpu.types.GPUOffScreen(WIDTH, HEIGHT)
    with screen.bind(), gpu.matrix.push_pop(), gpu.matrix.push_pop_projection():
        buffer = gpu.state.active_framebuffer_get()
        buffer.clear(color=(0, 0, 0, 1))
        gpu.matrix.load_identity()
        to_clip = Matrix.Translation((-1, -1, 0)) @ Matrix.Diagonal((2 / WIDTH, 2 / HEIGHT, 1, 1))
        gpu.matrix.load_projection_matrix(to_clip)
        s.addon("ui.overlay").draw_sketch(s.addon("ui.pen").Pen(view, 1), sketch, theme)
        pixels = np.array(buffer.read_color(0, 0, WIDTH, HEIGHT, 4, 0, "UBYTE").to_list())
    screen.free()
    return view, pixels[..., :3]


@pytest.mark.parametrize(("hand", "way"), [("RIGHT", 1), ("LEFT", -1)])
def test_the_axis_the_arc_and_the_highlight_are_where_geometry_puts_them(hand, way):
    sketch = s.addon("operators.gestures.step").Sketch(
        api.Axis((0, 0, 1)), np.array((1.0, 0, 0)), hand, math.pi / 2, "90°",
        segments=np.array([[(-3.0, 0, 0), (-3, 2, 0)]]),
    )  # fmt: skip
    view, pixels = drawn(sketch)

    def brightest(point):
        x, y = view.pixels(point).astype(int)
        return pixels[y - 1 : y + 2, x - 1 : x + 2].max(axis=(0, 1))

    radius = 75 * view.pixel_size((0, 0, 0)) * math.sqrt(0.5)
    assert brightest((0, 0, 1.6))[0] > 230 and brightest((-3, 1, 0))[2] > 230
    assert brightest((radius, way * radius, 0))[1] > 230 > brightest((radius, -way * radius, 0))[1]
    assert 30 < brightest((radius / 2, way * radius / 2, 0))[1] < 200
    assert not brightest((3, 3, 0)).any()


@pytest.mark.parametrize(("hand", "way"), [("RIGHT", 1), ("LEFT", -1)])
def test_a_bar_crosses_the_dial_at_each_limit(hand, way):
    sketch = s.addon("operators.gestures.step").Sketch(
        api.Axis((0, 0, 1)), np.array((1.0, 0, 0)), hand, 0.1, limits=(-0.6, 2.6)
    )
    view, pixels = drawn(sketch)

    def green_outside_the_dial(angle):
        direction = np.array((math.cos(angle), way * math.sin(angle), 0))
        x, y = view.pixels(1.2 * 75 * view.pixel_size((0, 0, 0)) * direction).astype(int)
        return pixels[y - 1 : y + 2, x - 1 : x + 2, 1].max()

    assert green_outside_the_dial(-0.6) > 230 and green_outside_the_dial(2.6) > 230
    assert green_outside_the_dial(-2.6) < 100


def test_a_grabbed_part_is_tinted_and_a_guessed_axis_is_dashed():
    step = s.addon("operators.gestures.step")
    corners = np.array([(-4.0, 0, 0), (-2, 0, 0), (-3, 0, 2)])
    faces = s.addon("geometry.mesh_arrays").TriangleSoup(corners, np.array([(0, 1, 2)]))
    bpy.context.preferences.themes[0].view_3d.object_active = (0, 0, 1)
    red_counts = []
    for is_guess in (False, True):
        sketch = step.Sketch(api.Axis((0, 0, 1)), surface=step.Surface(faces), is_guess=is_guess)
        view, pixels = drawn(sketch)
        inside, outside = view.pixels([(-3, 0, 0.7), (-2, 0, 1.5)]).astype(int)
        assert 30 < pixels[inside[1], inside[0], 2] < 200
        assert not pixels[outside[1], outside[0]].any()
        red_counts.append((pixels[..., 0] > 200).sum())
    solid, dashed = red_counts
    assert 0.4 * solid < dashed < 0.7 * solid
