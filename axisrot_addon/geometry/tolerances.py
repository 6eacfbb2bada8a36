"""The tolerances that several modules share, each with its reason.

Models come in every size, so no tolerance is a length. Each is an angle, or a share of some
size that its user names. A threshold that only one algorithm needs stays beside that algorithm.
"""

import math

# --- What single precision, in which Blender stores everything, does to a number ---

# A stored number is off by up to 6e-8 of its size. This covers the three coordinates of a point.
FLOAT32_ERROR = 2e-7

# The same, for a point that has also been through a single-precision matrix.
FLOAT32_TRANSFORM_ERROR = 4e-7

# Radians. A full turn in a float property is off by 2e-7, and must still count as a full turn.
ANGLE_ROUNDING = 1e-6

# Single precision ends near 3e38. This leaves room to multiply by a scale.
FLOAT32_LIMIT = 1e30

# --- What an artist meant to be exact, as shares of the part's size ---

# Vertices that an importer has split are copies, so only rounding can set them apart.
SAME_PLACE = 1e-6

# A vertex that was snapped to a line and then edited a few times has drifted by less than this.
ON_AXIS = 1e-5

# --- Directions and matrices ---

# The sine of the angle below which two directions are one, but for single precision's rounding.
PARALLEL = 1e-6

# How far from orthonormal a rotation matrix may be after a few products in single precision.
ORTHONORMAL = 1e-5

# --- Dihedral angles, in radians ---

# A circle may be cut in steps of 30°, so an edge is sharp only beyond that, rounding allowed for.
SHARP_ANGLE = math.radians(32)

# The triangles of one flat face differ by less, even if they are long and thin.
FLAT_ANGLE = math.radians(0.1)

# --- Double precision ---

# A divisor that stands in for zero. It is too small to change any other quotient.
TINY = 1e-300
