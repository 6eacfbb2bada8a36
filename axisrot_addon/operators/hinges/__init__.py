"""The operators that add, change and join hinges."""

from . import adding, editing, linking

classes = (
    *adding.classes,
    *editing.classes,
    *linking.classes,
)
