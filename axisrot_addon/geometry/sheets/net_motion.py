"""How the hinges of a net turn while its slider goes from 0 to 1.

Each step has an equal share of the slider's range, in which its hinges turn at an even pace. Where
that would tear a loop of panels open, they follow tables instead, which keep it closed.
"""

from collections import defaultdict, deque
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, lengths, matvec, normalize
from ..loops.closure import Cycle, Joint, Loops
from ..loops.unfolding import is_straight_path, rigid_path
from ..welding import connected_components
from .net import Net
from .sheet import Sheet

MAX_LOOPS = 400  # The solver's time grows with their cube.

_SAMPLES_PER_STEP = 16  # Stretch rises and falls smoothly, so these come close to its peak.
_MAX_SAMPLES = 256  # Each one poses the whole net, which may have thousands of steps.


class Stretch(NamedTuple):
    """A change in an edge's length, as a share of that length, and the slider's value there."""

    share: float
    edge: int
    slider: float


class NetMotion:
    """The angle of each of a net's hinges, as a function of the slider.

    Args:
        net, sheet: The panels, and the mesh that they were found in.
        angles, steps: (e,) fold angle in radians, and step, of each edge.

    Attributes:
        hanging_panels: (t,) panel that each hinge of the tree turns. Those hinges come first.
        loop_count: The number of the other hinges, each of which closes a loop.
    """

    def __init__(self, net: Net, sheet: Sheet, angles: Floats, steps: Ints) -> None:
        self._net = net
        self._sheet = sheet
        self._hinges = net.hinges()
        self._angles = angles[self._hinges.edges]
        self._crease_ends = sheet.points[sheet.ends[self._hinges.corners]]  # (h, 2, 3)
        self._tables: dict[int, Floats] = {}

        tree_size = sum(panel.parent >= 0 for panel in net.panels)
        self.hanging_panels = self._hinges.panels[:tree_size, 1]
        self.loop_count = len(self._angles) - tree_size

        # Only the tree's hinges have bones, so a step without any of those takes no time.
        hinge_steps = steps[self._hinges.edges]
        tree_steps = np.unique(hinge_steps[:tree_size])
        self._step_count = len(tree_steps)
        self._ranks = np.searchsorted(tree_steps[:-1], hinge_steps)

        # An edge without a length cannot stretch by a share of it.
        edge_lengths = lengths(np.diff(sheet.points[sheet.ends], axis=1)[:, 0])
        self._long_corners = np.flatnonzero(edge_lengths > sheet.closed_gap())
        self._edge_lengths = edge_lengths[self._long_corners]
        self._shortest_edges = np.full(len(net.panels), np.inf)
        corner_panels = net.panel_of_face[sheet.faces[self._long_corners]]
        np.minimum.at(self._shortest_edges, corner_panels, self._edge_lengths)

    def keys(self, hinge: int) -> Floats:
        """Return the (n, 2) slider values and angles between which a hinge turns evenly."""
        if hinge in self._tables:
            return self._tables[hinge]
        start = self._ranks[hinge] / self._step_count
        end = (self._ranks[hinge] + 1) / self._step_count
        return np.array([(start, 0), (end, self._angles[hinge])])

    def make_rigid(self, progress: Callable[[float], None]) -> None:
        """Find tables for the loops that need them and can have them, unless there are too many.

        Args:
            progress: Is called now and then with the share of the work that is done.
        """
        if not 0 < self.loop_count <= MAX_LOOPS:
            return
        cycles = _short_cycles(self._hinges.panels, len(self.hanging_panels))
        done = 0.0

        def report(weight: float, share: float) -> None:
            progress(done + weight * share)

        for group in _coupled_groups(cycles, len(self._angles)):
            members = np.unique([hinge for cycle in group for hinge, _ in cycle])
            loops = self._loops(members, group)
            ranks = np.unique(self._ranks[members]).tolist()
            weight = len(group) / len(cycles) / len(ranks)
            for rank in ranks:
                self._solve_step(loops, members, rank, partial(report, weight))
                done += weight

    def largest_stretch(self) -> Stretch:
        """Return the largest change in an edge's length on the way, were no crease split."""
        largest = Stretch(share=0, edge=0, slider=0)
        if not self.loop_count:
            return largest
        sheet = self._sheet
        owners = self._net.joined_vertex_owners()
        starts, ends = sheet.ends[self._long_corners].T
        sample_count = min(_SAMPLES_PER_STEP * self._step_count, _MAX_SAMPLES)
        sliders = np.linspace(0, 1, sample_count + 1)
        for slider, angles in zip(sliders.tolist(), self._angles_at(sliders)):
            points = _moved(self._panel_matrices(angles)[owners], sheet.points)
            shares = np.abs(lengths(points[ends] - points[starts]) / self._edge_lengths - 1)
            if shares.max() > largest.share:
                edge = sheet.edges[self._long_corners[shares.argmax()]]
                largest = Stretch(float(shares.max()), int(edge), slider)
        return largest

    def _loops(self, members: Ints, cycles: list[Cycle]) -> Loops:
        """Return the loops that some cycles form. Its joints are their sorted (m,) hinges."""
        starts, ends = self._crease_ends[members].swapaxes(0, 1)
        joints = [Joint(*line) for line in zip(starts, normalize(ends - starts))]
        joint_of = {hinge: joint for joint, hinge in enumerate(members.tolist())}
        return Loops(joints, [[(joint_of[hinge], sign) for hinge, sign in each] for each in cycles])

    def _solve_step(
        self, loops: Loops, members: Ints, rank: int, progress: Callable[[float], None]
    ) -> None:
        """Give tables to those of a group's (m,) hinges that turn in one step, if that helps."""
        ranks = self._ranks[members]
        start = np.where(ranks < rank, self._angles[members], 0)
        end = np.where(ranks <= rank, self._angles[members], 0)
        gap = partial(self._relative_gap, members)
        if is_straight_path(start, end, gap):
            return
        poses = rigid_path(loops, start, end, gap, progress)
        if poses is None:
            return
        distances = np.cumsum(np.linalg.norm(np.diff(poses, axis=0, prepend=[start]), axis=1))
        sliders = (rank + distances / distances[-1]) / self._step_count
        for joint in np.flatnonzero(ranks == rank):
            self._tables[int(members[joint])] = np.column_stack([sliders, poses[:, joint]])

    def _relative_gap(self, members: Ints, member_angles: Floats) -> float:
        """Return the widest gap at (m,) hinges, as a share of the shortest edge beside it."""
        angles = np.zeros(len(self._angles))
        angles[members] = member_angles
        closing = members[members >= len(self.hanging_panels)]
        panels = self._hinges.panels[closing]
        near, far = self._panel_matrices(angles)[panels.T]
        gaps = [
            lengths(_moved(near - far, end)) for end in self._crease_ends[closing].swapaxes(0, 1)
        ]
        return float(np.max(gaps / self._shortest_edges[panels].min(axis=1)))

    def _angles_at(self, sliders: Floats) -> Floats:
        """Return the (n, h) angles of the hinges at (n,) values of the slider."""
        shares = np.clip(sliders[:, None] * self._step_count - self._ranks, 0, 1)
        angles: Floats = shares * self._angles
        for hinge, table in self._tables.items():
            angles[:, hinge] = np.interp(sliders, table[:, 0], table[:, 1])
        return angles

    def _panel_matrices(self, angles: Floats) -> Floats:
        """Return the (p, 4, 4) matrices of the panels, for (h,) angles of the hinges."""
        panel_angles = np.zeros(len(self._net.panels))
        panel_angles[self.hanging_panels] = angles[: len(self.hanging_panels)]
        return self._net.panel_matrices(panel_angles)


