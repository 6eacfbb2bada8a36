"""A net: a sheet of rigid panels, each of which hangs from another by a crease.

A crease is an edge that is marked with a fold angle and lies between two faces. A panel is a set
of faces that no crease separates. As in Blender, a corner is one face's use of a vertex. It also
stands for that face's side of the edge that starts there, so a crease is a pair of corners.
"""

from collections import defaultdict, deque
from typing import NamedTuple

import numpy as np

from ...core import AxisRotateError
from ..arrays import Floats, Ints, Mask, box_diagonal, lengths, matvec, normalize
from ..orientations import rotation_matrices
from ..welding import connected_components, weld

# A gap up to this share of the sheet's size is too small to see, and counts as closed.
_CLOSED_GAP = 1e-4

# Gaps above this share of the largest are reported with it, as a symmetric net has equal ones.
_TIED_GAP = 0.999


class Sheet(NamedTuple):
    """A mesh in world space, with a row for each of its c corners.

    Attributes:
        points: (v, 3) positions of the vertices.
        faces: (c,) face of each corner, ascending.
        ends: (c, 2) vertex at the corner, and the next one around the face's normal.
        edges: (c,) edge between those two.
    """

    points: Floats
    faces: Ints
    ends: Ints
    edges: Ints


class Panel(NamedTuple):
    """One panel's place in the tree.

    Attributes:
        parent: The index of the panel that it hangs from, or -1 if it stays still.
        corner: Its own corner on the crease that it hangs from, or 0 if it stays still.
    """

    parent: int
    corner: int


class Net:
    """The panels of a sheet, arranged as a spanning tree for each connected piece.

    Args:
        sheet: The mesh before it is folded.
        angles: (e,) fold angle of each edge in radians, or 0 where it is not marked.
        still_face: A face of the panel that should not move.

    Attributes:
        panels: Every panel, each after its parent. The first holds `still_face`.
        panel_of_vertex: (v,) panel that moves each vertex: the earliest of those that use it.
        unused_marked_edges: The indices of the marked edges that do not lie between two faces.

    Raises:
        AxisRotateError: There is no crease, or one cannot be folded.
    """

    def __init__(self, sheet: Sheet, angles: Floats, still_face: int) -> None:
        self._sheet = sheet
        self._angles = angles

        corner_pairs = _facing_corners(sheet, angles != 0)
        is_crease = angles[sheet.edges[corner_pairs]].any(axis=1)
        self._creases = corner_pairs[is_crease]  # (k, 2) corners
        self._check_creases()

        # A split crease is two edges. If only one is marked, it holds the angle for both sides.
        crease_edges = sheet.edges[self._creases]
        is_marked = angles[crease_edges] != 0
        self._angle_edges = sheet.edges.copy()
        self._angle_edges[self._creases] = np.where(is_marked, crease_edges, crease_edges[:, ::-1])
        self.unused_marked_edges = np.setdiff1d(np.flatnonzero(angles), crease_edges)

        face_count = int(sheet.faces[-1]) + 1
        rigid_links = sheet.faces[corner_pairs[~is_crease]]
        face_labels = connected_components(face_count, rigid_links)
        panel_of_face, self.panels = self._spanning_trees(face_labels, still_face)
        self._panel_of_corner = panel_of_face[sheet.faces]
        self.panel_of_vertex = self._vertex_owners()

    def crease_ends(self, corner: int) -> Floats:
        """Return the (2, 3) ends of a corner's edge. A positive angle around it lifts its face."""
        return np.asarray(self._sheet.points[self._sheet.ends[corner]])

    def angle_edge(self, corner: int) -> int:
        """Return the edge that holds the angle of a corner's crease. A split crease has two."""
        return int(self._angle_edges[corner])

    def largest_gap(self) -> tuple[float, Ints]:
        """Measure how far the folded net is from closing.

        A crease outside the spanning tree closes a loop of panels. If the angles around that
        loop disagree, a face ends up away from where its neighbor would put it.

        Returns:
            The largest such distance in world space, and the indices of the edges where it
            occurs. There are no edges if the angles agree.
        """
        sheet = self._sheet
        far_corners = self._creases[:, 1]  # Call a crease's first face near, and its second far.

        # For the far face of each crease: where the near face would put it, less where it is.
        side_matrices = self._folded_matrices()[self._panel_of_corner[self._creases]]
        expected = side_matrices[:, 0] @ self._crease_matrices(far_corners)
        errors = expected - side_matrices[:, 1]  # (k, 4, 4)

        creases, corners = _corners_of_faces(sheet, sheet.faces[far_corners])
        points = sheet.points[sheet.ends[corners, 0]]
        gaps = lengths(matvec(errors[creases, :3, :3], points) + errors[creases, :3, 3])

        largest = gaps.max()
        is_open = gaps > _CLOSED_GAP * box_diagonal(sheet.points)
        worst_creases = creases[is_open & (gaps > _TIED_GAP * largest)]
        return float(largest), np.unique(sheet.edges[self._creases[worst_creases]])

    def _check_creases(self) -> None:
        """Raise unless there are creases, and each has a clear direction in which to fold."""
        sheet = self._sheet
        if not len(self._creases):
            raise AxisRotateError(
                "No crease lies between two faces. Give an inner edge an angle other than 0°"
            )

        # Faces whose normals agree run along their shared edge in opposite directions.
        ends = sheet.points[sheet.ends[self._creases]]  # (k, 2 sides, 2 ends, 3)
        directions = ends[:, :, 1] - ends[:, :, 0]
        alignments = (directions[:, 0] * directions[:, 1]).sum(axis=1)
        if (alignments >= 0).any():
            edge = sheet.edges[self._creases[alignments.argmax(), 0]]
            raise AxisRotateError(
                f"The crease on edge {edge} has no length, or its faces' normals disagree. "
                "Use Merge by Distance, and Recalculate Normals"
            )

    def _spanning_trees(self, face_labels: Ints, still_face: int) -> tuple[Ints, list[Panel]]:
        """Hang the panels from each other by breadth-first search, which keeps chains short.

        Args:
            face_labels: (f,) labels below f, which are equal for the faces of one panel.
            still_face: Where the search starts. Pieces that it cannot reach get their own roots.

        Returns:
            The (f,) panel index of each face, and the panels.
        """
        neighbors = defaultdict(list)  # For each label: a neighbor's label, and its corner.
        crease_labels = face_labels[self._sheet.faces[self._creases]].tolist()
        for (label_a, label_b), (corner_a, corner_b) in zip(crease_labels, self._creases.tolist()):
            neighbors[label_a].append((label_b, corner_b))
            neighbors[label_b].append((label_a, corner_a))

        panel_of_label = np.full(len(face_labels), -1)
        panels: list[Panel] = []
        roots = [int(face_labels[still_face]), *np.unique(face_labels).tolist()]
        for root in roots:
            queue = deque([(root, Panel(parent=-1, corner=0))])
            while queue:
                label, panel = queue.popleft()
                if panel_of_label[label] >= 0:
                    continue
                index = len(panels)
                panel_of_label[label] = index
                panels.append(panel)
                for neighbor, corner in neighbors[label]:
                    queue.append((neighbor, Panel(index, corner)))
        return panel_of_label[face_labels], panels

    def _vertex_owners(self) -> Ints:
        """Return the (v,) lowest index of a panel that uses each vertex."""
        no_panel = len(self.panels)
        owners = np.full(len(self._sheet.points), no_panel)
        np.minimum.at(owners, self._sheet.ends[:, 0], self._panel_of_corner)
        owners[owners == no_panel] = 0  # What is in no face stays still.
        return owners

    def _folded_matrices(self) -> Floats:
        """Return the (p, 4, 4) matrices that fold the panels, by forward kinematics."""
        hinges = self._crease_matrices(np.array([panel.corner for panel in self.panels]))
        matrices: list[Floats] = []
        for panel, hinge in zip(self.panels, hinges):
            matrices.append(np.eye(4) if panel.parent < 0 else matrices[panel.parent] @ hinge)
        return np.array(matrices)

    def _crease_matrices(self, corners: Ints) -> Floats:
        """Return the (n, 4, 4) matrices that turn each corner's face around its crease alone."""
        starts, ends = self._sheet.points[self._sheet.ends[corners]].swapaxes(0, 1)
        angles = self._angles[self._angle_edges[corners]]
        matrices = np.tile(np.eye(4), (len(corners), 1, 1))
        matrices[:, :3, :3] = rotation_matrices(normalize(ends - starts), angles)
        matrices[:, :3, 3] = starts - matvec(matrices[:, :3, :3], starts)
        return matrices


