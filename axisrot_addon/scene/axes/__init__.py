"""Finding an axis in the scene. Every axis here is in world space.

- `sources`: the table of the ways to find one, which operators and the panel go through.
- `direct`, `derived`, `poses`, `joints`, `picked`: those ways themselves.
- `anchored_axis`: the type that they return.
- `scene_split`: what turns and what stays, which tells the direction in which a part opens.
"""
