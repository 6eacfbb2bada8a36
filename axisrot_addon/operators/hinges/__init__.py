"""The operators that add, change and join hinges."""

from . import adding, editing

classes = (
    *adding.classes,
    *editing.classes,
)
