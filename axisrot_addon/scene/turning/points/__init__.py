"""Turning the points of curves, surfaces, lattices and edit bones."""
