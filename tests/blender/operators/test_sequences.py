"""Every command on the result of every other, and twice in a row.

To add a command, write a function that returns its `Plan`, and put it in COMMANDS.
tests/sequences.py describes the strip that they work on, and makes the checks.
"""

import math
import zlib

import bpy
import numpy as np
import pytest
import staging as s
from sequences import DURATION, IDENTITY, TIP, TOLERANCE, Plan, Strip, key_by_hand, perform
from staging import api, carried

THICKNESSES = {"sheet": 0, "solid": 0.2}
KEYED = {"use_keys": True, "frames": DURATION}
CREASE_DEGREES = 50
HALFWAY = 1 + DURATION // 2  # the frame on which what the first command animated is half done


def oblique_turn(strip):
    return strip.turn(37, origin=(0.3, 1, -2), direction=(1, -2, 0.5))


def turn_aside(strip):
    """Return a turn that puts a copy well clear of the strip."""
    return strip.turn(70, origin=(-8, 0, 0), direction=(0, 0, 1))


def shift(strip, distance):
    """Return the matrix that slides along the flap."""
    matrix = np.eye(4)
    matrix[:3, 3] = distance * strip.flap_place[:3, 0]
    return matrix


def crease_edges(strip):
    on_line = strip.on_line()
    return [edge.index for edge in strip.obj.data.edges if on_line[list(edge.vertices)].all()]


def is_on_axis(points, turn):
    return np.abs(np.cross(np.subtract(points, turn.origin), turn.direction)).max() < TOLERANCE


def rotate_object(strip):
    turn = oblique_turn(strip)
    return Plan("rotate", turn.options(), motion=turn.matrix())


def rotate_flap(strip):
    turn = strip.turn(20)
    flap = strip.beyond()
    return Plan("rotate", turn.options(), flap, turn.matrix(), moved=flap)


def detach(strip):
    turn = strip.turn(25)
    flap = strip.beyond()
    torn = np.zeros_like(flap)
    for face in strip.obj.data.polygons:
        corners = list(face.vertices)
        torn[corners] |= not flap[corners].all()
    torn &= flap & ~strip.on_line()
    options = turn.options() | {"detach": True}
    return Plan("rotate", options, flap, turn.matrix(), moved=flap, kept=torn)


def align(strip):
    turn = oblique_turn(strip)
    start = carried(strip.flap_place, (TIP, 1, 0))
    target = carried(turn.matrix(), start)
    options = turn.axis_options() | {"start": start, "target": target}
    return Plan("align", options, motion=turn.matrix())


def fold(strip):
    turn = strip.turn(0 if strip.was_last("fold") else 30)
    flap = strip.beyond()
    options = turn.axis_options() | {"angle": math.radians(180 - 30)}
    return Plan("fold", options, flap, turn.matrix(), moved=flap)


def swing(strip):
    """Swing the object up to a plate that lies where the flap's top face is after the turn."""
    turn = strip.turn(25)
    corners = [(TIP - 0.8, -0.5, 0), (TIP - 0.8, 0.5, 0), (TIP - 0.2, 0.5, 0), (TIP - 0.2, -0.5, 0)]
    stop = s.mesh(carried(turn.matrix() @ strip.flap_place, corners), [(0, 1, 2, 3)], name="Stop")
    options = strip.turn(60).options()
    return Plan(
        "swing", options, motion=turn.matrix(), afterward=lambda: bpy.data.objects.remove(stop)
    )


def extrude(strip):
    """Sweep the strip's far end downward, into an elbow."""
    turn = strip.turn(-40, origin=(TIP, 0, -1), place=strip.tip_place)
    x, y, z = strip.flat_points(strip.tip_place).T
    end = (abs(x - TIP) < TOLERANCE) & (abs(y) < 1 + TOLERANCE) & (z > -1)
    options = turn.options() | {"segments": 2}
    plan = Plan("extrude", options, end, turn.matrix(), moved=end, kept=end, moves_tip_only=True)
    plan.may_add = [(end, turn.matrix(0.5))]
    return plan


def copy_object(strip):
    turn = turn_aside(strip)
    return Plan("copies", turn.options() | {"count": 1}, motion=turn.matrix(), copies_object=True)


def copy_flap(strip):
    turn = turn_aside(strip)
    flap = strip.beyond()
    return Plan("copies", turn.options() | {"count": 1}, flap, turn.matrix(), moved=flap, kept=flap)


def hinge_empty(strip):
    turn = oblique_turn(strip)
    return Plan("add_hinge", turn.options() | KEYED, motion=turn.animated())


def hinge_bone(strip):
    turn = strip.turn(35)
    flap = strip.beyond()
    return Plan("add_hinge", turn.options() | KEYED, flap, turn.animated(), moved=flap)


def origin_to_axis(strip):
    turn = oblique_turn(strip)

    def check_origin():
        assert is_on_axis(carried(s.matrix(strip.obj), [(0, 0, 0), (0, 0, 1)]), turn)

    return Plan("set_origin", turn.axis_options(), afterward=check_origin)


