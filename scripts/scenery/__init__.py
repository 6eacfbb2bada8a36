"""Small models, and the demo's scene."""
