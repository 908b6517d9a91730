"""Each satellite's orbit and row, as the table of satellites shows them."""

import numpy as np

from satcov.fitting.fitter import Fitter

ORBIT_COLUMNS = ["altitude_km", "inclination_deg", "row", "node_deg", "phase_deg"]


def orbit_rows(fitter: Fitter) -> list[list[object]]:
    """The constellation and number of each satellite in use, and then ORBIT_COLUMNS."""
    _, row_of, orbits = fitter.shells
    altitude_km, inclination_deg, node_deg, phase_deg = np.round(orbits[:4], 3).tolist()
    columns = altitude_km, inclination_deg, row_of.tolist(), node_deg, phase_deg
    return [
        [fitter.name, *row] for row in zip(fitter.orbits.numbers.tolist(), *columns, strict=True)
    ]
