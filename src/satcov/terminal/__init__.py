"""What a run shows: its progress, and how it ended."""
