"""Height laws, point processes, their analytic coverage and their samplers."""
