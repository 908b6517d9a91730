"""A model against the real sky."""
