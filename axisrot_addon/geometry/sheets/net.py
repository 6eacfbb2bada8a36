"""A net: a sheet of rigid panels, each of which hangs from another by a crease.

A crease is an edge that is marked with a fold angle and lies between two faces. A panel is a set
of faces that no crease separates, with the loose pieces that lie on it. A crease is held as a pair
of corners, one on each side.
"""

from collections import defaultdict, deque
from typing import NamedTuple

import numpy as np

from ...core import AxisRotateError
from ..arrays import Floats, Ints, dot_rows, lengths, matvec, normalize
from ..orientations import rotation_matrices
from ..welding import connected_components, weld
from .riders import rider_links
from .seams import edge_vectors, facing_corners
from .sheet import Sheet

# Gaps above this share of the largest are reported with it, as a symmetric net has equal ones.
_TIED_GAP = 0.999


class Panel(NamedTuple):
    """One panel's place in the tree.

    Attributes:
        parent: The index of the panel that it hangs from, or -1 if it stays still.
        corner: Its own corner on the crease that it hangs from, or 0 if it stays still.
        edge: The edge that holds that crease's angle and step. A split crease has two.
    """

    parent: int
    corner: int
    edge: int


class Hinges(NamedTuple):
    """The h pairs of panels that creases join. Those of the tree come first, in the panels' order.

    Attributes:
        panels: (h, 2) near and far panel. In the tree, the far one hangs from the near one.
        corners: (h,) the far panel's corner on the crease.
        edges: (h,) the edge that holds the crease's angle and step.
    """

    panels: Ints
    corners: Ints
    edges: Ints


