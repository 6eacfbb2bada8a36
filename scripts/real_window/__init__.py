"""Playing scripted scenes in the Blender application, with simulated input."""
