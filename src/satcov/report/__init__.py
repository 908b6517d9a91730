"""Figures, text tables and the page. All are made from the result tables."""
