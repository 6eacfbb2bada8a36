"""The sidebar's Hinge box: its panel, and the stops that keep its fields within range."""
