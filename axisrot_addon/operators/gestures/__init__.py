"""The interactive steps that modal operators string together, and what runs them."""
