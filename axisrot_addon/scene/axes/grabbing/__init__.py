"""What a click on a model takes when nothing is selected: a part, and the axis that it turns on."""
