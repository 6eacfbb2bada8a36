"""The manual's recipes, played in the real window with its own buttons, for pictures.py."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import bmesh
import bpy
import numpy as np
from mathutils import Matrix, Vector
from real_window import puppet as p
from real_window.puppet import Steps, context
from scenery import mechanisms, props, robot_arm

ops: Any = bpy.ops


def scene_gesture() -> Steps:
    arm = robot_arm.imported_arm()
    yield from _stage((0.45, -1, 0.3), (0.9, 0, 1.6), 8)
    yield from p.ready()
    numbers = itertools.count()

    def glide(path: Sequence[Any], caption: str) -> Steps:
        for spot in path:
            yield from p.move(spot)
            yield from p.photograph(f"frame_{next(numbers):03}", caption)

    def grab(start: p.Pixel, axle: Sequence[float], grip: Sequence[float], degrees: float) -> Steps:
        """Grab the part at a point, and carry that around an (x, z) axle, seen from the front."""
        center = Vector((axle[0], 0, axle[1]))
        turns = [
            Matrix.Rotation(-angle, 3, "Y") for angle in np.radians(np.linspace(0, degrees, 10))
        ]
        arc = [p.pixel((center + turn @ (Vector(grip) - center))[:]) for turn in turns]
        yield from p.press("R", shift=True, alt=True)
        yield from glide(list(np.linspace(start, arc[0], 6)), "Shift Alt R, and point at a part")
        yield from p.press("LEFTMOUSE")
        yield from glide(arc, "Click, and drag or type an angle")
        yield from p.press("LEFTMOUSE")
        angle = context.window_manager.operators[-1].properties.angle
        assert abs(abs(math.degrees(angle)) - abs(degrees)) < 10

    start = p.pixel((1.8, 0, 1.6))
    yield from glide([start], "An imported model: no rig, and nothing selected")
    yield from grab(start, robot_arm.ELBOW, (0.4, 0.03, 2.59), 35)
    yield from grab(p.pixel((-0.1, 0, 3.05)), robot_arm.SHOULDER, (-0.33, -0.22, 1.92), -50)
    yield from glide([p.pixel((0.53, -0.22, 1.84))], "Click to confirm")
    assert arm["Hand"].matrix_world != arm["Upper Arm"].matrix_world != arm["Base"].matrix_world


def scene_lid() -> Steps:
    cube = props.block("Chest", (2, 1.4, 1.2), (0, 0, 0.6), props.PALE_WOOD)
    _edit(cube, "FACE", lambda co: co.z > 0)
    yield from _stage((0.9, -1, 0.7), (0.4, 0.4, 0.9), 8, "build")
    context.scene.axisrot.angle = math.radians(70)
    yield from _press("detach=True")
    yield from p.click(p.pixel((0.3, 0.7, 1.2)))
    assert len(bmesh.from_edit_mesh(cube.data).verts) == 10
    yield from p.photograph("still_lid")


def scene_carton() -> Steps:
    carton, creases = props.carton_net()
    _edit(carton, "EDGE", lambda co: False)
    yield from _stage((0.35, -1, 1), (1.6, 0.2, 0), 9, "sheets")
    for step, middles in creases.items():
        ops.mesh.select_all(action="DESELECT")
        for edge in bmesh.from_edit_mesh(carton.data).edges:
            if (edge.verts[0].co + edge.verts[1].co) / 2 in middles:
                edge.select = True
        context.scene.axisrot.step = step
        yield from _press("axisrot.mark_fold")
    ops.mesh.select_all(action="DESELECT")
    context.scene.axisrot.frames = 40
    yield from _press("axisrot.fold_net")
    yield from p.photograph("still_carton")
    ops.object.mode_set(mode="OBJECT")
    carton.modifiers.new("Board", "SOLIDIFY").thickness = 0.01
    p.area().spaces.active.overlay.show_bones = False
    for frame in range(1, 42):
        context.scene.frame_set(frame)
        yield from p.photograph(f"folding_{frame:03}")
    assert np.allclose(carton.dimensions, (1.4, 2, 0.8), atol=0.03)


def scene_bracket() -> Steps:
    _select(plate := props.block("Bracket", (4, 1.4, 0.1), (0, 0, -0.05), (0.6, 0.65, 0.7, 1)))
    yield from _stage((-0.35, -1, 0.6), (0.5, 0, 0.5), 7, "sheets")
    context.scene.axisrot.radius = 0.25
    yield from _press("axisrot.bend")
    yield from p.press("Y")
    yield from p.click(p.pixel((0, -0.7, 0)))
    yield from p.click(p.pixel((1.4, 0.1, 0)))
    yield from p.photograph("still_bracket")
    yield from p.type_text("90")
    yield from p.press("RET")
    assert abs(plate.dimensions.x - 2.35) < 1e-4


def scene_wheel() -> Steps:
    ops.mesh.primitive_torus_add(major_radius=1.2, minor_radius=0.14, minor_segments=8)
    for spoke in range(3):
        props.block("Spoke", (2.3, 0.1, 0.1), (0, 0, 0)).rotation_euler.z = spoke * math.pi / 3
    _select(*reversed(bpy.data.objects))
    ops.object.join()
    wheel = context.object
    wheel.rotation_euler = (1.4, 0.3, 0.5)
    context.view_layer.update()
    on_rim = wheel.matrix_world @ max(
        (v.co for v in wheel.data.vertices), key=lambda co: (co.z, co.y)
    )
    yield from _stage((0.9, -0.8, 0.4), (0.4, 0.4, 0), 7.5)
    yield from p.ready()
    yield from p.press("R", shift=True, alt=True)
    yield from p.move(p.pixel(on_rim))
    yield from p.photograph("still_wheel")
    yield from p.press("ESC")


def scene_ladder() -> Steps:
    props.block("Floor", (5, 4, 0.1), (0, 0, -0.05), (0.4, 0.4, 0.4, 1))
    props.block("Wall", (0.1, 4, 2.6), (-1.05, 0, 1.3), (0.6, 0.6, 0.6, 1))
    parts = [props.block("Rung", (0.05, 0.6, 0.05), (0.03, 0, z / 3)) for z in range(1, 6)]
    parts += [props.block("Ladder", (0.06, 0.06, 2), (0.03, y, 1)) for y in (-0.3, 0.3)]
    _select(*parts)
    yield from _stage((0.8, -1, 0.5), (0.3, 0.4, 0.5), 9, "find")
    yield from p.look((-1, -0.3, 0.4), (0, -0.3, 0.1), 0.8)
    yield from _press_eyedropper()
    yield from p.click(p.pixel((0, -0.3, 0)))
    yield from p.look((0.8, -1, 0.5), (0.3, 0.4, 0.5), 9)
    yield from _press("axisrot.swing")
    assert abs(math.degrees(context.scene.axisrot.angle) - 30) < 0.01
    yield from p.photograph("still_ladder")


def scene_elbow() -> Steps:
    ops.mesh.primitive_cylinder_add(vertices=16, radius=0.4, depth=1.4, end_fill_type="NOTHING")
    _edit(pipe := context.object, "EDGE", lambda co: co.z > 0)
    ops.axisrot.set_axis(direction=(0, 1, 0), origin=(1, 0, 0.7))
    yield from _stage((0.45, -1, 0.4), (1, 0, 0.6), 7, "build")
    context.scene.axisrot.angle = math.pi / 2
    yield from _press("axisrot.extrude")
    assert len(bmesh.from_edit_mesh(pipe.data).faces) == 16 * 9
    yield from p.photograph("still_elbow")


def scene_bolts() -> Steps:
    ops.mesh.primitive_cylinder_add(radius=1.5, depth=0.2)
    ops.mesh.primitive_cylinder_add(vertices=6, radius=0.16, depth=0.2, location=(1.15, 0, 0.2))
    yield from _stage((0.4, -1, 0.9), (0.6, 0.2, 0), 7.5, "build")
    yield from _press_eyedropper()
    yield from p.click(p.pixel((0.15, -1.49, 0.1)))
    settings = context.scene.axisrot
    settings.angle, settings.count, settings.spacing = math.tau, 7, "TOTAL"
    yield from _press("axisrot.copies")
    assert len(bpy.data.objects) == 9
    yield from p.photograph("still_bolts")


def scene_door() -> Steps:
    for x in (-0.06, 1.06):
        props.block("Post", (0.1, 0.12, 2), (x, 0.04, 1))
    props.block("Wall", (0.7, 0.12, 2.1), (-0.46, 0.04, 1.05), (0.6, 0.6, 0.6, 1))
    props.block("Lintel", (1.22, 0.12, 0.1), (0.5, 0.04, 2.05))
    _select(door := props.block("Door", (1.1, 0.05, 2), (0.5, -0.05, 1), props.PALE_WOOD))
    yield from _stage((-0.3, -1, 0.45), (1, -0.3, 0.8), 6)
    context.scene.axisrot.source = "EDGE"  # As in a new file, where Add Hinge asks for the edge.
    yield from _press("axisrot.add_hinge")
    yield from p.click(p.pixel((-0.05, -0.075, 1.2)))
    yield from _press("action='CONTACT'")
    stops = door.parent.constraints[0]
    assert math.radians(-1) < stops.min_z <= 0 and math.pi < stops.max_z < math.radians(200)

    angle_field = yield from p.find_button("rotation_euler")
    sidebar = p.region("UI")
    keyframe_dot = (sidebar.x + 0.81 * sidebar.width, angle_field[1])
    yield from p.click(keyframe_dot)
    context.scene.frame_set(25)
    yield from p.fill_in(angle_field, "100")
    yield from p.click(keyframe_dot)
    context.scene.frame_set(1)
    assert abs(door.matrix_world.translation.y + 0.05) < 1e-5
    context.scene.frame_set(18)
    assert door.matrix_world.translation.y < -0.3
    yield from p.photograph("still_door")


def scene_arm() -> Steps:
    arm = robot_arm.imported_arm()
    _select(*reversed(arm.values()))  # The base comes last, and is active.
    yield from _stage((0.45, -1, 0.3), (1.2, 0, 1.3), 8.5)
    yield from _press("axisrot.add_hinges", 0.65)
    links = [arm[name] for name in ("Turret", "Upper Arm", "Forearm", "Hand")]
    hinges = [obj for obj in bpy.data.objects if obj.type == "EMPTY"]
    assert {link.parent for link in links} == set(hinges)

    context.scene.tool_settings.use_keyframe_insert_auto = True
    yield from p.move(p.pixel((2, 0, 0)))
    yield from p.press("A", alt=True)
    for frame, angle in ((1, "0"), (25, "30")):
        context.scene.frame_set(frame)
        for grip in ((0.4, 0.03, 2.59), (-0.33, -0.22, 1.92)):  # the forearm, and the upper arm
            yield from p.move(p.pixel(grip))
            yield from p.press("R", shift=True, alt=True)
            yield from p.press("LEFTMOUSE")
            yield from p.type_text(angle)
            yield from p.press("RET")
    context.scene.tool_settings.use_keyframe_insert_auto = False
    for frame, degrees in ((1, 0), (25, 30), (13, 15)):
        context.scene.frame_set(frame)
        for link in links[1:3]:
            assert abs(math.degrees(link.parent.rotation_euler.z) - degrees) < 0.01
    _select(arm["Forearm"])
    yield from p.photograph("still_arm")


def scene_linked_gears() -> Steps:
    wheel = mechanisms.gear("Wheel", 24, 0, props.PALE_WOOD)
    pinion = mechanisms.gear("Pinion", 12, 1.8, mechanisms.STEEL, phase=0.5)
    for gear in (wheel, pinion):
        _add_hinge(gear, gear.location.x)
    _select(pinion, wheel)
    yield from _stage((0.25, -1, 0.2), (1.4, 0, -0.2), 7.5)
    yield from _press("axisrot.link_hinges")
    assert abs(context.window_manager.operators[-1].properties.ratio + 2) < 0.01

    yield from p.move(p.pixel((1.8, 0, 1.5)))
    yield from p.press("A", alt=True)
    yield from p.move(p.pixel((2.15, -0.1, 0.1)))
    yield from p.press("R", shift=True, alt=True)
    yield from p.press("LEFTMOUSE")
    yield from p.type_text("40")
    yield from p.press("RET")
    assert abs(abs(math.degrees(wheel.parent.rotation_euler.z)) - 20) < 0.1
    _select(pinion)
    yield from p.photograph("still_gears")


def scene_linked_piston() -> Steps:
    crank, rod, piston, cylinder = mechanisms.engine()
    context.view_layer.update()
    for child, parent in ((rod, crank), (piston, rod)):
        child.parent = parent
        child.matrix_parent_inverse = parent.matrix_world.inverted()
    throw, length = mechanisms.CRANK, mechanisms.ROD
    for part, x in ((crank, 0), (rod, throw), (piston, throw + length)):
        _add_hinge(part, x)
    _select(cylinder, piston)
    yield from _stage((0.15, -1, 0.25), (1.9, 0, -0.2), 7.5)
    yield from _press("axisrot.close_loop", 0.65)
    yield from p.click(p.pixel((1.5, 0.26, 0.4)))

    _select(crank)
    p.area().spaces.active.overlay.show_overlays = False
    for number, angle in enumerate(np.linspace(0, math.tau, 24, endpoint=False)):
        crank.parent.rotation_euler.z = angle
        yield from p.photograph(f"running_{number:03}")
        x = throw * math.cos(angle) + math.sqrt(length**2 - (throw * math.sin(angle)) ** 2)
        assert np.allclose(piston.matrix_world.translation, (x, 0.16, 0), atol=1e-3)


def scene_hands() -> Steps:
    _select(props.block("Flag", (1.6, 0.04, 0.7), (0.8, 0, 0), props.PALE_WOOD))
    yield from _stage((0.6, -1, 1.3), (0, 0, 0), 7.5)
    for number, (hand, way) in enumerate((("RIGHT", "counterclockwise"), ("LEFT", "clockwise"))):
        with p.in_view():
            ops.axisrot.drag("INVOKE_DEFAULT", source="CUSTOM", hand=hand)
        yield from p.type_text("70")
        yield from p.photograph(f"hand_{number}", f"{hand.title()} hand: {way}")
        yield from p.press("ESC")


def _stage(
    toward_viewer: Sequence[float], at: Sequence[float], distance: float, *opened: str
) -> Steps:
    overlay = p.area().spaces.active.overlay
    overlay.show_cursor = overlay.show_axis_x = overlay.show_axis_y = False
    yield from p.look(toward_viewer, at, distance)
    yield from p.show_sidebar(*opened)


def _press(command: str, across: float = 0.3) -> Steps:
    yield from p.ready()
    spot = yield from p.find_button(command, across)
    yield from p.click(spot)


def _press_eyedropper() -> Steps:
    yield from _press("axisrot.pick_axis", 0.77)


def _add_hinge(obj: Any, x: float) -> None:
    """Hinge an object on a line that points to the front."""
    _select(obj)
    ops.axisrot.add_hinge(source="CUSTOM", origin=(x, 0, 0), direction=(0, -1, 0))


def _select(*objects: Any) -> None:
    context.view_layer.update()
    for obj in context.view_layer.objects:
        obj.select_set(obj in objects)
    context.view_layer.objects.active = objects[-1]


def _edit(obj: Any, kind: str, where: Callable[[Any], bool]) -> None:
    _select(obj)
    ops.object.mode_set(mode="EDIT")
    ops.mesh.select_all(action="DESELECT")
    bm = bmesh.from_edit_mesh(obj.data)
    for vert in bm.verts:
        vert.select = where(vert.co)
    bm.select_flush(True)
    ops.mesh.select_mode(type=kind)
