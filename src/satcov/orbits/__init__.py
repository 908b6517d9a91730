"""Propagation, and what users on the ground see of the result."""
