"""Sheets and bars: where a bend takes their points, and how a net's panels hang together."""
