"""Applying a rotation: a `Movable` for each kind of data, and the choice among them."""
