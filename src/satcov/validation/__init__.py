"""The real network, the models beside it, and the verdicts."""
