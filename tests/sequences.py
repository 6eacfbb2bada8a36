"""A strip to run commands on, one after another, and the check of what each command did.

The strip lies flat along X, from -2 to 4, with its top face at Z = 0 and a row of vertices at
each whole X. A command works at a *line* across the top face, on the *flap* beyond that line.

A command is described by a `Plan`: what to run, and where the vertices should then be. `perform`
runs it, and compares the evaluated scene on several frames with that and with the scene before.
"""

import contextlib
import io
import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import bpy  # isort: skip  (as a module, it is what provides bmesh)
import bmesh
import numpy as np
import staging as s
from reference import random_place, turn_matrix
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation
from staging import api, carried

# The frames that are checked, counted from the one on which a command runs. What it animates is
# half done on the second and done on the third, whether its keys are linear or eased.
FRAMES = (0, 4, 8)
PROGRESS = (0, 0.5, 1)
DURATION = FRAMES[-1]

TIP = 4  # the X of the strip's far end
TOLERANCE = 1e-4  # Single precision, some 20 units from the origin and through a few parents.
IDENTITY = np.eye(4)

action_curves = s.addon("scene.access.animation").fcurves_of


class Turn(NamedTuple):
    """A rotation in world space."""

    direction: np.ndarray
    origin: np.ndarray
    degrees: float

    def matrix(self, share=1):
        return turn_matrix(self.direction, self.origin, share * self.degrees)

    def animated(self):
        """Return a matrix for each of FRAMES, from no turn to the whole."""
        return np.array([self.matrix(share) for share in PROGRESS])

    def axis_options(self):
        return {"direction": self.direction, "origin": self.origin}

    def options(self):
        return s.custom(*self)


class Strip:
    """The mesh that the commands work on, and where its flap has got to."""

    def __init__(self, thickness, seed):
        self.thickness = thickness
        self.obj = _strip_object(thickness)
        self.obj.matrix_world = random_place(np.random.default_rng(seed)).T.tolist()
        self.flap_place = s.matrix(self.obj)  # from the flat strip to the flap, in the world
        self.tip_place = self.flap_place  # the same for its far end, which Extrude moves on
        self.line = 1  # the X at which the next command works
        self.history = []  # the (operator, line) of each command so far
        self.unfolded_marks = []  # the (mask, motion) of marks that no net folds yet

        label = s.link(name="Label", location=(-1.5, 0.3, 0.5))
        label.parent = self.obj
        bystander = s.cube("Bystander", location=(0, 0, 40))
        for frame in (1, 20):
            bystander.location.x = frame
            bystander.keyframe_insert("location", frame=frame)
        bpy.context.scene.frame_set(1)
        s.stored("OBJECT")

    def turn(self, degrees, origin=None, direction=(0, -1, 0), place=None):
        """Return a turn given in the flat strip's space. By default it lifts the flap."""
        place = self.flap_place if place is None else place
        origin = (self.line, 0, 0) if origin is None else origin
        return Turn(place[:3, :3] @ direction, carried(place, origin), degrees)

    def flat_points(self, place=None):
        """Return the (n, 3) vertices in the space in which the flap lies as it did at first."""
        place = self.flap_place if place is None else place
        return carried(np.linalg.inv(place), s.world(self.obj))

    def beyond(self, line=None):
        """Return a mask of the vertices on a line or beyond it, without copies off to the side."""
        x, y, _ = self.flat_points().T
        line = self.line if line is None else line
        return (x > line - TOLERANCE) & (abs(y) < 1 + TOLERANCE)

    def on_line(self):
        x, _, z = self.flat_points().T
        return self.beyond() & (np.hypot(x - self.line, z) < TOLERANCE)

    def play_to(self, frame):
        """Go to another frame, on which a hinge may have taken the object elsewhere."""
        before = s.matrix(self.obj)
        bpy.context.scene.frame_set(frame)
        motion = s.matrix(self.obj) @ np.linalg.inv(before)
        self.flap_place = motion @ self.flap_place
        self.tip_place = motion @ self.tip_place

    def was_last(self, operator):
        """Return whether the last command was this one, at the same line."""
        return self.history[-1:] == [(operator, self.line)]