def bend(strip):
    """Bend between two rows of vertices. A second bend starts where the first one's arc ends."""
    degrees = 30
    radius = 0.25
    allowance = math.radians(degrees) * (radius + strip.thickness / 2)
    start = strip.line + 0.3 + (allowance if strip.was_last("bend") else 0)
    line = strip.turn(degrees, origin=(start, 0, 0))
    arc = strip.turn(degrees, origin=(start, 0, radius))
    options = line.options() | {"toward": strip.flap_place[:3, 0], "radius": radius, "segments": 2}
    motion = arc.matrix() @ shift(strip, -allowance)
    plan = Plan("bend", options, motion=motion, moved=strip.beyond(start + allowance))

    # Each cut is the strip's section, slid back to the line and swept along the arc.
    next_row = strip.line + 1
    section = strip.beyond(next_row) & ~strip.beyond(next_row + 0.5)
    to_line = shift(strip, start - next_row)
    plan.may_add = [(section, arc.matrix(share) @ to_line) for share in (0, 0.5, 1)]
    return plan


def mark_fold(strip):
    turn = strip.turn(CREASE_DEGREES)

    def check_mark():
        marks = api.marked_folds(strip.obj)
        (edge,) = crease_edges(strip)
        assert marks[edge] == pytest.approx(math.radians(CREASE_DEGREES))
        strip.unfolded_marks.append((strip.beyond(), turn.animated()))

    options = {"angle": math.radians(CREASE_DEGREES)}
    return Plan("mark_fold", options, strip.on_line(), afterward=check_mark)


def fold_net(strip):
    """Mark the line, and fold the net. A solid cannot fold along one edge, and must say so."""
    mesh = strip.obj.data
    flap = strip.beyond()
    if not api.marked_folds(strip.obj):
        on_line = strip.on_line()
        for face in mesh.polygons:
            corners = list(face.vertices)
            if on_line[corners].sum() == 2 and not flap[corners].all():
                mesh.polygons.active = face.index  # the face that stays still
    api.mark_fold(strip.obj, crease_edges(strip), math.radians(CREASE_DEGREES))
    motion = IDENTITY if strip.was_last("fold_net") else strip.turn(CREASE_DEGREES).animated()
    plan = Plan("fold_net", {"frames": DURATION}, motion=motion, moved=flap)
    plan.then = strip.unfolded_marks
    plan.excuse = "leave a gap" if strip.thickness else ""
    return plan


def store_axis(strip):
    """Store an edge, so that the axis follows the strip from then on."""

    def check_axis():
        axis = api.stored_axis()
        assert is_on_axis([axis.origin, np.add(axis.origin, axis.direction)], strip.turn(0))

    return Plan("set_axis", {"source": "EDGE"}, strip.on_line(), afterward=check_axis)


COMMANDS = {
    command.__name__: command
    for command in (
        rotate_object,
        rotate_flap,
        detach,
        align,
        fold,
        swing,
        extrude,
        copy_object,
        copy_flap,
        hinge_empty,
        hinge_bone,
        origin_to_axis,
        bend,
        mark_fold,
        fold_net,
        store_axis,
    )
}

# The pairs whose second command refuses, with some of its words. All others must really run.
REFUSALS = {
    ("hinge_bone", "fold_net"): "already deforms",
    ("fold_net", "hinge_bone"): "is a net",
}


@pytest.fixture(autouse=True)
def fresh_file():
    """Replace the usual fixture: `check_pair` empties the scene, which is much quicker."""


@pytest.fixture(scope="module", autouse=True)
def empty_file():
    bpy.ops.wm.read_homefile(use_empty=True)


def check_pair(shape, first, second, second_line, second_frame=1):
    """Run and check two commands. The first works at line 1, on frame 1."""
    data = bpy.data
    data.batch_remove([*data.objects, *data.meshes, *data.armatures, *data.actions])
    strip = Strip(THICKNESSES[shape], seed=zlib.crc32(f"{shape} {first} {second}".encode()))
    assert perform(strip, COMMANDS[first](strip)) == ""
    key_by_hand()
    strip.line = second_line
    strip.play_to(second_frame)
    refusal = perform(strip, COMMANDS[second](strip))
    if (first, second) in REFUSALS:
        assert REFUSALS[first, second] in refusal
    else:
        assert refusal == ""


@pytest.mark.parametrize("second", COMMANDS)
@pytest.mark.parametrize("first", COMMANDS)
@pytest.mark.parametrize("shape", THICKNESSES)
def test_a_command_on_the_flap_that_another_has_left(shape, first, second):
    check_pair(shape, first, second, 2)


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("shape", THICKNESSES)
def test_a_command_twice_at_the_same_line(shape, command):
    check_pair(shape, command, command, 1)


@pytest.mark.parametrize("second", COMMANDS)
def test_a_command_halfway_through_the_swing_of_a_hinge(second):
    check_pair("sheet", "hinge_empty", second, 2, HALFWAY)


@pytest.mark.parametrize(
    "second", ["rotate_object", "align", "copy_object", "hinge_empty", "origin_to_axis"]
)
@pytest.mark.parametrize("first", ["hinge_bone", "fold_net"])
def test_a_command_on_an_object_that_is_half_folded(first, second):
    check_pair("sheet", first, second, 2, HALFWAY)


def test_folding_a_half_folded_net_again_changes_nothing():
    check_pair("sheet", "fold_net", "fold_net", 1, HALFWAY)
