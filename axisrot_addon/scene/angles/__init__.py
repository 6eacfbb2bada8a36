"""Finding an angle: folds and swings."""
