"""Hinges: adding, moving and removing those that are empties, and the limits and keys of all."""