def _moved(matrices: Floats, points: Floats) -> Floats:
    """Apply each of (n, 4, 4) matrices to its own one of (n, 3) points."""
    return matvec(matrices[:, :3, :3], points) + matrices[:, :3, 3]


def _short_cycles(hinge_panels: Ints, tree_size: int) -> list[Cycle]:
    """Return a cycle basis: for each hinge outside the tree, the shortest way around to it.

    That way may use the hinges before it. They are taken from the root outward, so most cycles go
    around a single vertex.

    Args:
        hinge_panels: (h, 2) near and far panel of each hinge.
        tree_size: How many of the first hinges form the tree.
    """
    closing = tree_size + np.argsort(hinge_panels[tree_size:].max(axis=1), kind="stable")
    crossings: dict[int, dict[int, tuple[int, int]]] = defaultdict(dict)
    cycles: list[Cycle] = []
    for hinge in [*range(tree_size), *closing.tolist()]:
        near, far = hinge_panels[hinge].tolist()
        if hinge >= tree_size:
            cycles.append([(hinge, 1), *_shortest_way(crossings, far, near)])
        crossings[near][far] = (hinge, 1)
        crossings[far][near] = (hinge, -1)
    return cycles


def _shortest_way(crossings: dict[int, dict[int, tuple[int, int]]], start: int, goal: int) -> Cycle:
    """Return the hinges from one panel to another, by breadth-first search from the goal.

    `crossings[a][b]` is the hinge and the sign by which panel a leads to its neighbor b.
    """
    next_panel = {goal: goal}
    queue = deque([goal])
    while start not in next_panel:
        panel = queue.popleft()
        for neighbor in crossings[panel]:
            if neighbor not in next_panel:
                next_panel[neighbor] = panel
                queue.append(neighbor)
    way = []
    panel = start
    while panel != goal:
        way.append(crossings[panel][next_panel[panel]])
        panel = next_panel[panel]
    return way


def _coupled_groups(cycles: list[Cycle], hinge_count: int) -> list[list[Cycle]]:
    """Group the cycles so that no two groups share a hinge, and each can be solved alone."""
    links = [(cycle[0][0], hinge) for cycle in cycles for hinge, _ in cycle]
    labels = connected_components(hinge_count, np.array(links))
    groups = defaultdict(list)
    for cycle in cycles:
        first_hinge, _ = cycle[0]
        groups[labels[first_hinge]].append(cycle)
    return list(groups.values())
