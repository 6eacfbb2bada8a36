"""The operators that add, change and join hinges."""

from . import adding, editing, linking, loops

classes = (
    *adding.classes,
    *editing.classes,
    *linking.classes,
    *loops.classes,
)
