"""Hinges that follow others: writing their drivers, linking them by a ratio, and unlinking."""
