"""Turning a mesh's vertices, with its normals, shape keys and symmetry."""
