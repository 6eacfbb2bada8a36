"""Building with a rotation: extrusions, copies and hinges."""
