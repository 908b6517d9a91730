"""What the workflow needs around the science: its plan, logs, work files and manifest."""
