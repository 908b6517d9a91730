"""Curves that the user gives: as a formula, a table or a file."""
