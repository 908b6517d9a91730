"""A model from a table of shells, in whichever form the table allows."""

from typing import Any

import numpy as np

from satcov.errors import require
from satcov.geometry.site import Site
from satcov.models.lattice import Lattice
from satcov.models.poisson_shells import PoissonShells
from satcov.models.shell_row import ShellRow
from satcov.models.shell_table import rows_of
from satcov.models.walker import Walker, are_independent

__all__ = ["Lattice", "PoissonShells", "model_of_rows", "shells"]


def model_of_rows(rows: tuple[ShellRow, ...], site: Site) -> Lattice | PoissonShells:
    """The model that keeps all that the rows state, and is analytic if it can be."""
    if not any(row.has_pattern for row in rows):
        return PoissonShells.of(rows, site)
    return Walker(rows, site) if are_independent(rows) else Lattice(rows, site)


def shells(
    shells: Any, latitude_deg: float, mask_deg: float, *, pattern: bool = True
) -> Lattice | PoissonShells:
    """Make a model from a table of orbital shells.

    The model is the first of these that the table allows:

    - A Poisson model (``rhm-shells``), if no row states planes, nodes or a phase. It is analytic.
    - A Walker model (``walker``), if the rows are independent: at most one states ``node_deg``,
      and at most one ``phase_deg``. It is analytic, unless a row is a launch train or the table is
      beyond a limit that the refusal names.
    - A lattice (``lattice``), whose rows keep their stated offsets. It is simulated.

    Parameters
    ----------
    shells : DataFrame, list of dict, or path
        The table, as ``Constellation.shells`` gives it, or its records, or its file. A row has
        ``altitude_km``, ``inclination_deg`` and ``satellites``. One that flies in formation also
        has ``planes``, ``satellites_per_plane`` and Walker's ``phasing``. The other columns are
        ``node_deg``, ``spread_deg``, ``phase_deg``, ``scatter_deg``, ``band_km`` and ``dip_km``.
    latitude_deg : float
        The user's geodetic latitude, on the WGS84 ellipsoid.
    mask_deg : float
        The lowest elevation at which a satellite is visible.
    pattern : bool, default True
        If False, planes and slots are ignored, and the model is Poisson.

    Returns
    -------
    Model
        For ``coverage``, ``simulate_coverage``, ``distribution`` and ``compare``.

    References
    ----------
    Choi and Baccelli, arXiv:2412.01610, for a Walker shell as a rigid pattern with a uniform shift.

    Examples
    --------
    >>> row = {"altitude_km": 550, "inclination_deg": 53, "satellites": 1584}
    >>> satcov.shells([row], latitude_deg=50, mask_deg=25)
    <Poisson model: 1584 satellites at 550 km and 53°; 19.6 above 25° at latitude 50°>
    >>> walker = row | {"planes": 72, "satellites_per_plane": 22, "phasing": 39}
    >>> satcov.shells([walker], latitude_deg=50, mask_deg=25)
    <Walker model: 1584 satellites at 550 km and 53°, in 72 planes of 22 with phasing 39; ...>
    """
    require(isinstance(pattern, bool | np.bool_), "pattern", pattern, "True or False")
    rows = rows_of(shells)
    site = Site(latitude_deg, mask_deg)
    return model_of_rows(rows, site) if pattern else PoissonShells.of(rows, site)
