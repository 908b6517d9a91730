"""A real constellation, and the sky that it gives its users."""
