"""Taking the manual's pictures."""
