"""Checks of one paper: its claims, and its analysis against simulation."""
