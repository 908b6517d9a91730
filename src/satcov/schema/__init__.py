"""Checked arguments and settings, and their messages."""
