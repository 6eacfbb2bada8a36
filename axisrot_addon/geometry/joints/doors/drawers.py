"""Telling a drawer, which slides, from a door."""

import numpy as np

from ...arrays import Floats, Ints, Mask, bounding_box, lengths
from ...mesh_arrays import TriangleSoup
from ...sampling import crop_triangles, sample_surface
from .slabs import box_axes

# Lengths are shares of the part's diagonal.
_PART_SAMPLES = 1500
_CARRIER_SAMPLES = 20_000
_CARRIER_RADIUS = 1.5  # The floor of a cabinet may be this far below its top drawer.

_PARALLEL = 0.999  # The cosine of 2.5°, which allows for a molded wall's draft.
_MAX_SLOPE = 0.7  # The sine of 45°. What comes out more steeply is a plug or a piston.

_SLICES = 10  # The part's depth is cut into this many, each of which may be enclosed.
_MAX_CROSSED_SLICES = 2  # A carrier's front may have no hole. More inside the part is a joint.
_MIN_DEPTH_PER_WIDTH = 0.3  # A door, with its shelves, reaches less deep into its body.
_MIN_HEIGHT_PER_WIDTH = 0.12  # What is flatter is a door in its frame, seen from the edge.
_MIN_WIDTH_PER_DEPTH = 0.3  # What is slimmer is a bar, or the link of an arm.
_CORE = 0.6  # The share of a drawer's width and height that is clear of its front's overlap.

# Where |x| + |y| is 2 in the corner of a rectangle, it is at most 1.41 on a shaft.
_MIN_CORNER = 1.6


def is_drawer(part: TriangleSoup, carrier: TriangleSoup) -> bool:
    """Tell whether a part is a box that reaches deep into its carrier, and can slide out.

    Both are in any one space.
    """
    if not len(part.triangles) or not len(carrier.triangles):
        return False
    low, high = bounding_box(part.points)
    middle = (low + high) / 2
    size = float(lengths(high - low)) or 1.0
    triangles = (part.corners() - middle) / size
    surface = sample_surface(triangles, _PART_SAMPLES)
    if not surface.area:
        return False
    nearby = crop_triangles((carrier.corners() - middle) / size, np.zeros(3), _CARRIER_RADIUS)
    body = sample_surface(nearby, _CARRIER_SAMPLES)

    axes = box_axes(triangles, surface.normals, body.normals)
    low, high = bounding_box(surface.points @ axes.T)
    center = (low + high) / 2
    half = (high - low) / 2
    if not half.all():
        return False
    own = (surface.points @ axes.T - center) / half
    around = (body.points @ axes.T - center) / half
    is_square = np.abs(body.normals @ axes.T) > _PARALLEL
    for order in ([1, 2, 0], [2, 0, 1], [0, 1, 2]):
        is_level = abs(axes[order[2], 2]) < _MAX_SLOPE
        if is_level and _slides_along_z(
            own[:, order], around[:, order], is_square[:, order], half[order]
        ):
            return True
    return False


def _slides_along_z(part: Floats, carrier: Floats, is_square: Mask, half: Floats) -> bool:
    """Tell whether a part sits in a rectangular sleeve along Z, with an open end.

    Args:
        part, carrier: (n, 3) points, scaled so that the part's box runs from -1 to 1.
        is_square: (n, 3), whether the carrier's surface at each point is square to each axis.
        half: (3,) half the size of that box before it was scaled.
    """
    if half[:2].max() < _MIN_WIDTH_PER_DEPTH * half[2]:
        return False
    if half[:2].min() < _MIN_HEIGHT_PER_WIDTH * half.max():
        return False
    in_line = carrier[(np.abs(carrier[:, :2]) < _CORE).all(axis=1), 2]
    if (in_line > 1).any() and (in_line < -1).any():  # It cannot come out at either end.
        return False
    if len(np.unique(_slice_of(in_line[np.abs(in_line) < 1]))) > _MAX_CROSSED_SLICES:
        return False

    # Each slice of the sleeve has a flat wall on all four sides.
    is_beside = np.abs(carrier[:, 2]) < 1
    is_enclosed = np.ones(_SLICES, dtype=bool)
    for across, other in ((0, 1), (1, 0)):
        for sign in (1, -1):
            is_wall = (sign * carrier[:, across] > _CORE) & (np.abs(carrier[:, other]) < 1)
            is_wall &= is_beside & is_square[:, across]
            is_enclosed &= np.bincount(_slice_of(carrier[is_wall, 2]), minlength=_SLICES) > 0

    # And the part fills its corners there, which a shaft in a bore does not.
    in_corner = np.abs(part[:, :2]).sum(axis=1) > _MIN_CORNER
    is_enclosed &= np.bincount(_slice_of(part[in_corner, 2]), minlength=_SLICES) > 0
    return bool(is_enclosed.mean() * half[2] > _MIN_DEPTH_PER_WIDTH * half[:2].max())


def _slice_of(depths: Floats) -> Ints:
    """Return the (n,) slices that (n,) depths from -1 to 1 are in."""
    return ((depths + 1) / 2 * _SLICES).astype(int).clip(0, _SLICES - 1)
