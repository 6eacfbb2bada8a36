"""Small models made of boxes and cylinders, with several objects to a link. Needs no Blender.

A solid is a pair: (n, 3) points in world space, and (t, 3) triangles. A model is a dictionary from
a name to a solid and the name of what it is mounted on, in which the base comes first.
"""

import numpy as np

X, Y, Z = np.eye(3)


def prism(outline, start, end):
    """Sweep a convex (n, 3) outline from one offset to another."""
    count = len(outline)
    points = np.concatenate([outline + start, outline + end])
    triangles = []
    for here in range(count):
        after = (here + 1) % count
        triangles += [(here, after, count + after), (here, count + after, count + here)]
    for here in range(1, count - 1):
        triangles += [(0, here + 1, here), (count, count + here, count + here + 1)]
    return points, np.array(triangles)


def box(low, high):
    (left, front, bottom), (right, back, top) = low, high
    outline = np.array([(left, front, 0), (right, front, 0), (right, back, 0), (left, back, 0)])
    return prism(outline, bottom * Z, top * Z)


def cylinder(start, direction, length, radius):
    """`direction` is X, Y or Z."""
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    outline = np.outer(np.cos(angles), np.roll(direction, 1))
    outline += np.outer(np.sin(angles), np.roll(direction, 2))
    return prism(radius * outline, np.array(start), start + length * direction)


def bar(bottom, top, front, back, radius=0.2):
    """An upright bar with round ends, whose centers are at these heights."""
    angles = np.linspace(0, np.pi, 13)
    arc = radius * (np.outer(np.cos(angles), X) + np.outer(np.sin(angles), Z))
    return prism(np.concatenate([arc + top * Z, bottom * Z - arc]), front * Y, back * Y)


def joined(*solids):
    offsets = np.cumsum([0, *(len(points) for points, _ in solids)])
    triangles = [own + offset for (_, own), offset in zip(solids, offsets)]
    return np.concatenate([points for points, _ in solids]), np.concatenate(triangles)


def arm():
    """Its axles lie along Y, at the heights in ARM_AXLES."""
    foot = joined(box((-1, -1, 0), (1, 1, 0.4)), bar(0.5, 1, -0.2, 0))
    return {
        "Foot": (foot, None),
        "Upper": (bar(1, 3, 0, 0.2), "Foot"),
        "Fore": (bar(3, 4.5, 0.2, 0.4), "Upper"),
        "Tip": (bar(4.5, 4.9, 0.4, 0.5, radius=0.1), "Fore"),
    }


ARM_AXLES = {"Upper": 1, "Fore": 3, "Tip": 4.5}


def dressed_arm():
    return arm() | {
        "Cover": (box((-0.15, -0.03, 1.5), (0.15, 0, 2.5)), "Upper"),
        "Screw": (cylinder((0, 0.3, 3.7), Y, 0.15, 0.03), "Fore"),
        "Cap": (cylinder((0, 0.2, 2), Y, 0.03, 0.08), "Upper"),
        "Bolt": (cylinder((0.8, 0.8, 0.2), Z, 0.3, 0.05), "Foot"),
    }


def carcass():
    """A cabinet's body, 1 wide, 0.6 deep and 1.4 high, which is open at y = 0."""
    return joined(
        box((0, 0, 0), (0.04, 0.6, 1.4)),
        box((0.96, 0, 0), (1, 0.6, 1.4)),
        box((0.04, 0.56, 0), (0.96, 0.6, 1.4)),
        *(box((0.04, 0, z), (0.96, 0.56, z + 0.04)) for z in (0, 1, 1.36)),
    )


def cabinet():
    """Its door hinges at x = 0, and opens toward -Y."""
    handle = joined(
        box((0.86, -0.1, 0.35), (0.9, -0.08, 0.65)),
        *(box((0.86, -0.08, z), (0.9, -0.04, z + 0.03)) for z in (0.35, 0.62)),
    )
    drawer = joined(
        box((0, -0.04, 1.03), (1, 0, 1.4)),
        box((0.05, 0, 1.04), (0.95, 0.5, 1.06)),
        box((0.05, 0.48, 1.06), (0.95, 0.5, 1.3)),
        *(box((x, 0, 1.06), (x + 0.02, 0.48, 1.3)) for x in (0.05, 0.93)),
    )
    return {
        "Body": (carcass(), None),
        "Door": (box((0, -0.04, 0), (1, 0, 1)), "Body"),
        "Handle": (handle, "Door"),
        "Drawer": (drawer, "Body"),
        "Knob": (cylinder((0.5, -0.08, 1.2), Y, 0.04, 0.04), "Drawer"),
    }