def _strip_object(thickness):
    """Return a sheet or a closed bar, with a vertex group that an artist has painted."""
    section = [(1, 0), (-1, 0)]  # (y, z)
    if thickness:
        section += [(-1, -thickness), (1, -thickness)]
    points = [(x, y, z) for x in range(-2, TIP + 1) for y, z in section]
    rings = np.arange(len(points)).reshape(-1, len(section)).tolist()
    sides = [(0, 1), (1, 2), (2, 3), (3, 0)] if thickness else [(0, 1)]
    faces = []
    for near, far in itertools.pairwise(rings):
        faces += [(near[a], near[b], far[b], far[a]) for a, b in sides]
    if thickness:
        faces += [rings[0][::-1], rings[-1]]
    obj = s.mesh(points, faces, name="Strip")
    paint = obj.vertex_groups.new(name="Paint")
    for index, (_, y, z) in enumerate(points):
        # The same all along the strip, so that a new cut has the weights of its neighbors.
        paint.add([index], 0.5 + 0.25 * y + z, "REPLACE")
    return obj


@dataclass
class Plan:
    """A command, and what it should do. Masks are of the strip's vertices before the command.

    Motions are (4, 4) matrices in world space, as on the first frame, or one for each of FRAMES.
    """

    operator: str  # its name in bpy.ops.axisrot
    options: dict
    selected: np.ndarray | None = None  # what to select in Edit Mode, or None for Object Mode
    motion: np.ndarray = field(default_factory=IDENTITY.copy)
    moved: np.ndarray | None = None  # the vertices that make the motion, or None for the object
    kept: np.ndarray | None = None  # those of them that also leave a vertex behind
    copies_object: bool = False  # whether a copy makes the motion, and the object stays
    may_add: list = field(default_factory=list)  # (mask, motion): where vertices may appear too
    then: list = field(default_factory=list)  # (mask, motion): further motions, made afterward
    moves_tip_only: bool = False
    excuse: str = ""  # a pattern for the warning that tells why the animation is not as planned
    afterward: Callable = lambda: None  # further assertions, or tidying up


@dataclass
class Snapshot:
    """What an artist would notice of a scene."""

    paths: dict  # by object: (n, frames, 3) evaluated vertices, or its origin if it has no mesh
    matrices: dict  # by object: (frames, 4, 4)
    weights: dict  # by mesh object: (n,) painted weights
    names: set  # of objects, meshes, vertex groups, bones and modifiers
    keys: dict  # by object, property and index: the (frame, value) of each key
    marks: set  # the angles of the fold marks, by object
    axis: np.ndarray  # (2, 3) points of the stored axis

    @classmethod
    def take(cls):
        scene = bpy.context.scene
        paths = {obj.name: [] for obj in scene.objects}
        matrices = {obj.name: [] for obj in scene.objects}
        start = scene.frame_current
        for frame in reversed(FRAMES):  # So as to end on the first.
            scene.frame_set(start + frame)
            depsgraph = bpy.context.evaluated_depsgraph_get()
            for obj in scene.objects:
                evaluated = obj.evaluated_get(depsgraph)
                matrix = np.array(evaluated.matrix_world)
                points = s.local(evaluated) if obj.type == "MESH" else np.zeros((1, 3))
                paths[obj.name].insert(0, carried(matrix, points))
                matrices[obj.name].insert(0, matrix)
        meshes = [obj for obj in scene.objects if obj.type == "MESH"]
        axis = api.stored_axis()
        return cls(
            paths={name: np.stack(points, axis=1) for name, points in paths.items()},
            matrices={name: np.array(each) for name, each in matrices.items()},
            weights={obj.name: _painted_weights(obj) for obj in meshes},
            names={name for obj in scene.objects for name in _names_in(obj)},
            keys={
                (obj.name, curve.data_path, curve.array_index): _keys_of(curve)
                for obj in scene.objects
                for curve in action_curves(obj)
            },
            marks={(obj.name, angle) for obj in meshes for angle in api.marked_folds(obj).values()},
            axis=np.array([axis.origin, np.add(axis.origin, axis.direction)]),
        )


