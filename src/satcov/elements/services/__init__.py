"""The download clients, and the archive that keeps their replies."""
