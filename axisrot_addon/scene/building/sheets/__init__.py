"""Building with sheets: bends, and nets that fold."""
