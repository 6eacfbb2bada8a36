"""Finding an axis: the sources, and their table."""
