"""Unit quaternions (w, x, y, z): the form in which rotations are built and multiplied."""

import math

from .vectors import Matrix, Vector, scale

Quaternion = tuple[float, float, float, float]

_HALF_ROOT = math.sqrt(0.5)
_EIGHTH_TURN_SINES = (0.0, _HALF_ROOT, 1.0, _HALF_ROOT, 0.0, -_HALF_ROOT, -1.0, -_HALF_ROOT)
# In radians. Larger angles are not snapped to 45°, since their floats lie too far apart.
_MAX_SNAPPED_ANGLE = 1e6


def cos_sin(angle: float) -> tuple[float, float]:
    """Compute cosine and sine, reading the float nearest to a multiple of 45° as that multiple.

    `math.cos(math.pi / 2)` is 6e-17, because no float is exactly 90°. Here it is zero.

    Args:
        angle: The angle, in radians.

    Returns:
        The cosine and the sine.
    """
    eighths = round(angle / (math.pi / 4)) if abs(angle) < _MAX_SNAPPED_ANGLE else 0
    if eighths and abs(angle - eighths * (math.pi / 4)) <= math.ulp(angle):
        return _EIGHTH_TURN_SINES[(eighths + 2) % 8], _EIGHTH_TURN_SINES[eighths % 8]
    return math.cos(angle), math.sin(angle)


def from_axis_angle(direction: Vector, angle: float) -> Quaternion:
    """Return the unit quaternion of a rotation around an axis.

    Args:
        direction: The axis's unit direction.
        angle: The right-handed angle, in radians.
    """
    cosine, sine = cos_sin(angle / 2)
    return cosine, *scale(sine, direction)


def normalized(q: Quaternion) -> Quaternion:
    """Return a quaternion scaled to length one.

    Args:
        q: The quaternion (w, x, y, z).

    Raises:
        ZeroDivisionError: It is zero.
    """
    size = math.hypot(*q)
    w, x, y, z = (component / size + 0.0 for component in q)
    return w, x, y, z


def multiply(second: Quaternion, first: Quaternion) -> Quaternion:
    """Return the Hamilton product: the quaternion of one rotation after another.

    Args:
        second: The quaternion of the rotation that comes last.
        first: The quaternion of the rotation that comes first.
    """
    a, b, c, d = second
    w, x, y, z = first
    return (
        math.fsum((a * w, -b * x, -c * y, -d * z)),
        math.fsum((a * x, b * w, c * z, -d * y)),
        math.fsum((a * y, -b * z, c * w, d * x)),
        math.fsum((a * z, b * y, -c * x, d * w)),
    )


def to_matrix(q: Quaternion) -> Matrix:
    """Return the 3 by 3 rotation matrix of a quaternion.

    Dividing by the squared length, though it is all but 1, cancels the rounding of
    cos(45°), so that quarter turns about X, Y and Z give exact zeros and ones.

    Args:
        q: The unit quaternion (w, x, y, z).
    """
    w, x, y, z = q
    ww = w * w
    xx = x * x
    yy = y * y
    zz = z * z
    norm_squared = (ww + xx) + (yy + zz)
    rows = (
        ((ww + xx) - (yy + zz), 2 * (x * y - w * z), 2 * (x * z + w * y)),
        (2 * (x * y + w * z), (ww + yy) - (xx + zz), 2 * (y * z - w * x)),
        (2 * (x * z - w * y), 2 * (y * z + w * x), (ww + zz) - (xx + yy)),
    )
    # Adding zero turns -0.0 into 0.0.
    first, second, third = (
        (a / norm_squared + 0.0, b / norm_squared + 0.0, c / norm_squared + 0.0) for a, b, c in rows
    )
    return first, second, third


def from_matrix(m: Matrix) -> Quaternion:
    """Return the unit quaternion of a rotation matrix, by Shepperd's method.

    Each row below is the quaternion times four times one of its own components. The row
    of the largest component is never small, so it stays accurate at 0° and at 180°.

    Args:
        m: 3 rows of 3 numbers, orthonormal and right-handed.
    """
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = m
    rows = (
        (1 + xx + yy + zz, zy - yz, xz - zx, yx - xy),
        (zy - yz, 1 + xx - yy - zz, xy + yx, xz + zx),
        (xz - zx, xy + yx, 1 - xx + yy - zz, yz + zy),
        (yx - xy, xz + zx, yz + zy, 1 - xx - yy + zz),
    )
    largest = max(range(4), key=lambda i: rows[i][i])
    return normalized(rows[largest])