def _keys_of(curve):
    return [key.co[:] for key in curve.keyframe_points]


def _painted_weights(obj):
    weights = np.zeros(len(obj.data.vertices))
    paint = obj.vertex_groups.find("Paint")
    for vertex in obj.data.vertices:
        weights[vertex.index] = sum(each.weight for each in vertex.groups if each.group == paint)
    return weights


def _names_in(obj):
    members = [obj, *obj.vertex_groups, *obj.modifiers]
    if obj.data:
        members += [obj.data, *getattr(obj.data, "bones", ())]
    return [(obj.name, type(member).__name__, member.name) for member in members]


def key_by_hand():
    """Add a key to every curve, after the frames that are checked, as an artist might."""
    for obj in bpy.context.scene.objects:
        for curve in action_curves(obj):
            curve.keyframe_points.insert(30, 0.25)


def perform(strip, plan):
    """Run a command and check all that it did. Return why it refused, or "" if it ran."""
    before = Snapshot.take()
    flap = strip.beyond()
    axis_owner = bpy.context.scene.axisrot.axis.owner
    refusal, warnings = _run(strip, plan)
    after = Snapshot.take()

    assert before.names <= after.names, "Something was renamed or removed"
    assert before.marks <= after.marks, "A fold mark was lost"
    assert {curve: after.keys.get(curve) for curve in before.keys} == before.keys, "Keys changed"
    if refusal:
        assert (after.names, after.keys, after.marks) == (before.names, before.keys, before.marks)
        for part in ("paths", "matrices", "weights", "axis"):
            np.testing.assert_equal(getattr(after, part), getattr(before, part), refusal)
        return refusal

    is_excused = bool(plan.excuse and re.search(plan.excuse, warnings))
    moves_object = plan.moved is None and not plan.copies_object
    first_motion = _per_frame(plan.motion)[0]
    try:
        _check_others(strip, plan, before, after, moves_object)
        if plan.operator != "set_axis":
            follows = moves_object and axis_owner == strip.obj
            s.close(
                after.axis, carried(first_motion if follows else IDENTITY, before.axis), TOLERANCE
            )
        _check_strip(strip, plan, before, after, flap, frames=1 if is_excused else len(FRAMES))
        plan.afterward()
    except AssertionError as error:
        error.add_note(f"{plan.operator} at line {strip.line} warned of: {warnings or 'nothing'}")
        raise

    strip.tip_place = first_motion @ strip.tip_place
    if not plan.moves_tip_only:
        strip.flap_place = first_motion @ strip.flap_place
    strip.history.append((plan.operator, strip.line))
    return ""


def _run(strip, plan):
    """Run the operator, and return why it refused, if it did, and its warnings."""
    s.select(strip.obj)
    if plan.selected is not None:
        bm = s.edit(strip.obj)
        for index in np.flatnonzero(plan.selected):
            bm.verts[index].select = True
        bm.select_flush(True)
        bmesh.update_edit_mesh(strip.obj.data)
    printed = io.StringIO()
    try:
        with contextlib.redirect_stdout(printed):  # Blender prints an operator's reports.
            status = getattr(bpy.ops.axisrot, plan.operator)(**plan.options)
    except RuntimeError as error:
        assert "Traceback" not in str(error), error
        assert "context is incorrect" not in str(error), "A refusal must give its reason"
        return str(error), ""
    finally:
        if bpy.context.mode != "OBJECT":
            s.leave_edit()
    warnings = " ".join(re.findall(r"Warning: (.*)", printed.getvalue()))
    if status == {"FINISHED"}:
        return "", warnings
    assert warnings, "A refusal must give its reason"
    return warnings, ""


