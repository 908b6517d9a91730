"""From element sets alone to a table of shells."""
