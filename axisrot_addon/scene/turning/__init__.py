"""Applying a rotation: a `Movable` for each kind of data, and their table."""
