"""Link budgets, fading laws and the SINR that they give."""
