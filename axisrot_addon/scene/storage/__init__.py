"""The settings and axes that the add-on stores in a .blend file. See docs/file-format.md."""