def _corners_of_faces(sheet: Sheet, faces: Ints) -> tuple[Ints, Ints]:
    """List all corners of (n,) faces. Return each one's row in `faces`, and its own index."""
    first_corners = np.searchsorted(sheet.faces, faces)
    corner_counts = np.bincount(sheet.faces)[faces]
    rows = np.arange(len(faces)).repeat(corner_counts)
    list_starts = np.cumsum(corner_counts) - corner_counts
    within_face = np.arange(len(rows)) - list_starts[rows]
    return rows, first_corners[rows] + within_face


def _facing_corners(sheet: Sheet, is_marked: Mask) -> Ints:
    """Return the (m, 2) pairs of corners whose faces meet along an edge.

    An open edge that is marked meets any open edge in the same place, as an import may have
    split it. Unmarked edges in one place are the two sides of a cut, and do not meet.

    Args:
        sheet: The mesh.
        is_marked: (e,) whether each edge has a fold angle.
    """
    welded_ends = np.sort(weld(sheet.points)[sheet.ends], axis=1)
    position_keys = welded_ends @ (len(sheet.points), 1)  # Equal for edges in one place.
    is_open = np.bincount(sheet.edges)[sheet.edges] == 1
    marked_positions = position_keys[is_open & is_marked[sheet.edges]]
    is_split_crease = is_open & np.isin(position_keys, marked_positions)

    # Corners meet if they have the same key. Negative keys cannot clash with edge indices.
    keys = np.where(is_split_crease, -1 - position_keys, sheet.edges)
    order = np.argsort(keys, kind="stable")
    sorted_keys = keys[order]

    is_third_face = sorted_keys[2:] == sorted_keys[:-2]
    non_manifold_edges = sheet.edges[order[2:][is_third_face]]
    ambiguous_creases = non_manifold_edges[is_marked[non_manifold_edges]]
    if len(ambiguous_creases):
        raise AxisRotateError(
            f"More than two faces meet at the crease on edge {ambiguous_creases[0]}, "
            "so it has no one angle. Remove the extra face, or the crease"
        )

    pair_starts = np.flatnonzero(sorted_keys[1:] == sorted_keys[:-1])
    return np.column_stack([order[pair_starts], order[pair_starts + 1]])
