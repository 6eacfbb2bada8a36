"""Finding the loose pieces that lie on a panel, such as a window's film, and so fold with it."""

import numpy as np

from ..arrays import Floats, Ints, Mask, area_vectors, cross_rows, dot_rows, lengths, normalize
from ..welding import connected_components
from .sheet import Sheet, overlapping_boxes

# A film is modeled a little off its panel, so that both render. As a share of the net's size, this
# is 2 mm on a carton of 200 mm.
_MAX_HEIGHT = 0.01

# Corners are probed this share of the way to their face's center, so that a piece which only
# borders on a panel has no probe on it.
_PROBE_INSET = 0.01

# A label may overhang its panel. What is this many times as large, such as a table, is no label.
_MAX_SIZE_PER_PANEL = 1.5

# A rider is smaller than its net by more than rounding, so equal nets in a stack stay apart.
_MAX_SIZE_PER_NET = 0.99

_ON_TRIANGLE = 1e-4  # How far below 0 rounding may take a barycentric coordinate.


def rider_links(sheet: Sheet, panel_labels: Ints, crease_faces: Ints) -> Ints:
    """Return (r, 2) pairs of faces: one of a loose piece, and one of the panel that carries it.

    A piece lies on a panel if some of it is over the panel's faces, or if it fills a hole there.
    Of several panels, it takes the one under most of its corners.

    Args:
        sheet: The mesh.
        panel_labels: (f,) the lowest face of each face's panel.
        crease_faces: (k, 2) faces on both sides of each crease.
    """
    piece_labels = connected_components(len(panel_labels), panel_labels[crease_faces])[panel_labels]
    if not piece_labels.any():
        return np.empty((0, 2), dtype=int)
    piece_sizes = _sizes(sheet, piece_labels)
    panel_sizes = _sizes(sheet, panel_labels)
    is_in_net = np.isin(piece_labels, piece_labels[crease_faces])
    net_size = piece_sizes[is_in_net].max()
    corners = np.flatnonzero(piece_sizes[sheet.faces] < _MAX_SIZE_PER_NET * net_size)
    triangles = sheet.triangles[is_in_net[sheet.faces[sheet.triangles[:, 0]]]]

    points = sheet.points[sheet.ends[:, 0]]
    centers = sheet.sum_by_face(points) / np.bincount(sheet.faces)[:, None]
    probes = points + _PROBE_INSET * (centers[sheet.faces] - points)

    def contacts(positions: Floats) -> Ints:
        """Return (n, 2) rows of a corner, and a panel that is under it and could carry it."""
        rows, hits = _points_on(positions[corners], points[triangles], _MAX_HEIGHT * net_size)
        riders = sheet.faces[corners[rows]]
        hosts = sheet.faces[triangles[hits, 0]]
        fits = piece_sizes[riders] < _MAX_SIZE_PER_NET * piece_sizes[hosts]
        fits &= panel_sizes[riders] < _MAX_SIZE_PER_PANEL * panel_sizes[hosts]
        return np.unique(np.column_stack([corners[rows], panel_labels[hosts]])[fits], axis=0)

    # A piece that fills a hole has no probe on the panel, but its whole outline.
    is_outline = np.bincount(sheet.edges)[sheet.edges] == 1
    outline_counts = np.bincount(panel_labels[sheet.faces], is_outline)
    touching = contacts(points)
    fillers, counts = _count_by_panel(sheet, panel_labels, touching[is_outline[touching[:, 0]]])
    fillers = fillers[counts == outline_counts[fillers[:, 0]]]

    lying, counts = _count_by_panel(sheet, panel_labels, contacts(probes))
    links = np.concatenate([lying[np.argsort(-counts, kind="stable")], fillers])
    first_of_piece = np.unique(piece_labels[links[:, 0]], return_index=True)[1]
    return np.asarray(links[first_of_piece])


def _count_by_panel(sheet: Sheet, panel_labels: Ints, contacts: Ints) -> tuple[Ints, Ints]:
    """Turn (n, 2) rows of corner and panel into distinct pairs of panels, and their counts."""
    pairs = np.column_stack([panel_labels[sheet.faces[contacts[:, 0]]], contacts[:, 1]])
    distinct, counts = np.unique(pairs, axis=0, return_counts=True)
    return distinct, counts


def _sizes(sheet: Sheet, labels: Ints) -> Floats:
    """Return, for each of (f,) labels, the diagonal of the box around the faces that have it."""
    points = sheet.points[sheet.ends[:, 0]]
    low = np.full((len(labels), 3), np.inf)
    high = -low
    np.minimum.at(low, labels[sheet.faces], points)
    np.maximum.at(high, labels[sheet.faces], points)
    return lengths(high[labels] - low[labels])


def _points_on(points: Floats, triangles: Floats, max_height: float) -> tuple[Ints, Ints]:
    """Pair (n, 3) points with the (t, 3, 3) triangles that they are just over or under."""
    rows, hits = overlapping_boxes(points[:, None], triangles, max_height)
    areas = area_vectors(triangles)[hits]
    normals = normalize(areas)
    spokes = triangles[hits] - points[rows, None]
    partial_areas = dot_rows(cross_rows(spokes, np.roll(spokes, -1, axis=1)), normals[:, None]) / 2
    is_on: Mask = partial_areas.min(axis=1) > -_ON_TRIANGLE * lengths(areas)
    is_on &= np.abs(dot_rows(spokes[:, 0], normals)) <= max_height
    return rows[is_on], hits[is_on]
