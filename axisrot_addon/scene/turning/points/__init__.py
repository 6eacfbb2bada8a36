"""Turning the points of curves, surfaces, lattices, hair, Grease Pencil and edit bones."""
