"""Bending a mesh around a radius, as a press brake bends sheet metal.

- `bending`: the entry point, which handles Object Mode and Edit Mode.
- `bender`: measures, cuts and moves one BMesh.
- `cuts`: the edge loops along the arc.
- `surroundings`: the armature and the children, which do not bend along.
- `preview`: the stand-in that is shown during a drag.

The arc's mathematics is in `geometry.sheets.bend`, and what it takes in `geometry.sheets.flange`.
"""
