"""What a .blend file holds for us. See docs/file-format.md."""
