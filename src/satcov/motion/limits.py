"""How much may be followed in time. Each limit is checked before the work starts."""

from satcov.errors import SatcovError

MOST_SATELLITES = 250_000  # the fleets that users bring from filings reach 100,000
# The satellites in or near view, times the hours of one watch. Each such hour keeps 20 legs of 64
# bytes, so this is 0.6 GB. A day of 100,000 satellites at 1200 km, down to the horizon, takes half.
MOST_SATELLITE_HOURS = 500_000
MOST_SIGHTINGS = 2e9  # the satellites in or near view, summed over the steps: minutes of work
MOST_STEPS = 10_000_000  # of a timeline, whose table has a row for each


def require_fleet(satellites: float) -> None:
    """Refuse a fleet that is too large to follow."""
    if satellites > MOST_SATELLITES:
        raise SatcovError(
            f"There are {satellites:,.0f} satellites, but at most {MOST_SATELLITES:,} can be "
            "followed in time. Coverage and the other metrics of one instant take more."
        )


def require_work(near: float, seconds: float, step_s: float, watches: int = 1) -> None:
    """Refuse to follow so many watches, with `near` satellites in or near view, at this step."""
    hours = seconds / 3600
    crowd = f"About {near:,.0f} satellites are in or near view at once."
    if near * hours > MOST_SATELLITE_HOURS:
        raise SatcovError(
            f"{crowd} Following them for {hours:g} hours is {near * hours:,.0f} satellite-hours, "
            f"and the limit is {MOST_SATELLITE_HOURS:,}. Take a higher mask or fewer satellites, "
            "or for passes and timelines fewer hours."
        )
    sightings = near * watches * seconds / step_s
    if sightings > MOST_SIGHTINGS:
        raise SatcovError(
            f"{crowd} Following them for {watches * hours:g} hours in steps of {step_s:g} s takes "
            f"{sightings:.2g} positions, and the limit is {MOST_SIGHTINGS:.0e}. Take a higher mask "
            "or fewer satellites, or for a timeline fewer hours or a longer step."
        )
