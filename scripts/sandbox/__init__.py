"""Python environments, and a Blender profile, that leave the machine's own alone."""
