"""What the operators share: reading the context, reporting, and remembering for redo."""
