"""What a person means by pointing at a pixel.

`visibility` tells what is seen there, with the projections of `screen`. `features` chooses among
those edges and faces, and `tracing` extends each to its whole line, rim or wall, by the curve
following in `runs`. `edges` welds edges and measures their sharpness, only where it is asked.

Points are in world space. A primitive is a mesh's triangle, loose edge or loose vertex, always with
three corners, and a chunk is a group of nearby primitives with one bounding box.
"""
