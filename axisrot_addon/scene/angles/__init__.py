"""Finding an angle: between two faces (`folds`), or up to the first contact (`swings`)."""
