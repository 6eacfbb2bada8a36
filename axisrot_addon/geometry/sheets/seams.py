"""Finding where the faces of a sheet meet: at an edge that they share, or at two that overlap."""

import numpy as np

from ...core import AxisRotateError
from ..arrays import Floats, Ints, Mask, cross_rows, dot_rows, lengths, normalize
from .sheet import Sheet, overlapping_boxes

# The sides of a narrow face must not count as touching, so a gap is also held to this share of
# the shorter edge.
_MAX_GAP_PER_LENGTH = 0.01

# Two faces that leave a line in directions with a greater cosine (2.5°) lie on each other.
_STACKED_COSINE = 0.999

# How many times over an edge is covered by others: once at a crease, and twice with a third face.
_MAX_COVERAGE = 1.5


def facing_corners(sheet: Sheet, is_marked: Mask) -> Ints:
    """Return the (m, 2) pairs of corners whose faces meet along a line.

    An open edge that is marked, or was split for export, meets the open edges that overlap it.
    Other open edges in one place are the two sides of a cut, and do not meet.

    Args:
        sheet: The mesh.
        is_marked: (e,) whether each edge has a fold angle.

    Raises:
        AxisRotateError: More than two faces meet at a marked edge.
    """
    face_counts = np.bincount(sheet.edges, minlength=len(is_marked))
    _refuse_third_face(np.flatnonzero(is_marked & (face_counts > 2)))
    order = np.argsort(sheet.edges, kind="stable")
    pair_starts = np.flatnonzero(np.diff(sheet.edges[order]) == 0)
    shared = np.column_stack([order[pair_starts], order[pair_starts + 1]])

    is_open = face_counts[sheet.edges] == 1
    is_joining = is_open & (is_marked | sheet.was_split)[sheet.edges]
    if not is_joining.any():
        return shared
    pairs, overlaps = _overlapping_edges(sheet, np.flatnonzero(is_joining), np.flatnonzero(is_open))
    is_seam = ~np.isin(pairs, _covering_corners(sheet, pairs, is_joining)).any(axis=1)
    seams = pairs[is_seam]

    covered = np.bincount(seams.ravel(), overlaps[is_seam].repeat(2), minlength=len(sheet.edges))
    is_crowded = covered > _MAX_COVERAGE * lengths(edge_vectors(sheet, np.arange(len(covered))))
    _refuse_third_face(sheet.edges[is_crowded & is_marked[sheet.edges]])
    return np.concatenate([shared, seams])


def edge_vectors(sheet: Sheet, corners: Ints) -> Floats:
    """Return the (..., 3) vectors along the edges of (...) corners."""
    return np.asarray(sheet.points[sheet.ends[corners, 1]] - sheet.points[sheet.ends[corners, 0]])


def _refuse_third_face(edges: Ints) -> None:
    if len(edges):
        raise AxisRotateError(
            f"More than two faces meet at the crease on edge {edges[0]}, "
            "so it has no one angle. Remove the extra face, or the crease"
        )


def _overlapping_edges(sheet: Sheet, corners: Ints, others: Ints) -> tuple[Ints, Floats]:
    """Pair corners with those of other faces whose edges share a stretch of line with theirs.

    Returns:
        The (m, 2) pairs, each once, and the (m,) lengths of the stretches.
    """
    ends = sheet.points[sheet.ends]
    gap = sheet.closed_gap()
    rows, other_rows = overlapping_boxes(ends[corners], ends[others], gap)
    pairs = np.unique(np.sort(np.column_stack([corners[rows], others[other_rows]])), axis=0)
    pairs = pairs[sheet.faces[pairs[:, 0]] != sheet.faces[pairs[:, 1]]]

    # Measure the shorter edge's ends along the longer edge, and across it.
    edge_lengths = lengths(edge_vectors(sheet, pairs))
    shorter, longer = np.take_along_axis(pairs, edge_lengths.argsort(axis=1), axis=1).T
    directions = normalize(edge_vectors(sheet, longer))[:, None]
    offsets = ends[shorter] - ends[longer, :1]  # (m, 2 ends, 3)
    along = dot_rows(offsets, directions).clip(0, edge_lengths.max(axis=1)[:, None])
    across = lengths(cross_rows(offsets, directions)).max(axis=1)

    overlaps = np.abs(along[:, 1] - along[:, 0])
    tolerances = np.minimum(gap, _MAX_GAP_PER_LENGTH * edge_lengths.min(axis=1))
    is_overlap = (across <= tolerances) & (overlaps > tolerances)
    return pairs[is_overlap], overlaps[is_overlap]


def _covering_corners(sheet: Sheet, pairs: Ints, is_joining: Mask) -> Ints:
    """Return the corners of faces that only lie on another up to its edge, as a film may.

    A hem that is modeled shut also lies on its neighbor. But it faces the other way, and the
    neighbor meets nothing else there.

    Args:
        pairs: (m, 2) corners whose edges overlap.
        is_joining: (c,) whether a corner's edge asks to be joined.
    """
    vectors = edge_vectors(sheet, pairs)
    inward = normalize(cross_rows(sheet.face_area_vectors()[sheet.faces[pairs]], vectors))
    is_stacked = dot_rows(inward[:, 0], inward[:, 1]) > _STACKED_COSINE
    is_facing_alike = dot_rows(vectors[:, 0], vectors[:, 1]) > 0
    meets_another = np.isin(pairs, pairs[~is_stacked]).any(axis=1)
    stacked = pairs[is_stacked & (is_facing_alike | meets_another)]
    return np.asarray(stacked[~is_joining[stacked]])
