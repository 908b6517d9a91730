"""A real constellation, the sky that it gives a user, and the laws fitted to both."""
