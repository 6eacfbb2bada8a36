"""A net: rigid panels, each of which hangs from another by a crease."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ...core import AxisRotateError
from ..arrays import Floats, Ints, Mask, box_diagonal, lengths, matvec, normalize
from ..orientations import rotation_matrices
from ..welding import connected_components, weld

_CLOSED = 1e-4  # of the sheet's size


class Sheet(NamedTuple):
    """A mesh in world space, with a row for each corner of a face."""

    points: Floats
    faces: Ints
    ends: Ints  # the vertex at the corner, and the next one around the face's normal
    edges: Ints  # the edge between those


class Panel(NamedTuple):
    parent: int  # or -1 if it stays still
    corner: int  # its own corner on the crease that it hangs from


class Net:
    """`panels` come after their parents, and `owners` gives each vertex's panel."""

    def __init__(self, sheet: Sheet, angles: Floats, still_face: int) -> None:
        """`angles` has a row for each edge."""
        self._sheet, self._angles = sheet, angles
        pairs = _neighbors(sheet, angles != 0)
        turns = angles[sheet.edges[pairs]]
        is_crease = turns.any(axis=1)
        self._creases = pairs[is_crease]
        self._check()
        edges, self._marked = sheet.edges[self._creases], sheet.edges.copy()
        self._marked[self._creases] = np.where(angles[edges] != 0, edges, edges[:, ::-1])
        self.loose_edges = np.setdiff1d(np.flatnonzero(angles), edges)

        labels = connected_components(int(sheet.faces[-1]) + 1, sheet.faces[pairs[~is_crease]])
        numbers, self.panels = self._hang(labels, still_face)
        self._of_corner = numbers[labels][sheet.faces]
        self.owners = np.full(len(sheet.points), len(self.panels))
        np.minimum.at(self.owners, sheet.ends[:, 0], self._of_corner)
        self.owners[self.owners == len(self.panels)] = 0  # What is in no face stays still.

    def line(self, corner: int) -> Floats:
        """The ends of a corner's edge. A positive angle around it lifts that corner's face."""
        return np.asarray(self._sheet.points[self._sheet.ends[corner]])

    def edge(self, corner: int) -> int:
        """The edge that holds the angle of a corner's crease. A split one has two."""
        return int(self._marked[corner])

    def largest_gap(self) -> tuple[float, Ints]:
        """How far a face ends up from where its neighbor would have it, and at which edges.

        There are no edges if the angles agree.
        """
        sheet, (near, far) = self._sheet, self._creases.T
        hinges = self._turns(np.array([each.corner for each in self.panels]))
        folded: list[Floats] = []
        for panel, hinge in zip(self.panels, hinges):
            folded.append(np.eye(4) if panel.parent < 0 else folded[panel.parent] @ hinge)
        placings = np.array(folded)[self._of_corner[self._creases]]
        errors = placings[:, 0] @ self._turns(far) - placings[:, 1]

        firsts = np.searchsorted(sheet.faces, sheet.faces[far])
        sizes = np.bincount(sheet.faces)[sheet.faces[far]]
        rows = np.arange(len(far)).repeat(sizes)
        corners = np.arange(len(rows)) + (firsts - np.cumsum(sizes) + sizes)[rows]
        points = sheet.points[sheet.ends[corners, 0]]
        gaps = lengths(matvec(errors[rows, :3, :3], points) + errors[rows, :3, 3])
        worst = rows[(gaps > _CLOSED * box_diagonal(sheet.points)) & (gaps > 0.999 * gaps.max())]
        return float(gaps.max()), np.unique(sheet.edges[[near[worst], far[worst]]])

    def _check(self) -> None:
        sheet, creases = self._sheet, self._creases
        if not len(creases):
            raise AxisRotateError(
                "No crease lies between two faces. Give an inner edge an angle other than 0°"
            )
        first, second = (sheet.points[sheet.ends[corners]] for corners in creases.T)
        agreement = ((first[:, 1] - first[:, 0]) * (second[:, 1] - second[:, 0])).sum(axis=1)
        if (agreement >= 0).any():
            edge = sheet.edges[creases[agreement.argmax(), 0]]
            raise AxisRotateError(
                f"The crease on edge {edge} has no length, or its faces' normals disagree. "
                "Use Merge by Distance, and Recalculate Normals"
            )

    def _hang(self, labels: Ints, still_face: int) -> tuple[Ints, list[Panel]]:
        """Outward from the still face, so that chains are short. Numbers each label's panel."""
        links = defaultdict(list)
        sides = labels[self._sheet.faces[self._creases]].tolist()
        for (a, b), (corner_a, corner_b) in zip(sides, self._creases.tolist()):
            links[a].append((b, corner_b))
            links[b].append((a, corner_a))
        numbers, panels = np.full(len(labels), -1), list[Panel]()
        for root in (int(labels[still_face]), *np.unique(labels).tolist()):
            waiting = [(root, Panel(-1, 0))]
            for label, panel in waiting:
                if numbers[label] < 0:
                    numbers[label] = number = len(panels)
                    panels.append(panel)
                    waiting += [(other, Panel(number, at)) for other, at in links[label]]
        return numbers, panels

    def _turns(self, corners: Ints) -> Floats:
        start, end = self._sheet.points[self._sheet.ends[corners]].swapaxes(0, 1)
        matrices = np.tile(np.eye(4), (len(corners), 1, 1))
        matrices[:, :3, :3] = rotation_matrices(
            normalize(end - start), self._angles[self._marked[corners]]
        )
        matrices[:, :3, 3] = start - matvec(matrices[:, :3, :3], start)
        return matrices


def _neighbors(sheet: Sheet, is_marked: Mask) -> Ints:
    """Pairs of corners whose faces meet.

    A marked edge meets whatever lies in its place, as an import may have split it. Other edges
    in one place are the two sides of a slit.
    """
    places = np.sort(weld(sheet.points)[sheet.ends], axis=1) @ (len(sheet.points), 1)
    is_open = np.bincount(sheet.edges)[sheet.edges] == 1
    is_seam = is_open & np.isin(places, places[is_open & is_marked[sheet.edges]])
    keys = np.where(is_seam, -1 - places, sheet.edges)
    order = np.argsort(keys, kind="stable")
    ordered = keys[order]
    crowded = sheet.edges[order[2:][ordered[2:] == ordered[:-2]]]
    if is_marked[crowded].any():
        raise AxisRotateError(
            f"More than two faces meet at the crease on edge {crowded[is_marked[crowded]][0]}, "
            "so it has no one angle. Remove the extra face, or the crease"
        )
    same = np.flatnonzero(ordered[1:] == ordered[:-1])
    return np.column_stack([order[same], order[same + 1]])
