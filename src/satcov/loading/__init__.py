"""From settings to a constellation."""
