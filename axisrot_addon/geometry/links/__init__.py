"""Which pieces of a model form one rigid link, and the joint on which each link turns."""

from .grouping import Link, find_links, spare_contacts
from .pieces import Piece

__all__ = ["Link", "Piece", "find_links", "spare_contacts"]
