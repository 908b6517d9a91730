"""What a random sky is."""
