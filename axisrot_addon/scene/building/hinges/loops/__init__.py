"""Closed loops of hinges, in which one hinge leads and the others follow it by tables.

`closures` stores the joints that close them, between two `sides`. `linkage` reads them for the
solver, `closing` writes what it finds, and `upkeep` solves them again or opens them when a hinge
changes.
"""
