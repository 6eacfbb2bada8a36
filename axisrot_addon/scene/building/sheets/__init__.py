"""Bending a mesh with a radius: the cuts, the move and the preview."""
