"""Armatures that hinge parts of one mesh. They are plain Blender data, and survive export."""
