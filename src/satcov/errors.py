"""The one exception that satcov raises for bad input, and its one warning."""

import inspect
import numbers
import reprlib
import warnings


class SatcovError(ValueError):
    """A problem with the input, which the user can mend.

    The message names the place, the cause and the way out. It is a ``ValueError``.

    Examples
    --------
    >>> try:
    ...     satcov.ppp(1584, altitude_km=550, mask_deg=95)
    ... except satcov.SatcovError as error:
    ...     print(error)
    mask_deg is 95, but must be ...
    """


class SatcovWarning(UserWarning):
    """A doubt about the input that does not stop the work.

    Examples
    --------
    Make every doubt stop a program, as an error:

    >>> import warnings
    >>> warnings.simplefilter("error", satcov.SatcovWarning)
    """


def warn(message: str) -> None:
    """Give a doubt at the line of the user's own program, however deep it arose.

    Python shows a warning once for each line, so one that every batch repeats is shown once.
    """
    level = 1
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("satcov."):
        frame = frame.f_back
        level += 1
    warnings.warn(message, SatcovWarning, stacklevel=level)


_SHORT = reprlib.Repr()
_SHORT.maxother = _SHORT.maxstring = 80


def require(holds: bool, name: str, value: object, wanted: str) -> None:
    """Refuse an argument by name."""
    if not holds:
        raise SatcovError(f"{name} is {_SHORT.repr(value)}, but must be {wanted}.")


def require_number(name: str, value: object, low: float, high: float, whole: bool = False) -> None:
    """Refuse anything but one number in a range, ends included."""
    kind = numbers.Integral if whole else numbers.Real
    usable = isinstance(value, kind) and not isinstance(value, bool)
    noun = "a whole number" if whole else "a number"
    wanted = f"{noun} from {low:g} to {high:g}"
    require(usable and low <= float(value) <= high, name, value, wanted)  # type: ignore[arg-type]


def hold_numbers(frozen: object, *names: str) -> None:
    """Make a dataclass's fields plain numbers, as from numpy's of one element, or refuse them."""
    for name in names:
        value = getattr(frozen, name)
        if getattr(value, "size", 0) == 1 and hasattr(value, "item"):
            value = value.item()
            object.__setattr__(frozen, name, value)
        require(isinstance(value, numbers.Real), name, value, "one number")
