"""A mesh's arrays, elements and selection, in Object Mode and in Edit Mode."""
