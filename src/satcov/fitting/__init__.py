"""From real orbits to a model's parameters."""
