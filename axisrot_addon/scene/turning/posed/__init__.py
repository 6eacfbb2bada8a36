"""Turning objects and pose bones, by setting their location and rotation channels."""
