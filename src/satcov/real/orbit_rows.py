"""Each satellite's orbit and row, as the table of satellites shows them."""

from satcov.fitting.fitter import Fitter

ORBIT_COLUMNS = ["altitude_km", "inclination_deg", "row", "node_deg", "phase_deg"]
_DECIMALS = 3  # a metre of altitude, and about 100 m along the orbit


def orbit_rows(fitter: Fitter) -> list[list[object]]:
    """The constellation and number of each satellite in use, and then ORBIT_COLUMNS."""
    shells = fitter.shells
    columns = [
        fitter.orbits.numbers,
        shells.orbits.altitude_km.round(_DECIMALS),
        shells.orbits.inclination_deg.round(_DECIMALS),
        shells.row_of,
        shells.orbits.node_deg.round(_DECIMALS),
        shells.orbits.phase_deg.round(_DECIMALS),
    ]
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return [[fitter.name, *row] for row in rows]
