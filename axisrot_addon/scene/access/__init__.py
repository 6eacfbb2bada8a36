"""Getting arrays and elements out of Blender, and back in, quickly."""
