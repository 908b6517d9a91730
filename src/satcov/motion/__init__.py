"""The sky in time: passes, handovers and gaps, for real orbits and for a model's."""
