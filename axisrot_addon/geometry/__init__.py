"""Geometry on NumPy arrays, with no Blender in it."""
