"""The one exception that satcov raises for bad input."""


class SatcovError(ValueError):
    """A problem that the user can mend. The message names the place, the cause and the way out."""


def require(holds: bool, name: str, value: object, wanted: str) -> None:
    """Refuse an argument by name."""
    if not holds:
        raise SatcovError(f"{name} is {value!r}, but must be {wanted}.")