def _check_others(strip, plan, before, after, moves_object):
    """Check that the strip's children went with it, and that all other objects stayed."""
    carrier = _object_carrier(before, strip.obj.name)
    for name, paths in before.paths.items():
        obj = bpy.data.objects[name]
        if obj == strip.obj and not plan.copies_object:
            continue
        if moves_object and obj.type == "ARMATURE":
            continue  # It may go with the strip, whose vertices show whether it is in place.
        if moves_object and obj in strip.obj.children_recursive:
            paths = _moved(paths, plan.motion, carrier)
        np.testing.assert_allclose(after.paths[name], paths, 0, TOLERANCE, err_msg=name)
        if obj.type == "MESH":
            s.same(after.weights[name], before.weights[name])


def _check_strip(strip, plan, before, after, flap, frames):
    """Check the path and the weight of each vertex, in any order, on the first few frames."""
    name = strip.obj.name
    paths = before.paths[name]
    weights = before.weights[name]
    if plan.copies_object:
        (copy_name,) = set(after.weights) - set(before.weights)
        strip.obj = bpy.data.objects[copy_name]  # The next command works on the copy.

    if plan.moved is None:
        moved = np.ones(len(paths), bool)
        carrier = _object_carrier(before, name)
    else:
        moved = plan.moved
        carrier = _fitted_carrier(paths[flap])

    def rows(paths, weights):
        return np.column_stack([paths[:, :frames].reshape(len(paths), 3 * frames), weights])

    expected = paths.copy()
    for mask, motion in [(moved, plan.motion), *plan.then]:
        expected[mask] = _moved(expected[mask], motion, carrier)
    required = rows(expected, weights)
    if plan.kept is not None:
        required = np.vstack([required, rows(paths, weights)[plan.kept]])
    allowed = [required]
    for mask, motion in plan.may_add:
        allowed.append(rows(_moved(paths[mask], motion, carrier), weights[mask]))
    actual = rows(after.paths[strip.obj.name], after.weights[strip.obj.name])

    missing = KDTree(actual).query(required)[0]
    assert missing.max() < TOLERANCE, f"Vertices are off by up to {missing.max():.4f}"
    stray = KDTree(np.vstack(allowed)).query(actual)[0]
    assert stray.max() < TOLERANCE, f"New vertices are off by up to {stray.max():.4f}"
    if not plan.may_add:
        assert len(actual) == len(required), "Vertices were doubled or merged"


def _per_frame(motion):
    return np.broadcast_to(motion, (len(FRAMES), 4, 4))


def _moved(paths, motion, carrier):
    """Return (n, frames, 3) paths after a motion, which `carrier` takes along as it plays."""
    matrices = carrier @ _per_frame(motion) @ np.linalg.inv(carrier)
    return np.einsum("fij,nfj->nfi", matrices[:, :3, :3], paths) + matrices[:, :3, 3]


def _object_carrier(snapshot, name):
    """Return the (frames, 4, 4) motion of an object since the first frame."""
    matrices = snapshot.matrices[name]
    return matrices @ np.linalg.inv(matrices[0])


def _fitted_carrier(paths):
    """Return the (frames, 4, 4) motion of rigid points since the first frame, by Kabsch's fit."""
    centers = paths.mean(axis=0)
    offsets = paths - centers
    carrier = np.tile(IDENTITY, (len(FRAMES), 1, 1))
    for frame, matrix in enumerate(carrier):
        matrix[:3, :3] = Rotation.align_vectors(offsets[:, frame], offsets[:, 0])[0].as_matrix()
        matrix[:3, 3] = centers[frame] - matrix[:3, :3] @ centers[0]
    return carrier