class Net:
    """The panels of a sheet, arranged as a spanning tree for each connected piece.

    Args:
        sheet: The mesh before it is folded.
        angles: (e,) fold angle of each edge in radians, or 0 where it is not marked.
        still_face: A face of the panel that should not move.

    Attributes:
        panels: Every panel, each after its parent. The first holds `still_face`.
        panel_of_face: (f,) panel of each face.
        is_rider: (f,) whether a face is on its panel only because it lies there.
        unused_marked_edges: The indices of the marked edges that do not lie between two faces.

    Raises:
        AxisRotateError: There is no crease, or one cannot be folded.
    """

    def __init__(self, sheet: Sheet, angles: Floats, still_face: int) -> None:
        self._sheet = sheet
        self._angles = angles

        corner_pairs = facing_corners(sheet, angles != 0)
        is_crease = angles[sheet.edges[corner_pairs]].any(axis=1)
        self._creases = corner_pairs[is_crease]  # (k, 2) corners
        self._check_creases()

        self._angle_edges = self._deciding_edges()
        self.unused_marked_edges = np.setdiff1d(np.flatnonzero(angles), sheet.edges[self._creases])

        face_count = int(sheet.faces[-1]) + 1
        rigid_links = sheet.faces[corner_pairs[~is_crease]]
        face_labels = connected_components(face_count, rigid_links)
        riders = rider_links(sheet, face_labels, sheet.faces[self._creases])
        self.is_rider = np.isin(face_labels, riders[:, 0])
        face_labels = connected_components(face_count, riders)[face_labels]
        self.panel_of_face, self.panels = self._spanning_trees(face_labels, still_face)
        self._panel_of_corner = self.panel_of_face[sheet.faces]
        self._tree = np.array(self.panels)  # (p, 3)

    def crease_ends(self, corner: int) -> Floats:
        """Return the (2, 3) ends of a corner's edge. A positive angle around it lifts its face."""
        return np.asarray(self._sheet.points[self._sheet.ends[corner]])

    def hinges(self) -> Hinges:
        """Return one crease for each two panels that are joined, also if it closes a loop."""
        rows = {
            frozenset((panel.parent, index)): (panel.parent, index, panel.corner, panel.edge)
            for index, panel in enumerate(self.panels)
            if panel.parent >= 0
        }
        sides = self._panel_of_corner[self._creases]
        creases = np.column_stack([sides, self._creases[:, 1], self._angle_edges[:, 1]])
        for near, far, corner, edge in creases.tolist():
            if near != far:
                rows.setdefault(frozenset((near, far)), (near, far, corner, edge))
        table = np.array(list(rows.values()), dtype=int).reshape(-1, 4)
        return Hinges(table[:, :2], table[:, 2], table[:, 3])

    def depth(self) -> int:
        """Return the number of creases in the longest chain of panels."""
        depths: list[int] = []
        for panel in self.panels:
            depths.append(0 if panel.parent < 0 else depths[panel.parent] + 1)
        return max(depths)

    def has_cut_off_pieces(self) -> bool:
        """Tell whether a piece stays still only because unmarked, doubled edges cut it off."""
        roots: list[int] = []
        for index, panel in enumerate(self.panels):
            roots.append(index if panel.parent < 0 else roots[panel.parent])
        places = np.sort(weld(self._sheet.points)[self._sheet.ends], axis=1)
        root_of_corner = np.array(roots)[self._panel_of_corner]
        edges_by_piece = np.unique(np.column_stack([places, root_of_corner]), axis=0)
        return len(edges_by_piece) > len(np.unique(places, axis=0))

    def vertex_owners(self, corner_vertices: Ints, vertex_count: int) -> Ints:
        """Return the panel that moves each vertex: the earliest of those that use it.

        Args:
            corner_vertices: (c,) vertex of each corner. The sheet may have been split since.
            vertex_count: The number of vertices, and of panels returned.
        """
        no_panel = len(self.panels)
        owners = np.full(vertex_count, no_panel)
        np.minimum.at(owners, corner_vertices, self._panel_of_corner)
        owners[owners == no_panel] = 0  # What is in no face stays still.
        return owners

    def joined_vertex_owners(self) -> Ints:
        """Return the (v,) panel that would move each vertex, if no crease were split."""
        sheet = self._sheet
        near_ends = sheet.ends[self._creases[:, 0]].ravel()
        far_ends = sheet.ends[self._creases[:, 1], ::-1].ravel()
        coincide = lengths(sheet.points[near_ends] - sheet.points[far_ends]) <= sheet.closed_gap()
        links = np.column_stack([near_ends, far_ends])[coincide]
        joined = connected_components(len(sheet.points), links)
        return self.vertex_owners(joined[sheet.ends[:, 0]], len(sheet.points))[joined]

    def panel_matrices(self, angles: Floats) -> Floats:
        """Return the (p, 4, 4) matrices that fold the panels, by forward kinematics.

        Each round doubles the length of the chains that are multiplied out (pointer jumping).

        Args:
            angles: (p,) angle of the crease that each panel hangs from. A root's is ignored.
        """
        ancestors, corners, _ = self._tree.T.copy()
        matrices = self._crease_matrices(corners, angles)
        matrices[ancestors < 0] = np.eye(4)
        while (ancestors >= 0).any():
            hanging = np.flatnonzero(ancestors >= 0)
            matrices[hanging] = matrices[ancestors[hanging]] @ matrices[hanging]
            ancestors[hanging] = ancestors[ancestors[hanging]]
        return matrices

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
        folded_matrices = self.panel_matrices(self._angles[self._tree[:, 2]])
        side_matrices = folded_matrices[self._panel_of_corner[self._creases]]
        far_angles = self._angles[self._angle_edges[:, 1]]
        expected = side_matrices[:, 0] @ self._crease_matrices(far_corners, far_angles)
        errors = expected - side_matrices[:, 1]  # (k, 4, 4)

        creases, corners = _corners_of_faces(sheet, sheet.faces[far_corners])
        points = sheet.points[sheet.ends[corners, 0]]
        gaps = lengths(matvec(errors[creases, :3, :3], points) + errors[creases, :3, 3])

        largest = gaps.max()
        is_open = gaps > sheet.closed_gap()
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
        directions = edge_vectors(sheet, self._creases)  # (k, 2 sides, 3)
        alignments = dot_rows(directions[:, 0], directions[:, 1])
        if (alignments >= 0).any():
            edge = sheet.edges[self._creases[alignments.argmax(), 0]]
            raise AxisRotateError(
                f"The crease on edge {edge} has no length, or its faces' normals disagree. "
                "Use Merge by Distance, and Recalculate Normals"
            )

    def _deciding_edges(self) -> Ints:
        """Return the (k, 2) edges that hold the angle for each side of each crease.

        A side goes by its own edge, unless only the other is marked, or both are and the other
        has more to say: it is shorter, as a flap's is, or it is the one that was split for export.
        """
        sheet = self._sheet
        own = sheet.edges[self._creases]
        other = own[:, ::-1]
        edge_lengths = lengths(edge_vectors(sheet, self._creases))
        is_longer = edge_lengths > edge_lengths[:, ::-1] + sheet.closed_gap()
        is_copy = sheet.was_split[own] & (own > other) & ~is_longer[:, ::-1]
        yields = (self._angles[own] == 0) | is_longer | is_copy
        return np.where(yields & (self._angles[other] != 0), other, own)

    def _spanning_trees(self, face_labels: Ints, still_face: int) -> tuple[Ints, list[Panel]]:
        """Hang the panels from each other by breadth-first search, which keeps chains short.

        Args:
            face_labels: (f,) labels below f, which are equal for the faces of one panel.
            still_face: Where the search starts. Pieces that it cannot reach get their own roots.

        Returns:
            The (f,) panel index of each face, and the panels.
        """
        neighbors = defaultdict(list)  # For each label: a neighbor's label, corner and edge.
        labels = face_labels[self._sheet.faces[self._creases]]
        sides = np.stack([labels, self._creases, self._angle_edges], axis=2)
        for side_a, side_b in sides.tolist():
            neighbors[side_a[0]].append(side_b)
            neighbors[side_b[0]].append(side_a)

        panel_of_label = np.full(len(face_labels), -1)
        panels: list[Panel] = []
        roots = [int(face_labels[still_face]), *np.unique(face_labels).tolist()]
        for root in roots:
            queue = deque([(root, Panel(parent=-1, corner=0, edge=0))])
            while queue:
                label, panel = queue.popleft()
                if panel_of_label[label] >= 0:
                    continue
                index = len(panels)
                panel_of_label[label] = index
                panels.append(panel)
                for neighbor, corner, edge in neighbors[label]:
                    queue.append((neighbor, Panel(index, corner, edge)))
        return panel_of_label[face_labels], panels

    def _crease_matrices(self, corners: Ints, angles: Floats) -> Floats:
        """Return the (n, 4, 4) matrices that turn each corner's face around its edge."""
        starts, ends = self._sheet.points[self._sheet.ends[corners]].swapaxes(0, 1)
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
