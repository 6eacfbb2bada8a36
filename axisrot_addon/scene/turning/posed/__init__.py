"""Turning what channels place within a parent: objects and pose bones."""
